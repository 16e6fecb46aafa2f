package stockjump

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

const fewestDays = 250

// Market is the model of the market alone. Parameter values are in the order of Params.
type Market struct{}

var (
	_ model.Extensible = Market{}
	_ model.Cappable   = Market{}
)

// Name is "xiaozhou/market".
func (Market) Name() string { return "xiaozhou/market" }

// Version names the revision of this package's estimators. It is part of every cache key.
func (Market) Version() string { return "3" }

// Unit is 100: returns are in percent.
func (Market) Unit() float64 { return 100 }

// HasIntensity is true: a cap holds for w_y/(1 - b_y).
func (Market) HasIntensity() bool { return true }

// Warmup is 0: every day counts in the likelihood.
func (Market) Warmup() int { return 0 }

// Params declares the 15 parameters.
func (Market) Params() []mle.Param { return layerParams(0, 1, 1) }

// Presample returns the population variance of the returns, which starts the variance recursion.
func (Market) Presample(returns []float64) (map[string]float64, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	return map[string]float64{"variance": v}, err
}

func (m Market) problem(returns []float64) (mle.Problem, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	l, sd := &likelihood{Stock: Stock{Market: returns}, marketVariance: v}, math.Sqrt(v)
	return mle.Problem{
		Params: layerParams(0, sd, sd), N: len(returns), LogLik: l.logLik, Intensities: []mle.Intensity{intensityOf("")},
		Reject: func(z []float64) string { return newMarketFilter(z, v, nil).collapse(returns) },
		Draw:   func(rng *rand.Rand) []float64 { return chooser{rng}.regime().scaled(sd) },
	}, err
}

// Fit maximises the likelihood from the given starts or, with none, from those of Starts.
func (m Market) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	problem, err := m.problem(returns)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = m.Starts(returns)
	}
	return maximize(problem, opts, starts)
}

// Evaluate gives the likelihood and standard errors at params, without searching.
func (m Market) Evaluate(returns, params []float64) (*mle.Result, error) {
	problem, err := m.problem(returns)
	if err != nil {
		return nil, err
	}
	return mle.Evaluate(problem, params)
}

func working(declared []mle.Param, params []float64) ([]float64, error) {
	if len(params) != len(declared) {
		return nil, fmt.Errorf("%d values were given for %d parameters", len(params), len(declared))
	}
	return mle.Working(declared, params), nil
}

// PathNames names the daily values that the filter gives, in percent a day.
// The last two, which add up to the return less α, use the day's own return.
func (Market) PathNames() []string {
	return []string{"premium", "variance", "diffusive_variance", "long_run", "short_run", "intensity", "diffusion", "jump"}
}

// Start returns the filter on the eve of the first day. The seed is not used.
func (m Market) Start(params []float64, presample map[string]float64, _ []float64) (model.Filter, error) {
	return startFilter(m.Params(), params, presample, nil)
}

// Simulate draws daily returns from the model, after a burn-in of 1,000 days.
func (m Market) Simulate(params []float64, days int, seed uint64) ([]float64, error) {
	f, err := m.Start(params, map[string]float64{"variance": 1}, nil)
	if err != nil {
		return nil, err
	}
	return model.Simulate(f, days, seed)
}
