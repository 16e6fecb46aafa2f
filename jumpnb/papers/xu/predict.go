package xu

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// prediction regresses an asset's return over the coming months on premia known at an expiry (eq. 5.4).
type prediction struct {
	e       *estimates
	asset   asset
	horizon int
	premia  []string
}

// fit returns nil if the premia are collinear.
func (p prediction) fit() (*regress.Fit, error) {
	premia := lists.Map(p.premia, func(name string) series.Series { return p.e.premium(p.asset, name) })
	var y []float64
	x := make([][]float64, len(premia))
	for i, expiry := range p.e.expiries() {
		r, row := ahead(p.asset.daily, expiry, p.horizon), lists.Map(premia, func(s series.Series) float64 { return s.Values[i] / 12 })
		if !math.IsNaN(r + floats.Sum(row)) {
			y = append(y, r)
			for k, v := range row {
				x[k] = append(x[k], v)
			}
		}
	}
	if len(y) < fewestMonths-p.horizon {
		role := map[bool]string{true: "index", false: "portfolios/" + sorts[p.asset.name]}[p.asset.name == market]
		return nil, &sample.MissingError{Role: role, Reason: fmt.Sprintf("has returns for only %d of the months with a premium, and this needs %d", len(y), fewestMonths-p.horizon)}
	}
	fit, err := regress.OLS(y, x...)
	if errors.Is(err, regress.ErrCollinear) {
		return nil, nil
	}
	return fit, err
}

const predictionNote = "Log returns between third Fridays on premia a month, both in percent, in sample. In brackets, Newey-West errors on 4(N/100)^{2/9} lags, rounded down, and one more for each month of overlap. R^{2} is in percent."

// addPredictions adds a column for each prediction, and a row for each of the premia.
func addPredictions(t *exhibit.Table, premia []string, predictions []prediction) error {
	labels := slices.Concat([]string{"Constant"}, premia, []string{"R^{2}", "Adjusted R^{2}", "Months"})
	rows := lists.Map(labels, func(string) []exhibit.Cell { return make([]exhibit.Cell, len(predictions)) })
	for column, p := range predictions {
		fit, err := p.fit()
		if err != nil {
			return err
		} else if fit == nil {
			t.Note("Column %s is blank, since its premia are collinear.", t.Columns[column+1])
			continue
		}
		se := fit.NeweyWest(regress.DefaultLags(fit.N()) + p.horizon - 1).SE
		for k, name := range append([]string{"Constant"}, p.premia...) {
			rows[slices.Index(labels, name)][column] = exhibit.Number(fit.Coef[k], 2).WithSE(se[k])
		}
		last := rows[len(rows)-3:]
		last[0][column], last[1][column], last[2][column] = exhibit.Number(100*fit.R2, 2), exhibit.Number(100*fit.AdjR2, 2), exhibit.Count(fit.N())
	}
	for i, label := range labels {
		t.Add(label, rows[i]...)
	}
	return nil
}

// addOneMonth adds a panel of the six one-month regressions of Tables 5.4 and 5.5.
func addOneMonth(t *exhibit.Table, heading string, e *estimates, a asset) error {
	t.Columns, t.Notes = []string{"", "(1)", "(2)", "(3)", "(4)", "(5)", "(6)"}, append([]string{predictionNote}, t.Notes[min(len(t.Notes), 1):]...)
	t.AddPanel(heading)
	return addPredictions(t, []string{erpj, erpjDeep, erpv, vrpJump}, lists.Map([][]string{{erpj}, {erpjDeep}, {erpj, erpv}, {erpjDeep, erpv}, {vrpJump}, {erpv, vrpJump}},
		func(premia []string) prediction { return prediction{e, a, 1, premia} }))
}

// Table5_4 predicts the market's next month by the premia and by their two benchmarks.
func (s *Study) Table5_4() *exhibit.Table {
	return s.table("Table 5.4. One-month prediction of the market's return", needVIX, fewestMonths, func(t *exhibit.Table, e *estimates) error {
		assets, err := e.assets(market)
		if err != nil {
			return err
		}
		variants, err := e.benchmarks()
		for i, heading := range []string{"A. ERP: shifting shapes", "B. ERP*: shapes and γ pooled over the sample", "C. ERP**: pooled shapes, and φ = 0"} {
			if err == nil {
				err = addOneMonth(t, heading, variants[i], assets[0])
			}
		}
		return err
	})
}

