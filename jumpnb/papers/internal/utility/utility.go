// Package utility is the cubic utility of Maheu, McCurdy and Zhao's portfolio
// exercise. All returns are in decimals.
package utility

import (
	"errors"
	"math"
)

// Cubic is U(R) = R + Second·R²/2 + Third·R³/6, the utility of a return R on
// unit wealth, with U = 0 and U′ = 1 at R = 0.
type Cubic struct{ Second, Third float64 }

// Calibrate solves eq. 91-94 for the utility that prices variance at ψv and
// skewness at ψs, given the mean variance v and risk-free rate.
func Calibrate(psiV, psiS, v, riskFree float64) (Cubic, error) {
	divisor := 2*psiS*v + v*math.Sqrt(v)
	if !(divisor > 0) {
		return Cubic{}, errors.New("the price of skewness is too large for eq. 91 to give a prudent investor")
	}
	kappa2 := psiS / divisor
	kappa1 := psiV*(1-2*kappa2*v) - 2*kappa2*riskFree
	return Cubic{-kappa1 / (1 + riskFree), -2 * kappa2 / (1 + riskFree)}, nil
}

// Of returns U(r).
func (u Cubic) Of(r float64) float64 { return r * (1 + r*(u.Second/2+r*u.Third/6)) }

// Marginal returns U′(r).
func (u Cubic) Marginal(r float64) float64 { return 1 + r*(u.Second+r*u.Third/2) }

// Forecast describes tomorrow's excess return by its mean and central moments.
type Forecast struct{ Mean, Variance, ThirdMoment float64 }

// Weight returns the share w in the market, between low and high, at the local
// maximum of E[U(riskFree + wR)]. A cubic has no global maximum; where it has
// no local one either, the better bound is taken.
func (u Cubic) Weight(f Forecast, riskFree, low, high float64) float64 {
	// The slope of expected utility in w is a + bw + cw².
	a := u.Marginal(riskFree) * f.Mean
	b := (u.Second + riskFree*u.Third) * (f.Variance + f.Mean*f.Mean)
	c := u.Third / 2 * (f.ThirdMoment + f.Mean*(3*f.Variance+f.Mean*f.Mean))
	// The root at which the slope is falling, in a form that holds at c = 0.
	if w := 2 * a / (math.Sqrt(b*b-4*a*c) - b); !math.IsNaN(w) && !math.IsInf(w, 0) {
		return min(max(w, low), high)
	}
	// The slope is then linear, or never zero, so its sign halfway is that of its integral.
	if middle := (low + high) / 2; a+middle*(b+middle*c) > 0 {
		return high
	}
	return low
}

// Equivalent returns the sure return nearest zero that has the given utility,
// or NaN if U stops rising before it gets there.
func (u Cubic) Equivalent(utility float64) float64 {
	r := 0.0
	for range 100 {
		slope := u.Marginal(r)
		if !(slope > 0) {
			break
		}
		step := (utility - u.Of(r)) / slope
		if r += step; math.Abs(step) <= 1e-14*math.Abs(r) {
			return r
		}
	}
	return math.NaN()
}
