package fitted

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// wave is an outside variable on the trading days from the bundled index's first to well after index().
func wave() series.Series {
	x := series.Series{Name: "Wave", Dates: must(sample.Bundled().Between("", "2006").Index()).Dates}
	x.Dates = slices.Concat([]series.Date{x.Dates[0] - 4, x.Dates[0] - 1}, x.Dates)
	for i := range x.Dates {
		x.Values = append(x.Values, math.Sin(float64(i)/3))
	}
	return x
}

func alteredAfter(x series.Series, last series.Date) series.Series {
	x.Values = slices.Clone(x.Values)
	for i, d := range x.Dates {
		if d > last {
			x.Values[i] += 0.5
		}
	}
	return x
}

func withWave(x series.Series, lag int, data sample.Input) (*Fit, error) {
	return Options{InMean(x, lag), InIntensity(x, lag)}.Evaluate(jumpModel, data, overlaid(jumpValues, values{"mean_wave": 0.3, "intensity_wave": 0.8}))
}

func TestNoValueAfterTheLagChangesADaysLikelihood(t *testing.T) {
	const last = 300
	data := part(index(), 0, 400)
	for _, lag := range []int{0, 1, 2} {
		density := func(x series.Series) []float64 { return must(must(withWave(x, lag, data)).Path("log_density")).Values }
		before, after := density(wave()), density(alteredAfter(wave(), data.Dates[last]))
		if first := last + 1 + lag; !slices.Equal(before[:first], after[:first]) || before[first] == after[first] {
			t.Errorf("at lag %d, the first changed value does not first act on day %d", lag, first)
		}
	}
}

func TestOutsideCoefficientsAreRecovered(t *testing.T) {
	data := index()
	filter, _, _ := must(withWave(wave(), 1, data)).start()
	data.Values = must(model.Path(filter, data.Len(), forecast.Stream(1, 0)))
	plain := must(allBut("mu", "gamma0").Estimate(jumpModel, data))
	f := must(plain.With(InMean(wave(), 1), InIntensity(wave(), 1)))
	for name, want := range (values{"mean_wave": 0.3, "intensity_wave": 0.8}) {
		if e, _ := f.Named(name); !(math.Abs(e.Value-want) < 2.5*e.SE && e.T() > 2) {
			t.Errorf("%s is %g ± %g, want %g", name, e.Value, e.SE, want)
		}
	}
	says(t, &plain.Against(f).WithDraws(2).Table().Caption, "keep their real values")
}

func days(from string, offsets ...series.Date) []series.Date {
	first := must(series.ParseWindow(from, "")).From
	return lists.Map(offsets, func(d series.Date) series.Date { return first + d })
}

func TestTheLagCountsTradingDays(t *testing.T) {
	// The returns are on Thursday, Friday, Monday and Tuesday. A value is its day's offset.
	data := sample.Input{Series: series.Series{Dates: days("2024-01-04", 0, 1, 4, 5), Values: make([]float64, 4)}}
	for _, c := range []struct {
		offsets []series.Date
		lag     int
		want    string
	}{
		{[]series.Date{-2, -1, 0, 1, 2, 3, 4, 5, 6}, 1, "4 [-1 0 1 4 5] []"},
		{[]series.Date{-2, -1, 0, 1, 2, 3, 4, 5, 6}, 2, "4 [-2 -1 0 1 4 5] []"},
		{[]series.Date{-1, 0, 1, 4, 5}, 0, "4 [0 1 4 5] []"},
		{[]series.Date{-1, 0, 4, 5}, 1, "4 [-1 0 0 4 5] [Days on which x lacks its value at lag 1, and the one before stands in: 1.]"},
		{[]series.Date{0, 1, 4}, 1, "3 [0 1 4] [Returns left out because x does not cover them at lag 1: 1.]"},
		{[]series.Date{-1, 0, 1}, 2, "3 [-1 0 1] [Returns left out because x does not cover them at lag 2: 1.]"},
		{[]series.Date{-1, 0}, 1, "2 [-1 0] [Returns left out because x does not cover them at lag 1: 2.]"},
		{[]series.Date{-30, 0, 1, 4, 5}, 1, "3 [0 1 4 5] [Returns left out because x does not cover them at lag 1: 1.]"},
	} {
		x := series.Series{Dates: days("2024-01-04", c.offsets...), Values: lists.Map(c.offsets, func(d series.Date) float64 { return float64(d) })}
		covered, variables, err := align(data, Options{InMean(x, c.lag)})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(covered.Len(), variables[0].Values, covered.Notes); got != c.want {
			t.Errorf("%v at lag %d: got %s, want %s", c.offsets, c.lag, got, c.want)
		}
	}
}