// Table5_5 predicts the portfolios' next month by their own premia.
func (s *Study) Table5_5() *exhibit.Table {
	return s.table("Table 5.5. One-month prediction of the portfolios' returns", needVIX, fewestMonths, func(t *exhibit.Table, e *estimates) error {
		assets, err := e.assets(portfolios...)
		for i := 0; err == nil && i < len(assets); i++ {
			err = addOneMonth(t, fmt.Sprintf("%c. %s", 'A'+i, assets[i].name), e, assets[i])
		}
		return err
	})
}

func (s *Study) horizonTable(horizon int) *exhibit.Table {
	return s.table(fmt.Sprintf("Table E.%[1]d. Prediction of %[1]d-month returns", horizon), needVIX, fewestMonths, func(t *exhibit.Table, e *estimates) error {
		assets, err := e.assets(append([]string{market}, portfolios...)...)
		if err != nil {
			return err
		}
		t.Columns, t.Notes = []string{""}, []string{predictionNote}
		var predictions []prediction
		for _, a := range assets {
			t.Columns = append(t.Columns, a.name+" (1)", a.name+" (2)")
			predictions = append(predictions, prediction{e, a, horizon, []string{erpjDeepDown, erpv}}, prediction{e, a, horizon, []string{erpjDeep, erpv}})
		}
		return addPredictions(t, []string{erpjDeep, erpjDeepDown, erpv}, predictions)
	})
}

// TableE1 predicts returns over one month.
func (s *Study) TableE1() *exhibit.Table { return s.horizonTable(1) }

// TableE2 predicts returns over two months.
func (s *Study) TableE2() *exhibit.Table { return s.horizonTable(2) }

// TableE3 predicts returns over three months.
func (s *Study) TableE3() *exhibit.Table { return s.horizonTable(3) }

// TableE4 predicts returns over four months.
func (s *Study) TableE4() *exhibit.Table { return s.horizonTable(4) }

// TableE5 predicts returns over five months.
func (s *Study) TableE5() *exhibit.Table { return s.horizonTable(5) }

// TableE6 predicts returns over six months.
func (s *Study) TableE6() *exhibit.Table { return s.horizonTable(6) }

// addHorizons draws R² at one to six months.
func addHorizons(panel *exhibit.Panel, name string, p prediction) error {
	var horizons, r2 []float64
	for p.horizon = 1; p.horizon <= 6; p.horizon++ {
		fit, err := p.fit()
		if err != nil {
			return err
		} else if fit != nil {
			horizons, r2 = append(horizons, float64(p.horizon)), append(r2, 100*fit.R2)
		}
	}
	panel.Line(name, horizons, r2)
	return nil
}

const horizonNote = "In-sample regressions of overlapping returns, whose R^{2} tends to rise with the horizon even when nothing is predictable."

// Figure5_6 shows the R² of the market's return by horizon.
func (s *Study) Figure5_6() *exhibit.Figure {
	return s.figure("Figure 5.6. Prediction of the market's return, by horizon", needVIX, fewestMonths, func(f *exhibit.Figure, e *estimates) error {
		assets, err := e.assets(market)
		if err != nil {
			return err
		}
		variants, err := e.benchmarks()
		if err != nil {
			return err
		}
		panel, premia := f.AddPanel("", "Horizon (months)", "R^{2} (%)"), []string{erpjDeep, erpv}
		f.Notes = []string{horizonNote}
		return cmp.Or(addHorizons(panel, "ERPJ(VIX) and ERPV", prediction{e: e, asset: assets[0], premia: premia}),
			addHorizons(panel, "The same with pooled shapes and φ = 0", prediction{e: variants[2], asset: assets[0], premia: premia}))
	})
}

// Figure5_7 shows the R² of the portfolios' returns by horizon.
func (s *Study) Figure5_7() *exhibit.Figure {
	return s.figure("Figure 5.7. Prediction of the portfolios' returns, by horizon", needVIX, fewestMonths, func(f *exhibit.Figure, e *estimates) error {
		assets, err := e.assets(portfolios...)
		f.Notes = []string{horizonNote}
		for _, a := range assets {
			panel := f.AddPanel(a.name, "Horizon (months)", "R^{2} (%)")
			for _, jump := range []string{erpjDeep, erpj} {
				err = cmp.Or(err, addHorizons(panel, jump+" and ERPV", prediction{e: e, asset: a, premia: []string{jump, erpv}}))
			}
		}
		return err
	})
}
