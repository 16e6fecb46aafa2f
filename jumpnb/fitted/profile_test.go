package fitted

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

const z95 = 1.959964

// Held at μ, the normal log-likelihood falls by n/2 log(1 + (μ - mean)²/v).
func TestTheProfileOfANormalMean(t *testing.T) {
	data := part(index(), 0, 300)
	mean, v := stat.PopMeanVariance(data.Values, nil)
	f := must(Estimate(normal(-10), data))
	margin, se := math.Sqrt(v*math.Expm1(z95*z95/300)), math.Sqrt(v/300)
	intervals, table := must(f.Profile().Intervals()), f.Profile("mu").Table()
	near(t, "the lower end", intervals[0].Lower, mean-margin, 0.01*se)
	near(t, "the upper end", cell(table, "mu", "Upper").Value, mean+margin, 0.01*se)
	near(t, "the Hessian's lower end", cell(table, "mu", "Hessian lower").Value, mean-z95*se, 1e-4)
	near(t, "the Hessian's upper end", cell(table, "mu", "Hessian upper").Value, mean+z95*se, 1e-4)
	for _, end := range []float64{intervals[1].Lower, intervals[1].Upper} {
		near(t, "the ratio at an end of the variance", 300*(math.Log(end/v)+v/end-1), z95*z95, 0.02)
	}
	for _, row := range f.Profile("mu").Figure().Data().Rows[1:] {
		near(t, "a point of the figure", row.Cells[1].Value, -150*math.Log1p(math.Pow(row.Cells[0].Value-mean, 2)/v), 1e-5)
	}
	near(t, "the cutoff", f.Profile().WithLevel(0.9).cutoff(), -2.705543/2, 1e-6)
	if len(intervals[0].Values) > 14 || strings.Contains(fmt.Sprint(table.Diagnostics), "mu") {
		t.Errorf("a plain profile took %d fits, with the doubts %v", len(intervals[0].Values), table.Diagnostics)
	}
}

func TestAnEstimateOnItsBoundHasAnIntervalAndABand(t *testing.T) {
	data := part(index(), 0, 300)
	mean, v := stat.PopMeanVariance(data.Values, nil) // the mean is negative
	f := must(Estimate(normal(0), data))
	want := mean + math.Sqrt((v+mean*mean)*math.Exp(z95*z95/300)-v)
	interval := must(f.Profile("mu").Intervals())[0]
	if near(t, "the upper end", interval.Upper, want, 1e-3); interval.Lower != 0 || !interval.LowerAtBound || interval.UpperAtBound {
		t.Errorf("got %+v", interval)
	}
	if table := f.Profile("mu").Table(); cell(table, "mu", "Lower") != exhibit.Significant(0, 4).Marked("a") {
		t.Errorf("the end of the range is not marked in\n%v", table)
	}
	mirrored := must(Options{Bound("mu", -10, mean)}.Estimate(normal(-10), data)).Profile("mu").Table()
	if cell(mirrored, "mu", "Upper") != exhibit.Significant(mean, 4).Marked("a") {
		t.Errorf("the end of the range is not marked in\n%v", mirrored)
	}
	l := must(f.Band("mean").Limits())
	near(t, "the band's upper edge", l.Upper.Values[7], want, 1e-3)
	near(t, "the band's lower edge", l.Lower.Values[7], 0, 0)
	says(t, &f.Band("mean").Export().Caption, "on a bound: mu")

	// Mirrored, the band opens downward.
	data.Series = data.Scale(-1)
	l = must(must(Options{Bound("mu", -10, 0)}.Estimate(normal(-10), data)).Band("mean").Limits())
	near(t, "the mirrored lower edge", l.Lower.Values[7], -want, 1e-3)
	near(t, "the mirrored upper edge", l.Upper.Values[7], 0, 0)
}

func TestAProfileSaysWhenTheFitIsNotTheHighest(t *testing.T) {
	f := must(Estimate(normal(-10), part(index(), 0, 300)))
	result := *f.Result
	result.LogLik--
	result.Rivals = []mle.Rival{{LogLik: result.LogLik - 1.9, Values: []float64{5, 1}}, {LogLik: result.LogLik - 2, Values: []float64{7, 1}}}
	f.Result = &result
	table := f.Profile("mu").Table()
	says(t, &table.Caption, "not the highest maximum")
	if says(t, &table.Caption, "it is 5."); strings.Contains(table.String(), "it is 7.") {
		t.Error("a rejected maximum is called plausible")
	}
}

