package series

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Joined is several series on one calendar, whose consecutive rows are consecutive periods.
type Joined struct {
	Period Period
	Dates  []Date
	// Columns holds each series' value in each row, or NaN. A gap in every series is a row of NaN.
	Columns [][]float64
	// Remarks are those of the series, and what was assumed in joining them.
	Remarks []string
}

// Join sets series side by side, at the frequency of the first. Days match by
// date, and longer periods by the period, so that a month dated by its first day
// meets one dated by its last. A series of another frequency must have the same
// dates as the first, where they overlap. A daily lead or lag is dropped where
// another series shows that it skipped a day.
func Join(all ...Series) (Joined, error) {
	if len(all) == 0 {
		return Joined{}, errors.New("there is no series to join: give one or more")
	}
	all = slices.Clone(all)
	j := Joined{Period: all[0].Period()}
	for i, s := range all {
		if err := s.checkDates(); err != nil {
			return j, err
		}
		j.Remarks = append(j.Remarks, s.history.remarks...)
		if i > 0 && s.Period() != j.Period {
			if err := checkSameDates(all[0], s); err != nil {
				return j, err
			}
			all[i] = s.AsOf(all[0].Dates, 0)
			j.Remarks = append(j.Remarks, fmt.Sprintf("%s has a value each %s and %s each %s, so only their common dates count.", all[0].label(), j.Period, s.label(), s.Period()))
		}
	}
	if j.Period == Days {
		j.joinDays(all)
	} else {
		j.joinPeriods(all)
	}
	return j, nil
}

func (s Series) checkDates() error {
	switch {
	case s.Len() == 0 && s.history.remarks != nil:
		return fmt.Errorf("%s has no values. %s", s.label(), s.history.remarks[len(s.history.remarks)-1])
	case s.Len() == 0:
		return fmt.Errorf("%s has no values: check that it has dates, and that they are the ones you want", s.label())
	case s.Dates == nil:
		return fmt.Errorf("%s has no dates: add a column of dates", s.label())
	}
	_, err := New(s.label(), s.Dates, make([]float64, s.Len()))
	return err
}

// checkSameDates refuses two frequencies unless the finer has nearly every date
// of the coarser. Otherwise the months that end at a weekend would go missing.
func checkSameDates(a, b Series) error {
	fine, coarse := a, b
	if a.Period() > b.Period() {
		fine, coarse = b, a
	}
	overlap := coarse.Within(fine.Span())
	if fine.Period() == Days && 20*Align(overlap, fine)[0].Len() >= 19*overlap.Len() {
		return nil
	}
	p := [...]string{Weeks: "Weeks", Months: "Months", Quarters: "Quarters", Years: "Years"}[coarse.Period()]
	return fmt.Errorf("%s has a value each %s and %s each %s: give %[1]s the same frequency, with Compound(%[5]s) for log returns, or Last(%[5]s) or Mean(%[5]s) for a level",
		fine.label(), fine.Period(), coarse.label(), coarse.Period(), "jumpnb."+p)
}

func (j *Joined) joinPeriods(all []Series) {
	p, first, last := j.Period, math.MaxInt, math.MinInt
	for _, s := range all {
		if s.Len() > 0 {
			first, last = min(first, p.number(s.Dates[0])), max(last, p.number(s.Span().To))
		}
	}
	for n := first; n <= last; n++ {
		j.Dates = append(j.Dates, p.window(n).To)
	}
	for _, d := range all[0].Dates {
		j.Dates[p.number(d)-first] = d
	}
	for _, s := range all {
		column, otherDays := slices.Repeat([]float64{math.NaN()}, len(j.Dates)), false
		for i, d := range s.Dates {
			row := p.number(d) - first
			column[row], otherDays = s.Values[i], otherDays || d != j.Dates[row] && all[0].Span().Contains(d)
		}
		if j.Columns = append(j.Columns, column); otherDays {
			j.Remarks = append(j.Remarks, fmt.Sprintf("%s and %s are dated on different days, and matched by the %s.", all[0].label(), s.label(), p))
		}
	}
}

func (j *Joined) joinDays(all []Series) {
	everyDay := neverRests(all[0].days())
	var days []Date
	for _, s := range all {
		// A series with weekends says nothing of when a market without them was open.
		if everyDay || !neverRests(s.days()) {
			days = append(days, s.days()...)
		}
	}
	slices.Sort(days)
	days = slices.Compact(days)
	for i, d := range days {
		if i > 0 && d-days[i-1] > longestStep(everyDay) {
			j.Dates = append(j.Dates, days[i-1]+1)
		}
		j.Dates = append(j.Dates, d)
	}
	for _, s := range all {
		j.Columns = append(j.Columns, j.dailyColumn(s))
	}
}

func (j *Joined) dailyColumn(s Series) []float64 {
	column := make([]float64, len(j.Dates))
	var skipping []Date
	for row, d := range j.Dates {
		var present bool
		if column[row], present = s.At(d); present && s.history.shift != 0 && j.skips(s, row) {
			column[row], skipping = math.NaN(), append(skipping, d)
		}
	}
	if skipping != nil {
		j.Remarks = append(j.Remarks, fmt.Sprintf("Values of %s left out because its lead or lag would skip a day that another series has: %s.", s.label(), listed(skipping)))
	}
	return column
}

// skips reports whether the shifted value in a row came from more rows away than its shift.
func (j *Joined) skips(s Series, row int) bool {
	at, _ := slices.BinarySearch(s.history.calendar, j.Dates[row])
	origin := at - s.history.shift
	if origin < 0 || origin >= len(s.history.calendar) {
		return false
	}
	originRow, _ := slices.BinarySearch(j.Dates, s.history.calendar[origin])
	return max(row-originRow, originRow-row) > max(s.history.shift, -s.history.shift)
}
