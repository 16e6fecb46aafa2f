package li

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

const (
	neweyWestLags = 3
	// fewestMonths leaves the regression on all variables 15 degrees of freedom.
	fewestMonths = 24
	// monthEndSlack is how many days before a month's end its last quotes may be.
	monthEndSlack = 7
)

// monthly holds equation 23's variables, a row for each month t.
type monthly struct {
	// now and next are the right and left premiums at the end of months t and t+1.
	now, next  [2]series.Series
	predictors []series.Series
}

// monthEnds returns the value at the end of each month that has one near enough.
func monthEnds(daily series.Series) series.Series {
	return daily.AsOf(daily.Monthly().Dates, monthEndSlack)
}

// shifted dates each month-end value at the end of the month that many later.
func shifted(s series.Series, months int) series.Series {
	out := series.Series{Name: s.Name, Values: s.Values}
	for _, d := range s.Dates {
		out.Dates = append(out.Dates, d.MonthStart(months+1)-1)
	}
	return out
}

// combine applies f to two series on the dates that both have.
func combine(name string, a, b series.Series, f func(a, b float64) float64) series.Series {
	both := series.Align(a, b)
	out := series.Series{Name: name, Dates: both[0].Dates}
	for i, v := range both[0].Values {
		out.Values = append(out.Values, f(v, both[1].Values[i]))
	}
	return out
}

func (s *Study) monthly(c *exhibit.Caption, in *index) (*monthly, error) {
	p, err := s.premiums(c, in)
	if err != nil {
		return nil, err
	}
	right, left := monthEnds(p.right.premium), monthEnds(p.left.premium)
	if series.Align(right, left, shifted(right, -1), shifted(left, -1))[0].Len() < fewestMonths {
		return nil, unavailable("the option quotes cover %s, and %s too few: this table needs premiums at the ends of %d consecutive months; add a longer panel to the sample's options folder",
			p.left.premium.Span(), countMonths(p.left.premium.Span()), fewestMonths+1)
	}
	levels := map[string]series.Series{}
	for _, id := range []string{"PCE", "INDPRO", "CPIAUCSL", "GS10", "TB3MS", "AAA"} {
		input, err := s.sample.Macro(id)
		if err != nil {
			return nil, err
		}
		levels[id], in.others = input.Monthly(), append(in.others, input.Source)
	}
	growth := func(name, id string) series.Series {
		return combine(name, levels[id], shifted(levels[id], 1), func(now, before float64) float64 { return now/before - 1 })
	}
	spread := func(name, high, low string) series.Series {
		return combine(name, levels[high], levels[low], func(a, b float64) float64 { return (a - b) / 100 })
	}
	variance, intensity := monthEnds(in.dated("V_{t}", in.variances)).Scale(twostep.DaysPerYear), monthEnds(p.intensity)
	intensity.Name = "λ_{t}"
	all := series.Align(right, left, shifted(right, -1), shifted(left, -1),
		growth("PCE_{t}", "PCE"), growth("IDP_{t}", "INDPRO"), growth("CPI_{t}", "CPIAUCSL"),
		spread("TSD_{t}", "GS10", "TB3MS"), spread("CSD_{t}", "AAA", "GS10"), variance, intensity)
	if n := all[0].Len(); n < fewestMonths {
		return nil, unavailable("the macro series share %d months with the premiums, which cover %s, and this table needs %d; give macro files for those dates", n, p.left.premium.Span(), fewestMonths)
	}
	c.Note("%d months t, %s. RJP and LJP are the right and left premiums at the month's end. PCE, IDP and CPI are the month's growth in consumption, industrial production and consumer prices, TSD is the term spread and CSD the credit spread, all in decimals. V is the annual diffusive variance and λ the daily jump intensity. The macro series are dated by the month that they describe, not by their release.",
		all[0].Len(), all[0].Span())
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
		all[0].Name, all[1].Name = "RJP_{t+1}", "LJP_{t+1}"
		t.Columns = []string{"Variable"}
		for i, row := range all[1:] {
			t.Columns = append(t.Columns, all[i].Name)
			cells := make([]exhibit.Cell, len(all)-1)
			for j := range i + 1 {
				cells[j] = exhibit.Number(stat.Correlation(row.Values, all[j].Values, nil), 3)
			}
			t.Add(row.Name, cells...)
		}
		return nil
	})
}

// Table5 regresses next month's premiums on each predictor, and on all of them, with this month's premium.
func (s *Study) Table5() *exhibit.Table {
	return s.table("Table 5. Jump risk premiums and macroeconomic variables", func(t *exhibit.Table, in *index) error {
		m, err := s.monthly(&t.Caption, in)
		if err != nil {
			return err
		}
		t.Columns = []string{"Regression", "Constant"}
		var choices [][]int
		var every []int
		for i, x := range m.predictors {
			t.Columns, choices, every = append(t.Columns, x.Name), append(choices, []int{i}), append(every, i)
		}
		t.Columns = append(t.Columns, "JP_{t}", "R^{2}")
		t.Note("Least squares, with Newey-West t-statistics on %d lags in brackets. JP_{t} is the panel's own premium a month before.", neweyWestLags)
		for side, heading := range []string{"A. RJP_{t+1}", "B. LJP_{t+1}"} {
			t.AddPanel(heading)
			for i, chosen := range append(choices, every) {
				label := fmt.Sprintf("(%d)", i+1)
				cells, err := m.regression(side, chosen)
				if errors.Is(err, regress.ErrCollinear) {
					t.Note("Regression %s%s is left blank: a variable in it is constant, or a combination of the others.", heading[:1], label)
				} else if err != nil {
					return err
				}
				t.Add(label, cells...)
			}
		}
		return nil
	})
}

// regression returns a row of Table 5: the constant, every predictor, the lag and R².
func (m *monthly) regression(side int, chosen []int) ([]exhibit.Cell, error) {
	cells, columns := make([]exhibit.Cell, len(m.predictors)+3), []int{0}
	var x [][]float64
	for _, i := range chosen {
		x, columns = append(x, m.predictors[i].Values), append(columns, 1+i)
	}
	fit, err := regress.OLS(m.next[side].Values, append(x, m.now[side].Values)...)
	if err != nil {
		return cells, err
	}
	tStats := fit.NeweyWest(neweyWestLags).T
	for k, column := range append(columns, len(cells)-2) {
		cells[column] = exhibit.Number(fit.Coef[k], 3).WithT(tStats[k])
	}
	cells[len(cells)-1] = exhibit.Number(fit.R2, 3)
	return cells, nil
}
