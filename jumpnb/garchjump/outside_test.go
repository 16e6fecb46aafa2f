package garchjump

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// variables returns a level like the VIX's in the intensity, and a monthly dummy in the mean and in the intensity.
func variables(days int) []model.Variable {
	rng, gap := rand.New(rand.NewPCG(1, 9)), 0.0
	level, dummy := make([]float64, days), make([]float64, days)
	for t := range days {
		gap = 0.97*gap + 0.07*rng.NormFloat64()
		if level[t] = 20 * math.Exp(gap); t%20 == 0 {
			dummy[t] = 1
		}
	}
	return []model.Variable{{Name: "vix", In: model.InIntensity, Values: level}, {Name: "news", In: model.InMean, Values: dummy}, {Name: "news", In: model.InIntensity, Values: dummy}}
}

var loadings = map[string]float64{"intensity_vix": 0.04, "mean_news": 0.3, "intensity_news": 0.8}

// withOutside returns a model with the variables, true values for it, and returns drawn at those.
func withOutside(t *testing.T, name string, days int) (m *Model, x, returns []float64) {
	extended, err := mustNamed(t, name).WithVariables(variables(days)...)
	if err != nil {
		t.Fatal(err)
	}
	values := maps.Clone(truth)
	maps.Copy(values, loadings)
	values["gamma0"] /= 2
	m = extended.(*Model)
	x = m.Embed(values)
	if returns, err = m.Simulate(x, days, 5); err != nil {
		t.Fatal(err)
	}
	return m, x, returns
}

func TestOutsideVariablesAgainstThePlainTwinAndFiniteDifferences(t *testing.T) {
	for _, name := range []string{"intercept", "linear", "power", "constant-lambda"} {
		m, x, returns := withOutside(t, name, 500)
		v, _ := m.check(returns)
		problem := m.problem(returns, v)
		got, want := problem.LogLik(mle.Working(m.params, x), nil), plainLogLik(m.named(x), m.form, returns, m.variables...)
		if !(math.Abs(got-want) < 1e-7) {
			t.Errorf("%s: log-likelihood %.9f, plain %.9f", name, got, want)
		}
		testenv.CheckGradient(t, problem, x, 1e-5)
		problem.LogLik = func(z []float64, d *mle.Derivs) float64 { return m.logLik(z, returns, v, d) }
		testenv.CheckGradient(t, problem, x, 1e-5)
	}
}

func TestOutsideCoefficientsAreRecovered(t *testing.T) {
	m, x, returns := withOutside(t, "prudence", 12000)
	fit := mustFit(t, m, returns, m.Starts(returns)[0])
	for i, e := range fit.Estimates[len(x)-len(loadings):] {
		if !fit.Converged || !(math.Abs(e.Value-loadings[e.Name]) < 3*e.SE) || !(e.T() > 3) {
			t.Errorf("variable %d: %+v, truth %v. %v", i, e, loadings[e.Name], fit.Doubts())
		}
	}
}

func TestACapHoldsTheMeanOfATiltedIntensity(t *testing.T) {
	m, x, returns := withOutside(t, "constant-lambda", 1500)
	fit, err := m.Fit(returns, mle.Options{Restrictions: mle.Restrictions{}.CapIntensity(0.004)}, x)
	if err != nil {
		t.Fatal(err)
	}
	var mean float64
	m.walk(mle.Working(m.params, fit.Values()), returns, 1, func(_ int, _, lambda float64) { mean += lambda / 1500 })
	if !fit.Capped || !fit.Converged || math.Abs(mean-0.004) > 1e-9 {
		t.Errorf("the mean intensity is %v. %v", mean, fit.Doubts())
	}
}

func TestNoLaterValueChangesADaysLikelihood(t *testing.T) {
	const days, changed = 400, 250
	m, x, returns := withOutside(t, "intercept", days)
	densities := func(m *Model) (all []float64, f model.Filter) {
		presample, _ := m.Presample(returns)
		f, _ = m.Start(x, presample, nil)
		for _, r := range returns {
			all = append(all, f.Observe(r, nil).LogDensity)
		}
		return all, f
	}
	before, last := densities(m)
	for k := range m.variables {
		altered := variables(days)
		altered[k].Values = slices.Clone(altered[k].Values)
		altered[k].Values[changed] += 3
		other := m.with(altered)
		if after, _ := densities(other); !slices.Equal(before[:changed], after[:changed]) || before[changed] == after[changed] || other.Version() == m.Version() {
			t.Errorf("%s: a value must change its own day and the version, and no earlier day", altered[k].Param())
		}
	}
	var total float64
	for _, d := range before {
		total += d
	}
	if at, err := m.Evaluate(returns, x); err != nil || math.Abs(at.LogLik-total) > 1e-8 {
		t.Errorf("the filter sums to %v; evaluation gives %+v, %v", total, at, err)
	}
	if r, _ := last.Draw(rand.New(rand.NewPCG(1, 1))); !math.IsNaN(r) || !math.IsNaN(last.CDF(0)) || !math.IsNaN(last.Moments().Mean) {
		t.Error("past the variables' end the law must be unknown")
	}
}

func TestUnusableVariablesAreRefused(t *testing.T) {
	returns, good := simulated(t, "prudence", 300), variables(300)[0]
	for cause, given := range map[string][]model.Variable{
		"has no name":                {{Values: good.Values}},
		"two variables":              {good, good},
		"number 2 of x is NaN":       {{Name: "x", Values: []float64{1, math.NaN()}}},
		"299 values for 300 returns": {{Name: "x", Values: good.Values[1:]}},
		"has no values":              {{Name: "x"}},
	} {
		m, err := mustNamed(t, "prudence").WithVariables(given...)
		if err == nil {
			_, err = m.Fit(returns, mle.Options{})
		}
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
	if _, err := mustNamed(t, "gim1").WithVariables(good); err == nil || !strings.Contains(err.Error(), "has no jumps") {
		t.Errorf("gim1: got %v", err)
	}
}
