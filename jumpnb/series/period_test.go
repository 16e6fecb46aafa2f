package series

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func day(text string) Date {
	d, err := ParseDate(text)
	if err != nil {
		panic(err)
	}
	return d
}

// counting numbers the days from one date to another, with or without weekends.
func counting(from, to string, weekends bool) Series {
	s := Series{Name: "x"}
	for d := day(from); d <= day(to); d++ {
		if weekends || d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			s.push(d, float64(s.Len()+1))
		}
	}
	return s
}

func without(s Series, from, to string) Series {
	out := s.emptied()
	for i, d := range s.Dates {
		if d < day(from) || d > day(to) {
			out.push(d, s.Values[i])
		}
	}
	return out
}

func TestResampling(t *testing.T) {
	days, crypto := counting("2008-09-02", "2008-11-28", false), counting("2008-09-01", "2008-11-29", true)
	year := counting("2007-01-02", "2008-02-29", false)
	ones := func(s Series) Series { return s.Map(func(float64) float64 { return 1 }) }
	for name, c := range map[string]struct {
		got          Series
		want, remark string
	}{
		"a first month in part": {ones(days).Compound(Months), "[2008-10-31 2008-11-30] [23 20]", "only in part: the months to 2008-09-30."},
		"the mean":              {days.Mean(Months), "[2008-10-31 2008-11-30] [33 54.5]", "2008-09-30"},
		"the last":              {days.Last(Months), "[2008-09-30 2008-10-31 2008-11-30] [21 44 64]", ""},
		"the last, too soon":    {days.Slice(0, 63).Last(Months), "[2008-09-30 2008-10-31] [21 44]", "2008-11-30"},
		"the last, too old":     {without(days, "2008-10-24", "2008-10-31").Last(Months), "[2008-09-30 2008-11-30] [21 64]", "2008-10-31"},
		"weeks":                 {ones(days).Slice(0, 15).Compound(Weeks), "[2008-09-14 2008-09-21] [5 5]", "weeks to 2008-09-07, 2008-09-28."},
		"weekends that trade":   {ones(crypto).Compound(Months), "[2008-09-30 2008-10-31] [30 31]", "2008-11-30"},
		"a closure":             {ones(without(days, "2008-10-06", "2008-10-10")).Compound(Months), "[2008-10-31 2008-11-30] [18 20]", "closure: the months to 2008-10-31."},
		"a long gap":            {ones(without(days, "2008-10-18", "2008-10-31")).Compound(Months), "[2008-11-30] [20]", "2008-09-30, 2008-10-31."},
		"New Year's Day":        {ones(year).Compound(Years), "[2007-12-31] [260]", "2008-12-31"},
		"months to quarters":    {ones(year.Last(Months)).Slice(5, 14).Compound(Quarters), "[2007-09-30 2007-12-31] [3 3]", "2007-06-30, 2008-03-31."},
		"the last of months":    {ones(year.Last(Months)).Last(Years), "[2007-12-31] [1]", "2008-12-31"},
		"weeks to months":       {ones(days.Last(Weeks)).Slice(1, 13).Compound(Months), "[2008-10-31 2008-11-30] [4 5]", "2008-09-30"},
		"months to weeks":       {days.Last(Months).Compound(Weeks), "[] []", "none for a week"},
	} {
		remarks := strings.Join(c.got.Remarks(), " ")
		if got := fmt.Sprint(c.got.Dates, c.got.Values); got != c.want || !strings.Contains(remarks, c.remark) || c.remark == "" && remarks != "" {
			t.Errorf("%s: got %s, %q", name, got, remarks)
		}
	}
}

