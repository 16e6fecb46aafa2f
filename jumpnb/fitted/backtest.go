package fitted

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Backtest judges rolling forecasts against those of the plain GARCH(1,1), on the days that both forecast.
type Backtest struct {
	Days         int
	Model, GARCH Score
	// Gain is the model's mean log score less GARCH's, and GainT its Newey-West t-statistic (the Diebold-Mariano test).
	Gain, GainT float64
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
}

func (p Prediction) made() bool     { return !math.IsNaN(p.VaR) && !math.IsNaN(p.LogScore) }
func (p Prediction) breached() bool { return p.Return < -p.VaR }
func logScore(p Prediction) float64 { return p.LogScore }

func score(days []Prediction, level float64) (s Score) {
	s.LogScore = stat.Mean(lists.Map(days, logScore), nil)
	s.Breaches, s.Kupiec, s.Independence, s.Conditional = forecast.Coverage(lists.Map(days, Prediction.breached), level)
	var loss, expected float64
	for _, day := range days {
		if day.breached() {
			loss, expected = loss-day.Return, expected+day.Shortfall
		}
	}
	s.ShortfallRatio = loss / expected
	return s
}

// contest holds both tracks, and their forecasts on the days that both have.
type contest struct {
	tracks [2]Track
	days   [2][]Prediction
}

func (r Rolling) contest() (c contest, err error) {
	if c.tracks[0], c.tracks[1], err = r.Tracks(); err != nil {
		return c, err
	}
	for i, own := range c.tracks[0].Days {
		if rival := c.tracks[1].Days[i]; own.made() && rival.made() {
			c.days[0], c.days[1] = append(c.days[0], own), append(c.days[1], rival)
		}
	}
	if len(c.days[0]) < 2 {
		err = unavailable(fmt.Sprintf("%d days have a forecast, which is too few to judge: start earlier", len(c.days[0])))
	}
	return c, err
}

func (c contest) gains() []float64 {
	gains := lists.Map(c.days[0], logScore)
	floats.Sub(gains, lists.Map(c.days[1], logScore))
	return gains
}

