package twostep

import (
	"errors"
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

const (
	// Window is the number of returns in the moving average. The first Window
	// returns of a sample only seed it.
	Window = 126
	// MinReturns is the shortest sample that can be fitted: the Window and one year.
	MinReturns = Window + DaysPerYear

	upperCut = 5 // in bipower standard deviations
)

// Smoother is the truncated exponentially weighted average of equation 14:
//
//	Vₜ = Σ ψⁱ R²ₜ₋ᵢ / Σ ψⁱ, over the i < Window with Lower ≤ |Rₜ₋ᵢ| ≤ Upper.
//
// If a window holds no such return, V keeps its last value.
type Smoother struct{ Psi, Lower, Upper float64 }

// FitSmoother is the first step. It sets the cuts from the sample's bipower
// variation, and chooses ψ by the normal likelihood of the days below the upper cut.
func FitSmoother(returns []float64) (Smoother, error) {
	if _, _, err := model.CheckReturns(returns, MinReturns); err != nil {
		return Smoother{}, err
	}
	var products float64
	for t := 1; t < len(returns); t++ {
		products += math.Abs(returns[t] * returns[t-1])
	}
	sd := math.Sqrt(math.Pi / 2 * products / float64(len(returns)-1))
	switch {
	case !(sd > 1e-7):
		return Smoother{}, errors.New("the returns never move on two days running: give a series that trades daily")
	case sd > 0.2:
		return Smoother{}, fmt.Errorf("the returns have a daily standard deviation of about %.3g: give them in decimals, not percent", sd)
	}
	s := Smoother{Psi: 0.94, Lower: lowerCut() * sd, Upper: upperCut * sd}
	if _, err := s.seeded(returns[:Window]); err != nil {
		return Smoother{}, err
	}
	best, err := mle.Maximize(s.problem(returns), mle.Options{SkipErrors: true, Tolerance: 1e-12}, []float64{s.Psi})
	if err != nil {
		return Smoother{}, err
	}
	s.Psi = best.Estimates[0].Value
	return s, nil
}

// lowerCut solves aφ(a) = 5φ(5), at which the two cuts leave a normal variance unchanged.
func lowerCut() (a float64) {
	for range 3 {
		a = upperCut * math.Exp((a*a-upperCut*upperCut)/2)
	}
	return a
}

// Variances returns the daily variance that applies to each of returns[Window:],
// from the returns before it, and last the variance of the day after the sample.
func (s Smoother) Variances(returns []float64) ([]float64, error) {
	if err := checkFilterable(returns); err != nil {
		return nil, err
	}
	average, err := s.seeded(returns[:Window])
	if err != nil {
		return nil, err
	}
	variances := append(make([]float64, 0, len(returns)-Window+1), average.variance)
	for _, r := range returns[Window:] {
		average.push(r)
		variances = append(variances, average.variance)
	}
	return variances, nil
}

var psiParam = mle.Param{Name: "psi", Symbol: "ψ", Lower: 0.5, Upper: 0.9999, Scale: 0.02}

// AtBound reports that ψ lies on an end of its search range, 0.5 to 0.9999.
func (s Smoother) AtBound() bool { return s.Psi <= psiParam.Lower || s.Psi >= psiParam.Upper }

func (s Smoother) problem(returns []float64) mle.Problem {
	return mle.Problem{Params: []mle.Param{psiParam}, N: len(returns) - Window, LogLik: func(z []float64, d *mle.Derivs) (total float64) {
		average, err := Smoother{z[0], s.Lower, s.Upper}.seeded(returns[:Window])
		if err != nil {
			return math.Inf(-1)
		}
		score := make([]float64, 1)
		for _, r := range returns[Window:] {
			if v := average.variance; math.Abs(r) <= s.Upper {
				total -= (math.Log(v) + r*r/v) / 2
				if score[0] = (r*r/v - 1) / (2 * v) * average.slope; d != nil {
					d.Add(score)
				}
			}
			average.push(r)
		}
		return total
	}}
}

// movingAverage is a Smoother part way through a sample.
type movingAverage struct {
	Smoother
	variance, slope float64 // V and dV/dψ

	squares      [Window]float64 // a ring, with zero for a return that was cut
	oldest, kept int
	expiry       float64 // ψ^Window
	sum, weight  discounted
}

// discounted is Σ ψⁱ xₜ₋ᵢ over the window, and its derivative in ψ.
type discounted struct{ value, slope float64 }

func (d *discounted) push(in, out, psi, expiry float64) {
	d.slope = d.value + psi*d.slope - Window*expiry/psi*out
	d.value = psi*d.value + in - expiry*out
}

func (s Smoother) seeded(seed []float64) (movingAverage, error) {
	a := movingAverage{Smoother: s, expiry: math.Pow(s.Psi, Window)}
	if !(0 < s.Psi && s.Psi < 1 && 0 < s.Lower && s.Lower < s.Upper) {
		return a, fmt.Errorf("the smoother has ψ = %g and cuts %g and %g: it needs 0 < ψ < 1 and 0 < lower cut < upper cut", s.Psi, s.Lower, s.Upper)
	}
	for _, r := range seed {
		a.push(r)
	}
	if a.kept == 0 {
		return a, fmt.Errorf("each of the first %d returns is zero or beyond %.3g, so they give no variance: start the sample later", Window, s.Upper)
	}
	return a, nil
}

func (a *movingAverage) push(r float64) {
	var square, enters, leaves float64
	if size := math.Abs(r); a.Lower <= size && size <= a.Upper {
		square, enters = r*r, 1
	}
	old := a.squares[a.oldest]
	if old > 0 {
		leaves = 1
	}
	a.squares[a.oldest], a.oldest = square, (a.oldest+1)%Window
	a.sum.push(square, old, a.Psi, a.expiry)
	a.weight.push(enters, leaves, a.Psi, a.expiry)
	if a.kept += int(enters - leaves); a.kept > 0 {
		a.variance = a.sum.value / a.weight.value
		a.slope = (a.sum.slope - a.variance*a.weight.slope) / a.weight.value
	}
}

// checkFilterable asks less than a fit does: the seed, and no missing value.
func checkFilterable(returns []float64) error {
	if len(returns) < Window {
		return &model.TooShortError{Have: len(returns), Need: Window}
	}
	for t, r := range returns {
		if math.IsNaN(r) || math.IsInf(r, 0) {
			return fmt.Errorf("return number %d is %v: remove that day or mend its value", t+1, r)
		}
	}
	return nil
}