func TestThePeriodIsInferredFromTheDates(t *testing.T) {
	for want, dates := range map[Period]string{
		Days: "1969-12-31 1970-01-02 1970-01-05", Weeks: "1962-01-05 1962-01-12 1962-01-18 1962-02-02", Months: "2019-04-18 2019-05-17 2019-06-21 2019-10-18",
		Quarters: "1950-01-01 1950-04-01 1950-07-01", Years: "2000-12-29 2001-12-31",
	} {
		var s Series
		for text := range strings.FieldsSeq(dates) {
			s.push(day(text), 0)
		}
		if got := s.Period(); got != want || !want.Around(s.Dates[0]).Contains(s.Dates[0]) {
			t.Errorf("%s: a value each %s", dates, got)
		}
	}
	if got := Weeks.Around(day("1962-01-07")).String(); got != "1962-01-01 to 1962-01-07" {
		t.Error(got)
	}
}

func TestALagNeverCrossesAGap(t *testing.T) {
	days := without(counting("2008-10-01", "2008-10-14", false), "2008-10-06", "2008-10-09")
	days.Synthetic = true
	lag, lead := days.Lag(1), days.Lead(2)
	if got := fmt.Sprint(lag.Name, lag.Dates, lag.Values, lag.Synthetic); got != "x (t−1)[2008-10-02 2008-10-03 2008-10-13 2008-10-14] [1 2 8 9] true" {
		t.Error(got)
	}
	if got := fmt.Sprint(lead.Name, lead.Dates, lead.Values); got != "x (t+2)[2008-10-01 2008-10-10] [3 10]" || !strings.Contains(lag.Remarks()[0], "2008-10-03") {
		t.Error(got, lag.Remarks())
	}
	if twice := lag.Lag(1); !slices.Equal(twice.Values, days.Lag(2).Values) {
		t.Error(twice)
	}
	months := without(counting("2008-01-01", "2008-03-31", false), "2008-02-01", "2008-02-29").Last(Months).Lag(1)
	if got := fmt.Sprint(months.Dates); got != "[2008-02-29 2008-04-30]" {
		t.Error(got)
	}
	if crypto := without(counting("2008-01-01", "2008-01-31", true), "2008-01-15", "2008-01-15"); crypto.Lag(1).Len() != 28 {
		t.Error(crypto.Lag(1))
	}
}

func TestJoinSeesADayThatALagSkipped(t *testing.T) {
	full := counting("2008-10-06", "2008-10-10", false)
	holed := without(full, "2008-10-08", "2008-10-08")
	j, err := Join(full, holed.Lag(1), holed.Lead(1), counting("2008-09-01", "2008-12-01", true))
	if got := fmt.Sprint(j.Columns[:3]); err != nil || got != "[[1 2 3 4 5] [NaN 1 NaN NaN 4] [2 NaN NaN 5 NaN]]" || len(j.Remarks) != 2 {
		t.Error(got, j.Remarks, err)
	}
	j, _ = Join(without(counting("2008-10-03", "2008-10-13", false), "2008-10-06", "2008-10-10"))
	if len(j.Dates) != 3 || !math.IsNaN(j.Columns[0][1]) {
		t.Error(j)
	}
}

func TestJoinMatchesMonthsByTheMonthAndRefusesMixedFrequencies(t *testing.T) {
	days := counting("2008-01-01", "2008-06-30", false)
	firsts := Series{Name: "FRED", Dates: []Date{day("2008-04-01"), day("2008-05-01"), day("2008-07-01")}, Values: []float64{4, 5, 7}}
	j, err := Join(days.Last(Months), firsts)
	if got := fmt.Sprint(j.Columns[1]); err != nil || got != "[NaN NaN NaN 4 5 NaN 7]" || !strings.Contains(j.Remarks[0], "matched by the month") {
		t.Error(got, j.Remarks, err)
	}
	if _, err := Join(days.Last(Months), days); err == nil || !strings.Contains(err.Error(), "Compound(jumpnb.Months)") {
		t.Error(err)
	}
	if j, err := Join(firsts, days); err != nil || fmt.Sprint(j.Columns[1]) != "[66 88 NaN NaN]" {
		t.Error(j, err)
	}
}
