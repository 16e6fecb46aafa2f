package fitted

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func TestLaterDataChangeNoForecast(t *testing.T) {
	eachFamily(t, func(t *testing.T, f *Fit) {
		const window, last = 1000, 1300 // the last day that is left alone lies within the second block
		changed := slices.Clone(f.Data.Values)
		for i := last + 1; i < len(changed); i++ {
			changed[i] = 1.5 * changed[i]
		}
		other := must(Evaluate(f.model, withValues(f.Data, changed), f.Params()))
		other.Estimates[0].Value += 0.01 // estimates from the whole sample must not matter either
		a, garchA, errA := f.Rolling().WithWindow(window).Every(200).Tracks()
		b, garchB, errB := other.Rolling().WithWindow(window).Every(200).Tracks()
		if err := errors.Join(errA, errB); err != nil {
			t.Fatal(err)
		}
		for _, pair := range [][2][]Prediction{{a.Days, b.Days}, {garchA.Days, garchB.Days}} {
			forecast := func(track, day int) [5]float64 {
				p := pair[track][day-window]
				return [5]float64{p.Mean, p.Variance, p.JumpProbability, p.VaR, p.Shortfall}
			}
			for day := window; day <= last+1; day++ {
				if forecast(0, day) != forecast(1, day) {
					t.Fatalf("day %d: %v became %v", day, forecast(0, day), forecast(1, day))
				}
			}
			if forecast(0, last+2) == forecast(1, last+2) {
				t.Error("the first changed return moved no forecast")
			}
		}
		before, after := must(f.Paths()), must(must(f.Filter(other.Data)).Paths())
		for i, path := range before {
			if n := last + 1 - f.model.Warmup(); !slices.Equal(path.Values[:n], after[i].Values[:n]) {
				t.Errorf("the filtered %s looks ahead", path.Name)
			}
		}
	})
}

// Rolling's plain twin: fit the past, forecast a day, and filter on.
func TestRollingAgreesWithFittingAndForecastingByHand(t *testing.T) {
	eachFamily(t, func(t *testing.T, f *Fit) {
		track, _, err := f.Rolling().Tracks()
		if err != nil {
			t.Fatal(err)
		}
		upTo := func(day int) []float64 { return f.Data.Values[:day] }
		past := must(Evaluate(f.model, undated(upTo(firstWindow)), byName(f.model, track.Windows[0].Result.Values())))
		for _, day := range []int{firstWindow, firstWindow + 100} {
			eve, next := must(past.Filter(undated(upTo(day)))), must(past.Filter(undated(upTo(day+1))))
			got, want := track.Days[day-firstWindow], must(eve.Forecast(1).Horizons())[0]
			near(t, "VaR", got.VaR, want.VaR, 1e-12)
			near(t, "variance", got.Variance, want.Variance, 1e-12)
			near(t, "log score in percent", got.LogScore, next.LogLik-eve.LogLik+math.Log(f.model.Unit()/100), 1e-8)
			if got.Date != f.Data.Dates[day] || got.Return != f.Data.Values[day] {
				t.Errorf("day %d is %v, %g", day, got.Date, got.Return)
			}
		}
	})
}

func TestABadWindowKeepsTheEarlierEstimates(t *testing.T) {
	halted := slices.Clone(index().Values)
	clear(halted[600:900])
	rolling := must(Estimate(garchjump.GARCH{}, withValues(index(), halted))).Rolling().WithWindow(300).Every(300)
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
	if notes := strings.Join(rolling.Table().Notes, " "); !strings.Contains(notes, "could not be fitted on 1 of 5 windows") {
		t.Errorf("the note hides the bad window: %s", notes)
	}
}

// counted records the number of starts that each fit was given.
type counted struct {
	garchjump.GARCH
	name   string
	starts *[]int
}

func (c counted) Name() string { return c.name }

func (c counted) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	*c.starts = append(*c.starts, len(starts))
	return c.GARCH.Fit(returns, opts, starts...)
}

func TestRollingStartsWarmAndResumes(t *testing.T) {
	m := counted{name: t.TempDir(), starts: new([]int)}
	rolling := must(Estimate(garchjump.GARCH{}, index())).Rolling()
	for _, edges := range [][]int{{1000, 1100, 1150}, {1000, 1100, 1200, 1300}} {
		must(rolling.track(m, edges, exhibit.NewProgress("", 0)))
	}
	if want := []int{0, 1, 1}; !slices.Equal(*m.starts, want) {
		t.Errorf("the fits had %v starts, want %v", *m.starts, want)
	}
}
