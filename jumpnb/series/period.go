package series

import (
	"slices"
	"time"
)

// Period is the time that one value of a series stands for.
type Period int

// The periods. A week runs from Monday to Sunday.
const (
	Days Period = iota
	Weeks
	Months
	Quarters
	Years
)

// String returns "day", "week", "month", "quarter" or "year".
func (p Period) String() string {
	if p < Days || p > Years {
		return "unknown period"
	}
	return [...]string{"day", "week", "month", "quarter", "year"}[p]
}

func (p Period) months() int {
	switch p {
	case Quarters:
		return 3
	case Years:
		return 12
	}
	return 1
}

// firstMonday is 1970-01-05, from which weeks are counted.
const firstMonday = 4

// number counts periods, so that the next period has the next number.
func (p Period) number(d Date) int {
	switch p {
	case Days:
		return int(d)
	case Weeks:
		sinceMonday := (int(d.Weekday()) + 6) % 7
		return (int(d) - sinceMonday - firstMonday) / 7
	}
	year, month, _ := d.Time().Date()
	return (12*year + int(month) - 1) / p.months()
}

// window is the inverse of number.
func (p Period) window(number int) Window {
	start := func(n int) Date {
		switch p {
		case Days:
			return Date(n)
		case Weeks:
			return Date(firstMonday + 7*n)
		}
		return NewDate(0, time.Month(n*p.months()+1), 1)
	}
	return Window{start(number), start(number+1) - 1}
}

// Around returns the calendar days of the period in which d falls.
func (p Period) Around(d Date) Window { return p.window(p.number(d)) }

// Period returns the series' frequency: the longest period that is about the
// usual step between its dates, and that never holds two of them.
func (s Series) Period() Period {
	if p := s.history.period; p != nil && p.separates(s.Dates) {
		return *p
	}
	if len(s.Dates) < 2 {
		return Days
	}
	steps := make([]Date, len(s.Dates)-1)
	for i := range steps {
		steps[i] = s.Dates[i+1] - s.Dates[i]
	}
	slices.Sort(steps)
	usual := steps[(len(steps)-1)/2]
	shortestStep := [...]Date{Weeks: 6, Months: 25, Quarters: 80, Years: 330}
	for p := Years; p > Days; p-- {
		if usual >= shortestStep[p] && p.separates(s.Dates) {
			return p
		}
	}
	return Days
}

func (p Period) separates(dates []Date) bool {
	for i := 1; i < len(dates); i++ {
		if p.number(dates[i]) == p.number(dates[i-1]) {
			return false
		}
	}
	return true
}

// every is ready for one value in each period.
func (s Series) every(p Period) Series {
	out := s.redated()
	out.history.period = &p
	return out
}

// longestStep is the most calendar days between two days that count as
// consecutive: Easter's four-day weekend, unless the market never rests.
func longestStep(everyDay bool) Date {
	if everyDay {
		return 1
	}
	return 5
}

func neverRests(dates []Date) bool { return DaysPerYear(dates) == CalendarDays }
