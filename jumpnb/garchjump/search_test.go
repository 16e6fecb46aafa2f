package garchjump

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

func scaled(returns []float64, factor float64) []float64 {
	return floats.ScaleTo(make([]float64, len(returns)), factor, returns)
}

func checkFreeOfScale(t *testing.T, m model.Model, returns []float64, factor float64, starts func([]float64) [][]float64) {
	t.Helper()
	other := scaled(returns, factor)
	a, b := mustFit(t, m, returns, starts(returns)...), mustFit(t, m, other, starts(other)...)
	if gap := b.LogLik + float64(len(returns))*math.Log(factor) - a.LogLik; !(math.Abs(gap) < 0.01) {
		t.Errorf("%s: a factor of %v moves the maximum by %.3f", m.Name(), factor, gap)
	}
}

func fullSearch([]float64) [][]float64 { return nil }

func TestTheMaximumIsFreeOfScale(t *testing.T) {
	returns := simulated(t, "prudence", 300)
	for _, m := range []model.Model{mustNamed(t, "linear"), mustNamed(t, "gim2"), GARCH{}} {
		checkFreeOfScale(t, m, returns, 0.02, fullSearch)
	}
	checkFreeOfScale(t, mustNamed(t, "constant"), returns, 10, fullSearch)
	for _, m := range models {
		x, want := m.Embed(truth), -300*math.Log(7)
		a, _ := m.Evaluate(returns, x)
		b, _ := m.Evaluate(scaled(returns, 7), m.Rescaled(x, 7))
		if (math.Abs(b.LogLik-a.LogLik-want) < 1e-6) != (m.name != "power") {
			t.Errorf("%s: rescaling moves the likelihood by %v, and the Jacobian is %v", m.name, b.LogLik-a.LogLik, want)
		}
	}
}

func TestTheIndexOverTwentyLosesNothing(t *testing.T) {
	m := mustNamed(t, "prudence")
	checkFreeOfScale(t, m, testenv.LogReturns(t, "sample/index.csv", 1985, 1989, 100), 0.05, m.Starts)
}

func TestFixingByHandGivesEachNamedModel(t *testing.T) {
	returns, parent := simulated(t, "prudence", 300), mustNamed(t, "intercept")
	checked := 0
	for _, m := range models {
		if !parent.contains(m) {
			continue
		}
		var r mle.Restrictions
		off := parent.named(parent.Embed(map[string]float64{"gamma0": 0}))
		for name, value := range off {
			if !m.has(name) {
				r = r.Fix(name, value)
			}
		}
		want := mustFit(t, m, returns)
		got, err := parent.Fit(returns, mle.Options{Restrictions: r})
		if err != nil || math.Abs(got.LogLik-want.LogLik) > 0.01 || got.FreeParams() != len(m.params) || got.Starts != want.Starts {
			t.Errorf("%s reaches %.3f, and by hand: %+v, %v", m.name, want.LogLik, got, err)
		}
		if top := mustFit(t, parent, returns); top.LogLik < want.LogLik-1e-3 {
			t.Errorf("%s reaches %.3f, and intercept only %.3f", m.name, want.LogLik, top.LogLik)
		}
		checked++
	}
	if checked != 11 {
		t.Errorf("intercept contains %d models", checked)
	}
	if parent.cutTo(mle.Restrictions{}.Fix("psi_s", -0.1)) != nil || parent.cutTo(mle.Restrictions{}.Fix("gamma1", 0)).name != "constant-lambda" {
		t.Error("only a part that is switched off makes a named model")
	}
}

func TestInterceptIsNotBelowPrudenceOnAStaleStock(t *testing.T) {
	w := window{"PEP", 1972, 1976}
	inner, outer := mustNamed(t, "prudence"), mustNamed(t, "intercept")
	if a, b := mustFit(t, inner, w.returns(t)), mustFit(t, outer, w.returns(t)); b.LogLik < a.LogLik-1e-3 || b.LogLik > -2000 {
		t.Errorf("prudence reaches %.2f, and intercept %.2f", a.LogLik, b.LogLik)
	}
}

