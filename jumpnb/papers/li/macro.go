package li

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

const (
	neweyWestLags = 3
	// fewestMonths leaves the regression on all variables 15 degrees of freedom.
	fewestMonths = 24
	// monthEndSlack is how many days before a month's end its last quotes may be.
	monthEndSlack = 7
)

var macroIDs = []string{"PCE", "INDPRO", "CPIAUCSL", "GS10", "TB3MS", "AAA"}

// monthly holds equation 23's variables, a row for each month t.
type monthly struct {
	// now and next are the right and left premiums at the end of months t and t+1.
	now, next  [2]series.Series
	predictors []series.Series
}

// monthEnds returns the value at the end of each month that has one near enough.
func monthEnds(daily series.Series) series.Series {
	return daily.AsOf(daily.Monthly().Dates, monthEndSlack).Monthly()
}

// economy returns the growth rates and spreads, in decimals, and adds their sources to the exhibit's.
func (in *index) economy() ([]series.Series, error) {
	levels := map[string]series.Series{}
	for _, id := range macroIDs {
		input, err := in.study.sample.Macro(id)
		if err != nil {
			return nil, err
		}
		levels[id], in.others = input.Monthly(), append(in.others, input.Source)
	}
	growth := func(name, id string) series.Series {
		return series.Combine(name, levels[id], levels[id].Lag(1), func(now, before float64) float64 { return now/before - 1 })
	}
	spread := func(name, high, low string) series.Series {
		return series.Combine(name, levels[high], levels[low], func(a, b float64) float64 { return (a - b) / 100 })
	}
	return []series.Series{
		growth("PCE_{t}", "PCE"), growth("IDP_{t}", "INDPRO"), growth("CPI_{t}", "CPIAUCSL"),
		spread("TSD_{t}", "GS10", "TB3MS"), spread("CSD_{t}", "AAA", "GS10"),
	}, nil
}

func (s *Study) monthly(c *exhibit.Caption, in *index) (*monthly, error) {
	p, err := s.premiums(c, in)
	if err != nil {
		return nil, err
	}
	right, left, quoted := monthEnds(p.right.premium), monthEnds(p.left.premium), p.left.premium.Span()
	premiums := series.Align(right.Named("JP_{t}"), left.Named("JP_{t}"), right.Lead(1).Named("RJP_{t+1}"), left.Lead(1).Named("LJP_{t+1}"))
	if premiums[0].Len() < fewestMonths {
		return nil, unavailable("the option quotes cover %s, and %s too few: this table needs premiums at the ends of %d consecutive months; "+
			"add a longer panel to the sample's options folder", quoted, countMonths(quoted), fewestMonths+1)
	}
	economy, err := in.economy()
	if err != nil {
		return nil, err
	}
	state := []series.Series{monthEnds(in.annual("V_{t}", in.variances)), monthEnds(p.intensity.Named("λ_{t}"))}
	all := series.Align(slices.Concat(premiums, economy, state)...)
	if n := all[0].Len(); n < fewestMonths {
		return nil, unavailable("the macro series share %d months with the premiums, which cover %s, and this table needs %d; "+
			"give macro files for those dates", n, quoted, fewestMonths)
	}
	c.Note("RJP and LJP are the right and left premiums, at the ends of %d months from %.7s.", all[0].Len(), all[0].Dates[0])
	c.Detail("", "The months t run from %s. PCE, IDP and CPI are the month's growth in consumption, industrial production and consumer prices, "+
		"TSD is the term spread and CSD the credit spread, all in decimals. V is the annual diffusive variance and λ the daily jump intensity. "+
		"The macro series are dated by the month that they describe, not by their release.", all[0].Span())
	return &monthly{now: [2]series.Series(all[:2]), next: [2]series.Series(all[2:4]), predictors: all[4:]}, nil
}

func countMonths(w series.Window) string {
	const daysPerMonth = 30.44
	if n := int(float64(w.To-w.From)/daysPerMonth + 0.5); n > fewestMonths {
		return "their month-ends are"
	} else if n > 1 {
		return fmt.Sprint(n, " months are")
	}
	return "a month is"
}

// Table4 gives the correlations of next month's premiums and this month's predictors.
func (s *Study) Table4() *exhibit.Table {
	return s.table("Table 4. Correlations among jump risk premiums and macroeconomic variables", func(t *exhibit.Table, in *index) error {
		m, err := s.monthly(&t.Caption, in)
		if err != nil {
			return err
		}
		all := slices.Concat(m.next[:], m.predictors)
		t.Columns = []string{"Variable"}
		for i, row := range all[1:] {
			t.Columns = append(t.Columns, all[i].Name)
			cells := make([]exhibit.Cell, len(all[1:]))
			for j, column := range all[:i+1] {
				cells[j] = exhibit.Number(stat.Correlation(row.Values, column.Values, nil), 3)
			}
			t.Add(row.Name, cells...)
		}
		return nil
	})
}

// Table5 regresses next month's premiums on each predictor, and on all of them,
// with this month's premium. It marks the slopes that a few months drive.
func (s *Study) Table5() *exhibit.Table {
	return s.table("Table 5. Jump risk premiums and macroeconomic variables", func(t *exhibit.Table, in *index) error {
		m, err := s.monthly(&t.Caption, in)
		if err != nil {
			return err
		}
		t.Columns = []string{"Regression", "Constant"}
		var choices [][]series.Series
		for _, x := range m.predictors {
			t.Columns, choices = append(t.Columns, x.Name), append(choices, []series.Series{x})
		}
		t.Columns = append(t.Columns, "JP_{t}", "R^{2}")
		t.Note("JP_{t} is the panel's own. In brackets, Newey-West t-statistics on %d lags.", neweyWestLags)
		for side, panel := range []string{"A", "B"} {
			t.AddPanel(panel + ". " + m.next[side].Name)
			for i, chosen := range append(choices, m.predictors) {
				if err := m.addRegression(t, panel, fmt.Sprintf("(%d)", i+1), side, chosen); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// regression is equation 23 for the right (0) or the left (1) premium.
func (m *monthly) regression(side int, predictors []series.Series) (*regress.Regression, error) {
	var x []series.Dated
	for _, predictor := range predictors {
		x = append(x, predictor)
	}
	r, err := regress.On(m.next[side], append(x, m.now[side])...)
	if err != nil {
		return nil, err
	}
	return r.WithLags(neweyWestLags), nil
}

func (m *monthly) addRegression(t *exhibit.Table, panel, label string, side int, predictors []series.Series) error {
	headings := t.Columns[1:]
	cells := make([]exhibit.Cell, len(headings))
	r, err := m.regression(side, predictors)
	switch {
	case errors.Is(err, regress.ErrCollinear):
		t.Doubt(panel+label, "a regression is left blank", "A variable in this regression is constant, or a combination of the others.")
	case err != nil:
		return err
	default:
		for k, mark := range r.NoteInfluence(&t.Caption, panel+label) {
			cells[slices.Index(headings, r.Names[k])] = exhibit.Number(r.Coef[k], 3).WithT(r.T[k]).Marked(mark)
		}
		cells[slices.Index(headings, "R^{2}")] = exhibit.Number(r.R2, 3)
	}
	t.Add(label, cells...)
	return nil
}
