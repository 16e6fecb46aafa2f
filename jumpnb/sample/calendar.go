package sample

import "github.com/jumprisk/jumprisk/jumpnb/series"

// DaysPerYear turns the input's daily figures into yearly ones.
func (in Input) DaysPerYear() float64 { return series.DaysPerYear(in.Dates) }