func (c contest) backtest(level float64) Backtest {
	gains := c.gains()
	b := Backtest{len(gains), score(c.days[0], level), score(c.days[1], level), stat.Mean(gains, nil), math.NaN()}
	if mean, err := regress.OLS(gains); err == nil {
		b.GainT = mean.NeweyWest(regress.DefaultLags(b.Days)).T[0]
	}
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

// day names the return at a position, by date if it has one.
func (f *Fit) day(position int) string {
	if f.Data.Dates == nil {
		return fmt.Sprint(position + 1)
	}
	return f.Data.Dates[position].String()
}

func (r Rolling) describe(caption *exhibit.Caption, c contest) {
	window, often := "all earlier returns", "once"
	if r.window > 0 {
		window = fmt.Sprintf("the latest %d returns", r.window)
	}
	if len(c.tracks[0].Windows) > 1 {
		often = fmt.Sprintf("every %d days", r.every)
	}
	caption.Note("One-day forecasts of log returns in percent, from day %s on; estimated %s, on %s.", r.fit.day(c.tracks[0].Windows[0].End), often, window)
	for _, track := range c.tracks {
		var unconverged int
		var failed []Window
		for _, w := range track.Windows {
			if w.Problem != "" {
				failed = append(failed, w)
			} else if !w.Result.Converged {
				unconverged++
			}
		}
		if unconverged > 0 {
			caption.Note("%s did not converge on %d of %d windows, and used the best values found.", track.Model, unconverged, len(track.Windows))
		}
		if failed != nil {
			caption.Note("%s could not be fitted on %d of %d windows, and kept any earlier estimates; first for day %s: %s.",
				track.Model, len(failed), len(track.Windows), r.fit.day(failed[0].End), exhibit.Literal(strings.TrimSuffix(failed[0].Problem, ".")))
		}
	}
	if lost := len(c.tracks[0].Days) - len(c.days[0]); lost > 0 {
		caption.Note("Days that are not scored because a model had no forecast: %d.", lost)
	}
	sample.Describe(caption, r.fit.Data)
}

func testCell(t mle.Test) exhibit.Cell { return exhibit.Number(t.Statistic, 2).WithLogP(t.LogP) }

// Table compares the model with plain GARCH by log score and by the Kupiec and Christoffersen tests.
func (r Rolling) Table() *exhibit.Table {
	return exhibit.NewTable(r.fit.title("Out-of-sample forecasts"), func(t *exhibit.Table) error {
		c, err := r.contest()
		if err != nil {
			return err
		}
		b := c.backtest(r.level)
		row := func(label string, cell func(Score) exhibit.Cell) { t.Add(label, cell(b.Model), cell(b.GARCH)) }
		t.Columns = []string{"", r.fit.Model, "GARCH(1,1)"}
		row("Days", func(Score) exhibit.Cell { return exhibit.Count(b.Days) })
		row("Mean log score", func(s Score) exhibit.Cell { return exhibit.Number(s.LogScore, 4) })
		t.Add("Gain over GARCH (t)", exhibit.Number(b.Gain, 4).WithT(b.GainT), exhibit.Cell{})
		t.AddPanel(percent(r.level) + " Value at Risk")
		row("Breaches", func(s Score) exhibit.Cell { return exhibit.Count(s.Breaches) })
		row("Breaches, % of days", func(s Score) exhibit.Cell { return exhibit.Number(100*float64(s.Breaches)/float64(b.Days), 2) })
		row("Kupiec: right rate (p)", func(s Score) exhibit.Cell { return testCell(s.Kupiec) })
		row("Christoffersen: independent (p)", func(s Score) exhibit.Cell { return testCell(s.Independence) })
		row("Christoffersen: both (p)", func(s Score) exhibit.Cell { return testCell(s.Conditional) })
		row("Loss over expected shortfall", func(s Score) exhibit.Cell { return exhibit.Number(s.ShortfallRatio, 3) })
		t.Note("A higher log score is better; the t-statistic is Newey-West with %d lags. The last row is 1 if the shortfall is right on the days of a breach.", regress.DefaultLags(b.Days))
		if expected := r.level * float64(b.Days); expected < 5 {
			t.Note("With only %.1f breaches expected, the p-values are rough.", expected)
		}
		r.describe(&t.Caption, c)
		return nil
	})
}

// Figure draws the returns against the Value at Risk, and the running gain in log score over GARCH.
func (r Rolling) Figure() *exhibit.Figure {
	return exhibit.NewFigure(r.fit.title("Out-of-sample forecasts"), func(f *exhibit.Figure) error {
		c, err := r.contest()
		if err != nil {
			return err
		}
		days := c.days[0]
		panel := func(title, unit string) (*exhibit.Panel, []float64) {
			if r.fit.Data.Dates == nil {
				return f.AddPanel(title, "Forecast day", unit), floats.Span(make([]float64, len(days)), 1, float64(len(days)))
			}
			p := f.AddPanel(title, "", unit)
			return p, p.Calendar(lists.Map(days, func(p Prediction) series.Date { return p.Date }))
		}
		risk, x := panel("Returns and the "+percent(r.level)+" Value at Risk", "Percent a day")
		returns, limits := lists.Map(days, func(p Prediction) float64 { return p.Return }), lists.Map(days, func(p Prediction) float64 { return -p.VaR })
		if floor, lowest := -2*floats.Norm(returns, math.Inf(1)), slices.Min(limits); lowest < floor {
			f.Note("The Value at Risk reaches %.1f, and is cut off at twice the largest return.", -lowest)
			limits = lists.Map(limits, func(v float64) float64 { return max(v, floor) })
		}
		risk.Line("Return", x, returns).Line("Minus VaR", x, limits)
		var at, breaches []float64
		for i, day := range days {
			if day.breached() {
				at, breaches = append(at, x[i]), append(breaches, day.Return)
			}
		}
		if at != nil {
			risk.Points("Breach", at, breaches)
		}
		gain, x := panel("Running gain in log score over GARCH(1,1)", "Log density")
		gain.Line("", x, floats.CumSum(make([]float64, len(days)), c.gains())).Level(0)
		r.describe(&f.Caption, c)
		return nil
	})
}

// Export returns the model's forecasts and GARCH's, a row per day.
func (r Rolling) Export() *exhibit.Table {
	return exhibit.NewTable(r.fit.title("Daily forecasts"), func(t *exhibit.Table) error {
		c, err := r.contest()
		if err != nil {
			return err
		}
		t.Columns = []string{"date", "return", "mean", "variance", "skewness", "jump_probability", "value_at_risk", "shortfall", "log_score", "transform",
			"garch_variance", "garch_value_at_risk", "garch_shortfall", "garch_log_score"}
		for i, p := range c.tracks[0].Days {
			g := c.tracks[1].Days[i]
			t.Add(r.fit.day(c.tracks[0].Windows[0].End+i), slices.Concat(
				exhibit.Numbers(4, p.Return, p.Mean, p.Variance, p.Skewness, p.JumpProbability, p.VaR, p.Shortfall, p.LogScore, p.Transform),
				exhibit.Numbers(4, g.Variance, g.VaR, g.Shortfall, g.LogScore))...)
		}
		t.Note("Value at Risk and shortfall are losses at the %s level.", percent(r.level))
		r.describe(&t.Caption, c)
		return nil
	})
}

// Show displays Table.
func (r Rolling) Show() { r.Table().Show() }
