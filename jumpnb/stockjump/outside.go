package stockjump

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/internal/outside"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// WithVariables returns the market's model with outside variables x:
//
//	α = (the model's own) + Σ b x
//	h_y = g h*,   g = exp(Σ κ x),   h* ← w_y + b_y h* + a_y (E[N | r]/g - h*)
//
// The intensity is then positive for any κ, and w_y/(1 - b_y) is its long-run
// mean at x = 0. A stock's fit takes the market without them.
func (m Market) WithVariables(variables ...model.Variable) (model.Model, error) {
	if len(variables) == 0 {
		return m, nil
	}
	checked, err := outside.New(variables)
	if err != nil {
		return nil, err
	}
	return &extended{variables: checked, digest: checked.Digest()}, nil
}

// extended is the market with outside variables, whose coefficients follow its own parameters.
type extended struct {
	Market
	variables outside.Variables
	digest    string
}

func (m *extended) Version() string { return m.Market.Version() + " " + m.digest }

func (m *extended) Params() []mle.Param {
	return append(m.Market.Params(), m.variables.Params(math.MaxInt, 1)...)
}

// widen gives the plain model's values coefficients of zero.
func (m *extended) widen(x []float64) []float64 {
	return slices.Concat(x, make([]float64, len(m.variables)))
}

func (m *extended) problem(returns []float64) (mle.Problem, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	if err = cmp.Or(err, m.variables.Cover(len(returns))); err != nil {
		return mle.Problem{}, err
	}
	sd, intensity := math.Sqrt(v), intensityOf("")
	intensity.Factor = m.variables.MeanTilt(len(returns))
	return mle.Problem{
		Params: append(layerParams(0, sd, sd), m.variables.Params(len(returns), sd)...),
		N:      len(returns), Intensities: []mle.Intensity{intensity},
		LogLik: func(z []float64, d *mle.Derivs) float64 { return m.logLik(z, d, returns, v) },
		Reject: func(z []float64) string { return newMarketFilter(z, v, m.variables).collapse(returns) },
		Draw:   func(rng *rand.Rand) []float64 { return m.widen(chooser{rng}.regime().scaled(sd)) },
	}, nil
}

// Fit, given no starts, searches from the plain model's maximum too, and so never ends below it.
func (m *extended) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	problem, err := m.problem(returns)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = m.Starts(returns)
		plain := opts
		plain.Restrictions = opts.Restrictions.For(m.Market.Params())
		if fit, err := m.Market.Fit(returns, plain); err == nil {
			starts = append(starts, m.widen(fit.Values()))
		}
	}
	return maximize(problem, opts, starts)
}

func (m *extended) Starts(returns []float64) [][]float64 {
	return lists.Map(m.Market.Starts(returns), m.widen)
}

func (m *extended) Evaluate(returns, params []float64) (*mle.Result, error) {
	problem, err := m.problem(returns)
	if err != nil {
		return nil, err
	}
	return mle.Evaluate(problem, params)
}

func (m *extended) Start(params []float64, presample map[string]float64, _ []float64) (model.Filter, error) {
	return startFilter(m.Params(), params, presample, m.variables)
}

// Simulate has no burn-in, so that return t goes with the variables' value t.
func (m *extended) Simulate(params []float64, days int, seed uint64) ([]float64, error) {
	f, err := m.Start(params, map[string]float64{"variance": 1}, nil)
	if days < 0 {
		err = fmt.Errorf("cannot simulate %d days", days)
	}
	if err = cmp.Or(err, m.variables.Cover(days)); err != nil {
		return nil, err
	}
	return model.Path(f, days, rand.New(rand.NewPCG(seed, 0)))
}

// logLik carries the derivatives forward. Between days they are those of h*, and within one those of h_y.
func (m *extended) logLik(z []float64, derivs *mle.Derivs, returns []float64, sampleVariance float64) float64 {
	f := &marketFilter{layer: newLayer(z), variables: m.variables, coefficients: z[layerSize:]}
	d, scores := f.start(sampleVariance), make([]float64, len(z))
	var (
		total mixture.LogSum
		day   record
	)
	for t, r := range returns {
		if !f.state.valid() {
			return math.Inf(-1)
		}
		today := f.today()
		if total.Add(f.step(r, today, &day)); derivs == nil {
			continue
		}
		for i := range d.all {
			d.all[i].intensity *= today.Tilt
		}
		for k, v := range m.variables {
			if by := &d.all[layerSize+k]; v.In == model.InMean {
				by.added.mean = v.Values[t]
			} else {
				by.intensity += day.own * v.Values[t]
			}
		}
		clear(scores)
		f.layer.forward(&day, d, scores)
		derivs.Add(scores)

		d.own[atFloor].intensity += today.Tilt - 1
		for i := range d.all {
			d.all[i].intensity /= today.Tilt
		}
		for k, v := range m.variables {
			if v.In == model.InIntensity {
				d.all[layerSize+k].intensity -= (f.state.intensity - f.layer.floor) * v.Values[t]
			}
		}
	}
	return total.Total()
}
