package read

import (
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// verdict is what a column holds.
type verdict struct {
	kind  Kind
	units Units
}

// usual returns the verdict on most of the longest series, or none if they disagree.
// A short, calm or wild series cannot be judged alone.
func (p panel) usual(o Options) verdict {
	const jury = 15
	longest := make([]int, p.loaded.Len())
	for i := range longest {
		longest[i] = i
	}
	slices.SortStableFunc(longest, func(a, b int) int { return p.loaded.Count(b) - p.loaded.Count(a) })
	votes, cast := map[verdict]int{}, 0
	for _, i := range longest[:min(jury, len(longest))] {
		if c, err := columnOf(p.table, p.loaded, i); err == nil && 2*p.loaded.Count(i) >= min(p.loaded.Count(longest[0]), 100) && c.judge(o) == nil {
			votes[verdict{c.report.Kind, c.report.Units}]++
			cast++
		}
	}
	// Decimals win a tie, since a wild stock is likelier than one that barely moves.
	for _, units := range []Units{Decimals, Percent, ""} {
		for _, kind := range []Kind{KindReturns, KindLogReturns, KindPrices} {
			if n := votes[verdict{kind, units}]; n > 0 && 2*n >= cast && p.table.Long() || n >= 2 && 2*n > cast {
				return verdict{kind, units}
			}
		}
	}
	return verdict{}
}

// guide returns the options by which to read one of a file's series. The stocks of
// a long file share a column, and so its verdict. Those of a wide file share their units.
func (v verdict) guide(c *column, o Options, long bool) Options {
	if long && v.kind != "" {
		c.report.because("%s, as the file's longest series show", strings.TrimSpace(string(v.units)+" "+string(v.kind)))
		o.Kind, o.Units = v.kind, v.units
	}
	if long || v.units == "" || o.Units != "" || c.statedUnits() != "" {
		return o
	}
	alone := *c
	alone.report, alone.doubts = Report{}, nil
	_ = alone.judge(o) // its error comes again, unless the units mend it
	switch own := alone.report; {
	case own.Kind == KindPrices || own.Units == v.units:
		return o
	case own.Units == "":
		c.report.because("%s, like the other columns", v.units)
	default:
		c.doubt("units may be wrong", series.Always(), "%s is read as %s, like the other columns, though its size suggests %s: if so, convert it.", c.heading, v.units, own.Units)
	}
	o.Units = v.units
	return o
}
