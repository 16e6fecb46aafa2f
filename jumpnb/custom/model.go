package custom

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Model is a model of one's own. Making one does no work.
type Model struct {
	name  string
	state reflect.Type
	// build returns nil if the model gives no step.
	build func(*Params) walker
}

// New makes a model. build declares the parameters with p.New, and returns the
// state on the eve of the first day and the step. It is called for every set of
// values that the search tries, from several goroutines at once.
func New[S any](name string, build func(p *Params) (first S, step Step[S])) *Model {
	return &Model{name, reflect.TypeFor[S](), func(p *Params) walker {
		first, step := build(p)
		if step == nil {
			return nil
		}
		return &walk[S]{first, step}
	}}
}

var _ model.Model = (*Model)(nil)

// fewestDays is the least that any model here is fitted to.
const fewestDays = 100

// usualStarts is enough to tell a fragile maximum from a sound one, within seconds.
const usualStarts = 4

// Name returns the name that New was given.
func (m *Model) Name() string { return m.name }

// Version is constant, since Fingerprint tells one edit of a model from another.
func (m *Model) Version() string { return "custom 2" }

// Unit is 100: returns are in percent.
func (m *Model) Unit() float64 { return 100 }

// Warmup is 0: every day counts in the likelihood.
func (m *Model) Warmup() int { return 0 }

// PathNames names the state's exported numbers, so that LongRun is long_run. They are known the evening before.
func (m *Model) PathNames() []string {
	names, _ := pathsOf(m.state)
	return names
}

// Params declares the parameters, as for returns with mean zero and unit variance.
func (m *Model) Params() []mle.Param {
	p := &Params{variance: 1}
	m.build(p)
	return p.declared
}

// Presample returns the mean and population variance of the returns.
func (m *Model) Presample(returns []float64) (map[string]float64, error) {
	mean, variance, err := model.CheckReturns(returns, fewestDays)
	return map[string]float64{"mean": mean, "variance": variance}, err
}

// Start returns the filter on the eve of the first day. The seed is not used.
func (m *Model) Start(params []float64, presample map[string]float64, _ []float64) (model.Filter, error) {
	p := &Params{values: params, mean: presample["mean"], variance: presample["variance"]}
	first := m.build(p)
	if len(p.declared) != len(params) || first == nil {
		return nil, fmt.Errorf("%s needs a step and %d parameter values, and %d were given", m.name, len(p.declared), len(params))
	}
	_, fields := pathsOf(m.state)
	return &filter{walker: first, fields: fields, day: Day{detailed: true}}, nil
}

// logDensities writes each return's log density at the values x, and returns the highest intensity.
func (m *Model) logDensities(sample *Params, x, returns, out []float64) (peak float64) {
	w, day := m.build(&Params{values: x, mean: sample.mean, variance: sample.variance}), new(Day)
	for t, r := range returns {
		w.advance(day, r)
		out[t] = day.seen.LogDensity
	}
	return day.peak
}

// declare returns the parameters as the model declares them for these returns, or what is wrong with the model.
func (m *Model) declare(returns []float64) (p *Params, err error) {
	p = new(Params)
	if p.mean, p.variance, err = model.CheckReturns(returns, fewestDays); err != nil {
		return nil, err
	}
	first := m.build(p)
	if err := cmp.Or(p.check(), checkState(m.state)); err != nil {
		return nil, err
	}
	if first == nil {
		return nil, errors.New("its step is nil")
	}
	declared := len(p.declared)
	if err := checkStep(first, returns); err != nil {
		return nil, err
	}
	if len(p.declared) != declared {
		return nil, errors.New("its step calls p.New: declare every parameter before the step")
	}
	return p, nil
}

// checkStep takes every day twice, to see that the step states one law and depends on its state alone.
func checkStep(w walker, returns []float64) error {
	day := new(Day)
	for t, r := range returns {
		w.peek(day, r)
		first := day.seen.LogDensity
		switch w.advance(day, r); {
		case day.calls != 1:
			return fmt.Errorf("its step states %d laws for return number %d: call just one of day.Mixture, day.Normal, day.StudentT and day.LogDensity", day.calls, t+1)
		case math.Float64bits(first) != math.Float64bits(day.seen.LogDensity):
			return errors.New("its step changes a variable outside the state, or is random: keep all that moves from day to day in the state")
		}
	}
	return nil
}

func (m *Model) problem(p *Params, returns []float64) mle.Problem {
	densities := func(z, out []float64) { m.logDensities(p, z, returns, out) }
	return mle.Problem{Params: p.declared, N: len(returns), LogDensities: densities, Reject: func(z []float64) string {
		out := make([]float64, len(returns))
		densities(z, out)
		// These are the variances of the normal laws whose peaks are as high.
		return model.Collapse(returns, lists.Map(out, func(logDensity float64) float64 { return math.Exp(-2*logDensity) / (2 * math.Pi) }))
	}}
}

// Fit maximises the likelihood from the given starts or, with none, from the
// declared one and three scattered around it.
func (m *Model) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	p, err := m.declare(returns)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts, opts.Starts = [][]float64{p.starts}, cmp.Or(opts.Starts, usualStarts)
		out := make([]float64, len(returns))
		m.logDensities(p, p.starts, returns, out)
		if t := slices.IndexFunc(out, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); t >= 0 {
			return nil, fmt.Errorf("at its starting values, return number %d has no density: a variance must be positive, an intensity not negative, and nu above 2", t+1)
		}
	}
	opts.Parallel = true
	result, err := mle.Maximize(m.problem(p, returns), opts, starts...)
	// Beyond crowded jumps a day, over 3e-5 of the Poisson mass lies above the ceiling.
	const crowded = 10
	if err == nil && m.logDensities(p, result.Values(), returns, make([]float64, len(returns))) > crowded {
		result.AddDoubt(mle.Doubt{Brief: "jump ceiling binds", Text: "On some days the ceiling of 25 jumps cuts the density."})
	}
	return result, err
}

// Evaluate gives the likelihood and standard errors at params, without searching.
func (m *Model) Evaluate(returns, params []float64) (*mle.Result, error) {
	p, err := m.declare(returns)
	if err != nil {
		return nil, err
	}
	return mle.Evaluate(m.problem(p, returns), params)
}

// Fingerprint digests the declarations, and every day's log density at the
// start and at points scattered around it. Package fitted keys its cache on that.
func (m *Model) Fingerprint(returns []float64) string {
	const points = 8
	p, err := m.declare(returns)
	if err != nil {
		return err.Error()
	}
	x, rng := slices.Clone(p.starts), rand.New(rand.NewPCG(1, 1))
	numbers := [][]float64{p.starts}
	for range points {
		out := make([]float64, len(returns))
		m.logDensities(p, x, returns, out)
		numbers = append(numbers, out)
		for i, param := range p.declared {
			x[i] = min(max(p.starts[i]+0.1*param.Scale*rng.NormFloat64(), param.Lower), param.Upper)
		}
	}
	return cache.Key(fmt.Sprint(p.declared), cache.Floats(numbers...))
}
