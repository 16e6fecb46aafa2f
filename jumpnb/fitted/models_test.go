package fitted

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/custom"
	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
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
	for _, f := range []*Fit{
		must(Estimate(garchjump.GARCH{}, index())), must(Estimate(garchjump.GJR{}, index())), atJumpValues(index()),
		must(Estimate(stockjump.Market{}, index(), stockjump.Market{}.Starts(index().Values)[0])),
		must(Estimate(twostep.Model{Intensity: twostep.Autoregressive, Jumps: twostep.TwoJumps, Estimator: twostep.Iterated}, index())),
		must(Estimate(twostep.Model{Intensity: twostep.Affine, Size: twostep.ExponentialExtreme}, index())),
	} {
		t.Run(f.Model, func(t *testing.T) { test(t, f) })
	}
}

var jumpModel = must(garchjump.Named("one-component"))

// jumpValues are plausible for jumpModel, and well identified in samples drawn from them.
var jumpValues = values{
	"mu": 0, "psi_v": 0.03, "psi_s": -0.03, "psi_k": 0.002, "rho1": 0.05, "rho2": -0.03,
	"omega": 0.01, "alpha1": -3.5, "beta1": 0.92, "alpha_aj1": -0.5, "alpha_a1": 1,
	"gamma0": 0.01, "gamma1": 0.9, "gamma2": 0.3, "theta": -1, "delta": 1.5,
}

func atJumpValues(data sample.Input) *Fit { return must(Evaluate(jumpModel, data, jumpValues)) }

// allBut fixes jumpModel at jumpValues but for the named parameters, which makes its search quick and its maximum unique.
func allBut(free ...string) (options Options) {
	for _, name := range paramNames(jumpModel.Params()) {
		if !slices.Contains(free, name) {
			options = append(options, Fix(name, jumpValues[name]))
		}
	}
	return options
}

type normalState struct{ Mean, Variance float64 }

// normal has independent normal returns, so that everything about it has a closed form.
func normal(lowestMean float64) model.Model {
	return custom.New("normal", func(p *custom.Params) (normalState, custom.Step[normalState]) {
		first := normalState{p.New("mu", 0.1, lowestMean, 10), p.New("v", p.SampleVariance(), 1e-6, math.Inf(1))}
		return first, func(s normalState, day *custom.Day) normalState {
			day.Normal(s.Mean, s.Variance)
			return s
		}
	})
}

// says checks an exhibit's note and diagnostics for a phrase, and its note for length.
func says(t *testing.T, c *exhibit.Caption, phrase string) {
	t.Helper()
	text := fmt.Sprint(c.FullNote(), c.Diagnostics, c.Err(), c.Notice)
	if !strings.Contains(text, phrase) || len(strings.Fields(c.FullNote())) > 90 {
		t.Errorf("want a short note with %q, got %s", phrase, text)
	}
}

func cell(t *exhibit.Table, row, column string) exhibit.Cell { return must(t.Cell(row, column)) }

// exact suits numbers that no search is behind.
var exact = golden.Tolerance{Relative: 1e-5, Absolute: 1e-9}

// simulated is a fit at the true values, to returns drawn from it.
func simulated(f *Fit, days int, seed uint64) *Fit {
	filter, _, _ := f.start()
	drawn := must(model.Path(filter, days, forecast.Stream(seed, 0)))
	percent := series.Series{Values: drawn}.Scale(100 / f.model.Unit()).Values
	return must(f.Filter(undated(slices.Concat(f.Data.Values[:f.model.Warmup()], percent))))
}

func TestOnSimulatedDataTransformsAreUniformAndTheVaRIsRight(t *testing.T) {
	eachFamily(t, func(t *testing.T, f *Fit) {
		const samples, days = 6, 2000
		var transforms []float64
		var predictions []Prediction
		for seed := range uint64(samples) {
			s := simulated(f, days, seed)
			transforms = append(transforms, must(s.Diagnostics().Residuals()).Transform.Values...)
			predictions = append(predictions, must(f.Rolling().predict(f.model, estimation{f.Result, f.presample, 0}, inUnit(f.model, s.Data.Values), days))...)
			for i, r := range s.Data.Values[f.model.Warmup():] {
				predictions[int(seed)*days+i].Return = r
			}
		}
		s := score(predictions, 0.01)
		_, logP := forecast.Uniformity(transforms)
		t.Logf("breaches %.2f%%, loss over shortfall %.3f, p of uniformity %.2f", 100*float64(s.Breaches)/samples/days, s.ShortfallRatio, math.Exp(logP))
		near(t, "the rate of breaches", float64(s.Breaches)/samples/days, 0.01, 0.003)
		near(t, "loss over shortfall", s.ShortfallRatio, 1, 0.08)
		if logP < math.Log(0.01) {
			t.Errorf("the transforms are not uniform: p = %g", math.Exp(logP))
		}
	})
}

func TestEveryFamilyHasEveryTable(t *testing.T) {
	eachFamily(t, func(t *testing.T, f *Fit) {
		for _, table := range []*exhibit.Table{f.Table(), f.Export(), f.Forecast(3).WithPaths(1000).Table(), f.Diagnostics().Table(), estimates.SideBySide(f)} {
			if _, err := table.Render("tex"); err != nil || len(table.Rows) < 3 {
				t.Errorf("%s has %d rows: %v %s", table.Title, len(table.Rows), err, table.Notice)
			}
			says(t, &table.Caption, "Data: ")
		}
	})
}

