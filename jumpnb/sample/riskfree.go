package sample

import (
	"fmt"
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

func (rs rates) on(dates []series.Date) (Input, error) {
	if rs.err != nil {
		return Input{}, rs.err
	}
	const oldestBill = 10 // days
	fromBills := 0
	in := Input{Source: Source{Label: "the risk-free rate", YearLength: rs.yearLength}}
	in.Name = "risk-free rate"
	year := Input{series.Series{Dates: dates}, in.Source}.DaysPerYear()
	in.Dates, in.Values = slices.Grow(in.Dates, len(dates)), slices.Grow(in.Values, len(dates))
	for _, d := range dates {
		rate, ok := rs.market.At(d)
		if !ok || rs.rounded {
			if bill := rs.bills.AsOf([]series.Date{d - 1}, oldestBill); bill.Len() == 1 {
				rate, ok, fromBills = 100*math.Log1p(bill.Values[0]/100)/year, true, fromBills+1
			}
		}
		if ok {
			in.Dates, in.Values = append(in.Dates, d), append(in.Values, rate)
		}
	}
	if fromBills > 0 {
		in.Notes = append(in.Notes, fmt.Sprintf("DTB3 gives the risk-free rate on %d days.", fromBills))
	} else if rs.rounded {
		in.Notes = append(in.Notes, "RF is rounded to two decimals a day; add macro/DTB3 for a better rate.")
	}
	return in, nil
}

func (rs rates) excess(in Input, err error) (Input, error) {
	if err != nil {
		return in, err
	}
	rate, err := rs.on(in.Dates)
	if isMissing(err) || err == nil && rate.Len() == 0 {
		in.doubt("no risk-free rate", "The sample has no risk-free rate, so the returns are not in excess of one.")
		return in, nil
	} else if err != nil {
		return in, err
	}
	both := series.Align(in.Series, rate.Series)
	for i, r := range both[1].Values {
		both[0].Values[i] -= r
	}
	in.Notes = slices.Concat(in.Notes, rate.Notes)
	if lost := in.Len() - both[0].Len(); lost > 0 {
		in.Notes = append(in.Notes, fmt.Sprintf("%d days without a risk-free rate are left out.", lost))
	}
	in.Series, in.Label = both[0], in.Label+" less "+rate.Label
	return in, nil
}
