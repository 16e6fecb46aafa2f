package read

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// These are in minutes.
const finestStep, longestPause, shortestSession = 5, 30, 180

// Intraday reads ticks or bars and returns each day's prices through the exchange's hours, by default
// 09:30 to 16:00 in New York, five minutes apart or as far as the file's are. A midday break takes no time.
func Intraday(path string, o Options) ([]realized.Session, Report, error) {
	r, err := open(path, o)
	if err != nil {
		return nil, Report{}, err
	}
	defer r.Close()
	t := &tape{r: r, numbers: r.FindNumbers(o.mark()), clocks: map[string]rows.Stamp{}, days: map[series.Date][]*tradingDay{}}
	if t.exchange, err = o.exchange(); err == nil {
		t.intradayLayout, err = findStamps(r, o)
	}
	if err == nil {
		err = t.findPrices(path, o, t.numbers)
	}
	if err != nil {
		return nil, Report{}, err
	}
	report := reportOn(r, "intraday "+t.name)
	if report.Column, report.Kind = t.names[t.price], KindPrices; t.ask >= 0 {
		report.because("the price is the middle of %s and %s", t.names[t.price], t.names[t.ask])
	}
	t.report, t.dates = &report, rows.Dates{Order: o.order(path, t.first-1, t.date), Serial: true}
	if err := t.read(); err != nil {
		return nil, report, err
	}
	sessions, err := t.sessions(o)
	return sessions, report, err
}

const clockCure = "set the time zone option (--time-zone) to the zone of its stamps, or give the exchange's hours with --hours"

func (t *tape) sessions(o Options) ([]realized.Session, error) {
	path, e := t.r.Path, t.exchange
	if t.rivals > t.bars/50 {
		return nil, fmt.Errorf("%s, line %d: two different bars have one stamp, as when contracts or stocks are mixed: keep one, or name the column that tells them apart with --id-column", path, t.firstRival)
	} else if t.rivals > 0 {
		t.report.flag("Some bars share a stamp", "the later row is taken on line %d, and %d times in all", t.firstRival, t.rivals)
	}
	dates := slices.Sorted(maps.Keys(t.days))
	if e.length() >= minutesPerDay-lead { // a tick at the edge of such a day may be only the next day's, or the last's
		dates = slices.DeleteFunc(dates, func(d series.Date) bool { return !slices.ContainsFunc(t.days[d], (*tradingDay).traded) })
	}
	days := t.chooseContracts(dates)
	spacing := commonestSpacing(days)
	if spacing == 0 {
		return nil, fmt.Errorf("%s has no day with two prices in the hours %s: check that it is intraday, and %s", path, e.text, clockCure)
	}
	g := sampling{spacing: spacing, step: spacing * ((finestStep + spacing - 1) / spacing), from: lead}
	if t.stamps(o, days, spacing) == BarStart {
		g.shift = spacing
	}
	if e.assumed {
		t.report.because("prices %d minutes apart are read every %d, in %s time", spacing, g.step, e.stampZone)
	} else {
		t.report.because("prices %d minutes apart are read every %d, in the hours %s", spacing, g.step, e.text)
	}

	sessions := g.sessions(e, dates, days)
	if 2*len(sessions) < len(days) { // closes alone have no price at the opening
		if g.from += g.step; spacing <= longestPause {
			sessions = g.sessions(e, dates, days)
			t.report.because("there is no price at the opening, so days begin %d minutes after it", g.step)
		}
	}
	if 2*len(sessions) < len(days) {
		last, first, _ := t.profile.pause()
		return nil, fmt.Errorf("%s: the usual day has prices from %s to %s, and most do not run unbroken from the opening of the hours %s: %s",
			path, clockOf(first), clockOf(last), e.text, clockCure)
	}
	for range len(days) - len(sessions) {
		t.report.drop("day without three unbroken hours from the opening")
	}
	if left := len(days) - len(sessions); left > len(days)/10 {
		t.report.flag("Many intraday days are left out", "%d of %d start late or break off early", left, len(days))
	}
	return sessions, t.check(o, sessions, spacing)
}

// chooseContracts returns, for each date, the contract that traded most.
func (t *tape) chooseContracts(dates []series.Date) (chosen []*tradingDay) {
	var shared, changes []string
	for i, date := range dates {
		days := t.days[date]
		slices.SortStableFunc(days, func(a, b *tradingDay) int { return cmp.Or(cmp.Compare(b.volume, a.volume), b.rows-a.rows) })
		if len(days) > 1 {
			shared = append(shared, fmt.Sprintf("%s and not %s on %s", days[0].symbol, days[1].symbol, date))
		}
		if chosen = append(chosen, days[0]); i > 0 && !strings.EqualFold(chosen[i-1].symbol, days[0].symbol) {
			changes = append(changes, fmt.Sprintf("%s to %s on %s", chosen[i-1].symbol, days[0].symbol, date))
		}
	}
	if shared != nil {
		t.report.flag("Several contracts trade at once", "on %d days only the busiest is read, such as %s", len(shared), shared[0])
	}
	if changes != nil {
		t.report.flag("The intraday contract changes", "%d overnight returns include the gap between two contracts, the first from %s", len(changes), changes[0])
	}
	return chosen
}

