package series

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// Window is a span of days with both ends included.
type Window struct{ From, To Date }

// Always returns the window that holds every date.
func Always() Window { return Window{math.MinInt32, math.MaxInt32} }

// ParseWindow reads two ends, each a year (2007), a month (2007-12), a day
// (2007-12-31), or empty for no limit. A year or month is included whole.
func ParseWindow(from, to string) (Window, error) {
	w := Always()
	var err error
	if from != "" {
		if w.From, _, err = parsePeriod(from); err != nil {
			return w, err
		}
	}
	if to != "" {
		if _, w.To, err = parsePeriod(to); err != nil {
			return w, err
		}
	}
	if w.From > w.To {
		return w, fmt.Errorf("the dates run backwards, from %s to %s: swap them", from, to)
	}
	return w, nil
}

func parsePeriod(text string) (first, last Date, err error) {
	for _, p := range []struct {
		layout              string
		years, months, days int
	}{{"2006", 1, 0, 0}, {"2006-01", 0, 1, 0}, {time.DateOnly, 0, 0, 1}, {"20060102", 0, 0, 1}} {
		if t, err := time.Parse(p.layout, strings.TrimSpace(text)); err == nil {
			return DateOf(t), DateOf(t.AddDate(p.years, p.months, p.days)) - 1, nil
		}
	}
	return 0, 0, fmt.Errorf("%q is not a date: write a year (2007), a month (2007-12) or a day (2007-12-31)", text)
}

// Contains reports whether d lies in the window.
func (w Window) Contains(d Date) bool { return w.From <= d && d <= w.To }

// Intersect returns the days that lie in both windows.
func (w Window) Intersect(other Window) Window {
	return Window{max(w.From, other.From), min(w.To, other.To)}
}

// String writes the window as "1950-01-03 to 2014-12-31", naming an open end as such.
func (w Window) String() string {
	from, to := "the start", "the end"
	if w.From != Always().From {
		from = w.From.String()
	}
	if w.To != Always().To {
		to = w.To.String()
	}
	return from + " to " + to
}