func TestAProfileStartsFromASmallStep(t *testing.T) {
	f, nan := must(Estimate(normal(0), index())), math.NaN()
	near(t, "with an error", f.stepOf(mle.Estimate{Name: "mu", SE: 0.3}), 0.3, 0)
	near(t, "with a scale", atJumpValues(index()).stepOf(mle.Estimate{Name: "rho1", SE: nan}), 0.006, 1e-12)
	near(t, "with neither", f.stepOf(mle.Estimate{Name: "other", Value: -5, SE: nan}), 0.1, 1e-12)
}

func TestAFixedPointsRatiosGetAWarning(t *testing.T) {
	f := must(Estimate(twostep.Model{Intensity: twostep.Autoregressive, Estimator: twostep.Iterated}, index()))
	says(t, &must(f.Fix("mu", 0)).Against(f).Table().Caption, "does not maximise")
}

func TestBadProfilesAndBandsAreRefused(t *testing.T) {
	f := must(Options{Fix("mu", 0)}.Estimate(garchjump.GARCH{}, index()))
	refuses(t, f.Profile("mu").Table().Err(), "is fixed")
	refuses(t, f.Profile("nu").Table().Err(), "the names are")
	refuses(t, f.Profile().WithLevel(0.05).Figure().Err(), "such as 0.95")
	refuses(t, must(f.Filter(part(index(), 0, 300))).Profile().Table().Err(), "not estimated on these returns")
	refuses(t, f.Band("premium").Figure().Err(), "choose from variance")
	refuses(t, f.Band("variance").WithLevel(95).Export().Err(), "such as 0.95")
}

func TestABandIsTheDeltaMethod(t *testing.T) {
	f := must(Estimate(garchjump.GARCH{}, index()))
	band := f.Band("variance").WithLevel(0.9)
	l, p := must(band.Limits()), f.Params()
	// The first variance is ω + (α + β)(v + (mean - μ)²).
	mean, v := stat.PopMeanVariance(f.Data.Values, nil)
	square := v + (mean-p["mu"])*(mean-p["mu"])
	gradient, variance := []float64{-2 * (p["alpha"] + p["beta"]) * (mean - p["mu"]), 1, square, square}, 0.0
	for i, row := range f.Covariance {
		variance += gradient[i] * floats.Dot(row, gradient)
	}
	near(t, "the upper edge", l.Upper.Values[0], l.Path.Values[0]+1.644854*math.Sqrt(variance), 1e-6)
	near(t, "the lower edge", l.Lower.Values[0], l.Path.Values[0]-1.644854*math.Sqrt(variance), 1e-6)
	golden.Check(t, "band", band.Export(), golden.Usual)
	golden.Check(t, "band-figure", band.Figure(), golden.Usual)
}

func TestABandKeepsToItsPathsRange(t *testing.T) {
	l := must(must(allBut("gamma0", "theta").Estimate(jumpModel, part(index(), 0, 400))).Band("jump_probability").WithLevel(0.999).Limits())
	if slices.Min(l.Lower.Values) != 0 || slices.Max(l.Upper.Values) > 1 {
		t.Errorf("a probability's band runs from %g to %g", slices.Min(l.Lower.Values), slices.Max(l.Upper.Values))
	}
}

// BenchmarkCoverage draws samples of 5,000 days from the one-component model,
// whose prices of risk are near their bounds, and fits all 16 parameters to each.
func BenchmarkCoverage(b *testing.B) {
	const samples, days = 200, 5000
	names, paths := []string{"psi_v", "psi_s", "theta"}, []string{"premium", "intensity"}
	for b.Loop() {
		covered := must(parallel.Map(samples, func(seed int) (values, error) {
			truth, hits := simulated(atJumpValues(index()), days, uint64(seed)), values{}
			f := must(EstimateFrom(jumpModel, truth.Data, jumpValues))
			for _, in := range must(f.Profile(names...).Intervals()) {
				e, _ := f.Named(in.Name)
				lower, upper := wald(e, 0.95)
				hits["profile-"+in.Name] = flag(in.Lower <= jumpValues[in.Name] && jumpValues[in.Name] <= in.Upper).Value
				hits["hessian-"+in.Name] = flag(lower <= jumpValues[in.Name] && jumpValues[in.Name] <= upper).Value
			}
			for _, name := range paths {
				l := must(f.Band(name).Limits())
				for t, v := range must(truth.Path(name)).Values {
					hits["band-"+name] += flag(l.Lower.Values[t] <= v && v <= l.Upper.Values[t]).Value / days
				}
			}
			return hits, nil
		}))
		for what := range covered[0] {
			share := stat.Mean(lists.Map(covered, func(hits values) float64 { return hits[what] }), nil)
			if b.ReportMetric(100*share, what+"-%"); share < 0.88 && !strings.HasPrefix(what, "hessian") {
				b.Errorf("%s covers %.0f%%", what, 100*share)
			}
		}
	}
}
