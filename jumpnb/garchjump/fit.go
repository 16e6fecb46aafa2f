package garchjump

import (
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Fit maximises the likelihood from the given starts. With none it makes the
// full search: from those of Starts, from random ones, from variations of the
// best, and from the maxima of the nested models, so that it never ends below one of those.
func (m *Model) Fit(returns []float64, opts mle.Options, starts ...[]float64) (result *mle.Result, err error) {
	v, err := m.check(returns)
	if err != nil {
		return nil, err
	}
	problem := m.problem(returns, v)
	if opts.Parallel = true; len(starts) > 0 {
		result, err = mle.Maximize(problem, opts, starts...)
	} else if _, err = opts.Restrictions.Nearest(problem, m.Starts(returns)[0]); err == nil {
		result, err = newSearches(returns, v, opts).fit(m)
	}
	if err != nil {
		return nil, err
	}
	result = result.Clone()
	result.Restrictions = opts.Restrictions // a model without jumps meets any cap
	m.remarkOnFrequentJumps(result, returns, v)
	return result, nil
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
		see(t, s.variance.Total(), s.lambda*today.Tilt)
		c.observe(&s, r, today, nil)
	}
}
