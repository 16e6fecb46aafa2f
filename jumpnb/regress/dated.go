package regress

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Regression is a least-squares fit of dated series, with Newey-West errors. Treat it as read-only.
type Regression struct {
	*Fit
	Inference
	// Y names the dependent variable, and Names the coefficients, "Constant" first.
	Y     string
	Names []string
	// Dates are those of the observations; in a prediction, of the predictors.
	Dates  []series.Date
	Period series.Period
	// Horizon is the number of periods predicted, or 0, and Lags that of the Newey-West errors.
	Horizon, Lags int
	// Synthetic says that one of the series rests on simulated data.
	Synthetic bool
	// Remarks say what was left out or assumed in lining the series up.
	Remarks []string

	data design
}

// design is a regression's data in consecutive periods, with NaN where a value is missing.
type design struct {
	// The dependent variable of row t is y[t] + … + y[t+span-1].
	y    []float64
	span int
	x    [][]float64
	// rows are those that have every value.
	rows []int
}

// On regresses y on a constant and the series x, in the periods that all of
// them have, lined up as by [series.Join]. Use Lag and Lead to shift them.
func On(y series.Dated, x ...series.Dated) (*Regression, error) { return regression(y, 0, x) }

// Predict regresses the sum of y over the next horizon periods on x. For y,
// give one period's log return, dated at that period's end. The Newey-West
// errors have one more lag for each period of overlap.
func Predict(y series.Dated, horizon int, x ...series.Dated) (*Regression, error) {
	if horizon < 1 {
		return nil, fmt.Errorf("a prediction needs a horizon of one period or more, not %d", horizon)
	}
	return regression(y, horizon, x)
}

func regression(y series.Dated, horizon int, x []series.Dated) (*Regression, error) {
	all, err := named(append([]series.Dated{y}, x...))
	if err != nil {
		return nil, err
	}
	r := &Regression{Y: all[0].Name, Names: []string{"Constant"}, Horizon: horizon}
	for _, s := range all[1:] {
		r.Names = append(r.Names, s.Name)
	}
	r.Synthetic = slices.ContainsFunc(all, func(s series.Series) bool { return s.Synthetic })
	joined, err := series.Join(all...)
	if err != nil {
		if slices.ContainsFunc(all, func(s series.Series) bool { return s.Len() == 0 }) {
			err = fmt.Errorf("%w: %w", ErrTooFew, err)
		}
		return nil, err
	}
	r.Period, r.Remarks, r.data = joined.Period, joined.Remarks, newDesign(joined.Columns, horizon)
	for _, row := range r.data.rows {
		r.Dates = append(r.Dates, joined.Dates[row])
	}
	if r.Fit, err = r.data.fit(r.data.rows); err != nil {
		return nil, r.explain(err, all)
	}
	if missing := r.data.rows[r.N()-1] - r.data.rows[0] + 1 - r.N(); missing > 0 {
		r.Remarks = append(r.Remarks, fmt.Sprintf("Periods and gaps left out between the first observation and the last, for want of a value: %d.", missing))
	}
	return r.WithLags(DefaultLags(r.N()) + r.data.span - 1), nil
}

// named gives each series a name, and each regressor one of its own.
func named(inputs []series.Dated) (all []series.Series, err error) {
	taken := map[string]bool{"Constant": true}
	for i, input := range inputs {
		if input == nil {
			return nil, fmt.Errorf("series %d of the regression is nil", i+1)
		}
		s := input.AsSeries()
		if i == 0 {
			s.Name = cmp.Or(s.Name, "y")
		} else {
			if s.Name = cmp.Or(s.Name, fmt.Sprint("x", i)); taken[s.Name] {
				s.Name = fmt.Sprintf("%s (%d)", s.Name, i)
			}
			taken[s.Name] = true
		}
		if t := slices.IndexFunc(s.Values, func(v float64) bool { return math.IsInf(v, 0) }); t >= 0 && t < len(s.Dates) {
			return nil, fmt.Errorf("%s is %v on %s: remove that day or mend its value", s.Name, s.Values[t], s.Dates[t])
		}
		all = append(all, s)
	}
	return all, nil
}

// explain puts names and dates into an error of OLS.
func (r *Regression) explain(err error, all []series.Series) error {
	if c, ok := errors.AsType[collinearError](err); ok {
		return fmt.Errorf("%w: %s is constant or a combination of the regressors before it; drop it", ErrCollinear, r.Names[c])
	}
	if errors.Is(err, ErrTooFew) {
		for _, s := range all {
			err = fmt.Errorf("%w; %s runs from %s", err, s.Name, s.Span())
		}
	}
	return err
}

func newDesign(columns [][]float64, horizon int) design {
	d := design{y: columns[0], span: max(horizon, 1), x: columns[1:]}
	if horizon > 0 {
		d.y = d.y[1:]
	}
	for t := 0; t <= len(d.y)-d.span; t++ {
		if !math.IsNaN(d.dependent(t)) && d.hasRegressors(t) {
			d.rows = append(d.rows, t)
		}
	}
	return d
}

func (d design) dependent(t int) float64 { return floats.Sum(d.y[t : t+d.span]) }

func (d design) hasRegressors(t int) bool {
	return !slices.ContainsFunc(d.x, func(x []float64) bool { return math.IsNaN(x[t]) })
}

func (d design) fit(rows []int) (*Fit, error) {
	y, x := make([]float64, len(rows)), make([][]float64, len(d.x))
	for i, t := range rows {
		y[i] = d.dependent(t)
	}
	for k := range x {
		x[k] = make([]float64, len(rows))
		for i, t := range rows {
			x[k][i] = d.x[k][t]
		}
	}
	return OLS(y, x...)
}

// WithLags returns the regression with Newey-West errors on that many lags. With none, they are White's.
func (r *Regression) WithLags(lags int) *Regression {
	changed := *r
	changed.Lags = max(lags, 0)
	changed.Inference = r.NeweyWest(changed.Lags)
	return &changed
}
