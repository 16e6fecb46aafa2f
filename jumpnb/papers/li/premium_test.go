package li

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestImpliedTailsRecoverTheSimulatedTruth(t *testing.T) {
	tails, err := New(sample.Bundled()).impliedTails(new(index))
	must(t, err)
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
		near(t, "median error", far.Median, 0, 0.02)
		near(t, "lowest decile", far.Quantile(0.1), 0, 0.1)
		near(t, "highest decile", far.Quantile(0.9), 0, 0.1)
		if far.N < 200 || !(study.Summarize(errors["near"]).Median > 0) {
			t.Errorf("strike %g: %d days are far from the money, and the others should be overstated", side.strike, far.N)
		}
	}
}

func TestRealQuotes(t *testing.T) {
	s := New(sample.Open(testenv.Path(t, "sample")).Between("2010", ""))
	tails, err := s.impliedTails(new(index))
	must(t, err)
	for date, want := range map[series.Date]float64{series.NewDate(2019, 5, 31): 0.0145, series.NewDate(2019, 6, 28): 0.0151} {
		got, _ := tails.Left.Value.At(date)
		near(t, "left tail on "+date.String(), got, want, 5e-5)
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

func TestOnlyExhibitsFromOptionsAreSimulated(t *testing.T) {
	for _, entry := range New(sample.Bundled().Between("2007", "2010")).Exhibits() {
		e := entry.Make()
		c, want := caption(e), slices.Contains([]string{"table-4", "table-5", "figure-6"}, entry.Name)
		if e.Err() != nil || c.Notice != "" || c.Simulated != want {
			t.Errorf("%s: error %v, notice %q, simulated %v", entry.Name, e.Err(), c.Notice, c.Simulated)
		}
	}
}

func TestEachMonthsRowHoldsThatMonthAndTheNextPremium(t *testing.T) {
	// The sample stops in mid-December, so November is the last month with a premium at its end.
	s := New(sample.Bundled().Between("2007", "2010-12-15"))
	in, err := s.index()
	must(t, err)
	m, err := s.monthly(new(exhibit.Caption), in)
	must(t, err)
	last := m.now[1].Len() - 1
	if got := m.now[1].Dates[last]; got != series.NewDate(2010, 10, 31) {
		t.Errorf("the last month t ends on %s", got)
	}
	daily := s.Export()
	near(t, "LJP(t)", m.now[1].Values[last], cell(t, daily, "2010-10-29", "left_premium").Value, 0)
	near(t, "LJP(t+1)", m.next[1].Values[last], cell(t, daily, "2010-11-30", "left_premium").Value, 0)
	near(t, "V(t)", m.predictors[5].Values[last], cell(t, daily, "2010-10-29", "diffusive_variance_annual").Value, 1e-15)
	pce, err := s.sample.Macro("PCE")
	must(t, err)
	october, _ := pce.At(series.NewDate(2010, 10, 1))
	september, _ := pce.At(series.NewDate(2010, 9, 1))
	near(t, "PCE(t)", m.predictors[0].Values[last], october/september-1, 1e-15)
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