func TestAGapIsNeverFilled(t *testing.T) {
	x := wave()
	gapped := series.Series{Name: "wave", Dates: slices.Concat(x.Dates[:100], x.Dates[110:]), Values: slices.Concat(x.Values[:100], x.Values[110:])}
	events := series.Series{Name: "wave", Dates: []series.Date{x.Dates[100], x.Dates[900]}, Values: []float64{1, 1}}
	for phrase, x := range map[string]series.Series{
		"has no value from " + (x.Dates[99] + 1).String(): gapped, "a 0 or a 1 on every trading day": events, "share no day": x.Slice(1600, 1700),
	} {
		_, err := withWave(x, 1, index())
		refuses(t, err, phrase)
	}
	_, err := withWave(x, 1, undated(index().Values))
	refuses(t, err, "no dates")
	_, err = Options{InMean(x, 1), InMean(x.Scale(2), 1)}.Estimate(jumpModel, index())
	refuses(t, err, "two outside variables are called wave")
}

func TestADummyMarksItsDays(t *testing.T) {
	f := atJumpValues(index())
	dummy := must(f.Dummy("FOMC", "2001-09-17", "2019-07-31"))
	if v, _ := dummy.At(days("2001-09-17", 0)[0]); v != 1 || floats.Sum(dummy.Values) != 1 || dummy.Len() != f.N {
		t.Errorf("the dummy sums to %g", floats.Sum(dummy.Values))
	}
	for day, phrase := range map[string]string{"2001-09-11": "next trading day, 2001-09-17", "2001-09": "not one day", "soon": "not a date"} {
		_, err := f.Dummy("FOMC", day)
		refuses(t, err, phrase)
	}
}

func TestForecastsGoAsFarAsTheVariableIsKnown(t *testing.T) {
	f := must(withWave(wave(), 2, index()))
	later := must(withWave(alteredAfter(wave(), index().Span().To), 2, index()))
	if a, b := must(f.Forecast(2).WithPaths(1000).Horizons()), must(later.Forecast(2).WithPaths(1000).Horizons()); !slices.Equal(a, b) {
		t.Errorf("values after the last return moved the forecast from %v to %v", a, b)
	}
	refuses(t, f.Forecast(3).Table().Err(), "known for 2 days")
	sameDay := must(withWave(wave(), 0, index()))
	refuses(t, sameDay.Forecast(1).Table().Err(), "use lag 1")
	refuses(t, sameDay.Rolling().Table().Err(), "use lag 1")
}

func TestTheNullIsRefittedOnTheDaysThatAVariableCovers(t *testing.T) {
	x, plain := wave().Slice(200, 1700), must(allBut("mu").Estimate(jumpModel, index()))
	x.Synthetic = true
	f := must(plain.With(InMean(x, 1)))
	tied, table := must(f.Fix("mean_wave", 0)), plain.Against(f).Table()
	near(t, "the statistic", must(plain.Against(f).Test()).Nominal.Statistic, 2*(f.LogLik-tied.LogLik), 1e-3)
	if says(t, &table.Caption, "fitted again on the 1308 returns"); !table.Simulated || plain.Table().Simulated {
		t.Error("a simulated variable must mark the exhibits that rest on it, and no others")
	}
}
