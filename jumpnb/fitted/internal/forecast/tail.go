package forecast

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// NormalScore returns Φ⁻¹(u). A u that has rounded to 0 or 1 stays finite.
func NormalScore(u float64) float64 {
	if math.IsNaN(u) {
		return u
	}
	return mathext.NormalQuantile(min(max(u, 1e-300), 1-0x1p-53))
}

// Quantile returns the return that the day falls below with probability p, or
// NaN if the filter's law is undefined.
func Quantile(f model.Filter, p float64) float64 {
	m, target := f.Moments(), NormalScore(p)
	sd := math.Sqrt(m.Variance)
	// In normal scores the distribution function is nearly a straight line, so secants close in fast.
	gap := func(r float64) float64 { return NormalScore(f.CDF(r)) - target }
	a := m.Mean + sd*target
	ga := gap(a)
	b, gb := a, ga
	for step := -1.5 * ga * sd; sameSign(ga, gb) && math.Abs(gb) > 1e-11 && !math.IsInf(b, 0); step *= 2 {
		a, ga, b = b, gb, b+step
		gb = gap(b)
	}
	for i := 0; i < 200 && math.Abs(gb) > 1e-11 && math.Abs(b-a) > 1e-12*sd; i++ { // the Pegasus method
		c := b - gb*(b-a)/(gb-ga)
		gc := gap(c)
		if !sameSign(gc, gb) {
			a, ga = b, gb
		} else {
			ga *= gb / (gb + gc)
		}
		b, gb = c, gc
	}
	if math.IsNaN(gb) || math.IsInf(b, 0) {
		return math.NaN()
	}
	return b
}

func sameSign(a, b float64) bool { return math.Signbit(a) == math.Signbit(b) }

// Tail returns the day's Value at Risk and expected shortfall, as losses:
// -q and -E[R | R ≤ q], where P(R ≤ q) = level.
func Tail(f model.Filter, level float64) (valueAtRisk, shortfall float64) {
	q := Quantile(f, level)
	return -q, -f.PartialMean(q) / level
}
