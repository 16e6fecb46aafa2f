package fitted

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// unfitted is a model at plausible values, with the statuses that its options would give.
func unfitted(m model.Model, options ...Option) *Fit {
	s, full, data, err := Options(options).specify(m, index())
	if err != nil {
		panic(err)
	}
	given := overlaid(jumpValues, values{"alpha2": -5, "beta2": 0.5, "lambda": 10, "mu_z": -0.01, "sigma_z": 0.02})
	result, fixed := new(mle.Result), s.options.fixedValues()
	for _, name := range paramNames(full.Params()) {
		e := mle.Estimate{Name: name, Value: given[name]}
		if v, ok := fixed[name]; ok {
			e.Value, e.Status = v, mle.Fixed
		}
		result.Estimates = append(result.Estimates, e)
	}
	return must(s.assemble(full, data, result, nil))
}

func maheu(name string, options ...Option) *Fit {
	return unfitted(must(garchjump.Named(name)), options...)
}

func TestRestrictionsAreCounted(t *testing.T) {
	for _, c := range []struct {
		null, alternative *Fit
		df, oneSided      int
		unidentified      bool
	}{
		{maheu("prudence", Fix("theta", -1)), maheu("prudence"), 1, 0, false},
		{maheu("prudence", Fix("psi_s", 0)), maheu("prudence"), 1, 1, false},
		{maheu("prudence", Fix("psi_s", -0.1), Fix("psi_k", 0)), maheu("prudence", Fix("psi_k", 0), Starts(9)), 1, 0, false},
		{maheu("prudence", Fix("theta", -1)), maheu("prudence", Bound("theta", -1, 0)), 1, 1, false},
		{maheu("prudence", MaxIntensity(0.3), Bound("theta", -2, -1), Fix("rho1", 0)), maheu("prudence", MaxIntensity(1)), 3, 2, false},
		{maheu("prudence"), maheu("prudence", InIntensity(wave(), 1), InMean(wave(), 1)), 2, 0, false},
		{maheu("prudence", Fix("rho1", 0)), maheu("intercept"), 2, 0, false},
		{maheu("variance"), maheu("intercept"), 2, 2, false},
		{maheu("variance"), maheu("intercept", Fix("psi_k", 0)), 1, 1, false},
		{maheu("intercept"), maheu("unrestricted"), 0, 0, false},
		{unfitted(constant), unfitted(twostep.Model{Intensity: twostep.Affine}), 1, 1, false},
		{unfitted(constant), unfitted(clustered), 2, 1, true},
	} {
		n, err := nesting(c.null, c.alternative)
		if err != nil || n.df != c.df || n.oneSided != c.oneSided || n.unidentified != c.unidentified {
			t.Errorf("%s in %s: %+v, %v", c.null.label(), c.alternative.label(), n, err)
		}
	}
}

func TestFitsThatAreNotNestedAreRefused(t *testing.T) {
	for _, pair := range [][2]*Fit{
		{maheu("intercept"), maheu("constant-lambda")}, {maheu("unrestricted"), maheu("intercept")}, {maheu("gim1"), maheu("gim1")},
		{maheu("gim1"), maheu("power")}, {unfitted(garchjump.GARCH{}), maheu("intercept")}, {unfitted(clustered), unfitted(constant)},
		{unfitted(constant), unfitted(twostep.Model{Intensity: twostep.Affine, Jumps: twostep.TwoJumps})},
		{maheu("prudence"), maheu("prudence", Fix("theta", -1))},
		{maheu("prudence", Fix("theta", -2), Fix("rho1", 0)), maheu("prudence", Fix("theta", -1))},
		{maheu("prudence", MaxIntensity(1)), maheu("prudence", MaxIntensity(0.3))},
		{maheu("prudence", InMean(wave(), 1)), maheu("prudence", InMean(wave(), 2), InIntensity(wave(), 1))},
		{maheu("prudence"), maheu("intercept", Fix("mu", 0.1))},
	} {
		_, err := nesting(pair[0], pair[1])
		refuses(t, err, "not a special case")
	}
}

