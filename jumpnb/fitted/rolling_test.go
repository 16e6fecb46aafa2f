package fitted

import (
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// eachRoller runs a test on fits whose windows are quick to fit.
func eachRoller(t *testing.T, test func(*testing.T, *Fit)) {
	for _, f := range []*Fit{
		must(Estimate(garchjump.GJR{}, index())), must(Estimate(twostep.Model{Intensity: twostep.Autoregressive}, index())),
		must(append(allBut("omega", "theta"), InIntensity(wave(), 1), InMean(wave(), 2)).Estimate(jumpModel, index())),
	} {
		t.Run(f.Model, func(t *testing.T) { test(t, f) })
	}
}

func TestLaterDataChangeNoForecast(t *testing.T) {
	eachRoller(t, func(t *testing.T, f *Fit) {
		const window, last = 1000, 1400 // the last day that is left alone lies within the second block
		changed, options := slices.Clone(f.Data.Values), f.Options()
		floats.Scale(1.5, changed[last+1:])
		changed[last+1] = -3
		for i, o := range options {
			if o.isOutside() {
				options[i].variable = alteredAfter(o.variable, f.Data.Dates[last])
			}
		}
		other := must(options.Estimate(f.base, withValues(f.Data, changed)))
		a, b := must(f.Rolling().WithWindow(window).Every(300).tracks()), must(other.Rolling().WithWindow(window).Every(300).tracks())
		for contender := range contenders {
			forecast := func(tracks [contenders]Track, day int) [5]float64 {
				p := tracks[contender].Days[day-window]
				return [5]float64{p.Mean, p.Variance, p.JumpProbability, p.VaR, p.Shortfall}
			}
			for day := window; day <= last+1; day++ {
				if forecast(a, day) != forecast(b, day) {
					t.Fatalf("day %d: %v became %v", day, forecast(a, day), forecast(b, day))
				}
			}
			if forecast(a, last+2) == forecast(b, last+2) {
				t.Error("the first changed return moved no forecast")
			}
		}
	})
}

func TestLaterDataChangeNoPath(t *testing.T) {
	eachFamily(t, func(t *testing.T, f *Fit) {
		changed := slices.Clone(f.Data.Values)
		floats.Scale(1.5, changed[1300:])
		before, after := must(f.Paths()), must(must(f.Filter(withValues(f.Data, changed))).Paths())
		for i, path := range before {
			if n := 1300 - f.model.Warmup(); !slices.Equal(path.Values[:n], after[i].Values[:n]) {
				t.Errorf("the filtered %s looks ahead", path.Name)
			}
		}
	})
}

func part(in sample.Input, from, to int) sample.Input {
	in.Series = in.Slice(from, to)
	return in
}

// Rolling's plain twin: fit the past, forecast a day, and filter on.
func TestRollingAgreesWithFittingAndForecastingByHand(t *testing.T) {
	eachRoller(t, func(t *testing.T, f *Fit) {
		const window, start, end = 1000, 300, 1300
		track, _, err := f.Rolling().WithWindow(window).Every(300).Tracks()
		if w := track.Windows[1]; err != nil || w.Start != start || w.End != end {
			t.Fatalf("%+v, %v", w, err)
		}
		if fresh := must(f.options.Estimate(f.base, part(f.Data, start, end))); track.Windows[1].Result.LogLik < fresh.LogLik {
			t.Errorf("the window ends at %v, and a fresh fit at %v", track.Windows[1].Result.LogLik, fresh.LogLik)
		}
		past := must(f.options.keep(Option.isOutside).Evaluate(f.base, part(f.Data, start, end), f.byName(track.Windows[1].Result.Values())))
		for _, day := range []int{end, end + 100} {
			eve, next := must(past.Filter(part(f.Data, start, day))), must(past.Filter(part(f.Data, start, day+1)))
			got, want := track.Days[day-window], must(eve.Forecast(1).Horizons())[0]
			near(t, "mean", got.Mean, want.Mean, 1e-9)
			near(t, "VaR", got.VaR, want.VaR, 1e-9)
			near(t, "shortfall", got.Shortfall, want.Shortfall, 1e-9)
			near(t, "variance", got.Variance, want.Variance, 1e-9)
			near(t, "log score in percent", got.LogScore, next.LogLik-eve.LogLik+math.Log(f.model.Unit()/100), 1e-8)
			if got.Date != f.Data.Dates[day] || got.Return != f.Data.Values[day] {
				t.Errorf("day %d is %v, %g", day, got.Date, got.Return)
			}
		}
	})
}

func TestTheYearsOfRollingFollowTheData(t *testing.T) {
	data := index()
	for year, want := range map[float64][]int{0: {1260, 1507}, 200: {1000, 1200, 1400, 1507}} {
		data.YearLength = year
		if got := must(must(Estimate(garchjump.GARCH{}, data)).Rolling().schedule()); !slices.Equal(got, want) {
			t.Errorf("with a year of %g days, the blocks start at %v", year, got)
		}
	}
	if got := must(must(Estimate(garchjump.GARCH{}, data)).Rolling().WithWindow(1307).schedule()); len(got) != 2 {
		t.Errorf("the last block is empty: %v", got)
	}
}

func TestTheBacktestByHand(t *testing.T) {
	rolling := must(allBut().Estimate(jumpModel, index())).Rolling().From("2004").WithLevel(0.05)
	own, _, _ := rolling.Tracks()
	gjr, b := must(rolling.GJR()), must(rolling.Backtest())
	var gains []float64
	var breaches, loss, expected float64
	for i, day := range own.Days {
		if gains = append(gains, day.LogScore-gjr.Days[i].LogScore); day.Transform < 0.05 {
			breaches, loss, expected = breaches+1, loss-day.Return, expected+day.Shortfall
		}
	}
	// Newey and West's variance of the mean, with Bartlett's weights on 5 lags.
	n, mean, longRun := float64(len(gains)), stat.Mean(gains, nil), 0.0
	for i, a := range gains {
		for j, c := range gains {
			longRun += max(1-math.Abs(float64(i-j))/6, 0) * (a - mean) * (c - mean)
		}
	}
	near(t, "the gain", b.GainOverGJR, mean, 1e-12)
	near(t, "its t", b.GainOverGJRT, mean*n/math.Sqrt(longRun), 1e-9)
	near(t, "the gain over GARCH", b.Gain, b.Model.LogScore-b.GARCH.LogScore, 1e-12)
	near(t, "loss over shortfall", b.Model.ShortfallRatio, loss/expected, 1e-12)
	near(t, "the rate of breaches", cell(rolling.Table(), "Breaches, % of days", jumpModel.Name()).Value, 100*breaches/n, 1e-12)
	golden.Check(t, "rolling", rolling.Table(), golden.Usual)
	golden.Check(t, "rolling-figure", rolling.Figure(), golden.Usual)
	golden.Check(t, "rolling-export", rolling.Export(), golden.Usual)
	says(t, &rolling.From("2005-10").Table().Caption, "With only 3.2 breaches expected")
}

func TestABadWindowKeepsTheEarlierEstimates(t *testing.T) {
	halted := slices.Clone(index().Values)
	clear(halted[600:900])
	rolling := must(Evaluate(garchjump.GARCH{}, withValues(index(), halted), garchValues)).Rolling().WithWindow(300).Every(300)
	track, _, err := rolling.Tracks()
	if err != nil {
		t.Fatal(err)
	}
	for i, w := range track.Windows {
		if bad := w.Start == 600; bad != (w.Result == nil) || bad != strings.Contains(w.Problem, "constant") {
			t.Errorf("window %d: %+v", i, w)
		}
	}
	if b := must(rolling.Backtest()); b.Days != len(halted)-300 || b.Gain != 0 {
		t.Errorf("got %+v", b)
	}
	says(t, &rolling.Table().Caption, "could not be fitted on 1 of 5 windows")
}

func TestDaysWithoutEstimatesAreNotScored(t *testing.T) {
	halted := slices.Clone(index().Values[:900])
	clear(halted[:300])
	table := must(Evaluate(garchjump.GARCH{}, undated(halted), garchValues)).Rolling().WithWindow(300).Every(300).Table()
	says(t, &table.Caption, "had no forecast: 300.")
}

// forgetful finds its maximum from its own starts only on windows of one length, and counts its fits.
type forgetful struct {
	garchjump.GARCH
	name string
	fits *atomic.Int64
}

func (f forgetful) Name() string { return f.name }

func (f forgetful) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	if f.fits.Add(1); len(starts) == 0 && len(returns) != 1100 || len(starts) > 0 && len(returns) == 1100 {
		return f.Evaluate(returns, []float64{0, 1, 0, 0})
	}
	return f.GARCH.Fit(returns, opts, starts...)
}

