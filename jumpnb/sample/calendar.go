package sample

import (
	"cmp"
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// DaysPerYear turns the input's daily figures into yearly ones. It is what
// WithDaysPerYear has set, or else 365 for a seven-day market and 252 for any other.
func (in Input) DaysPerYear() float64 {
	if in.YearLength > 0 {
		return in.YearLength
	}
	return series.DaysPerYear(in.Dates)
}

// WithDaysPerYear sets the days in a year for all of the sample's yearly figures.
func (s *Sample) WithDaysPerYear(days float64) *Sample {
	changed := *s
	if changed.yearLength = days; !(days >= 1 && days <= 366) {
		changed.err = cmp.Or(s.err, fmt.Errorf("a year cannot have %v days: give a number from 1 to 366, such as 252", days))
	}
	return &changed
}
