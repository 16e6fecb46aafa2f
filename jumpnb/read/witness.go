package read

import (
	"cmp"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// pair is a day's return as the file states it, and as its prices give it, in decimals.
type pair struct {
	date           series.Date
	stated, simple float64
}

const fewestPairs = 15

// pairs holds a file's returns against its prices. With a lead of 1, a return is paired with the move after it.
func (c *column) pairs(lead int) (all []pair) {
	price, stated := func(o observation) float64 { return o.Witness }, func(o observation) float64 { return o.Value }
	if c.report.Kind == KindPrices {
		price, stated = stated, price
	}
	for i := 1; c.found.Witness != "" && i < len(c.values); i++ {
		before, after, r := price(c.values[i-1]), price(c.values[i]), stated(c.values[i-lead])
		if before > 0 && after > 0 && before != after && !math.IsNaN(r) {
			all = append(all, pair{c.values[i].Date, r, after/before - 1})
		}
	}
	return all
}

func median(pairs []pair, of func(pair) float64) float64 {
	values := make([]float64, len(pairs))
	for i, p := range pairs {
		values[i] = math.Abs(of(p))
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// agreeIn returns the units in which the stated returns follow the prices, if there are any.
func agreeIn(pairs []pair) Units {
	for _, units := range []Units{Decimals, Percent} {
		whole := units.whole()
		if len(pairs) >= fewestPairs && median(pairs, func(p pair) float64 { return p.stated/whole/p.simple - 1 }) < 0.25 {
			return units
		}
	}
	return ""
}

// kindByPrices lets the prices beside a column of returns say which kind they are, and in which units.
func (c *column) kindByPrices() (kind Kind, units Units) {
	pairs := c.pairs(0)
	if units = agreeIn(pairs); units == "" {
		if agreeIn(c.pairs(1)) != "" {
			c.doubt("returns are dated a day early", series.Always(), "Each %s is the move of %s on the next day: read the prices with the column option.", c.heading, c.found.Witness)
		} else if len(pairs) >= fewestPairs {
			c.doubt("returns disagree with the prices", series.Always(), "%s is read, but it does not follow %s: to read the prices, name them with the column option.", c.heading, c.found.Witness)
		}
		return "", ""
	}
	// Only large moves tell a log return from a simple one through the rounding.
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(math.Abs(b.simple), math.Abs(a.simple)) })
	large, whole := pairs[:max(5, len(pairs)/10)], units.whole()
	offSimple := median(large, func(p pair) float64 { return p.stated/whole - p.simple })
	offLog := median(large, func(p pair) float64 { return p.stated/whole - math.Log1p(p.simple) })
	switch {
	case offLog < offSimple/2:
		return KindLogReturns, units
	case offSimple < offLog/2:
		return KindReturns, units
	}
	return "", units
}

// checkPricesByReturns points at the days on which prices part from the returns that otherwise follow them.
func (c *column) checkPricesByReturns() {
	const apart = 0.1
	pairs := c.pairs(0)
	whole := agreeIn(pairs).whole()
	var days []series.Date
	for _, p := range pairs {
		if stated := p.stated / whole; whole > 0 && min(math.Abs(stated-p.simple), math.Abs(stated-math.Log1p(p.simple))) > apart {
			days = append(days, p.date)
		}
	}
	if days != nil && c.dated {
		c.doubt("prices may not be adjusted", spanOf(days), "%s and %s differ by over 10%% on %s, as after a split: read %[2]s with the column option.", c.heading, c.found.Witness, listDays(days))
	}
}
