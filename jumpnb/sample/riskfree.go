package sample

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// RiskFree returns the daily log rate in percent, on those of the dates that
// have one. It comes from the market file or, failing that, from the previous
// day's macro/DTB3. DTB3 also replaces a rate rounded to two decimals.
func (s *Sample) RiskFree(dates []series.Date) (Input, error) { return s.rates().on(dates) }

// rates holds the sources of the risk-free rate, so that a panel reads them once.
type rates struct {
	market, bills series.Series
	rounded       bool
	yearLength    float64
	err           error
}

func (s *Sample) rates() rates {
	market, _, err := s.daily("market")
	if err != nil {
		return rates{err: err}
	}
	var bills Input
	if !s.bundled { // its bill rate is simulated, and its index is real
		if bills, err = s.Macro("DTB3"); err != nil && !isMissing(err) {
			return rates{err: err}
		}
	}
	if market.RiskFree.Len()+bills.Len() == 0 {
		return rates{err: s.missing("macro/DTB3")}
	}
	return rates{market: market.RiskFree, bills: bills.Series, rounded: read.RoundedRate(market.RiskFree), yearLength: s.yearLength}
}

// latest finds a series' last value on or before each of some rising dates.
type latest struct {
	series.Series
	next int
}

// at returns that value, if it is at most oldest days old.
func (l *latest) at(d, oldest series.Date) (float64, bool) {
	if l.next > 0 && l.Dates[l.next-1] > d {
		l.next = 0
	}
	for l.next < l.Len() && l.Dates[l.next] <= d {
		l.next++
	}
	if l.next == 0 || d-l.Dates[l.next-1] > oldest {
		return 0, false
	}
	return l.Values[l.next-1], true
}

func (rs rates) on(dates []series.Date) (Input, error) {
	if rs.err != nil {
		return Input{}, rs.err
	}
	const oldestBill, longestWeekend = 10, 4 // days
	in := Input{series.Series{Name: "risk-free rate", Dates: dates}, Source{Label: "the risk-free rate", YearLength: rs.yearLength}}
	year := in.DaysPerYear()
	// A rate for trading days is spread over the week of a market that never closes.
	oldest, share := series.Date(0), 1.0
	if own := series.DaysPerYear(rs.market.Dates); own < series.DaysPerYear(dates) {
		oldest, share = longestWeekend, own/year
	}
	in.Dates, in.Values = make([]series.Date, 0, len(dates)), make([]float64, 0, len(dates))
	market, bills, fromBills := latest{Series: rs.market}, latest{Series: rs.bills}, 0
	for _, d := range dates {
		rate, ok := market.at(d, oldest)
		if rate *= share; !ok || rs.rounded {
			if bill, found := bills.at(d-1, oldestBill); found {
				rate, ok, fromBills = 100*math.Log1p(bill/100)/year, true, fromBills+1
			}
		}
		if ok {
			in.Dates, in.Values = append(in.Dates, d), append(in.Values, rate)
		}
	}
	if fromBills > 0 {
		in.note("DTB3 gives the risk-free rate on %d days.", fromBills)
	} else if rs.rounded {
		in.note("RF is rounded to two decimals a day; add macro/DTB3 for a better rate.")
	}
	return in, nil
}

func (rs rates) excess(in Input, err error) (Input, error) {
	if err != nil {
		return in, err
	}
	rate, err := rs.on(in.Dates)
	if isMissing(err) || err == nil && rate.Len() == 0 {
		in.note("The sample has no risk-free rate, so the returns are not in excess of one.")
		return in, nil
	} else if err != nil {
		return in, err
	}
	returns := latest{Series: in.Series}
	for i, d := range rate.Dates {
		r, _ := returns.at(d, 0)
		rate.Values[i] = r - rate.Values[i]
	}
	in.Notes = slices.Concat(in.Notes, rate.Notes)
	const leftOut = "%d days without a risk-free rate are left out."
	if lost := in.Len() - rate.Len(); lost > in.Len()/20 {
		in.doubt("days without a risk-free rate left out", leftOut, lost)
	} else if lost > 0 {
		in.note(leftOut, lost)
	}
	in.Dates, in.Values, in.Label = rate.Dates, rate.Values, in.Label+" less "+rate.Label
	return in, nil
}
