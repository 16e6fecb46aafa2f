package stockjump

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

const fewestDays = 250

// Market is the model of the market alone. Parameter values are in the order of Params.
type Market struct{}

var _ model.Model = Market{}

// Name is "xiaozhou/market".
func (Market) Name() string { return "xiaozhou/market" }

// Version names the revision of this package's estimators. It is part of every cache key.
func (Market) Version() string { return "2" }

// Unit is 100: returns are in percent.
func (Market) Unit() float64 { return 100 }

// HasIntensity is true: a cap holds for w_y/(1 - b_y).
func (Market) HasIntensity() bool { return true }

// Warmup is 0: every day counts in the likelihood.
func (Market) Warmup() int { return 0 }

// Params declares the 15 parameters.
func (Market) Params() []mle.Param { return layerParams(0, 1) }

// Presample returns the population variance of the returns, which starts the variance recursion.
func (Market) Presample(returns []float64) (map[string]float64, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	return map[string]float64{"variance": v}, err
}

func (m Market) problem(returns []float64) (mle.Problem, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	l, sd := &likelihood{Stock: Stock{Market: returns}, marketVariance: v}, math.Sqrt(v)
	return mle.Problem{
		Params: layerParams(0, sd), N: len(returns), LogLik: l.logLik, Reject: l.collapse, Intensities: []mle.Intensity{intensityOf("")},
		Draw: func(rng *rand.Rand) []float64 { return chooser{rng}.regime().scaled(sd) },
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
	opts.Parallel = true
	return mle.Maximize(problem, opts, starts...)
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
	z, err := working(m.Params(), params)
	if err != nil {
		return nil, err
	}
	f := &marketFilter{layer: newLayer(z)}
	if f.state, _ = f.layer.start(presample["variance"]); !f.state.valid() {
		return nil, errors.New("xiaozhou/market needs w_y > 0, b_y < 1 and a positive presample variance")
	}
	return f, nil
}

// Simulate draws daily returns from the model, after a burn-in of 1,000 days.
func (m Market) Simulate(params []float64, days int, seed uint64) ([]float64, error) {
	f, err := m.Start(params, map[string]float64{"variance": 1}, nil)
	if err != nil {
		return nil, err
	}
	return model.Simulate(f, days, seed)
}

// premia returns the parts of log E[exp R], in percent, that pay for the layer's diffusive and jump risk.
func (l *layer) premia(s *state) (diffusive, jump float64) {
	return l.price * s.variance.Total() / 100, (l.perJump.value + l.jumpReturn) * s.intensity
}

// diffusion is E[z | return] = Σ P(j | return) h/(h + jδ²) (x - jθ), which is -h ∂log f/∂x.
func diffusion(h float64, day *record) float64 { return -h * day.mixture.LogDensity.X }

type marketFilter struct {
	layer *layer
	state state
}

func (f *marketFilter) law() mixture.Law                   { return f.layer.law(&f.state, systematic{}) }
func (f *marketFilter) Moments() model.Moments             { return model.Moments(f.law().Moments()) }
func (f *marketFilter) CDF(r float64) float64              { return f.law().CDF(r) }
func (f *marketFilter) PartialMean(r float64) float64      { return f.law().PartialMean(r) }
func (f *marketFilter) Draw(rng *rand.Rand) (float64, int) { return f.law().Draw(rng) }
func (f *marketFilter) Clone() model.Filter                { return &marketFilter{f.layer, f.state} }

func (f *marketFilter) Observe(r float64, paths []float64) model.Day {
	var day record
	before, law := f.state, f.law()
	density := f.layer.observe(&f.state, systematic{}, r, &day)
	if paths != nil {
		diffusive, jump := f.layer.premia(&before)
		z := diffusion(law.H, &day)
		copy(paths, []float64{diffusive + jump, law.Moments().Variance, law.H, before.variance.Long, before.variance.Short, law.Lambda, z, r - law.Centre - z})
	}
	return model.Day{LogDensity: density.Log(), Jumps: day.jumps, JumpProbability: mixture.JumpProbability(r-law.Centre, law.H, law.Lambda, density)}
}