func TestAWindowTakesTheBetterOfAFreshAndAWarmFitAndResumes(t *testing.T) {
	m := forgetful{name: t.TempDir(), fits: new(atomic.Int64)}
	rolling := must(Estimate(garchjump.GARCH{}, index())).Rolling()
	must(rolling.track(specification{base: m}, []int{1000, 1100, 1150}, exhibit.NewProgress("", 0)))
	track := must(rolling.track(specification{base: m}, []int{1000, 1100, 1200, 1300}, exhibit.NewProgress("", 0)))
	if got := lists.Map(track.Windows, func(w Window) bool { return w.Result.Converged }); !slices.Equal(got, []bool{false, true, true}) || m.fits.Load() != 5 {
		t.Errorf("after %d fits, the windows at their maximum are %v", m.fits.Load(), got)
	}
}

// BenchmarkNoRollingVaRExplodes rolls the prudence model over the bundled index, and over the market from 1980.
func BenchmarkNoRollingVaRExplodes(b *testing.B) {
	roll := func(b *testing.B, s *sample.Sample, ceiling float64) {
		m, data := must(garchjump.Named("prudence")), must(s.Market())
		for b.Loop() {
			rolling := must(Estimate(m, data, m.Starts(data.Values)[0])).Rolling()
			tracks, backtest := must(rolling.tracks()), must(rolling.Backtest())
			var highest, multiple float64
			for i, day := range tracks[ownTrack].Days {
				highest, multiple = max(highest, day.VaR), max(multiple, day.VaR/tracks[gjrTrack].Days[i].VaR)
			}
			if warned := strings.Contains(rolling.Table().FullNote(), "three times"); !(highest < ceiling) || multiple > 3 && !warned {
				b.Errorf("the VaR reaches %.1f%%, and %.1f times GJR-t's; warned: %t", highest, multiple, warned)
			}
			for name, v := range (values{
				"highest-VaR": highest, "times-GJR": multiple, "gain-over-GARCH": backtest.Gain, "gain-over-GJR": backtest.GainOverGJR,
				"guarded-days": float64(backtest.Model.Guarded), "excessive-days": float64(backtest.Model.Excessive), "days": float64(backtest.Days),
			}) {
				b.ReportMetric(v, name)
			}
		}
	}
	b.Run("bundled", func(b *testing.B) { roll(b, sample.Bundled(), 35) })
	b.Run("recent", func(b *testing.B) { roll(b, sample.Open(testenv.Path(b, "recent")).Between("1980", ""), 100) })
}