func TestFiguresOfUndatedSimulatedDataSaySo(t *testing.T) {
	f := must(Estimate(garchjump.GARCH{}, undated(index().Values[:400])))
	for _, figure := range []*exhibit.Figure{
		f.Forecast(1).Figure(), f.Rolling().WithWindow(300).Figure(), f.Diagnostics().Figure(), f.NewsImpact().Figure(),
		must(f.Fix("mu", 0)).Against(f).Figure(), f.Profile("mu").Figure(), f.Band("variance").Figure(),
	} {
		if _, err := figure.Render("svg"); err != nil || figure.Notice != "" || !figure.Simulated {
			t.Errorf("%s: %v %s, simulated: %t", figure.Title, err, figure.Notice, figure.Simulated)
		}
	}
	if !must(f.Path("variance")).Synthetic {
		t.Error("a path of simulated data is not marked")
	}
}

// The values are those of a likelihood written apart, in Python with scipy.stats.t, and maximised by SLSQP.
func TestGJRAgreesWithScipy(t *testing.T) {
	data := must(sample.Bundled().Market())
	at := values{"mu": 0.03, "omega": 0.02, "alpha": 0.02, "gamma": 0.15, "beta": 0.88, "nu": 7}
	near(t, "the log-likelihood", must(Evaluate(garchjump.GJR{}, data, at)).LogLik, -6796.111957848, 1e-7)
	f := must(Estimate(garchjump.GJR{}, data))
	near(t, "the maximum", f.LogLik, -6779.022348, 1e-4)
	near(t, "nu", f.Params()["nu"], 7.165, 0.005)
}

func TestTheTablesOfAFit(t *testing.T) {
	// Li's model has days that only seed it, and returns in decimals.
	f := must(Evaluate(twostep.Model{}, index(), values{"mu": 0.05, "lambda": 10, "mu_z": -0.01, "sigma_z": 0.02}))
	export, density := f.Export(), must(f.Path("log_density"))
	if len(export.Rows) != f.N || export.Rows[0].Label != index().Dates[twostep.Window].String() || density.Dates[0] != index().Dates[twostep.Window] {
		t.Errorf("the export has %d rows from %s", len(export.Rows), export.Rows[0].Label)
	}
	last := export.Rows[f.N-1].Label
	near(t, "the last return", cell(export, last, "log_return_percent").Value, index().Values[index().Len()-1], 0)
	near(t, "the last log density", cell(export, last, "log_density").Value, density.Values[f.N-1], 0)
	near(t, "the sum of log densities", floats.Sum(density.Values), f.LogLik, 1e-6)
	says(t, &f.Table().Caption, "in decimals; not converged")

	tied := must(Options{Fix("mu", 0)}.Estimate(garchjump.GARCH{}, index()))
	near(t, "AIC", tied.AIC(), 6-2*tied.LogLik, 1e-9)
	near(t, "BIC", tied.BIC(), 3*math.Log(1507)-2*tied.LogLik, 1e-9)
	golden.Check(t, "estimates", tied.Table(), golden.Usual)
	golden.Check(t, "side-by-side", estimates.Layout{Stats: []string{"Log-likelihood", "AIC", "BIC", "Observations"}}.Table(tied, f), golden.Usual)
}

func TestDiagnosticsOfKnownLaws(t *testing.T) {
	f := atJumpValues(index())
	r, variance := must(f.Diagnostics().Residuals()), must(f.Path("variance")).Values
	near(t, "the first residual", r.Standardized.Values[0], (f.Data.Values[0]-must(f.Path("premium")).Values[0])/math.Sqrt(variance[0]), 1e-12)
	near(t, "an intensity residual", r.Intensity.Values[9], must(f.Path("jumps")).Values[9]-must(f.Path("intensity")).Values[9], 1e-12)
	golden.Check(t, "diagnostics", f.Diagnostics().Table(), exact)
	golden.Check(t, "diagnostics-figure", f.Diagnostics().Figure(), exact)
	golden.Check(t, "news-impact", f.NewsImpact().Figure(), exact)
	low, high := histogramLimits(20, 1900)
	near(t, "the lower rule", low, 0.804, 1e-12)
	near(t, "the upper rule", high, 1.196, 1e-12)

	// Li's curve is in percent too.
	li := must(Evaluate(twostep.Model{}, index(), values{"mu": 0.05, "lambda": 10, "mu_z": -0.01, "sigma_z": 0.02}))
	curve, typical, _ := li.NewsImpact().curve()
	if typical += twostep.Window; li.countedDay(0) != index().Dates[twostep.Window].String() {
		t.Errorf("the first day that counts is %s", li.countedDay(0))
	}
	eve := must(must(li.Filter(undated(index().Values[:typical]))).Forecast(1).Horizons())[0]
	near(t, "the curve's reach", curve[199].Return, 8*math.Sqrt(eve.Variance), 1e-9)
	next := must(li.Filter(undated(append(slices.Clone(index().Values[:typical]), curve[80].Return))))
	near(t, "a point of the curve", curve[80].Variance, must(next.Forecast(1).Horizons())[0].Variance, 1e-9)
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
