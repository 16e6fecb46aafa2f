package read

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// The cash session, in minutes of the day in New York.
const (
	exchangeZone             = "America/New_York"
	opening, closing         = 9*60 + 30, 16 * 60
	finestStep, longestPause = 5, 30
	shortestSession          = 180
)

// tick is the last row up to a whole minute.
type tick struct {
	second      int32
	open, close float64
}

// tradingDay has a tick for each minute from an hour before the opening to the close.
type tradingDay [closing - opening + 61]tick

type intradayLayout struct {
	header
	clock, open, price int
	barStarts          bool
}

func findIntradayLayout(r *rows.Reader, o Options) (l intradayLayout, err error) {
	if l.header, err = findHeader(r); err != nil {
		return l, err
	}
	if len(l.names) == 6 && l.names[1] == "column 2" {
		l.layout, l.barStarts, l.names = "HistData", true, []string{"time", "open", "high", "low", "close", "volume"}
	}
	if l.clock = find(l.names, "time clock"); l.clock == l.date {
		l.clock = -1
	} else if l.clock >= 0 {
		l.names = slices.Clone(l.names)
		l.names[l.clock] = "" // so that it is not taken for the price
	}
	if l.date < 0 {
		return l, fmt.Errorf("%s has no dates: give a table such as date,time,price", r.Path)
	}
	l.open = find(l.names, "open")
	l.price, err = l.choose(r.Path, o)
	return l, err
}

// Intraday reads ticks or bars and returns each day's prices from 09:30 to
// 16:00 New York time, five minutes apart or as far as the file's are.
func Intraday(path string, o Options) ([]realized.Session, Report, error) {
	r, err := open(path, o)
	if err != nil {
		return nil, Report{}, err
	}
	defer r.Close()
	l, err := findIntradayLayout(r, o)
	if err != nil {
		return nil, Report{}, err
	}
	report := Report{Layout: "intraday " + l.layout, Column: l.names[l.price], Kind: KindPrices}
	days, err := l.readTicks(r, o, &report)
	if err != nil {
		return nil, report, err
	}

	// The file's spacing is the commonest one, and bars that begin at the opening are stamped at their start.
	spacings, atOpening, atClose := map[int]int{}, 0, 0
	for _, day := range days {
		previous := -1
		for i, t := range day {
			if t.close > 0 {
				if previous >= 0 {
					spacings[i-previous]++
				}
				previous = i
			}
		}
		atOpening, atClose = atOpening+int(math.Ceil(min(day[60].close, 1))), atClose+int(math.Ceil(min(day[len(day)-1].close, 1)))
	}
	if len(spacings) == 0 {
		return nil, report, fmt.Errorf("%s has no day with two prices between 09:30 and 16:00 New York time: check that it is intraday, and set the time zone option", path)
	}
	spacing := slices.MaxFunc(slices.Sorted(maps.Keys(spacings)), func(a, b int) int { return cmp.Compare(spacings[a], spacings[b]) })
	shift := 0
	if l.open >= 0 && (l.barStarts || 2*atOpening > len(days) || 2*atClose < len(days)) {
		shift = spacing
		report.because("bars are stamped at their start")
	}
	step := spacing * ((finestStep + spacing - 1) / spacing)
	report.because("prices %d minutes apart are read every %d, in %s time", spacing, step, cmp.Or(o.TimeZone, exchangeZone))

	var sessions []realized.Session
	for _, date := range slices.Sorted(maps.Keys(days)) {
		if prices := days[date].grid(step, spacing, shift); (len(prices)-1)*step >= shortestSession {
			sessions = append(sessions, realized.Session{Date: date, Open: opening, Step: step, Prices: prices})
		} else {
			report.drop("day without three unbroken hours from the opening")
		}
	}
	if 2*len(sessions) < len(days) {
		return nil, report, fmt.Errorf("%s: most days do not run from 09:30 New York time: set the time zone option to the zone of its stamps", path)
	}
	// Chicago's 08:30 to 15:00 would otherwise pass for a New York day that ends early.
	short := 0
	for _, s := range sessions {
		if opening+(len(s.Prices)-1)*step <= closing-60 {
			short++
		}
	}
	if o.TimeZone == "" && 2*short > len(sessions) {
		return nil, report, fmt.Errorf("%s: most days end by 15:00, so its stamps may not be New York's: set the time zone option, to %s if they are", path, exchangeZone)
	}
	return sessions, report, nil
}

