package fitted

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

var contenderNames = [contenders]string{garchTrack: "GARCH(1,1)", gjrTrack: "GJR-t"}

// first is the position of the first return that is forecast.
func (c contest) first() int { return c.tracks[ownTrack].Windows[0].End }

func (r Rolling) describe(caption *exhibit.Caption, c contest) {
	window, often := "all earlier returns", "once"
	if r.window > 0 {
		window = fmt.Sprintf("the latest %d returns", r.window)
	}
	if len(c.tracks[ownTrack].Windows) > 1 {
		often = fmt.Sprintf("every %d days", r.every)
	}
	caption.Note("One-day forecasts of log returns in percent, from day %s on; estimated %s, on %s.", r.fit.day(c.first()), often, window)
	caption.Detail("", "GJR-t is GJR-GARCH(1,1) with Student-t errors: it has fat tails and asymmetry, but no jumps.")
	for _, track := range c.tracks {
		r.noteWindows(caption, track)
		r.noteExplosions(caption, track)
	}
	if lost := len(c.tracks[ownTrack].Days) - len(c.days[ownTrack]); lost > 0 {
		caption.Doubt("", "some days are not scored", "Days that are not scored because a model had no forecast: %d.", lost)
	}
	if r.unguarded {
		caption.Detail("", "The guard against explosion is off.")
	}
	r.fit.options.Describe(caption)
	sample.Describe(caption, r.fit.Data)
}

func (r Rolling) noteWindows(caption *exhibit.Caption, track Track) {
	var unconverged int
	var failed []Window
	for _, w := range track.Windows {
		if w.Problem != "" {
			failed = append(failed, w)
		} else if !w.Result.Converged {
			unconverged++
		}
	}
	name := exhibit.Literal(track.Model)
	if unconverged > 0 {
		caption.Doubt(name, "some windows did not converge",
			"The search did not converge on %d of %d windows, and the best values found were used.", unconverged, len(track.Windows))
	}
	if failed != nil {
		caption.Doubt(name, "some windows could not be fitted",
			"The model could not be fitted on %d of %d windows, and kept any earlier estimates; first for day %s: %s.",
			len(failed), len(track.Windows), r.fit.day(failed[0].End), exhibit.Literal(strings.TrimSuffix(failed[0].Problem, ".")))
	}
}

// noteExplosions says when the guard acted, and when a Value at Risk was excessive all the same.
func (r Rolling) noteExplosions(caption *exhibit.Caption, track Track) {
	name := exhibit.Literal(track.Model)
	listed := func(positions []int) string {
		const most = 5
		days := lists.Map(positions[:min(len(positions), most)], func(i int) string { return r.fit.day(track.Windows[0].End + i) })
		if len(positions) > most {
			days = append(days, "and others that Export marks")
		}
		return fmt.Sprintf("%d of %d days: %s", len(positions), len(track.Days), strings.Join(days, ", "))
	}
	if days := where(track.Days, Prediction.guarded); days != nil {
		caption.Doubt(name, "the guard against explosion acted", "The guard changed the forecast for %s. %s", listed(days), guardRule)
	}
	if days := where(track.Days, Prediction.excessive); days != nil {
		caption.Doubt(name, "VaR over three times GJR-t's on some days", "The Value at Risk is over three times GJR-t's on %s.", listed(days))
	}
}

func testCell(t mle.Test) exhibit.Cell { return exhibit.Number(t.Statistic, 2).WithLogP(t.LogP) }

// percentOf is a count as a percentage of a total.
func percentOf(count, total int) float64 { return 100 * float64(count) / float64(total) }

// Table compares the model with the benchmarks by log score and by the Kupiec and Christoffersen tests.
func (r Rolling) Table() *exhibit.Table {
	return exhibit.NewTable(r.fit.title("Out-of-sample forecasts"), func(t *exhibit.Table) error {
		c, err := r.contest()
		if err != nil {
			return err
		}
		b := c.backtest(r.level)
		row := func(label string, cell func(Score) exhibit.Cell) {
			t.Add(label, lists.Map([]Score{b.Model, b.GARCH, b.GJR}, func(s Score) exhibit.Cell {
				if math.IsNaN(s.LogScore) {
					return exhibit.Number(s.LogScore, 0)
				}
				return cell(s)
			})...)
		}
		t.Columns = []string{"", exhibit.Literal(r.fit.Model), contenderNames[garchTrack], contenderNames[gjrTrack]}
		row("Days", func(Score) exhibit.Cell { return exhibit.Count(b.Days) })
		row("Mean log score", func(s Score) exhibit.Cell { return exhibit.Number(s.LogScore, 4) })
		t.Add("Gain over GARCH (t)", exhibit.Number(b.Gain, 4).WithT(b.GainT), exhibit.Cell{}, exhibit.Cell{})
		t.Add("Gain over GJR-t (t)", exhibit.Number(b.GainOverGJR, 4).WithT(b.GainOverGJRT), exhibit.Cell{}, exhibit.Cell{})
		t.AddPanel(percent(r.level) + " Value at Risk")
		row("Breaches", func(s Score) exhibit.Cell { return exhibit.Count(s.Breaches) })
		row("Breaches, % of days", func(s Score) exhibit.Cell { return exhibit.Number(percentOf(s.Breaches, b.Days), 2) })
		row("Kupiec: right rate (p)", func(s Score) exhibit.Cell { return testCell(s.Kupiec) })
		row("Christoffersen: independent (p)", func(s Score) exhibit.Cell { return testCell(s.Independence) })
		row("Christoffersen: both (p)", func(s Score) exhibit.Cell { return testCell(s.Conditional) })
		row("Loss over expected shortfall", func(s Score) exhibit.Cell { return exhibit.Number(s.ShortfallRatio, 3) })
		t.Note("A higher log score is better.")
		t.Detail("", "A gain's t-statistic is Newey-West with %d lags.", regress.DefaultLags(b.Days))
		t.Detail("", "Loss over expected shortfall is 1 if the shortfall is right on the days of a breach.")
		if expected := r.level * float64(b.Days); expected < 5 {
			t.Doubt("", "too few days for the p-values", "With only %.1f breaches expected, the p-values are rough.", expected)
		}
		r.describe(&t.Caption, c)
		return nil
	})
}

