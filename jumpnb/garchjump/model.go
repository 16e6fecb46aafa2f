package garchjump

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/outside"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

const (
	family = "maheu/"
	// version is part of every cache key: raise it when a change can move a result.
	version = "5"
	// fewestDays is a year: with less, no GARCH-jump fit means anything.
	fewestDays = 250
)

// Model is one specification. Parameter values are in the order of Params.
type Model struct {
	name   string
	form   premiumForm
	params []mle.Param
	slots  []int
	// variables have the slots after the last of the model's own, and digest covers their values.
	variables outside.Variables
	digest    string
}

var (
	_ model.Extensible = (*Model)(nil)
	_ model.Cappable   = (*Model)(nil)
)

// Name returns the full name, such as "maheu/prudence".
func (m *Model) Name() string { return family + m.name }

// Version names the estimator's revision, and digests the outside variables.
func (m *Model) Version() string { return strings.TrimSpace(version + " " + m.digest) }

// Unit is 100: returns are in percent.
func (m *Model) Unit() float64 { return 100 }

// Params declares the parameters. The limits of the search are those for
// returns with unit variance, and a fit scales them to its returns.
func (m *Model) Params() []mle.Param { return slices.Clone(m.params) }

// paramsFor scales the bounds to so many returns with the given standard deviation.
func (m *Model) paramsFor(days int, sd float64) []mle.Param {
	params := slices.Clone(m.params[:len(m.params)-len(m.variables)])
	for i := range params {
		p, factor := &params[i], math.Pow(sd, m.dimension(i))
		p.Lower, p.Upper, p.Scale, p.Pole = p.Lower*factor, p.Upper*factor, p.Scale*factor, p.Pole*factor
	}
	return append(params, m.variables.Params(days, sd)...)
}

func (m *Model) param(name string) mle.Param {
	if i := slices.IndexFunc(m.params, func(p mle.Param) bool { return p.Name == name }); i >= 0 {
		return m.params[i]
	}
	return mle.Param{}
}

func (m *Model) has(name string) bool { return m.param(name).Name != "" }

// HasIntensity reports whether the model has jumps.
func (m *Model) HasIntensity() bool { return m.has("gamma0") }

// Warmup is 0: every day counts in the likelihood.
func (m *Model) Warmup() int { return 0 }

// Presample returns the population variance of the returns, which starts the variance recursion.
func (m *Model) Presample(returns []float64) (map[string]float64, error) {
	_, v, err := model.CheckReturns(returns, fewestDays)
	return map[string]float64{"variance": v}, err
}

// check refuses returns that the model cannot be fitted to, and gives their population variance.
func (m *Model) check(returns []float64) (sampleVariance float64, err error) {
	if _, sampleVariance, err = model.CheckReturns(returns, fewestDays); err != nil {
		return 0, err
	}
	return sampleVariance, m.variables.Cover(len(returns))
}

// Evaluate gives the likelihood and standard errors at params, without searching.
func (m *Model) Evaluate(returns, params []float64) (*mle.Result, error) {
	v, err := m.check(returns)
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
