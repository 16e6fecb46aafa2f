package fitted

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestAFitKeepsItsOptionsAndTheLaterCounts(t *testing.T) {
	free := must(Estimate(garchjump.GARCH{}, index()))
	tied := must(must(must(free.Fix("mu", 1)).Bound("beta", 0, 0.8)).With(Fix("mu", 0), Starts(5)))
	if p := tied.Params(); p["mu"] != 0 || p["beta"] != 0.8 || tied.Free() != 3 || tied.Starts != 5 || tied.Options().String() != "0 ≤ beta ≤ 0.8, mu = 0, 5 starts" {
		t.Errorf("got %v", tied.Table())
	}
	says(t, &tied.Table().Caption, "5 of 5 starts reached it. With 0 ≤ beta ≤ 0.8, mu = 0, 5 starts.")
	says(t, &must(allBut().Estimate(jumpModel, index())).Table().Caption, "With 16 restrictions")
}

func TestFixingByHandGivesTheNamedModel(t *testing.T) {
	data := simulated(atJumpValues(index()), 2000, 1).Data
	named := must(Estimate(must(garchjump.Named("gim1")), data))
	byHand := must(Options{Fix("beta2", 0), Fix("alpha2", -20), Fix("alpha_a2", 0)}.Estimate(must(garchjump.Named("gim2")), data))
	near(t, "the maximum", byHand.LogLik, named.LogLik, 1e-3)
}

func TestTheCapAndItsCost(t *testing.T) {
	free := must(allBut("gamma0", "theta").Estimate(jumpModel, simulated(atJumpValues(index()), 2000, 1).Data))
	capped := must(free.With(MaxIntensity(0.03)))
	near(t, "the long-run intensity", capped.Params()["gamma0"]/(1-0.9), 0.03, 1e-9)
	for _, f := range []*Fit{capped, must(capped.options.Estimate(jumpModel, free.Data))} {
		near(t, "the cost", must(f.CapCost()), free.LogLik-capped.LogLik, 1e-4)
	}
	says(t, &capped.Table().Caption, fmt.Sprintf("the cap costs %.1f in log-likelihood", free.LogLik-capped.LogLik))
	near(t, "the cost of a loose cap", must(must(free.With(MaxIntensity(2))).CapCost()), 0, 1e-4)
	_, err := must(capped.Filter(index())).CapCost()
	refuses(t, err, "not fitted to these returns")
}

func TestEachModelTakesTheOptionsThatHaveMeaningForIt(t *testing.T) {
	options := Options{Fix("psi_s", 0), Fix("mu", 0), MaxIntensity(1), Starts(3), InIntensity(wave(), 1), Fix("intensity_wave", 0), InMean(wave(), 1)}
	for m, want := range map[model.Model]int{jumpModel: 7, must(garchjump.Named("gim1")): 3, garchjump.GJR{}: 2} {
		if got := options.For(m); len(got) != want {
			t.Errorf("%s takes %v", m.Name(), got)
		}
	}
	if err := options.Check(garchjump.GARCH{}, jumpModel); err != nil || len(options.ForParams(garchjump.GJR{}.Params())) != 3 {
		t.Error(err)
	}
	twice := Options{InMean(wave(), 1), InMean(wave(), 2), InMean(wave(), 1)}.For(jumpModel)
	if got := lists.Map(twice, Option.Parameter); !slices.Equal(got, []string{"mean_wave_lag2", "mean_wave"}) {
		t.Errorf("two lags have the coefficients %v", got)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	f, nan := must(Estimate(garchjump.GARCH{}, index())), math.NaN()
	for phrase, option := range map[string]Option{
		"the names are mu, omega": Fix("psi", 0), "finite": Fix("mu", nan), "lower end first": Bound("mu", 1, 0), "outside the model": Fix("omega", -1),
		"no jump intensity": MaxIntensity(1), "positive number": MaxIntensity(0), "from 1 to": Starts(0), "empty": {},
		"GARCH-jump models": InMean(wave(), 1), "look ahead": InMean(wave(), -1), "no dates": InMean(series.Series{Values: []float64{1}}, 1),
		"is NaN on": InMean(wave().Scale(nan), 1),
	} {
		_, err := f.With(option)
		refuses(t, err, phrase)
	}
	_, err := Options{Fix("mu", 0)}.Evaluate(garchjump.GARCH{}, index(), garchValues)
	refuses(t, err, "without a search")
}

// deaf drops its options.
type deaf struct{ garchjump.GARCH }

func (deaf) Name() string { return "deaf" }

func (d deaf) Fit(returns []float64, _ mle.Options, starts ...[]float64) (*mle.Result, error) {
	return d.GARCH.Fit(returns, mle.Options{}, starts...)
}

func TestAModelThatIgnoresARestrictionIsRefused(t *testing.T) {
	_, err := Options{Fix("mu", 0)}.Estimate(deaf{}, index())
	refuses(t, err, "ignored mu = 0")
}

func TestARefitKeepsAMaximumThatItsOwnStartsMiss(t *testing.T) {
	m := forgetful{name: t.TempDir(), fits: new(atomic.Int64)}
	first := must(EstimateFrom(m, index(), garchValues))
	again := must(first.With())
	if near(t, "the maximum", again.LogLik, first.LogLik, 1e-6); !again.Fragile || again.Reached != 1 {
		t.Errorf("got %v", again.Table())
	}
	joined := best(&mle.Result{LogLik: -5, Converged: true, Starts: 4}, &mle.Result{LogLik: -4, Starts: 1})
	if joined.Starts != 5 || joined.Rivals[0].LogLik != -5 {
		t.Errorf("got %+v", joined)
	}
}

// dependent is a fit that stands for a stock's: it has paths and can be refitted, but has no model.
func dependent(options Options) (*Fit, error) {
	f, err := options.Estimate(normal(-10), index())
	if err != nil {
		return nil, err
	}
	return FromPaths("xiaozhou/GE", f.Data, f.Result, f.Paths).WithRefit(dependent, options), nil
}

func TestAFitWithoutAModelHasTheVerbsOfRefitting(t *testing.T) {
	stock, twin := must(dependent(nil)), must(Estimate(normal(-10), index()))
	test := func(f *Fit) float64 { return must(must(f.Fix("mu", 0.05)).Against(f).Test()).P }
	near(t, "p", test(stock), test(twin), 1e-5)
	near(t, "the interval", must(stock.Profile("mu").Intervals())[0].Upper, must(twin.Profile("mu").Intervals())[0].Upper, 1e-3)
	near(t, "the band", must(stock.Band("mean").Limits()).Upper.Values[0], must(twin.Band("mean").Limits()).Upper.Values[0], 1e-6)
	refuses(t, must(stock.Fix("mu", 0)).Against(stock).WithDraws(9).Table().Err(), "depends on the market")
}
