package fitted

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
)

// Backtest judges rolling forecasts against those of two benchmarks, the plain
// GARCH(1,1) and GJR-GARCH with t errors, on the days that all three forecast.
type Backtest struct {
	Days         int
	Model, GARCH Score
	// Gain is the model's mean log score less GARCH's, and GainT its Newey-West t-statistic (the Diebold-Mariano test).
	Gain, GainT float64
	// GJR is the second benchmark, which has fat tails and asymmetry but no jumps.
	GJR                       Score
	GainOverGJR, GainOverGJRT float64
}

// Score is one model's part of a Backtest.
type Score struct {
	// LogScore is the mean log density of the returns in percent. Higher is better.
	LogScore float64
	// Breaches counts the losses beyond the Value at Risk.
	Breaches int
	// Kupiec tests the rate of breaches, Independence is Christoffersen's test
	// that they do not cluster, and Conditional tests both.
	Kupiec, Independence, Conditional mle.Test
	// ShortfallRatio is the total loss on the days of a breach, over their total expected shortfall.
	ShortfallRatio float64
	// Guarded and Excessive count the days that Prediction marks so.
	Guarded, Excessive int
}

func (p Prediction) made() bool      { return !math.IsNaN(p.VaR) && !math.IsNaN(p.LogScore) }
func (p Prediction) breached() bool  { return p.Return < -p.VaR }
func (p Prediction) guarded() bool   { return p.Guarded }
func (p Prediction) excessive() bool { return p.Excessive }
func logScore(p Prediction) float64  { return p.LogScore }

// where lists the positions of the days that pass a test.
func where(days []Prediction, test func(Prediction) bool) (positions []int) {
	for i, day := range days {
		if test(day) {
			positions = append(positions, i)
		}
	}
	return positions
}

func score(days []Prediction, level float64) (s Score) {
	s.LogScore = stat.Mean(lists.Map(days, logScore), nil)
	days = slices.DeleteFunc(slices.Clone(days), func(p Prediction) bool { return !p.made() })
	s.Breaches, s.Kupiec, s.Independence, s.Conditional = forecast.Coverage(lists.Map(days, Prediction.breached), level)
	var loss, expected float64
	for _, day := range days {
		if day.breached() {
			loss, expected = loss-day.Return, expected+day.Shortfall
		}
	}
	s.ShortfallRatio = loss / expected
	s.Guarded, s.Excessive = len(where(days, Prediction.guarded)), len(where(days, Prediction.excessive))
	return s
}

// contest holds the tracks, and their forecasts on the days that all have.
type contest struct {
	tracks [contenders]Track
	days   [contenders][]Prediction
}

func (r Rolling) contest() (c contest, err error) {
	if c.tracks, err = r.tracks(); err != nil {
		return c, err
	}
	needed := c.tracks[:]
	if !slices.ContainsFunc(c.tracks[gjrTrack].Days, Prediction.made) {
		needed = c.tracks[:gjrTrack]
	}
	for i := range c.tracks[ownTrack].Days {
		if !slices.ContainsFunc(needed, func(t Track) bool { return !t.Days[i].made() }) {
			for j, track := range c.tracks {
				c.days[j] = append(c.days[j], track.Days[i])
			}
		}
	}
	if n := len(c.days[ownTrack]); n < 2 {
		err = unavailablef("%d days have a forecast, which is too few to judge: start earlier", n)
	}
	return c, err
}

// gains are the model's log scores less a benchmark's.
func (c contest) gains(benchmark int) []float64 {
	gains := lists.Map(c.days[ownTrack], logScore)
	floats.Sub(gains, lists.Map(c.days[benchmark], logScore))
	return gains
}

func dieboldMariano(gains []float64) (mean, t float64) {
	fit, err := regress.OLS(gains)
	if err != nil {
		return stat.Mean(gains, nil), math.NaN()
	}
	return stat.Mean(gains, nil), fit.NeweyWest(regress.DefaultLags(len(gains))).T[0]
}

func (c contest) backtest(level float64) Backtest {
	b := Backtest{Days: len(c.days[ownTrack])}
	b.Model, b.GARCH, b.GJR = score(c.days[ownTrack], level), score(c.days[garchTrack], level), score(c.days[gjrTrack], level)
	b.Gain, b.GainT = dieboldMariano(c.gains(garchTrack))
	b.GainOverGJR, b.GainOverGJRT = dieboldMariano(c.gains(gjrTrack))
	return b
}

// Backtest returns the numbers of Table.
func (r Rolling) Backtest() (Backtest, error) {
	c, err := r.contest()
	if err != nil {
		return Backtest{}, err
	}
	return c.backtest(r.level), nil
}
