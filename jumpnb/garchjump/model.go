package garchjump

import (
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/process"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

const (
	family = "maheu/"
	// version is part of every cache key: raise it when a change can move a result.
	version = "1"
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

var _ process.Model = (*Model)(nil)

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
	_, v, err := process.CheckReturns(returns, fewestDays)
	return map[string]float64{"variance": v}, err
}

// Fit maximises the likelihood from the given starts or, with none, from those of Starts.
func (m *Model) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	_, v, err := process.CheckReturns(returns, fewestDays)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = m.Starts(returns)
	}
	opts.Parallel = true
	return mle.Maximize(m.problem(returns, v), opts, starts...)
}

// Evaluate gives the likelihood and standard errors at params, without searching.
func (m *Model) Evaluate(returns, params []float64) (*mle.Result, error) {
	_, v, err := process.CheckReturns(returns, fewestDays)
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
