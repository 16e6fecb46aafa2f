package fitted

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/custom"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// editor stands for a notebook's cell, whose text and variables can be edited between fits.
type editor struct {
	weight, ceiling, start float64
	// kink shifts the mean only for values of mu within its range.
	kink   [2]float64
	builds atomic.Int64
}

func (c *editor) model() model.Model {
	return custom.New("mine", func(p *custom.Params) (float64, custom.Step[float64]) {
		c.builds.Add(1)
		mu, omega := p.New("mu", c.start, -9, 9), p.New("omega", 0.1, 0, 9)
		if c.kink[0] < mu && mu < c.kink[1] {
			mu += 0.001
		}
		return 1, func(h float64, day *custom.Day) float64 {
			e := day.Normal(mu, min(h, c.ceiling)) - mu
			return omega + c.weight*e*e + 0.8*h
		}
	})
}

func TestAnEditNeverGivesAStaleResult(t *testing.T) {
	c := &editor{weight: 0.1, ceiling: 1000, start: 5}
	data, folder := part(index(), 0, 400), t.TempDir()
	fit := func(cache string) (*Fit, int64) {
		t.Setenv("JUMPNB_CACHE", cache)
		c.builds.Store(0)
		return must(Estimate(c.model(), data)), c.builds.Load()
	}
	first, searched := fit(folder)
	if again, checked := fit(folder); again.LogLik != first.LogLik || checked > searched/4 {
		t.Errorf("an unchanged model was built %d times, and %d in the search", checked, searched)
	}
	mu := first.Params()["mu"]
	for _, edit := range []func(){
		func() { c.kink = [2]float64{mu - 0.5, mu + 0.5} }, // far from every probe
		func() { c.weight = 0.1001 }, func() { c.start = 1 }, func() { c.ceiling = 3 },
	} {
		before, _ := fit(folder)
		edit()
		got, _ := fit(folder)
		if want, _ := fit("off"); !slices.Equal(got.Values(), want.Values()) || slices.Equal(got.Values(), before.Values()) {
			t.Errorf("got %v after %v, want %v", got.Values(), before.Values(), want.Values())
		}
	}
	_, err := first.Path("log_density")
	refuses(t, err, "has changed since it was fitted")
}

func TestAnEditThatOnlySimulationsReachChangesTheForecast(t *testing.T) {
	t.Setenv("JUMPNB_CACHE", t.TempDir())
	variance := func(ceiling float64) (logLik, ahead float64) {
		f := must(Estimate((&editor{weight: 0.19, ceiling: ceiling}).model(), part(index(), 1000, 1400)))
		return f.LogLik, must(f.Forecast(30).WithPaths(1000).Horizons())[29].Variance
	}
	looseFit, loose := variance(1000)
	tightFit, tight := variance(2.5)
	if looseFit != tightFit || !(tight < loose) {
		t.Errorf("the fits are %v and %v, and the forecasts %v and %v", looseFit, tightFit, loose, tight)
	}
}

func TestOnlyTheLibrarysModelsAreTrusted(t *testing.T) {
	foreign := struct{ garchjump.GARCH }{}
	if editable(jumpModel) || editable(constant) || !editable(foreign) || !editable(normal(0)) {
		t.Error("a model is misjudged")
	}
	// Through the interface alone it has every verb, and is never taken for the model whose name it has.
	f := must(Estimate(foreign, part(index(), 0, 400)))
	err := errors.Join(f.Forecast(2).Table().Err(), f.Rolling().WithWindow(300).Table().Err(), must(f.Fix("mu", 0)).Against(f).WithDraws(3).Table().Err())
	if err != nil || !reloaded(t, f, 2).stored {
		t.Error(err)
	}
	a, b := must(Estimate((&editor{weight: 0.1, ceiling: 9}).model(), f.Data)), must(Estimate((&editor{weight: 0.2, ceiling: 9}).model(), f.Data))
	refuses(t, must(a.Fix("mu", 0)).Against(b).Table().Err(), "not a special case")
}

func TestTheCacheIsCheckedToEitherSideOfEachEstimate(t *testing.T) {
	r := &mle.Result{Estimates: []mle.Estimate{{Value: 1, SE: 0.5}, {Value: 200, SE: math.NaN()}}, Rivals: []mle.Rival{{Values: []float64{3, 4}}}}
	if got := fmt.Sprint(around(r)); got != "[[3 4] [1 200] [0.5 200] [1.5 200] [1 198] [1 202]]" {
		t.Error(got)
	}
}
