package fitted

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

var garchValues = values{"mu": 0.05, "omega": 0.02, "alpha": 0.1, "beta": 0.85}

func TestGARCHForecastsFollowTheFormula(t *testing.T) {
	f := must(Evaluate(garchjump.GARCH{}, index(), garchValues))
	last := f.N - 1
	h := 0.02 + 0.1*math.Pow(f.Data.Values[last]-0.05, 2) + 0.85*must(f.Path("variance")).Values[last]
	horizons, total := must(f.Forecast(10).Horizons()), 0.0
	near(t, "VaR", horizons[0].VaR, 2.326347874*math.Sqrt(h)-0.05, 1e-8)
	for i, horizon := range horizons {
		total += h
		near(t, "the mean", horizon.Mean, 0.05*float64(i+1), 1e-9)
		near(t, "the variance", horizon.Variance, total, 0.01*total)
		if h = 0.02 + 0.95*h; horizon.Days != i+1 || horizon.Guarded != 0 {
			t.Errorf("got %+v", horizon)
		}
	}
}

func TestForecastExhibits(t *testing.T) {
	golden.Check(t, "forecast", atJumpValues(index()).Forecast(45).WithPaths(1000).Table(), exact)
	// Li's model is in decimals, and its forecasts in percent.
	li := must(Evaluate(twostep.Model{}, index(), values{"mu": 0.05, "lambda": 10, "mu_z": -0.01, "sigma_z": 0.02})).Forecast(3).WithPaths(1000)
	golden.Check(t, "forecast-decimals", li.Table(), exact)
	golden.Check(t, "forecast-figure", li.Figure(), exact)
	says(t, &li.WithLevel(0.05).Table().Caption, "at the 5% level")
}

// explosive has so strong a feedback that a day of several jumps multiplies the variance.
var explosive = overlaid(jumpValues, values{"alpha_aj1": 5, "alpha_a1": -4, "gamma0": 0.03, "theta": -0.5, "delta": 0.8})

func TestTheGuardHoldsRollingForecastsAndSaysSo(t *testing.T) {
	var options Options
	for name, value := range explosive {
		options = append(options, Fix(name, value))
	}
	data := must(sample.Bundled().Between("2004", "2009").Index())
	rolling := must(options.Estimate(jumpModel, part(data, 0, 700))).Rolling().From("2006-10").Every(0)
	rolling.fit.Data = data // the plain filter explodes on these, so they have no fit
	guarded, gjr, b := must(rolling.tracks())[ownTrack], must(rolling.GJR()), must(rolling.Backtest())
	plain, largest, excess := must(rolling.WithoutGuard().tracks())[ownTrack], floats.Norm(data.Values[:guarded.Windows[0].End], math.Inf(1)), 0
	for i, day := range guarded.Days {
		if day.Variance > largest*largest || plain.Days[i].Excessive != (plain.Days[i].VaR > 3*gjr.Days[i].VaR) {
			t.Fatalf("after a largest return of %g, the forecast is %+v", largest, day)
		}
		if largest = max(largest, math.Abs(day.Return)); plain.Days[i].Excessive {
			excess++
		}
	}
	first := where(guarded.Days, Prediction.guarded)[0]
	if !(plain.Days[first].Variance > guarded.Days[first].Variance) || plain.Days[first].Guarded || b.Model.Excessive >= excess {
		t.Errorf("guarded %+v, plain %+v, %d excessive days", guarded.Days[first], plain.Days[first], excess)
	}
	says(t, &rolling.Table().Caption, fmt.Sprintf("changed the forecast for %d of %d days: %v", b.Model.Guarded, b.Days, guarded.Days[first].Date))
	says(t, &rolling.WithoutGuard().Export().Caption, fmt.Sprintf("over three times GJR-t's on %d of", excess))
	says(t, &rolling.WithoutGuard().Figure().Caption, "cut off at twice")
	near(t, "the export's flag", cell(rolling.Export(), guarded.Days[first].Date.String(), "guarded").Value, 1, 0)
}

func TestAForecastSaysWhenTheGuardActs(t *testing.T) {
	calm := must(Evaluate(jumpModel, part(index(), 1000, 1507), explosive))
	ahead := calm.Forecast(10).WithPaths(4000)
	share := must(ahead.Horizons())[9].Guarded
	says(t, &ahead.Table().Caption, fmt.Sprintf("acted on %.3g%% of paths", 100*share))
	crash := must(calm.Filter(undated(append(slices.Clone(calm.Data.Values), -6)))).Forecast(1)
	guarded, plain := must(crash.Horizons())[0], must(crash.WithoutGuard().Horizons())[0]
	near(t, "the variance after a crash", guarded.Variance, 36, 0.01)
	if share == 0 || guarded.Guarded != 1 || plain.Guarded != 0 {
		t.Errorf("the guard acted on the shares %g, %g and %g", share, guarded.Guarded, plain.Guarded)
	}
	says(t, &crash.Table().Caption, fmt.Sprintf("on day 508. Without it the first day's variance would be %.4g", plain.Variance))
}

// At this maximum, the ten-day variance without the guard is 46 or 2,914 by the seed.
func TestDuPontsTenDayVarianceHardlyDependsOnTheSeed(t *testing.T) {
	data := must(sample.Open(testenv.Path(t, "sample/stocks/DD.csv")).Between("1962", "1971").Market())
	f := must(Evaluate(must(garchjump.Named("prudence")), data, values{
		"psi_v": -0.00410165, "psi_s": -2, "psi_k": 0.0823689, "rho1": 0.0521953, "rho2": -0.0181247, "omega": 0.140142,
		"alpha1": -1.86714, "alpha_a1": 0.386612, "alpha_aj1": -0.489996, "beta1": 0.10355,
		"alpha2": -4.31939, "alpha_a2": -12.53, "alpha_aj2": 4.10479, "beta2": 0.768862,
		"gamma0": 0.0295201, "gamma1": 0.976209, "gamma2": 0.334957, "theta": 0.0861114, "delta": 0.816722,
	}))
	var variances []float64
	for seed := range uint64(4) {
		variances = append(variances, must(f.Forecast(10).WithSeed(seed).Horizons())[9].Variance)
	}
	t.Log(variances)
	near(t, "the ratio of the extremes", slices.Max(variances)/slices.Min(variances), 1, 0.03)
	says(t, &f.Forecast(10).Table().Caption, "guard")
}
