package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// tick is the last row up to a whole minute. Its second is 0 in a minute that has none.
type tick struct {
	second      int32
	open, close float64
}

// lead is how many minutes before the opening are kept, for a price to open with.
const lead = 60

// mostMinutes bounds the minutes that are held, at 24 bytes each. It is 175 years of New York's hours.
const mostMinutes = 20_000_000

// tradingDay is one contract's ticks, for each minute from lead before the opening to the close.
type tradingDay struct {
	symbol string
	ticks  []tick
	volume float64
	rows   int
}

// traded reports whether there is a price between the opening and the close.
func (d *tradingDay) traded() bool {
	return slices.ContainsFunc(d.ticks[lead+1:len(d.ticks)-1], func(k tick) bool { return k.close > 0 })
}

// tape is a file's prices on the exchange's clock.
type tape struct {
	intradayLayout
	r        *rows.Reader
	exchange exchange
	report   *Report
	dates    rows.Dates
	numbers  *rows.Numbers
	clocks   map[string]rows.Stamp

	days    map[series.Date][]*tradingDay
	minutes int
	profile dayProfile
	// zoned says that stamps name their zone. Of the bars in the session, rivals share a stamp with a different one.
	zoned        bool
	bars, rivals int
	firstRival   int
	symbolNow    string
	isSpread     bool
}

func (t *tape) read() error {
	for r := t.r; r.Next(); {
		if r.Line < t.first {
			continue
		}
		stamp, err := t.stamp()
		if err != nil {
			if slices.Equal(r.Strings(), t.names) {
				t.report.drop("repeated header")
				continue
			}
			if err = r.Errorf("%w", err); !slices.ContainsFunc(r.Strings(), rows.IsNumber) && !r.Next() {
				break // a last line of text
			}
			return err
		}
		if err := t.readRow(stamp); err != nil {
			return r.Errorf("%w", err)
		}
	}
	return t.r.Err()
}

func (t *tape) stamp() (rows.Stamp, error) {
	stamp, err := t.dates.Parse(t.r.Field(t.date))
	if err == nil && t.clock >= 0 {
		field := t.r.Field(t.clock)
		clock, known := t.clocks[string(field)]
		if !known {
			if clock, err = rows.Clock(field); err == nil && len(t.clocks) < 1<<17 {
				t.clocks[string(field)] = clock
			}
		}
		clock.Date = stamp.Date
		stamp = clock
	}
	switch t.zoned = t.zoned || stamp.HasZone; {
	case err != nil:
		return stamp, err
	case stamp.HasZone && t.exchange.zone == nil:
		return stamp, errors.New(`the stamp has a time zone, so the hours need one: write them as in "09:00-17:30 Europe/Berlin"`)
	}
	return t.exchange.local(stamp), checkWidth(t.r, len(t.names))
}

var (
	// futures are a root and a month, as in ESM6, ESM24 and IF2406, and a spread is two of them.
	futures = regexp.MustCompile(`^(.+?)[ _]?(?:[FGHJKMNQUVXZ]\d{1,4}|\d\d-?\d\d)(?:[. ]\pL+)?$`)
	spread  = regexp.MustCompile(`[FGHJKMNQUVXZ]\d{1,2}-\w+\d$`)
)

func (t *tape) readRow(stamp rows.Stamp) error {
	r := t.r
	if symbol, suffix := r.Field(t.symbol), r.Field(t.suffix); len(suffix) > 0 {
		t.symbolNow, t.isSpread = string(symbol)+"."+string(suffix), false
	} else if string(symbol) != t.symbolNow {
		t.symbolNow, t.isSpread = string(symbol), spread.Match(symbol)
	}
	if t.isSpread {
		t.report.drop("spread between contracts")
		return nil
	}
	var values [5]float64
	for i, column := range [5]int{t.price, t.ask, t.open, t.volume, t.correction} {
		if values[i] = math.NaN(); column >= 0 {
			var err error
			if values[i], err = t.numbers.Parse(r.Field(column)); err != nil && i < 3 {
				return err
			}
		}
	}
	price, ask, open, volume, correction := values[0], values[1], values[2], values[3], values[4]
	if t.ask >= 0 {
		if price = (price + ask) / 2; !(values[0] > 0 && ask >= values[0]) {
			price = math.NaN()
		}
	}
	switch {
	case correction > 2: // TAQ's codes for trades that were cancelled or in error, and for the records that say so
		t.report.drop("cancelled trade")
	case price <= 0 || open <= 0:
		return errors.New("the price is not positive: mend it or delete the row")
	case math.IsNaN(price):
		t.report.drop("no value")
	default:
		t.profile.add(stamp, price, t.symbolNow)
		return t.place(stamp, tick{open: open, close: price}, volume)
	}
	return nil
}

// place puts a tick in its day. Where a session runs round the clock, the close of one day opens the next.
func (t *tape) place(stamp rows.Stamp, k tick, volume float64) error {
	placed := false
	for ahead := -1; ahead <= 1; ahead++ {
		date, second := stamp.Date+series.Date(ahead), stamp.Second-ahead*86400
		// Two days are added, so that the second is positive and its division rounds up.
		minute, inSession := t.exchange.traded((second+2*86400+59)/60 - 2*minutesPerDay)
		if !inSession || minute < -lead || t.exchange.assumed && isWeekend(date) {
			continue
		}
		day, err := t.day(date)
		if err != nil {
			return err
		}
		if placed, day.rows = true, day.rows+1; volume > 0 {
			day.volume += volume
		}
		held := &day.ticks[lead+minute]
		if k.second = int32(second + 2*86400); t.open >= 0 {
			if t.bars++; k.second == held.second && k.close != held.close {
				t.rivals, t.firstRival = t.rivals+1, cmp.Or(t.firstRival, t.r.Line)
			}
		}
		if k.second >= held.second {
			*held = k
		}
	}
	if !placed {
		t.report.drop("outside the session")
	}
	return nil
}

// day returns the current symbol's day. Several may share a date only if they are one future's contracts.
func (t *tape) day(date series.Date) (*tradingDay, error) {
	days := t.days[date]
	for _, day := range days {
		if strings.EqualFold(day.symbol, t.symbolNow) {
			return day, nil
		}
	}
	if len(days) > 0 && (len(days) > mostRoots || !t.areContracts(days[0].symbol, t.symbolNow)) {
		return nil, fmt.Errorf("%s has prices of both %.20q and %.20q: keep the rows of one", date, days[0].symbol, t.symbolNow)
	}
	length := lead + t.exchange.length() + 1
	if t.minutes += length; t.minutes > mostMinutes {
		return nil, fmt.Errorf("the days are over the limit of %d million minutes: split the file", mostMinutes/1_000_000)
	}
	day := &tradingDay{symbol: t.symbolNow, ticks: make([]tick, length)}
	t.days[date] = append(days, day)
	return day, nil
}

func (t *tape) areContracts(a, b string) bool {
	first, second := futures.FindStringSubmatch(strings.ToUpper(a)), futures.FindStringSubmatch(strings.ToUpper(b))
	isNumber := rows.IsNumber(a) || first != nil && rows.IsNumber(first[1]) // as the code of a Chinese stock is
	return find(t.names[t.symbol:][:1], "contract expiry expiration") == 0 || first != nil && second != nil && first[1] == second[1] && !isNumber
}
