// Package model is what a model of one return series offers so that it can
// be fitted, filtered, simulated and forecast by code that knows no model.
package model

import (
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// Model is one specification. Returns are daily log returns in the model's own
// unit, and parameters are in the order and units of Params.
type Model interface {
	// Name is the name that the fit command takes, such as "maheu/prudence".
	Name() string
	// Version names the estimator's revision and every option that changes its results.
	Version() string
	// Unit is 100 for returns in percent and 1 for decimals.
	Unit() float64
	Params() []mle.Param
	// Fit maximises the likelihood from the given starts alone or, with
	// none, from the model's own.
	Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error)
	// Evaluate gives the likelihood and standard errors at params, without searching.
	Evaluate(returns, params []float64) (*mle.Result, error)
	// Presample returns the named constants that the filter takes from the
	// estimation sample as a whole, such as its variance. Holding them fixed
	// keeps later data from reaching earlier days.
	Presample(returns []float64) (map[string]float64, error)
	// Warmup is the number of leading returns that only seed the filter.
	Warmup() int
	// Start returns the filter after the Warmup returns in seed.
	Start(params []float64, presample map[string]float64, seed []float64) (Filter, error)
	// PathNames names the values that Filter.Observe writes.
	PathNames() []string
}

// Filter is a model's state on the eve of a day. All methods but Observe
// describe that day's return given the past, and leave the state alone.
type Filter interface {
	Moments() Moments
	CDF(r float64) float64
	// PartialMean is E[R; R ≤ r], the mean of R times the indicator of R ≤ r.
	PartialMean(r float64) float64
	// Draw simulates the day's return and its number of jumps.
	Draw(rng *rand.Rand) (r float64, jumps int)
	// Observe takes the day's return and moves on to the next day. Unless
	// paths is nil, it receives the day's values of Model.PathNames.
	Observe(r float64, paths []float64) Day
	Clone() Filter
}

// Moments describes a day's return before it is seen. A moment that does not
// exist is NaN.
type Moments struct {
	Mean, Variance, Skewness, Kurtosis float64
	// Intensity is the expected number of jumps, and JumpProbability the chance of at least one.
	Intensity, JumpProbability float64
}

// Day is what a return reveals.
type Day struct {
	LogDensity float64
	// Jumps is E[number of jumps | return], and JumpProbability is P(at least one | return).
	Jumps, JumpProbability float64
}

// Cappable is a Model that may have a long-run jump intensity, which mle.Restrictions can cap.
type Cappable interface {
	Model
	HasIntensity() bool
}