// commonestSpacing is 0 if no day has two prices.
func commonestSpacing(days []*tradingDay) (spacing int) {
	var counts [lead + minutesPerDay + 1]int
	for _, day := range days {
		previous := -1
		for i, k := range day.ticks {
			if k.close > 0 {
				if previous >= 0 {
					counts[i-previous]++
				}
				previous = i
			}
		}
	}
	return slices.Index(counts[:], slices.Max(counts[:]))
}

// stamps decides which end of a bar is stamped. A lone price is that of its own stamp, which comes to the same as the end.
func (t *tape) stamps(o Options, days []*tradingDay, spacing int) Stamps {
	atOpening, atClose := 0, 0
	for _, day := range days {
		if day.ticks[lead].close > 0 {
			atOpening++
		}
		if day.ticks[len(day.ticks)-1].close > 0 {
			atClose++
		}
	}
	opens, closes := 2*atOpening > len(days), 2*atClose >= len(days)
	stamps := t.profile.stamps(spacing)
	switch {
	case o.Stamps != "":
		stamps = o.Stamps
	case t.open < 0:
		return BarEnd
	case t.name == "HistData":
		stamps = BarStart
	case closes && !opens:
		stamps = BarEnd
	case stamps == "" && closes:
		t.report.because("nothing shows which end of a bar is stamped, so it is taken to be the start; if not, give --stamps end")
		return BarStart
	}
	stamps = cmp.Or(stamps, BarStart)
	t.report.because("bars are stamped at their %s", stamps)
	return stamps
}

// sampling takes prices every step, starting at the tick from. A bar's close is shift minutes after its stamp.
type sampling struct{ from, step, spacing, shift int }

func (g sampling) sessions(e exchange, dates []series.Date, days []*tradingDay) (sessions []realized.Session) {
	opening := (e.spans[0][0] + g.from - lead + minutesPerDay) % minutesPerDay
	for i, day := range days {
		if prices := g.prices(day.ticks); len(prices) > 2 && (len(prices)-1)*g.step >= min(shortestSession, e.length()/2) {
			sessions = append(sessions, realized.Session{Date: dates[i], Open: opening, Step: g.step, Prices: prices})
		}
	}
	return sessions
}

// prices returns the last price at each step, up to the first long pause.
func (g sampling) prices(ticks []tick) (prices []float64) {
	fresh := 0
	for at := g.from; at < len(ticks); at += g.step {
		last := at - g.shift
		for last >= 0 && ticks[last].close == 0 {
			last--
		}
		firstBar, firstTrade := ticks[min(at+g.spacing-g.shift, len(ticks)-1)], ticks[min(at+1, len(ticks)-1)]
		switch opens := at == g.from; {
		case opens && firstBar.open > 0:
			prices = append(prices, firstBar.open)
		case opens && (last < 0 || at-last > g.step) && firstTrade.close > 0:
			prices = append(prices, firstTrade.close)
		case last < 0 || at-g.shift-last > max(longestPause, g.spacing):
			return prices[:fresh]
		default:
			prices = append(prices, ticks[last].close)
		}
		if at == g.from || at-g.shift-last < g.step {
			fresh = len(prices)
		}
	}
	return prices[:fresh]
}

// check holds the sessions against what the hours and any market would lead one to expect.
func (t *tape) check(o Options, sessions []realized.Session, spacing int) error {
	short, count := 0, 0
	var lagged, squared float64
	for _, s := range sessions {
		if (len(s.Prices)-1)*s.Step <= t.exchange.length()-max(60, s.Step) {
			short++
		}
		for i, previous := 1, 0.0; i < len(s.Prices); i++ {
			r := math.Log(s.Prices[i] / s.Prices[i-1])
			lagged, squared, previous, count = lagged+r*previous, squared+r*r, r, count+1
		}
	}
	if reversal := lagged / squared; count >= 150 && reversal < -0.3 {
		t.report.flag("Intraday prices bounce", "successive returns have a correlation of %.2f, as with wrong ticks or mixed contracts, which are read as jumps", reversal)
	}
	guessed := t.exchange.assumed && o.TimeZone == "" && !t.zoned
	switch mostShort := 2*short > len(sessions); {
	case mostShort && guessed: // Chicago's 08:30 to 15:00 would otherwise pass for a New York day that ends early
		return fmt.Errorf("%s: most days end by 15:00, so its stamps may not be New York's: %s; if they are, set the zone to %s", t.r.Path, clockCure, newYork)
	case mostShort:
		t.report.flag("Most intraday days end early", "they stop an hour or more short of the hours %s. If those are not the exchange's, give its own with --hours", t.exchange.text)
	case guessed:
		return t.profile.checkNewYork(t.r.Path, spacing, t.report)
	}
	return nil
}
