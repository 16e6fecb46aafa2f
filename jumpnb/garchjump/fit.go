package garchjump

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/internal/recent"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Fit maximises the likelihood from the given starts. With none, it searches
// from those of Starts, from random ones, and from the maxima of the nested
// models, so that it never ends below one of those.
func (m *Model) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	v, err := m.check(returns)
	if err != nil {
		return nil, err
	}
	if opts.Parallel = true; len(starts) > 0 {
		return m.maximize(returns, v, opts, mle.Exploration{}, starts...)
	}
	// A restriction that makes no sense is reported before any search.
	if _, err := opts.Restrictions.Nearest(m.problem(returns, v), m.Starts(returns)[0]); err != nil {
		return nil, err
	}
	result, err := searches{returns, v, recent.On(returns)}.fit(m, opts)
	if err != nil {
		return nil, err
	}
	result = result.Clone()
	result.Restrictions = opts.Restrictions // a model without jumps meets any cap
	return result, nil
}

func (m *Model) maximize(returns []float64, sampleVariance float64, opts mle.Options, explore mle.Exploration, starts ...[]float64) (*mle.Result, error) {
	problem := m.problem(returns, sampleVariance)
	problem.Explore = explore
	result, err := mle.Maximize(problem, opts, starts...)
	if err == nil {
		m.remarkOnFrequentJumps(result, returns, sampleVariance)
	}
	return result, err
}

// searches makes the full searches on one series. The models that contain another share its search.
type searches struct {
	returns  []float64
	variance float64
	results  *recent.Results
}

// fit returns the result of the full search, which callers share.
func (s searches) fit(m *Model, opts mle.Options) (*mle.Result, error) {
	if opts.Restrictions = opts.Restrictions.For(m.params); !m.HasIntensity() {
		opts.Restrictions = opts.Restrictions.Uncapped()
	}
	key := fmt.Sprint(m.Name(), m.Version(), opts)
	return recent.Get(s.results, key, func() (*mle.Result, error) { return s.search(m, opts) })
}

func (s searches) search(m *Model, opts mle.Options) (*mle.Result, error) {
	if inner := m.cutTo(opts.Restrictions); inner != nil {
		return s.searchAs(m, inner, opts)
	}
	nested := m.Nested()
	if m.variables != nil {
		nested = append(nested, m.with(nil))
	}
	starts := make([][]float64, len(nested))
	parallel.For(len(nested), func(i int) {
		if fit, err := s.fit(nested[i], opts); err == nil {
			starts[i] = s.widen(m, nested[i], fit.Values())
		}
	})
	starts = append(m.Starts(s.returns), slices.DeleteFunc(starts, func(x []float64) bool { return x == nil })...)
	return m.maximize(s.returns, s.variance, opts, m.exploration(len(s.returns), math.Sqrt(s.variance)), starts...)
}

// searchAs fits a model that its restrictions turn into a named one by that one's search, so the two agree.
func (s searches) searchAs(m, inner *Model, opts mle.Options) (*mle.Result, error) {
	fit, err := s.fit(inner, opts)
	if err != nil {
		return nil, err
	}
	opts.Starts = 0
	result, err := m.maximize(s.returns, s.variance, opts, mle.Exploration{}, s.widen(m, inner, fit.Values()))
	if err != nil {
		return nil, err
	}
	result.Starts, result.Reached, result.Fragile = fit.Starts, fit.Reached, fit.Fragile
	for _, rival := range fit.Rivals {
		result.Rivals = append(result.Rivals, mle.Rival{LogLik: rival.LogLik, Values: s.widen(m, inner, rival.Values)})
	}
	return result, nil
}

// widen turns a nested model's values into m's.
func (s searches) widen(m, inner *Model, x []float64) []float64 {
	values := inner.named(x)
	if !inner.HasIntensity() {
		values["delta"] = math.Sqrt(s.variance)
	}
	return m.Embed(values)
}

// remarkOnFrequentJumps warns of a maximum at which jumps are no longer rare events.
func (m *Model) remarkOnFrequentJumps(result *mle.Result, returns []float64, sampleVariance float64) {
	// Beyond crowded jumps a day, over 3e-5 of the Poisson mass lies above the ceiling.
	const frequent, crowded = 0.75, 10
	var sum, peak float64
	m.walk(mle.Working(m.params, result.Values()), returns, sampleVariance, func(_ int, _, lambda float64) {
		sum, peak = sum+lambda, max(peak, lambda)
	})
	if sum > frequent*float64(len(returns)) {
		const text = "Jumps here come about daily or more: they do part of the diffusion's work, and are no rare crashes."
		result.AddDoubt(mle.Doubt{Brief: "jumps about daily", Text: text})
	}
	if peak > crowded {
		result.AddDoubt(mle.Doubt{Brief: "jump ceiling binds", Text: "On some days the ceiling of 25 jumps cuts the density."})
	}
}

// collapse returns the reason to reject the working values z, if there is one.
func (m *Model) collapse(z, returns []float64, sampleVariance float64) string {
	variances := make([]float64, len(returns))
	m.walk(z, returns, sampleVariance, func(t int, h, _ float64) { variances[t] = h })
	return model.Collapse(returns, variances)
}

// walk shows each day's diffusive variance and intensity.
func (m *Model) walk(z, returns []float64, sampleVariance float64, see func(t int, h, lambda float64)) {
	c := m.coefficients(z)
	s, _ := c.start(sampleVariance)
	for t, r := range returns {
		today := c.outsideOn(t)
		see(t, s.variance.Total(), s.lambda*today.tilt)
		c.observe(&s, r, today, nil)
	}
}
