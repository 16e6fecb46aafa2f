package li

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study/studytest"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestImpliedTailsRecoverTheSimulatedTruth(t *testing.T) {
	tails, _, err := New(sample.Bundled()).impliedTails()
	if err != nil {
		t.Fatal(err)
	}
	for _, side := range []struct {
		impliedTail
		strike float64
	}{{tails.Right, rightStrike}, {tails.Left, leftStrike}} {
		errors := map[string][]float64{}
		for i, date := range side.Value.Dates {
			jumps, _ := sample.Bundled().TrueTails(date)
			kind := "far"
			if slices.Contains(side.Extrapolated, date) {
				kind = "extrapolated"
			} else if slices.Contains(side.Near, date) {
				kind = "near"
			}
			e := side.Value.Values[i]/jumps.TailPrice(math.Log(side.strike)) - 1
			errors[kind], errors["all"] = append(errors[kind], e), append(errors["all"], e)
		}
		for _, kind := range []string{"far", "near", "extrapolated", "all"} {
			e := study.Summarize(errors[kind])
			t.Logf("strike %g, %s: %d days, median error %.3f, deciles %.3f to %.3f", side.strike, kind, e.N, e.Median, e.Quantile(0.1), e.Quantile(0.9))
		}
		// Only far from the money is an option's price that of jumps alone. Nearer, diffusion adds to it.
		far := study.Summarize(errors["far"])
		studytest.Near(t, "median error", far.Median, 0, 0.02)
		studytest.Near(t, "lowest decile", far.Quantile(0.1), 0, 0.1)
		studytest.Near(t, "highest decile", far.Quantile(0.9), 0, 0.1)
		if far.N < 200 || !(study.Summarize(errors["near"]).Median > 0) {
			t.Errorf("strike %g: %d days are far from the money, and the others should be overstated", side.strike, far.N)
		}
	}
}

func TestRealQuotes(t *testing.T) {
	s := atGivenValues(sample.Open(testenv.Path(t, "sample")).Between("2017", ""))
	tails, _, err := s.impliedTails()
	if err != nil {
		t.Fatal(err)
	}
	for date, want := range map[series.Date]float64{series.NewDate(2019, 5, 31): 0.0145, series.NewDate(2019, 6, 28): 0.0151} {
		got, _ := tails.Left.Value.At(date)
		studytest.Near(t, "left tail on "+date.String(), got, want, 5e-5)
	}
	if f := s.Figure6(); f.Err() != nil || f.Notice != "" || f.Simulated || len(f.Panels()) != 2 {
		t.Errorf("Figure 6: error %v, notice %q", f.Err(), f.Notice)
	}
	for _, table := range []*exhibit.Table{s.Table4(), s.Table5()} {
		if !strings.Contains(table.Notice, "3 months are too few") {
			t.Errorf("%s: notice %q", table.Title, table.Notice)
		}
	}
}

