package sorts

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// FamaMacBeth regresses each period's simple excess returns, across the stocks,
// on signals known before it, and averages the coefficients. Making one does no work.
type FamaMacBeth struct {
	load    func() (*inputs, error)
	signals []Signal
	period  series.Period
	// lags is nil for regress.DefaultLags.
	lags *int
}

// NewFamaMacBeth runs a regression each month.
func NewFamaMacBeth(s *sample.Sample, signals ...Signal) *FamaMacBeth {
	return &FamaMacBeth{load: func() (*inputs, error) { return load(s) }, signals: signals, period: series.Months}
}

// Every returns the regressions of each day, week, month, quarter or year.
func (f *FamaMacBeth) Every(p series.Period) *FamaMacBeth {
	changed := *f
	changed.period = p
	return &changed
}

// WithLags returns the regressions with Newey-West errors on that many lags.
func (f *FamaMacBeth) WithLags(lags int) *FamaMacBeth {
	changed := *f
	changed.lags = &lags
	return &changed
}

// crossSections holds each period's regression.
type crossSections struct {
	*inputs
	census
	coefficients []series.Series
	r2, stocks   []float64
	collinear    int
}

func (f *FamaMacBeth) run() (*crossSections, error) {
	if len(f.signals) == 0 {
		return nil, errors.New("a Fama-MacBeth regression needs one signal or more")
	}
	in, err := f.load()
	if err != nil {
		return nil, err
	}
	holdings, err := in.holdings(f.period)
	if err != nil {
		return nil, err
	}
	out := &crossSections{inputs: in, coefficients: []series.Series{{Name: "Constant"}}}
	for i, signal := range f.signals {
		name := cmp.Or(signal.Name, fmt.Sprint("signal ", i+1))
		if slices.ContainsFunc(out.coefficients, func(s series.Series) bool { return s.Name == name }) {
			return nil, fmt.Errorf("two signals are named %s: drop one, or change its Name", name)
		}
		out.coefficients = append(out.coefficients, series.Series{Name: name})
	}
	out.census, err = in.eachSection(holdings, f.signals, func(period int, x section) { out.add(holdings[period].To, x) })
	needsValues := slices.ContainsFunc(f.signals, func(s Signal) bool { return s.needsMarketValue })
	if err = cmp.Or(err, out.lacksValues(needsValues)); err != nil {
		return nil, err
	}
	if n := len(out.r2); n < fewestPeriods {
		need := fmt.Sprintf("%d stocks whose signals are not collinear", len(f.signals)+2)
		return nil, fmt.Errorf("%w; add stocks or dates, or drop a signal", tooFewPeriods(n, f.period, need))
	}
	for k := range out.coefficients {
		out.coefficients[k].Synthetic = in.source.Simulated || out.simulated
	}
	return out, nil
}

func (out *crossSections) add(end series.Date, s section) {
	var y []float64
	x := make([][]float64, len(s.signals))
	for i, r := range s.returns {
		if !math.IsNaN(r) && !slices.ContainsFunc(s.signals, func(signal []float64) bool { return math.IsNaN(signal[i]) }) {
			y = append(y, r)
			for k, signal := range s.signals {
				x[k] = append(x[k], signal[i])
			}
		}
	}
	fit, err := regress.OLS(y, x...)
	if err != nil { // too few stocks, or collinear signals
		if errors.Is(err, regress.ErrCollinear) {
			out.collinear++
		}
		return
	}
	for k, b := range fit.Coef {
		c := &out.coefficients[k]
		c.Dates, c.Values = append(c.Dates, end), append(c.Values, b)
	}
	out.r2, out.stocks = append(out.r2, fit.R2), append(out.stocks, float64(fit.N()))
}

// Coefficients returns each period's constant and slopes, dated by its last day.
func (f *FamaMacBeth) Coefficients() ([]series.Series, error) {
	out, err := f.run()
	if err != nil {
		return nil, err
	}
	return out.coefficients, nil
}

// Column gives the mean coefficients and their Newey-West errors, as a column of a table.
func (f *FamaMacBeth) Column() (estimates.Column, error) {
	out, err := f.run()
	if err != nil {
		return estimates.Column{}, err
	}
	periods, lags := out.coefficients[0], regress.DefaultLags(len(out.r2))
	if f.lags != nil {
		lags = max(*f.lags, 0)
	}
	c := estimates.Column{Heading: "Fama-MacBeth", Span: periods.Span(), Errors: fmt.Sprintf("Newey-West with %d lags", lags)}
	for _, s := range out.coefficients {
		mean, err := regress.OLS(s.Values)
		if err != nil {
			return c, err
		}
		c.Estimates = append(c.Estimates, mle.Estimate{Name: s.Name, Value: mean.Coef[0], SE: mean.NeweyWest(lags).SE[0]})
	}
	c.Stats = []estimates.Stat{
		{Label: "Mean R^{2}", Cell: exhibit.Number(stat.Mean(slices.DeleteFunc(out.r2, math.IsNaN), nil), 3)},
		{Label: "Mean stocks", Cell: exhibit.Number(stat.Mean(out.stocks, nil), 1)},
		{Label: "Periods", Cell: exhibit.Count(periods.Len())},
	}
	for _, signal := range f.signals {
		c.Doubts = append(c.Doubts, signal.doubts...)
	}
	if out.collinear > 0 {
		text := fmt.Sprintf("%d %ss are left out, since their signals are collinear.", out.collinear, f.period)
		c.Doubts = append(c.Doubts, estimates.Doubt{Brief: fmt.Sprintf("some %ss are left out", f.period), Text: text})
	}
	c.Describe = func(caption *exhibit.Caption) {
		caption.Note("Simple excess returns in percent a %s, on signals known before it.", f.period)
		out.describe(caption, out.census, periods)
	}
	return c, nil
}

// Table gives the mean coefficients with their t-statistics.
func (f *FamaMacBeth) Table() *exhibit.Table {
	return estimates.Layout{Title: "Fama-MacBeth regressions"}.Table(f)
}

// Show displays Table.
func (f *FamaMacBeth) Show() { f.Table().Show() }
