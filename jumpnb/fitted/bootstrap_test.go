package fitted

import (
	"runtime"
	"slices"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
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
	widen, returns := must(b.check()), inUnit(constant, b.null.Data.Values)
	seed := returns[:twostep.Window]
	origin := must(constant.Start(must(b.ratioOn(returns, widen)).Null, b.null.presample, seed))
	for _, i := range []int{18, 3, 0} {
		if r := must(b.draw(origin, seed, len(returns)-len(seed), forecast.Stream(5, i), widen)); r.Statistic != test.Draws[i] {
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

func TestBootstrapOfGARCHJumpModels(t *testing.T) {
	named := func(name string) model.Model { return must(garchjump.Named(name)) }
	for _, pair := range [][2]string{{"constant-lambda", "intercept"}, {"gim1", "one-component"}} {
		b := against(named(pair[0]), named(pair[1]), index()).WithDraws(1)
		test := must(b.Test())
		if len(test.Draws) != 1 || slices.Min(test.Draws) < 0 || test.Nominal.Statistic < 0 || b.Table().Err() != nil {
			t.Errorf("%v: %+v, %v", pair, test, b.Table().Err())
		}
	}
	for _, pair := range [][2]model.Model{
		{named("intercept"), named("constant-lambda")}, {named("unrestricted"), named("intercept")}, {named("gim1"), named("gim1")}, {named("gim1"), named("power")},
		{garchjump.GARCH{}, named("intercept")}, {clustered, constant}, {constant, twostep.Model{Intensity: twostep.Affine, Jumps: twostep.TwoJumps}},
	} {
		_, err := nesting(pair[0], pair[1])
		refuses(t, err, "not a special case")
	}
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