func TestAPremiumIsTheImpliedTailLessTheModels(t *testing.T) {
	s := fourYears()
	daily, figure := s.Export(), s.Figure6().Data()
	tails, _, _ := s.impliedTails()
	in := studytest.Must(s.index())
	best := studytest.Must(in.runAll(new(exhibit.Caption), s.best()))[0]
	if right, left, err := s.Premiums(); err != nil || !right.Synthetic || !left.Synthetic {
		t.Fatal("the premiums are not marked as simulated:", err)
	} else {
		studytest.CheckCell(t, daily, left.Dates[9].String(), "left_premium", left.Values[9], 0)
		studytest.CheckCell(t, daily, right.Dates[9].String(), "right_premium", right.Values[9], 0)
	}
	// The first day of each series that the figure draws is the sample's 127th.
	day, date := 0, in.days.Dates[0]
	intensity := 252 * best.Intensity[day+1]
	studytest.CheckCell(t, daily, date.String(), "intensity_annual", intensity, 1e-12)
	for _, side := range []struct {
		name, panel string
		implied     series.Series
		payoff      func(z float64) float64
	}{
		{"right", "Right", tails.Right.Value, func(z float64) float64 { return max(math.Exp(z)-1.1, 0) }},
		{"left", "Left", tails.Left.Value, func(z float64) float64 { return max(0.9-math.Exp(z), 0) }},
	} {
		var physical float64
		for z := -20.0; z < 1; z += 1e-4 {
			physical += intensity * side.payoff(z) * best.jump.Density(z) * 1e-4
		}
		neutral, _ := side.implied.At(date)
		studytest.CheckCell(t, daily, date.String(), side.name+"_tail_physical", physical, 1e-4*physical)
		studytest.CheckCell(t, daily, date.String(), side.name+"_premium", neutral-physical, 1e-4*physical)
		panel := slices.IndexFunc(figure.Rows, func(r exhibit.Row) bool { return strings.HasPrefix(r.Label, side.panel) })
		drawn := figure.Rows[panel+1].Cells
		if studytest.Near(t, "Figure 6 on "+drawn[0].Text, drawn[1].Value, neutral-physical, 1e-4*physical); drawn[0].Text != date.String() {
			t.Error(drawn)
		}
	}
}

func TestEachMonthsRowHoldsThatMonthAndTheNextPremium(t *testing.T) {
	s := fourYears()
	m := studytest.Must(s.monthly(new(exhibit.Caption), studytest.Must(s.index())))
	// The sample stops in mid-December, so November is the last month with a premium at its end.
	last := m.now[1].Len() - 1
	if got := m.now[1].Dates[last]; got != series.NewDate(2010, 10, 31) {
		t.Errorf("the last month t ends on %s", got)
	}
	daily := s.Export()
	studytest.CheckCell(t, daily, "2010-10-29", "left_premium", m.now[1].Values[last], 0)
	studytest.CheckCell(t, daily, "2010-11-30", "left_premium", m.next[1].Values[last], 0)
	studytest.CheckCell(t, daily, "2010-11-30", "right_premium", m.next[0].Values[last], 0)
	studytest.CheckCell(t, daily, "2010-10-29", "diffusive_variance_annual", m.predictors[5].Values[last], 1e-15)
	studytest.CheckCell(t, daily, "2010-10-29", "intensity_annual", 252*m.predictors[6].Values[last], 1e-12)
	level := func(id string, month time.Month) float64 {
		v, _ := studytest.Must(s.sample.Macro(id)).At(series.NewDate(2010, month, 1))
		return v
	}
	for i, want := range []float64{
		level("PCE", 10)/level("PCE", 9) - 1, level("INDPRO", 10)/level("INDPRO", 9) - 1, level("CPIAUCSL", 10)/level("CPIAUCSL", 9) - 1,
		0.01 * (level("GS10", 10) - level("TB3MS", 10)), 0.01 * (level("AAA", 10) - level("GS10", 10)),
	} {
		studytest.Near(t, m.predictors[i].Name, m.predictors[i].Values[last], want, 1e-15)
	}
}

func TestTables4And5AreTheMonthsCorrelationsAndRegressions(t *testing.T) {
	s := fourYears()
	m := studytest.Must(s.monthly(new(exhibit.Caption), studytest.Must(s.index())))
	correlations, spread := s.Table4(), m.predictors[4].Values
	studytest.CheckCell(t, correlations, "CSD_t", "LJP_t+1", stat.Correlation(spread, m.next[1].Values, nil), 1e-12)
	studytest.CheckCell(t, correlations, "λ_t", "CSD_t", stat.Correlation(spread, m.predictors[6].Values, nil), 1e-12)

	table := s.Table5()
	for side, rows := range [][]exhibit.Row{table.Rows[1:9], table.Rows[10:]} {
		fit := studytest.Must(regress.OLS(m.next[side].Values, spread, m.now[side].Values))
		row := rows[4]
		for k, column := range []int{0, 5, 8} {
			studytest.Near(t, "a coefficient", row.Cells[column].Value, fit.Coef[k], 1e-12)
			studytest.Near(t, "its t", row.Cells[column].Second, fit.NeweyWest(3).T[k], 1e-12)
		}
		if studytest.Near(t, "R²", row.Cells[9].Value, fit.R2, 1e-12); row.Label != "(5)" || slices.Contains(rows[7].Cells, exhibit.Cell{}) {
			t.Error(table)
		}
	}
}

