package xu

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// prediction regresses an asset's return over the coming months on premia known at an expiry (eq. 5.4).
type prediction struct {
	e       *monthlies
	asset   asset
	horizon int
	premia  []string
}

// predictors are the premia in percent a month. Their names have no markup.
func (p prediction) predictors() []series.Series {
	return lists.Map(p.premia, func(name string) series.Series {
		return p.e.premium(p.asset, name).Scale(1.0 / monthsPerYear).Named(exhibit.Plain(name))
	})
}

// fit returns nil if the premia are collinear.
func (p prediction) fit() (*regress.Regression, error) {
	r, err := regress.Predict(p.asset.monthly, p.horizon, lists.Map(p.predictors(), func(s series.Series) series.Dated { return s })...)
	switch needed := fewestMonths - p.horizon; {
	case errors.Is(err, regress.ErrCollinear):
		return nil, nil
	case errors.Is(err, regress.ErrTooFew), err == nil && r.N() < needed:
		role := "index"
		if p.asset.name != market {
			role = "portfolios/" + sorts[p.asset.name]
		}
		return nil, &sample.MissingError{Role: role, Reason: fmt.Sprintf("has returns for fewer than %d of the months with a premium", needed)}
	}
	return r, err
}

// The labels of the rows below the slopes.
const (
	rowR2, rowAdjusted, rowMonths = "R^{2}", "Adjusted R^{2}", "Months"
	rowJumpP, rowVolatilityP      = "p, jump part", "p, ERPV"
)

// column is the regression in the paper's units, with a p-value for each slope, and its doubts.
func (p prediction) column() (estimates.Column, error) {
	r, err := p.fit()
	if err != nil || r == nil {
		return estimates.Column{Doubts: []estimates.Doubt{{Text: "The column is blank, since its premia are collinear."}}}, err
	}
	c, err := r.Column()
	if err != nil {
		return c, err
	}
	pValues := c.Stats[len(c.Stats)-len(p.premia):]
	c.Describe, c.Errors, c.Stats = nil, "", []estimates.Stat{
		{Label: rowR2, Cell: inPercent(r.R2)}, {Label: rowAdjusted, Cell: inPercent(r.AdjR2)}, {Label: rowMonths, Cell: exhibit.Count(r.N())},
	}
	for i, x := range p.predictors() {
		if pValues[i].Label = rowJumpP; p.premia[i] == erpv {
			pValues[i].Label = rowVolatilityP
		}
		if doubt, ok := dominated(x.AsOf(r.Dates, 0)); ok {
			c.Doubts = append(c.Doubts, doubt)
		}
	}
	c.Stats = append(c.Stats, pValues...)
	return c, nil
}

// dominated reports a premium whose variance lies in a few months. They then decide its slope, significant or not.
func dominated(x series.Series) (estimates.Doubt, bool) {
	const few, most = 4, 0.8
	mean := stat.Mean(x.Values, nil)
	squares, order := x.Map(func(v float64) float64 { return math.Pow(v-mean, 2) }).Values, make([]int, x.Len())
	floats.Argsort(squares, order)
	share := floats.Sum(squares[len(squares)-few:]) / floats.Sum(squares)
	dates := lists.Map(slices.Sorted(slices.Values(order[len(order)-few:])), func(i int) string { return x.Dates[i].String() })
	text := fmt.Sprintf("%d months (%s) hold %.0f%% of the variance of %s, so they decide its slope.", few, strings.Join(dates, ", "), 100*share, x.Name)
	return estimates.Doubt{Brief: "a few months drive a slope", Text: text, Params: []string{x.Name}}, share > most
}

// addPredictions adds a column for each prediction, under the table's headings, and a row for each of the premia.
func addPredictions(t *exhibit.Table, panel string, premia []string, predictions []prediction) error {
	layout := estimates.Layout{
		Headings: lists.Map(t.Columns[1:], func(heading string) string { return strings.TrimSpace(panel + " " + heading) }),
		Rows:     []string{"Constant"}, Labels: map[string]string{},
		Stats: []string{rowR2, rowAdjusted, rowMonths, rowJumpP, rowVolatilityP}, StandardErrors: true,
		Decimals: func(name string) int {
			if name == rowJumpP || name == rowVolatilityP {
				return 3
			}
			return 2
		},
	}
	for _, name := range premia {
		layout.Rows, layout.Labels[exhibit.Plain(name)] = append(layout.Rows, exhibit.Plain(name)), name
	}
	columns, err := parallel.Map(len(predictions), func(i int) (estimates.Column, error) { return predictions[i].column() })
	if err != nil {
		return err
	}
	headings := t.Columns
	err = layout.Fill(t, estimates.Of(columns)...)
	t.Columns, t.Notes = headings, []string{
		"Log returns between third Fridays on premia a month, in sample; both and R^{2} in percent.",
		"In brackets, the paper's Newey-West standard errors.", "Judge by the bootstrap's p.",
	}
	t.Detail("", "The errors have 4(N/100)^{2/9} lags, rounded down, and one more for each month of overlap.")
	return err
}