// Each start but the first gives the parameters that the null lacks a role, and keeps its mean intensity.
func TestWideningKeepsTheNull(t *testing.T) {
	starts := func(null, alternative *Fit) []values {
		return must(nesting(null, alternative)).widen(null.Params(), index().Values)
	}
	for i, x := range starts(maheu("constant-lambda"), maheu("intercept")) {
		near(t, "the mean intensity", x["gamma0"]/(1-x["gamma1"]), jumpValues["gamma0"], 1e-12)
		near(t, "gamma2", x["gamma2"], []float64{0, 0.1, 0.005}[i], 1e-12)
	}
	for i, x := range starts(unfitted(constant), unfitted(clustered)) {
		near(t, "the mean intensity", x["alpha"]*x["theta"]/(x["alpha"]-x["beta"]), 10, 1e-12)
		near(t, "beta", x["beta"], []float64{0, 15, 1}[i], 1e-12)
	}
	null := maheu("one-component", Fix("gamma2", 0))
	null.Estimates[slices.Index(null.names(), "gamma1")].Status = mle.Flat
	if all := starts(null, maheu("one-component")); len(all) < 3 || all[0]["gamma2"] != 0 || all[1]["gamma2"] == 0 || all[1]["theta"] != -1 {
		t.Errorf("got the starts %v", all)
	}
}

func TestTheMixedLawHasKoddeAndPalmsCriticalValues(t *testing.T) {
	for df, want := range map[int]float64{1: 2.706, 2: 5.138, 3: 7.045} {
		near(t, "the 5% critical value", mixedCritical(0.05, df), want, 1e-3)
	}
	near(t, "p at zero", math.Exp(mixedLogP(0, 1)), 1, 0)
}

func TestTheRatioOfANormalMean(t *testing.T) {
	data := undated(lists.Map(index().Values[:400], func(r float64) float64 { return r + 0.2 }))
	mean, v := stat.PopMeanVariance(data.Values, nil)
	want := mle.ChiSquared(400*math.Log1p(mean*mean/v), 1)
	for lowest, share := range map[float64]float64{-10: 1, 0: 0.5} {
		free := must(Estimate(normal(lowest), data))
		b := must(free.Fix("mu", 0)).Against(free)
		near(t, "p", must(b.Test()).P, share*want.P(), 1e-5)
		near(t, "the statistic as given", must(b.AsGiven()).Statistic, want.Statistic, 1e-5)
		near(t, "the table's statistic", cell(b.Table(), "χ^2(1)", "LR (p)").Value, want.Statistic, 1e-4)
		says(t, &b.Table().Caption, "The null has mu = 0.")
		if lowest == 0 {
			golden.Check(t, "ratio-on-a-bound", b.Table(), golden.Usual)
		}
	}
}

func TestATestOnABoundHasItsSize(t *testing.T) {
	const trials = 300
	var rate float64
	for seed := range uint64(trials) {
		free := must(Options{Starts(1)}.Estimate(normal(0), undated(must(garchjump.GARCH{}.Simulate([]float64{0, 1, 0, 0}, 100, seed)))))
		if must(must(free.Fix("mu", 0)).Against(free).Test()).P < 0.1 {
			rate += 1.0 / trials
		}
	}
	near(t, "the size at 10%", rate, 0.1, 0.04)
}

func TestAMissedMaximumIsSaid(t *testing.T) {
	tied := must(Options{Fix("mu", 0)}.Estimate(garchjump.GARCH{}, index()))
	poor := must(Evaluate(garchjump.GARCH{}, index(), garchValues))
	says(t, &tied.Against(poor).Table().Caption, fmt.Sprintf("the higher by %.2f", tied.LogLik-poor.LogLik))
	near(t, "the statistic", must(tied.Against(poor).Test()).Nominal.Statistic, 2*(must(Estimate(garchjump.GARCH{}, index())).LogLik-tied.LogLik), 1e-3)
	free := must(Estimate(garchjump.GARCH{}, index()))
	if table := tied.Against(free).Table(); strings.Contains(table.FullNote(), "maximum") {
		t.Errorf("two sound fits get the note %s", table.FullNote())
	}
}
