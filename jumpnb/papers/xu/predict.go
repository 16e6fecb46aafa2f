package xu

import (
	"cmp"
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
)

// addOneMonth adds a panel of the six one-month regressions of Tables 5.4 and 5.5.
func addOneMonth(t *exhibit.Table, heading string, e *monthlies, a asset) error {
	t.Columns = []string{"", "(1)", "(2)", "(3)", "(4)", "(5)", "(6)"}
	t.AddPanel(heading)
	choices := [][]string{{erpj}, {erpjDeep}, {erpj, erpv}, {erpjDeep, erpv}, {vrpJump}, {erpv, vrpJump}}
	predictions := lists.Map(choices, func(premia []string) prediction { return prediction{e, a, 1, premia} })
	return addPredictions(t, heading[:1], []string{erpj, erpjDeep, erpv, vrpJump}, predictions)
}

// Table5_4 predicts the market's next month by the premia and by their two benchmarks.
func (s *Study) Table5_4() *exhibit.Table {
	return s.table("Table 5.4. One-month prediction of the market's return", needVIX, fewestMonths, func(t *exhibit.Table, e *monthlies) error {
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
	return s.table("Table 5.5. One-month prediction of the portfolios' returns", needVIX, fewestMonths, func(t *exhibit.Table, e *monthlies) error {
		assets, err := e.assets(portfolios...)
		for i := 0; err == nil && i < len(assets); i++ {
			err = addOneMonth(t, fmt.Sprintf("%c. %s", 'A'+i, assets[i].name), e, assets[i])
		}
		return err
	})
}

func (s *Study) horizonTable(horizon int) *exhibit.Table {
	return s.table(fmt.Sprintf("Table E.%[1]d. Prediction of %[1]d-month returns", horizon), needVIX, fewestMonths, func(t *exhibit.Table, e *monthlies) error {
		assets, err := e.assets(append([]string{market}, portfolios...)...)
		if err != nil {
			return err
		}
		t.Columns = []string{""}
		var predictions []prediction
		for _, a := range assets {
			t.Columns = append(t.Columns, a.name+" (1)", a.name+" (2)")
			predictions = append(predictions, prediction{e, a, horizon, []string{erpjDeepDown, erpv}}, prediction{e, a, horizon, []string{erpjDeep, erpv}})
		}
		return addPredictions(t, "", []string{erpjDeep, erpjDeepDown, erpv}, predictions)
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
	return s.figure("Figure 5.6. Prediction of the market's return, by horizon", needVIX, fewestMonths, func(f *exhibit.Figure, e *monthlies) error {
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
	return s.figure("Figure 5.7. Prediction of the portfolios' returns, by horizon", needVIX, fewestMonths, func(f *exhibit.Figure, e *monthlies) error {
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
