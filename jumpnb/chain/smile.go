package chain

import (
	"math"
	"slices"
)

// Smile is the implied volatility a year of each out-of-the-money option, by rising strike over forward.
type Smile struct{ Moneyness, Volatility []float64 }

// Smile returns the implied volatilities of both wings.
func (w Wings) Smile() Smile {
	points := slices.Concat(w.Puts, w.Calls)
	slices.Reverse(points[:len(w.Puts)])
	var s Smile
	for _, p := range points {
		if sd := ImpliedSD(p.K, p.Price); !math.IsNaN(sd) {
			s.Moneyness, s.Volatility = append(s.Moneyness, math.Exp(p.K)), append(s.Volatility, sd/math.Sqrt(w.Years))
		}
	}
	return s
}

// At returns the local linear fit at a strike over forward, and whether the
// quotes reach that far. If not, it is the fit at the outermost quote. The
// kernel is normal, and its bandwidth is the distance to the third nearest
// quote, but 0.01 at least. With under five quotes the result is NaN.
func (s Smile) At(moneyness float64) (volatility float64, reached bool) {
	n := len(s.Moneyness)
	if n < 5 {
		return math.NaN(), false
	}
	at := min(max(moneyness, s.Moneyness[0]), s.Moneyness[n-1])
	distances := make([]float64, n)
	for i, m := range s.Moneyness {
		distances[i] = math.Abs(m - at)
	}
	slices.Sort(distances)
	bandwidth := max(distances[2], 0.01)
	var s0, s1, s2, t0, t1 float64
	for i, m := range s.Moneyness {
		x := (m - at) / bandwidth
		weight := math.Exp(-x * x / 2)
		s0, s1, s2 = s0+weight, s1+weight*x, s2+weight*x*x
		t0, t1 = t0+weight*s.Volatility[i], t1+weight*x*s.Volatility[i]
	}
	return (s2*t0 - s1*t1) / (s0*s2 - s1*s1), at == moneyness
}