// On a third of these days the price does not move.
func TestZeroReturnsAreNamedAndNeverCollapseTheVariance(t *testing.T) {
	w, m := window{"PEP", 1973, 1977}, mustNamed(t, "prudence")
	fit := mustFit(t, m, w.returns(t))
	if checkSound(t, w, m, fit); fit.LogLik > -2200 || !strings.Contains(strings.Join(fit.Doubts(), " "), "zero returns") {
		t.Errorf("log-likelihood %.1f. %v", fit.LogLik, fit.Doubts())
	}
}

func TestACollapseFromEveryStartIsAnError(t *testing.T) {
	returns, m := simulated(t, "prudence", 400), mustNamed(t, "constant")
	for t := 0; t < len(returns); t += 3 {
		returns[t] = 0
	}
	spike := m.Embed(map[string]float64{"omega": 1e-6, "alpha1": -20, "gamma0": 1, "delta": 1})
	if _, err := m.Fit(returns, mle.Options{}, spike); !errors.As(err, new(*mle.RejectedError)) || !strings.Contains(err.Error(), "zero returns") {
		t.Errorf("got %v", err)
	}
	stale := slices.Concat(returns, make([]float64, 200))
	if fit, err := (GARCH{}).Fit(stale, mle.Options{}); err == nil && !strings.Contains(strings.Join(fit.Doubts(), " "), "zero returns") {
		t.Errorf("garch on a price that stops moving: %+v", fit)
	}
}

func TestThePriceOfVarianceIsNotNegativeButAnOldFitStillFilters(t *testing.T) {
	m, free := mustNamed(t, "gim1"), mustNamed(t, "unrestricted")
	x := m.Embed(map[string]float64{"mu": 0.3, "psi_v": -0.3, "omega": 0.05, "alpha1": -2.5, "beta1": 0.8, "alpha_a1": 0.3})
	returns, err := m.Simulate(x, 3000, 1)
	if err != nil {
		t.Fatal(err)
	}
	if price, _ := mustFit(t, m, returns).Named("psi_v"); price.Value != 0 || price.Status != mle.AtBound {
		t.Errorf("got %+v", price)
	}
	if at, err := m.Evaluate(returns, x); err != nil || at.Estimates[1].Value != -0.3 {
		t.Errorf("got %+v, %v", at, err)
	}
	for _, name := range []string{"psi_v", "psi_s", "psi_k"} {
		if free.param(name).Limits != mle.BothEnds || mustNamed(t, "prudence").param(name).Limits == mle.BothEnds {
			t.Errorf("the sign of %s belongs to the theory of prudence alone", name)
		}
	}
}

func TestWithThetaFixedOnThePapersSample(t *testing.T) {
	returns, m := market(t, 1926, 2007), mustNamed(t, "prudence")
	fit, err := m.Fit(returns, mle.Options{Restrictions: mle.Restrictions{}.Fix("theta", -1)}, m.Starts(returns)[0])
	if err != nil || !fit.Converged || math.Abs(fit.LogLik+24660.15) > 0.01 || fit.FreeParams() != 18 {
		t.Errorf("got %+v, %v", fit, err)
	}
}

func TestCapsOnTheBundledIndex(t *testing.T) {
	returns, m := bundled("2021"), mustNamed(t, "prudence")
	for limit, want := range map[float64]float64{0.3: -6687.75, 0.15: -6700.0} {
		fit, err := m.Fit(returns, mle.Options{Restrictions: mle.Restrictions{}.CapIntensity(limit)}, m.Starts(returns)...)
		if err != nil {
			t.Fatal(err)
		}
		if intensity := regime(m.named(fit.Values())).intensity(); fit.LogLik < want-0.05 || intensity > limit+1e-9 || fit.Capped != (intensity > limit-1e-9) {
			t.Errorf("cap %v: %.2f with intensity %v. %v", limit, fit.LogLik, intensity, fit.Doubts())
		}
	}
}

// Which maximum one start reaches here depends on the processor's rounding. The full search's result must not.
func TestARuggedSampleHasOneResultOnAnyProcessor(t *testing.T) {
	if fit := mustFit(t, mustNamed(t, "prudence"), bundled("2003-12-30")); math.Abs(fit.LogLik+1634.88) > 0.05 {
		t.Errorf("got %.3f. %v", fit.LogLik, fit.Doubts())
	}
}
