package fitted

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

func refuses(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got the error %v, want one with %q", err, phrase)
	}
}

// index is six years of real returns.
var index = sync.OnceValue(func() sample.Input { return must(sample.Bundled().Between("2000", "2005").Index()) })

func withValues(in sample.Input, values []float64) sample.Input {
	in.Values = values
	return in
}

func undated(values []float64) sample.Input {
	return sample.Input{Series: series.Series{Values: values}, Source: sample.Source{Label: "simulated returns", Simulated: true}}
}

// eachFamily runs a test on a fit of each family of models.
func eachFamily(t *testing.T, test func(*testing.T, *Fit)) {
	for _, m := range []model.Model{
		garchjump.GARCH{}, must(garchjump.Named("no-feedback")), stockjump.Market{},
		twostep.Model{Intensity: twostep.Autoregressive, Jumps: twostep.TwoJumps, Estimator: twostep.Iterated},
		twostep.Model{Intensity: twostep.Affine, Size: twostep.ExponentialExtreme},
	} {
		t.Run(m.Name(), func(t *testing.T) { test(t, must(Estimate(m, index()))) })
	}
}

// simulated is a fit at the true values, to returns drawn from it.
func simulated(f *Fit, days int, seed uint64) *Fit {
	filter, _, _ := f.start()
	drawn := must(model.Path(filter, days, forecast.Stream(seed, 0)))
	percent := series.Series{Values: drawn}.Scale(100 / f.model.Unit()).Values
	return must(f.Filter(undated(slices.Concat(f.Data.Values[:f.model.Warmup()], percent))))
}

func TestOnSimulatedDataTransformsAreUniformAndTheVaRIsRight(t *testing.T) {
	eachFamily(t, func(t *testing.T, f *Fit) {
		const samples, days = 8, 2000
		var transforms []float64
		var predictions []Prediction
		for seed := range uint64(samples) {
			s := simulated(f, days, seed)
			transforms = append(transforms, must(s.Diagnostics().Residuals()).Transform.Values...)
			predictions = append(predictions, must(predict(f.model, estimation{f.Result, f.presample}, inUnit(f.model, s.Data.Values), days, 0.01))...)
			for i, r := range s.Data.Values[f.model.Warmup():] {
				predictions[int(seed)*days+i].Return = r
			}
		}
		s := score(predictions, 0.01)
		_, logP := forecast.Uniformity(transforms)
		t.Logf("breaches %.2f%%, loss over shortfall %.3f, p of uniformity %.2f", 100*float64(s.Breaches)/samples/days, s.ShortfallRatio, math.Exp(logP))
		near(t, "the rate of breaches", float64(s.Breaches)/samples/days, 0.01, 0.0025)
		near(t, "loss over shortfall", s.ShortfallRatio, 1, 0.08)
		if logP < math.Log(0.01) {
			t.Errorf("the transforms are not uniform: p = %g", math.Exp(logP))
		}
	})
}

func TestEveryExhibitRenders(t *testing.T) {
	eachFamily(t, func(t *testing.T, f *Fit) {
		forecast, rolling := f.Forecast(3).WithPaths(1000), f.Rolling()
		for _, table := range []*exhibit.Table{f.Table(), f.Export(), forecast.Table(), rolling.Table(), rolling.Export(), f.Diagnostics().Table()} {
			if _, err := table.Render("tex"); err != nil || len(table.Rows) < 3 {
				t.Errorf("%s has %d rows: %v %s", table.Title, len(table.Rows), err, table.Notice)
			}
		}
	})
	for _, data := range []sample.Input{index(), undated(index().Values)} {
		f := must(Estimate(twostep.Model{Intensity: twostep.Autoregressive}, data))
		for _, figure := range []*exhibit.Figure{
			f.Forecast(1).Figure(), f.Forecast(3).Figure(), f.Rolling().Figure(), f.Diagnostics().Figure(), f.NewsImpact().Figure(),
			must(Estimate(twostep.Model{}, data)).Against(f).WithDraws(3).Figure(),
		} {
			if _, err := figure.Render("svg"); err != nil || figure.Notice != "" || figure.Simulated != data.Simulated {
				t.Errorf("%s: %v %s, simulated: %t", figure.Title, err, figure.Notice, figure.Simulated)
			}
		}
	}
}

func TestNewsImpactOfGARCHIsItsParabola(t *testing.T) {
	f := must(Estimate(garchjump.GARCH{}, index()))
	p, h := f.Params(), slices.Sorted(slices.Values(must(f.Path("variance")).Values))
	for _, impact := range must(f.NewsImpact().Curve()) {
		near(t, "the variance", impact.Variance, p["omega"]+p["alpha"]*math.Pow(impact.Return-p["mu"], 2)+p["beta"]*h[len(h)/2], 1e-10)
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	f := must(Estimate(garchjump.GARCH{}, index()))
	refuses(t, f.Forecast(0).Table().Err(), "from 1 to 2520")
	refuses(t, f.Forecast(1).WithLevel(0.99).Table().Err(), "such as 0.01")
	refuses(t, f.Forecast(1).WithLevel(math.NaN()).Figure().Err(), "such as 0.01")
	refuses(t, f.Forecast(2).WithPaths(50).Table().Err(), "from 1000")
	refuses(t, f.Rolling().Every(-1).Table().Err(), "negative")
	refuses(t, f.Rolling().From("soon").Table().Err(), "soon")
	refuses(t, f.Against(nil).Table().Err(), "no fit")
	_, err := f.Filter(undated([]float64{1, math.NaN()}))
	refuses(t, err, "return number 2")
	for _, r := range []Rolling{f.Rolling().From("1990"), f.Rolling().From("2030"), f.Rolling().WithWindow(5000), f.Rolling().WithWindow(20)} {
		if table := r.Table(); table.Notice == "" || table.Err() != nil {
			t.Errorf("got %q and %v, want a notice", table.Notice, table.Err())
		}
	}
	stock := FromPaths("xiaozhou/GE", index(), &mle.Result{}, nil)
	for _, err := range []error{
		stock.Forecast(1).Table().Err(), stock.Rolling().Table().Err(), stock.Diagnostics().Table().Err(),
		stock.NewsImpact().Figure().Err(), stock.Against(f).Table().Err(), stock.Save(t.TempDir() + "/fit.json"),
	} {
		refuses(t, err, "depends on the market")
	}
}
