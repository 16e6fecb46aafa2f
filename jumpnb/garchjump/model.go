package garchjump

import (
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

const (
	family = "maheu/"
	// version is part of every cache key: raise it when a change can move a result.
	version = "2"
	// fewestDays is a year: with less, no GARCH-jump fit means anything.
	fewestDays = 250
)

// Model is one specification. Parameter values are in the order of Params.
type Model struct {
	name   string
	form   premiumForm
	params []mle.Param
	slots  []int
}

var _ model.Model = (*Model)(nil)

// Name returns the full name, such as "maheu/prudence".
func (m *Model) Name() string { return family + m.name }

// Version names the estimator's revision.
func (m *Model) Version() string { return version }

// Unit is 100: returns are in percent.
func (m *Model) Unit() float64 { return 100 }

// Params declares the parameters.
func (m *Model) Params() []mle.Param { return slices.Clone(m.params) }

// Warmup is 0: every day counts in the likelihood.
func (m *Model) Warmup() int { return 0 }

// Presample returns the population variance of the returns, which starts the variance recursion.
func (m *Model) Presample(returns []float64) (map[string]float64, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	return map[string]float64{"variance": v}, err
}

// Fit maximises the likelihood from the given starts or, with none, from those of Starts.
func (m *Model) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = m.Starts(returns)
	}
	opts.Parallel = true
	result, err := mle.Maximize(m.problem(returns, v), opts, starts...)
	if err == nil {
		result.Remarks = append(result.Remarks, m.remarks(result.Values(), returns, v)...)
	}
	return result, err
}

// remarks warn of a maximum at which jumps are no longer rare events.
func (m *Model) remarks(params, returns []float64, sampleVariance float64) (found []string) {
	// Beyond crowded jumps a day, over 3e-5 of the Poisson mass lies above the ceiling.
	const frequent, crowded = 0.75, 10
	c := m.coefficients(mle.Working(m.params, params))
	s, _ := c.start(sampleVariance)
	var sum, peak float64
	for _, r := range returns {
		sum, peak = sum+s.lambda, max(peak, s.lambda)
		c.observe(&s, r, nil)
	}
	if sum > frequent*float64(len(returns)) {
		found = append(found, "Jumps here come about daily or more: they do part of the diffusion's work, and are no rare crashes.")
	}
	if peak > crowded {
		found = append(found, "On some days the ceiling of 25 jumps cuts the density.")
	}
	return found
}

// Evaluate gives the likelihood and standard errors at params, without searching.
func (m *Model) Evaluate(returns, params []float64) (*mle.Result, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	if err != nil {
		return nil, err
	}
	if _, err := m.coefficientsAt(params); err != nil {
		return nil, err
	}
	return mle.Evaluate(m.problem(returns, v), params)
}

func (m *Model) coefficientsAt(params []float64) (*coefficients, error) {
	if len(params) != len(m.params) {
		return nil, fmt.Errorf("%s has %d parameters, but %d values were given", m.Name(), len(m.params), len(params))
	}
	c := m.coefficients(mle.Working(m.params, params))
	if gamma1 := c.z[slotGamma1]; !(c.z[slotGamma0] >= 0 && gamma1 < 1 && c.gamma2 >= 0) {
		return nil, fmt.Errorf("%s needs gamma0 ≥ 0, gamma1 < 1, and gamma2 ≥ 0 with gamma1 > 0, for a positive intensity", m.Name())
	}
	return c, nil
}
