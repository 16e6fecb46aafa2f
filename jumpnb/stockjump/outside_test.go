package stockjump

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// withNews is the market with a dummy in its mean, and a persistent variable in its intensity.
func withNews(days int) (*extended, []float64) {
	rng, dummy, level := rand.New(rand.NewPCG(7, 7)), make([]float64, days), make([]float64, days)
	level[0] = 0.8
	for t := 1; t < days; t++ {
		dummy[t], level[t] = float64(t%8/7), 0.8*level[t-1]+0.6*rng.NormFloat64()
	}
	m := must(Market{}.WithVariables(model.Variable{Name: "news", Values: dummy}, model.Variable{Name: "fear", In: model.InIntensity, Values: level}))
	return m.(*extended), append(slices.Clone(trueMarket), 0.3, 0.9)
}

func logDensities(m model.Model, x, returns []float64) (each []float64) {
	f := must(m.Start(x, must(m.Presample(returns)), nil))
	for _, r := range returns {
		each = append(each, f.Observe(r, nil).LogDensity)
	}
	return each
}

func TestOutsideVariablesHaveExactDerivativesAndNestThePlainModel(t *testing.T) {
	m, x := withNews(400)
	returns := must(m.Simulate(x, 400, 1))
	testenv.CheckGradient(t, must(m.problem(returns)), x, 1e-5)
	if got, want := floats.Sum(logDensities(m, x, returns)), must(m.Evaluate(returns, x)).LogLik; math.Abs(got-want) > 1e-9 {
		t.Errorf("the filter gives %v, and the likelihood %v", got, want)
	}
	plain := must(Market{}.Evaluate(returns, trueMarket)).LogLik
	if got := must(m.Evaluate(returns, m.widen(trueMarket))).LogLik; math.Abs(got-plain) > 1e-9 {
		t.Errorf("with coefficients of zero: %v, and without variables: %v", got, plain)
	}
	opts := mle.Options{SkipErrors: true, MaxIterations: 30}
	if with, without := must(m.Fit(returns, opts)), must(Market{}.Fit(returns, opts)); with.LogLik < without.LogLik {
		t.Errorf("the fit with variables ends at %v, below %v", with.LogLik, without.LogLik)
	}
}

// A constant in the intensity only rescales w_y.
func TestAConstantVariableIsAChangeOfUnits(t *testing.T) {
	returns := must(Market{}.Simulate(trueMarket, 300, 2))
	m := must(Market{}.WithVariables(model.Variable{Name: "one", In: model.InIntensity, Values: slices.Repeat([]float64{1}, 300)}))
	tripled := slices.Clone(trueMarket)
	tripled[atFloor] *= 3
	if !floats.EqualApprox(logDensities(m, append(slices.Clone(trueMarket), math.Log(3)), returns), logDensities(Market{}, tripled, returns), 1e-10) {
		t.Error("a tilt of 3 differs from three times w_y")
	}
}

func TestAVariableActsFromItsOwnDayOn(t *testing.T) {
	m, x := withNews(300)
	returns := must(m.Simulate(x, 300, 1))
	before := logDensities(m, x, returns)
	for k := range m.variables {
		changed, _ := withNews(300)
		changed.variables[k].Values[200]++
		if after := logDensities(changed, x, returns); !slices.Equal(before[:200], after[:200]) || before[200] == after[200] {
			t.Errorf("variable %d does not begin to act on its own day", k)
		}
	}
	longer := append(returns, 0.5)
	if _, err := m.Fit(longer, mle.Options{}); err == nil || !math.IsNaN(logDensities(m, x, longer)[300]) {
		t.Error("a day without the variables' values must be refused, or be NaN")
	}
	if m.Name() != (Market{}).Name() || m.Version() == (Market{}).Version() || must(m.WithVariables()) != model.Model(Market{}) {
		t.Errorf("the model is %s, version %s", m.Name(), m.Version())
	}
}

func TestOutsideCoefficientsAreRecovered(t *testing.T) {
	m, x := withNews(6000)
	returns := must(m.Simulate(x, 6000, 3))
	fit := must(m.Fit(returns, mle.Options{}, m.widen(trueMarket)))
	for i, e := range fit.Estimates[layerSize:] {
		if want := x[layerSize+i]; !(math.Abs(e.Value-want) < 3*e.SE && e.SE < want/5) {
			t.Errorf("%s: %.3f with error %.3f, truth %v", e.Name, e.Value, e.SE, want)
		}
	}
}

func TestTheCapCountsTheVariablesMeanTilt(t *testing.T) {
	m, x := withNews(600)
	opts := mle.Options{Restrictions: mle.Restrictions{}.CapIntensity(0.03), SkipErrors: true, MaxIterations: 40}
	got := must(m.Fit(must(m.Simulate(x, 600, 3)), opts, x)).Values()
	tilt, _ := m.variables.MeanTilt(600)(got)
	if intensity := tilt * got[atFloor] / (1 - got[atMemory]); !(intensity < 0.03*(1+1e-9)) || tilt == 1 {
		t.Errorf("the long-run intensity is %v, with a mean tilt of %v", intensity, tilt)
	}
}
