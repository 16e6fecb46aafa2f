package xu

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// crisis is short, and has enough months for every exhibit and enough jumps for the betas.
func crisis() *Study { return New(sample.Bundled().Between("2006", "2010")) }

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g within %g", name, got, want, tolerance)
	}
}

func captionOf(e exhibit.Exhibit) *exhibit.Caption {
	if table, ok := e.(*exhibit.Table); ok {
		return &table.Caption
	}
	return &e.(*exhibit.Figure).Caption
}

func TestEveryExhibitHasItsReviewedNumbers(t *testing.T) {
	for _, entry := range crisis().Exhibits() {
		if entry.Name == "methods" {
			continue // see TestMethods
		}
		made := entry.Make()
		c := captionOf(made)
		if words := len(strings.Fields(c.FullNote())); words > 90 || c.Notice != "" || c.Simulated == strings.HasSuffix(entry.Name, "d.1") {
			t.Errorf("%s: %d words, simulated %v, notice %q", entry.Name, words, c.Simulated, c.Notice)
		}
		if table, ok := made.(*exhibit.Table); ok { // the bootstrap's draws are package regress's to test
			table.Rows = slices.DeleteFunc(table.Rows, func(r exhibit.Row) bool { return strings.HasPrefix(r.Label, "p, ") })
		}
		golden.Check(t, entry.Name, made.(golden.Exhibit), golden.Tolerance{Relative: 1e-4, Absolute: 1e-9})
	}
	golden.Check(t, "export", crisis().Export(), golden.Tolerance{Relative: 1e-4, Absolute: 1e-9})
}

func TestTheCorrectedExhibits(t *testing.T) {
	s := New(sample.Bundled().Between("2008", "2009")).WithLogLinearIndex().WithFittedCalls()
	figure := s.Figure5_2()
	golden.Check(t, "corrected-figure-5.2", figure, golden.Usual)
	if note := figure.FullNote(); !strings.Contains(note, "With fitted calls and a log-linear jump index.") || strings.Contains(note, "floor") {
		t.Error(note)
	}
	// The figure of the quotes shows them as quoted.
	text, _ := s.FigureB1().Render("csv")
	paper, _ := New(s.sample).FigureB1().Render("csv")
	if got, want := strings.Split(string(text), "\n"), strings.Split(string(paper), "\n"); !slices.Equal(got[:200], want[:200]) {
		t.Error("Figure B.1 shows other quotes with fitted calls")
	}
}

func TestMethods(t *testing.T) {
	table := methodsOver("2007", "2009")
	golden.Check(t, "methods", table, golden.Tolerance{Relative: 5e-3, Absolute: 0.02})
	truth := New(sample.Bundled().Between("2007", "2009")).TruthTable()
	near(t, "the paper's error in ERPJ", value(t, table, "ERPJ", "Paper"), value(t, truth, "ERPJ", "Median error"), 1e-9)
}

func TestTheCorrectionsFindThePremium(t *testing.T) {
	e, err := New(sample.Bundled()).WithLogLinearIndex().WithFittedCalls().estimates()
	if err != nil {
		t.Fatal(err)
	}
	truth := e.TruthTable()
	near(t, "median error of ERPJ", value(t, truth, "ERPJ", "Median error"), 0, 15)
	near(t, "its median absolute error", value(t, truth, "ERPJ", "Median absolute error"), 0, 15)
	if floored, _ := e.floored(); floored > 0 {
		t.Errorf("%d days are floored", floored)
	}
}

func mustSeries(t *testing.T, s *Study, name string) series.Series {
	t.Helper()
	in, err := s.Series(name)
	if err != nil {
		t.Fatal(err)
	}
	return in.Series
}

// The returns come from the closes here, and the slope from gonum.
func TestThePredictionsAgreeWithARegressionByHand(t *testing.T) {
	s := crisis()
	closes, _ := s.sample.IndexLevel()
	closeOn := func(d series.Date) float64 { return closes.AsOf([]series.Date{d}, 3).Values[0] }
	premium := mustSeries(t, s, "ERPJ")
	var x, y []float64
	for i, expiry := range premium.Dates {
		if next := tailrisk.ThirdFriday(expiry, 1); next.Year() <= 2010 {
			x, y = append(x, 100*premium.Values[i]/12), append(y, 100*math.Log(closeOn(next)/closeOn(expiry)))
		}
	}
	constant, slope := stat.LinearRegression(x, y, nil, false)
	table := s.Table5_4()
	near(t, "constant", value(t, table, "Constant", "(1)"), constant, 1e-9)
	near(t, "slope", value(t, table, "ERPJ", "(1)"), slope, 1e-9)
	near(t, "R²", value(t, table, "R^{2}", "(1)"), 100*stat.RSquared(x, y, nil, constant, slope), 1e-9)
	near(t, "months", value(t, table, "Months", "(1)"), float64(len(x)), 0)
	near(t, "mean ERPJ", value(t, s.Text(), "ERPJ", "Mean"), 100*stat.Mean(premium.Values, nil), 1e-9)
	near(t, "Table 5.1's", value(t, s.Table5_1(), "Std. Dev", "ERPJ"), 100*stat.StdDev(premium.Values, nil)/math.Sqrt(12), 1e-9)
}

