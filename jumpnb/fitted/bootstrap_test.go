package fitted

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

var constant, clustered = twostep.Model{}, twostep.Model{Intensity: twostep.Autoregressive}

func against(null, alternative model.Model, data sample.Input) Bootstrap {
	return must(Estimate(null, data)).Against(must(Estimate(alternative, data)))
}

func TestBootstrapDependsOnItsSeedAlone(t *testing.T) {
	b := against(constant, clustered, must(sample.Bundled().Index())).WithDraws(19).WithSeed(5)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	test := must(b.Test())
	if test.P != 0.05 || slices.Min(test.Draws) < 0 || test.critical(0.05) != slices.Max(test.Draws) {
		t.Errorf("the index's jumps should cluster beyond any draw: %+v", test)
	}
	near(t, "the statistic", test.Nominal.Statistic, 2*(b.alternative.LogLik-b.null.LogLik), 1e-3)

	// The same draws again, one by one and past the cache.
	runtime.GOMAXPROCS(1)
	p, returns := must(b.pair()), inUnit(constant, b.null.Data.Values)
	seed := returns[:twostep.Window]
	origin := must(constant.Start(must(p.ratioOn(returns)).Null, b.null.presample, seed))
	for _, i := range []int{18, 3, 0} {
		if r := must(p.draw(origin, seed, len(returns)-len(seed), forecast.Stream(5, i))); r.Statistic != test.Draws[i] {
			t.Errorf("draw %d is %v, and was %v", i, r.Statistic, test.Draws[i])
		}
	}
	if other := must(b.WithSeed(6).WithDraws(5).Test()); slices.Equal(other.Draws, test.Draws[:5]) {
		t.Error("another seed gave the same draws")
	}
}

func TestBootstrapSeldomRejectsATrueNull(t *testing.T) {
	const trials = 20
	truth := must(Estimate(constant, must(sample.Bundled().Index())))
	var mean, rejections float64
	for seed := range uint64(trials) {
		p := must(against(constant, twostep.Model{Intensity: twostep.Affine}, simulated(truth, 700, seed).Data).WithDraws(9).WithSeed(100 + seed).Test()).P
		if mean += p / trials; p <= 0.1 {
			rejections++
		}
	}
	// Half or more of the statistics are zero, on the bound, and those have p = 1.
	if rejections > 5 || mean < 0.5 || mean > 0.95 {
		t.Errorf("%g of %d true nulls were rejected at 10%%, and the mean p-value is %.2f", rejections, trials, mean)
	}
}

func TestBootstrapOfARestriction(t *testing.T) {
	free := must(Estimate(garchjump.GARCH{}, part(index(), 0, 500)))
	b := must(free.Fix("mu", 0)).Against(free).WithDraws(99)
	test := must(b.Test())
	above := slices.DeleteFunc(slices.Clone(test.Draws), func(d float64) bool { return d < test.Nominal.Statistic })
	near(t, "p", test.P, float64(1+len(above))/100, 1e-12)
	near(t, "p against the chi-squared law's", test.P, test.Nominal.P(), 0.1)
	near(t, "the 10% critical value", test.critical(0.1), slices.Sorted(slices.Values(test.Draws))[89], 0)
	near(t, "the mean draw", stat.Mean(test.Draws, nil), 1, 0.4)
	golden.Check(t, "bootstrap", b.Table(), golden.Usual)
	golden.Check(t, "bootstrap-figure", b.Figure(), golden.Tolerance{Relative: 5e-3, Absolute: 1e-3})
}

// picky cannot be fitted to returns that open with a rise.
type picky struct{ garchjump.GARCH }

func (picky) Name() string { return "picky" }

func (p picky) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	if returns[0] > 0 {
		return nil, errors.New("a rise")
	}
	return p.GARCH.Fit(returns, opts, starts...)
}

func TestASampleThatCannotBeFittedIsDrawnAgainAndCounted(t *testing.T) {
	free := must(Estimate(picky{}, part(index(), 0, 300)))
	b := must(free.Fix("mu", 0)).Against(free).WithDraws(40)
	replaced := must(b.Test()).Replaced
	near(t, "the samples replaced, about one a draw", float64(replaced), 40, 20)
	says(t, &b.Table().Caption, fmt.Sprintf("could not be fitted: %d.", replaced))
}

func TestBootstrapOfGARCHJumpModels(t *testing.T) {
	null := must(Options{Fix("rho1", 0.05)}.Estimate(must(garchjump.Named("gim1")), part(index(), 0, 500)))
	b := null.Against(must(Options{Fix("rho1", 0.05)}.EstimateFrom(jumpModel, null.Data, jumpValues))).WithDraws(1)
	if test := must(b.Test()); len(test.Draws) != 1 || test.Nominal.DF != 8 || !test.Unidentified || b.Table().Err() != nil {
		t.Errorf("%+v, %v", test, b.Table().Err())
	}
	says(t, &b.WithoutDraws().Table().Caption, "the chi-squared law fails")
	shorter := undated(index().Values[1:])
	refuses(t, must(Estimate(constant, shorter)).Against(must(Estimate(clustered, index()))).Table().Err(), "different returns")
	refuses(t, against(constant, clustered, index()).WithDraws(0).Table().Err(), "0 draws")
}

func BenchmarkBootstrapDraw(b *testing.B) {
	test := against(must(garchjump.Named("constant-lambda")), must(garchjump.Named("intercept")), must(sample.Bundled().Market()))
	for seed := uint64(0); b.Loop(); seed++ {
		must(test.WithDraws(1).WithSeed(seed).Test())
	}
}