func TestTable5MarksASlopeThatOneMonthDrives(t *testing.T) {
	s := fourYears()
	m := studytest.Must(s.monthly(new(exhibit.Caption), studytest.Must(s.index())))
	m.predictors[0].Values[20], m.next[1].Values[20] = -0.5, 50
	table := &exhibit.Table{Columns: []string{"", "Constant", "PCE_{t}", "JP_{t}", "R^{2}"}}
	if err := m.addRegression(table, "B", "(1)", 1, m.predictors[:1]); err != nil {
		t.Fatal(err)
	}
	slope := table.Rows[0].Cells[1]
	if text := fmt.Sprint(table.Diagnostics); !strings.Contains(text, m.now[1].Dates[20].String()) || slope != exhibit.Number(slope.Value, 3).WithT(slope.Second).Marked("a") {
		t.Error(table)
	}
}

func TestTooFewMonthsAreCounted(t *testing.T) {
	for days, want := range map[series.Date]string{40: "a month is", 50: "2 months are", 730: "24 months are", 760: "their month-ends are"} {
		if got := countMonths(series.Window{From: 100, To: 100 + days}); got != want {
			t.Errorf("%d days: %s", days, got)
		}
	}
}

func TestTheNoteCountsTheDaysNearTheMoney(t *testing.T) {
	var tails impliedTails
	var c exhibit.Caption
	tails.Left.Value.Values, tails.Left.Near, tails.Right.Near = make([]float64, 8), make([]series.Date, 2), make([]series.Date, 2)
	if tails.note(&c); !strings.Contains(fmt.Sprint(c.Diagnostics), "On 25% of days on the right and 25% on the left") {
		t.Error(c.Diagnostics)
	}
}

func TestNearestExpiry(t *testing.T) {
	day, friday, nan := series.NewDate(2019, 6, 3), series.NewDate(2019, 6, 21), math.NaN()
	got := nearest([]reading{
		{day, friday - 1, "SPXW", [2]float64{1, 1}, [2]bool{true, true}, [2]bool{}},
		{day, friday, "SPX", [2]float64{2, 2}, [2]bool{false, true}, [2]bool{}},
		{day, friday, "SPXW", [2]float64{3, 3}, [2]bool{true, true}, [2]bool{}},
		{day + 1, friday, "SPX", [2]float64{nan, nan}, [2]bool{}, [2]bool{}},
		{day + 2, friday, "SPX", [2]float64{nan, nan}, [2]bool{}, [2]bool{}},
		{day + 2, friday, "SPXW", [2]float64{4, 4}, [2]bool{true, true}, [2]bool{}},
	}, true)
	if !slices.Equal(got.Left.Value.Values, []float64{2, 4}) || got.Dropped != 1 || !slices.Equal(got.Right.Extrapolated, []series.Date{day}) {
		t.Errorf("%+v", got)
	}
}

func TestAnExpiryIsStandardNearTheThirdFriday(t *testing.T) {
	friday := series.NewDate(2019, 4, 19)
	if offStandard(friday) != 0 || offStandard(friday-1) != 1 || offStandard(friday+7) != 7 {
		t.Error(offStandard(friday), offStandard(friday-1), offStandard(friday+7))
	}
}

func TestAShortPanelOfQuotesSaysHowManyMonthsItNeeds(t *testing.T) {
	s := fourYears()
	s.quotes = s.sample.Between("2009-01", "2010-06")
	if notice := s.Table5().Notice; !strings.Contains(notice, "18 months are too few") || !strings.Contains(notice, "25 consecutive") {
		t.Error(notice)
	}
}