func (l intradayLayout) readTicks(r *rows.Reader, o Options, report *Report) (map[series.Date]*tradingDay, error) {
	exchange, err := time.LoadLocation(exchangeZone)
	zone := exchange
	if o.TimeZone != "" && err == nil {
		zone, err = time.LoadLocation(o.TimeZone)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: name a zone such as UTC or America/Chicago", err)
	}
	days, numbers, clocks := map[series.Date]*tradingDay{}, r.FindNumbers(o.mark()), map[string]rows.Stamp{}
	_, err = scan(r, l.header, o, report, func(stamp rows.Stamp) (err error) {
		if l.clock >= 0 {
			clock, known := clocks[string(r.Field(l.clock))]
			if !known {
				if clock, err = rows.Clock(r.Field(l.clock)); err != nil {
					return r.Errorf("%w", err)
				} else if len(clocks) < 1<<17 {
					clocks[string(r.Field(l.clock))] = clock
				}
			}
			clock.Date = stamp.Date
			stamp = clock
		}
		if stamp.HasZone || zone != exchange {
			year, month, day := stamp.Date.Time().Date()
			t := time.Date(year, month, day, 0, 0, stamp.Second, 0, zone)
			if stamp.HasZone {
				t = time.Date(year, month, day, 0, 0, stamp.Second-stamp.Offset, 0, time.UTC)
			}
			t = t.In(exchange)
			stamp.Date, stamp.Second = series.DateOf(t), 3600*t.Hour()+60*t.Minute()+t.Second()
		}
		t := tick{second: int32(stamp.Second)}
		if t.close, err = numbers.Parse(r.Field(l.price)); err == nil {
			t.open, err = numbers.Parse(r.Field(l.open))
		}
		minute := (stamp.Second+59)/60 - opening + 60
		switch weekday := stamp.Date.Weekday(); {
		case err != nil:
			return r.Errorf("%w", err)
		case t.close <= 0 || t.open <= 0:
			return r.Errorf("the price is not positive: mend it or delete the row")
		case math.IsNaN(t.close):
			report.drop("no value")
		case minute < 0 || minute >= len(tradingDay{}) || weekday == time.Saturday || weekday == time.Sunday:
			report.drop("outside the session")
		default:
			if days[stamp.Date] == nil {
				days[stamp.Date] = new(tradingDay)
			}
			if held := &days[stamp.Date][minute]; t.second >= held.second {
				*held = t
			}
		}
		return nil
	})
	return days, err
}

// grid returns the last price at each step from the opening, up to the first long pause.
// A bar's close is shift minutes after its stamp.
func (d *tradingDay) grid(step, spacing, shift int) (prices []float64) {
	fresh := 0
	for at := 60; at < len(d); at += step {
		last := at - shift
		for last >= 0 && d[last].close == 0 {
			last--
		}
		switch first := min(at+spacing-shift, len(d)-1); {
		case at == 60 && d[first].open > 0:
			prices = append(prices, d[first].open)
		case at == 60 && (last < 0 || at-last > step) && d[at+1].close > 0:
			prices = append(prices, d[at+1].close) // the first trade
		case last < 0 || at-shift-last > max(longestPause, spacing):
			return prices[:fresh]
		default:
			prices = append(prices, d[last].close)
		}
		if at == 60 || at-shift-last < step {
			fresh = len(prices)
		}
	}
	return prices[:fresh]
}

// Shape is the kind of data in a file.
type Shape string

// The shapes. ShapeSeries is read by Returns, Levels or Panel.
const (
	ShapeSeries   Shape = "series"
	ShapeOptions  Shape = "options"
	ShapeIntraday Shape = "intraday"
)

// ShapeOf tells from a file's first rows which reader it needs.
func ShapeOf(path string) (Shape, error) {
	r, err := rows.Open(path)
	if err != nil {
		return "", err
	}
	defer r.Close()
	if _, ok := findOptionLayout(r); ok {
		return ShapeOptions, nil
	}
	h, err := findHeader(r)
	if err != nil || h.date < 0 || len(r.Head) < 3 {
		return ShapeSeries, nil // its reader will name the fault
	}
	clock, dates := find(h.names, "time clock"), rows.Dates{Order: rows.MonthFirst, Serial: true}
	var previous rows.Stamp
	for i, row := range r.Head[1:min(len(r.Head), 300)] {
		if max(clock, h.date) < min(len(row.Fields), len(r.Head[i].Fields)) {
			stamp, err := dates.Parse([]byte(row.Fields[h.date]))
			sameField := row.Fields[h.date] == r.Head[i].Fields[h.date]
			if sameField && clock >= 0 && row.Fields[clock] != r.Head[i].Fields[clock] || err == nil && stamp.Date == previous.Date && stamp.Second != previous.Second {
				return ShapeIntraday, nil
			}
			previous = stamp
		}
	}
	return ShapeSeries, nil
}
