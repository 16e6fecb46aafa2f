package series

import (
	"fmt"
	"slices"
)

// Lag dates each value n periods later, so that a date holds the value of n
// periods before. Weeks, months and longer periods move along the calendar, and
// are dated by their last day. Days move along the series' own dates, and never
// across a gap longer than a holiday weekend: Remarks counts the values left out.
func (s Series) Lag(n int) Series {
	if n == 0 {
		return s
	}
	var out Series
	if p := s.Period(); p == Days {
		out = s.laggedDays(n)
	} else {
		out = s.every(p)
		for i, d := range s.Dates {
			out.push(p.window(p.number(d)+n).To, s.Values[i])
		}
	}
	if s.Name != "" && n > 0 {
		out.Name = fmt.Sprintf("%s (t−%d)", s.Name, n)
	} else if s.Name != "" {
		out.Name = fmt.Sprintf("%s (t+%d)", s.Name, -n)
	}
	return out
}

// Lead is the reverse of Lag: a date holds the value of n periods later.
func (s Series) Lead(n int) Series { return s.Lag(-n) }

// days returns the dates on which a daily series is known to have been observed.
func (s Series) days() []Date {
	if s.history.calendar != nil {
		return s.history.calendar
	}
	return s.Dates
}

func (s Series) laggedDays(n int) Series {
	out, days := s.every(Days), s.days()
	out.history.shift, out.history.calendar = s.history.shift+n, days
	gapsBefore, longest := make([]int, len(days)), longestStep(neverRests(days))
	for i := 1; i < len(days); i++ {
		if gapsBefore[i] = gapsBefore[i-1]; days[i]-days[i-1] > longest {
			gapsBefore[i]++
		}
	}
	var lost []Date
	for i, d := range s.Dates {
		from, _ := slices.BinarySearch(days, d)
		switch to := from + n; {
		case to < 0 || max(from, to) >= len(days):
		case gapsBefore[to] != gapsBefore[from]:
			lost = append(lost, d)
		default:
			out.push(days[to], s.Values[i])
		}
	}
	if lost != nil {
		out.remark("Values of %s left out because a lead or lag would cross a gap in its dates: %s.", s.label(), listed(lost))
	}
	return out
}

// listed names a few dates, and counts the rest.
func listed(dates []Date) string {
	const most = 3
	text := dates[0].String()
	for _, d := range dates[1:min(most, len(dates))] {
		text += ", " + d.String()
	}
	if len(dates) > most {
		text += fmt.Sprintf(" and %d more", len(dates)-most)
	}
	return text
}