func TestThePublicSeriesGiveTableE3(t *testing.T) {
	s := crisis()
	returns, err := s.Returns()
	if err != nil {
		t.Fatal(err)
	}
	r, err := regress.Predict(returns, 3, mustSeries(t, s, "ERPJ_VIX").Scale(100.0/12), mustSeries(t, s, "ERPV").Scale(100.0/12))
	if err != nil {
		t.Fatal(err)
	}
	table, p := s.TableE3(), r.Bootstrap()
	near(t, "slope", value(t, table, erpjDeep, "MRK (2)"), r.Coef[1], 1e-9)
	near(t, "its p", value(t, table, rowJumpP, "MRK (2)"), p[1].P, 1e-9)
	near(t, "ERPV's p", value(t, table, rowVolatilityP, "MRK (2)"), p[2].P, 1e-9)
	if _, err := s.Series("erpj"); !r.Synthetic || err == nil || !strings.Contains(err.Error(), "ERPJ_VIX") {
		t.Errorf("synthetic %v; a wrong name gives %v", r.Synthetic, err)
	}
}

func TestAFewMonthsThatHoldAPremiumsVarianceAreNamed(t *testing.T) {
	var x series.Series
	for i := range 40 {
		x.Dates, x.Values = append(x.Dates, series.Date(i)), append(x.Values, 5+math.Cos(math.Pi*float64(i)))
	}
	if doubt, ok := dominated(x); ok {
		t.Error(doubt)
	}
	x.Values[2], x.Values[3], x.Values[6], x.Values[7] = 14, -4, 14, -4 // 4 × 81, against 36
	if doubt, ok := dominated(x); !ok || !strings.Contains(doubt.Text, "(1970-01-03, 1970-01-04, 1970-01-07, 1970-01-08) hold 90%") {
		t.Error(doubt)
	}
	if note := New(sample.Bundled()).Table5_4().FullNote(); !strings.Contains(note, "a few months drive a slope") {
		t.Error(note)
	}
}

func TestAMonthThatTheDaysDoNotCoverHasNoReturn(t *testing.T) {
	day := func(month time.Month, d int) series.Date { return series.NewDate(2021, month, d) }
	// The third Fridays are 15 January, 19 February, 19 March, 16 April and 21 May.
	for _, c := range []struct {
		name                string
		first, last, closed series.Date
		shut                int
		want                string
	}{
		{"whole", day(1, 16), day(5, 21), 0, 0, "[35 28 28 35]"},
		{"after a long weekend, to the eve", day(1, 19), day(5, 20), 0, 0, "[32 28 28 34]"},
		{"too late and too early", day(1, 20), day(5, 19), 0, 0, "[NaN 28 28 NaN]"},
		{"a closure", day(1, 16), day(5, 21), day(3, 1), 13, "[35 15 28 35]"},
		{"a gap", day(1, 16), day(5, 21), day(3, 1), 14, "[35 NaN 28 35]"},
		{"a gap across an expiry", day(1, 16), day(5, 21), day(3, 10), 20, "[35 NaN NaN 35]"},
	} {
		var daily series.Series
		for d := c.first; d <= c.last; d++ {
			if d < c.closed || d >= c.closed+series.Date(c.shut) {
				daily.Dates, daily.Values = append(daily.Dates, d), append(daily.Values, 1)
			}
		}
		if got := fmt.Sprint(monthlyReturns("", daily).Values); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestTheRootWithNearlyAllDaysAndTheShortestNameIsUsed(t *testing.T) {
	for want, counts := range map[string][2]int{"SPX": {8, 10}, "SPXW": {7, 10}, "": {0, 0}} {
		days := slices.Concat(slices.Repeat([]cleanedDay{{root: "SPX"}}, counts[0]), slices.Repeat([]cleanedDay{{root: "SPXW"}}, counts[1]))
		if got := standardRoot(days); got != want {
			t.Errorf("%v days give %q, want %q", counts, got, want)
		}
	}
}

// λ is proportional to the jump index, which is a yearly figure.
func TestTheSamplesYearScalesTheIntensity(t *testing.T) {
	s := crisis()
	usual, longer := mustSeries(t, s, "lambdaP"), mustSeries(t, New(s.sample.WithDaysPerYear(365)), "lambdaP")
	near(t, "ratio", longer.Values[20]/usual.Values[20], 365.0/252, 1e-9)
}

func TestTheOptionsAreCheckedAndNoted(t *testing.T) {
	s := New(sample.Bundled().Between("2008-01", "2008-06"))
	for want, bad := range map[string]*Study{"in decimals": s.WithRate(2.4), "two positive": s.WithJumpIndex(0.01, 0)} {
		if err := bad.Text().Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	text := s.WithRate(0.024).WithJumpIndex(0.012, 0.015).Text().String()
	for _, want := range []string{"discounted at 2.4%", "With a fixed jump index.", "0.012 up and 0.015 down"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
	if notice := s.Table5_3().Notice; !strings.Contains(notice, "this needs 36") {
		t.Error(notice)
	}
}

func TestTooFewReturnsGiveANotice(t *testing.T) {
	e, err := crisis().estimates()
	if err != nil {
		t.Fatal(err)
	}
	assets, _ := e.assets(market)
	for months, enough := range map[int]bool{37: true, 36: false, 4: false} { // less 3 ahead, and January 2006, which has no premium
		a := assets[0]
		a.monthly = a.monthly.Slice(0, months-1)
		if _, err := (prediction{e, a, 3, []string{erpj}}).fit(); (err == nil) != enough || err != nil && !isMissing(err) {
			t.Errorf("%d months: %v", months, err)
		}
	}
}

// In these months a careless search ends with no diffusion, and reads every call as a jump.
func TestTheFitOfTheCallsKeepsTheDiffusion(t *testing.T) {
	q, err := New(sample.Simulated(sample.World{Heston: true}).Between("2007", "2007")).quoted()
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range q.months[:12] {
		if fit, err := tailrisk.FitCalls(m.Days); err != nil || fit.Share < 0.6 {
			t.Errorf("%s: %+v, %v", m.Expiry, fit, err)
		}
	}
}