// Figure draws the returns against the Value at Risk, and the running gain in log score over each benchmark.
func (r Rolling) Figure() *exhibit.Figure {
	return exhibit.NewFigure(r.fit.title("Out-of-sample forecasts"), func(f *exhibit.Figure) error {
		c, err := r.contest()
		if err != nil {
			return err
		}
		days := c.days[ownTrack]
		var dates []series.Date
		if r.fit.Data.Dates != nil {
			dates = lists.Map(days, func(p Prediction) series.Date { return p.Date })
		}
		risk, x := dailyPanel(f, "Returns and the "+percent(r.level)+" Value at Risk", "Percent a day", dates, len(days))
		returns := lists.Map(days, func(p Prediction) float64 { return p.Return })
		limits := lists.Map(days, func(p Prediction) float64 { return -p.VaR })
		if floor, lowest := -2*floats.Norm(returns, math.Inf(1)), slices.Min(limits); lowest < floor {
			f.Doubt("", "the VaR line is cut off", "The Value at Risk reaches %.1f, and is cut off at twice the largest return.", -lowest)
			limits = lists.Map(limits, func(v float64) float64 { return max(v, floor) })
		}
		risk.Line("Return", x, returns).Line("Minus VaR", x, limits)
		if breaches := where(days, Prediction.breached); breaches != nil {
			risk.Points("Breach", lists.Map(breaches, func(i int) float64 { return x[i] }), lists.Map(breaches, func(i int) float64 { return returns[i] }))
		}
		gain, x := dailyPanel(f, "Running gain in log score", "Log density", dates, len(days))
		for _, benchmark := range []int{garchTrack, gjrTrack} {
			gain.Line("Over "+contenderNames[benchmark], x, floats.CumSum(make([]float64, len(days)), c.gains(benchmark)))
		}
		gain.Level(0)
		r.describe(&f.Caption, c)
		return nil
	})
}

// dailyPanel adds a panel of n days, and returns their places on its axis: their dates or, with none, their numbers.
func dailyPanel(f *exhibit.Figure, title, unit string, dates []series.Date, n int) (*exhibit.Panel, []float64) {
	if dates == nil {
		return f.AddPanel(title, "Day", unit), floats.Span(make([]float64, n), 1, float64(n))
	}
	p := f.AddPanel(title, "", unit)
	return p, p.Calendar(dates)
}

func flag(set bool) exhibit.Cell {
	if set {
		return exhibit.Count(1)
	}
	return exhibit.Count(0)
}

// Export returns the model's forecasts and the benchmarks', a row per day.
func (r Rolling) Export() *exhibit.Table {
	return exhibit.NewTable(r.fit.title("Daily forecasts"), func(t *exhibit.Table) error {
		c, err := r.contest()
		if err != nil {
			return err
		}
		t.Columns = []string{
			"date", "return", "mean", "variance", "skewness", "jump_probability", "value_at_risk", "shortfall", "log_score", "transform",
			"garch_variance", "garch_value_at_risk", "garch_shortfall", "garch_log_score",
			"gjr_variance", "gjr_value_at_risk", "gjr_shortfall", "gjr_log_score", "guarded", "excessive",
		}
		for i, p := range c.tracks[ownTrack].Days {
			cells := exhibit.Numbers(4, p.Return, p.Mean, p.Variance, p.Skewness, p.JumpProbability, p.VaR, p.Shortfall, p.LogScore, p.Transform)
			for _, benchmark := range c.tracks[garchTrack:] {
				b := benchmark.Days[i]
				cells = append(cells, exhibit.Numbers(4, b.Variance, b.VaR, b.Shortfall, b.LogScore)...)
			}
			t.Add(r.fit.day(c.first()+i), append(cells, flag(p.Guarded), flag(p.Excessive))...)
		}
		t.Note("Value at Risk and shortfall are losses at the %s level.", percent(r.level))
		r.describe(&t.Caption, c)
		return nil
	})
}

// Show displays Table.
func (r Rolling) Show() { r.Table().Show() }
