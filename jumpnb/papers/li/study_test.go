package li

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

func TestMain(m *testing.M) {
	os.Setenv("JUMPNB_CACHE", "off")
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func cell(t *testing.T, table *exhibit.Table, row, column string) exhibit.Cell {
	t.Helper()
	must(t, table.Err())
	c, err := table.Cell(row, column)
	must(t, err)
	return c
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.8g, want %.8g ± %.2g", what, got, want, tolerance)
	}
}

func caption(e exhibit.Exhibit) exhibit.Caption {
	if table, ok := e.(*exhibit.Table); ok {
		return table.Caption
	}
	return e.(*exhibit.Figure).Caption
}

func TestScorecardOnThePapersSample(t *testing.T) {
	s := New(sample.Open(testenv.Path(t, "sample")))
	card := s.Compare()
	must(t, card.Err())
	var heading string
	counts := map[string]int{}
	for _, row := range card.Rows {
		if row.Panel {
			heading = row.Label[:len("Table 1")]
			continue
		}
		counts[heading]++
		verdict := row.Cells[len(row.Cells)-1].Text
		switch {
		case heading == "Table 1" && verdict != "match", verdict == "no value":
			t.Errorf("%s, %s: %s", heading, row.Label, verdict)
		case heading == "Table 2" && verdict != "match" && verdict != "close" && !(strings.HasSuffix(row.Label, "-DE") && strings.HasSuffix(verdict, ")")):
			t.Errorf("%s, %s: %s, with no cause", heading, row.Label, verdict)
		}
	}
	if counts["Table 1"] != 37 || counts["Table 2"] != 54+27 || counts["Table 3"] != 63 {
		t.Errorf("graded %v", counts)
	}

	// The scorecard's reason for R-DE.
	paper := New(s.sample.Between("1950", "2014")).WithJumps(twostep.TwoJumps).WithEstimator(twostep.Iterated)
	fit, err := paper.FitFrom("R-DE", testenv.References(t)["li/R-DE"].Start)
	must(t, err)
	near(t, "η₂ from the printed estimates", fit.Params()["eta2"], cell(t, paper.Table2(), "η_{2}", "R-DE").Value, 1e-5)
}

func TestOptionsReachExhibitsAndFits(t *testing.T) {
	s := New(sample.Bundled().Between("2007", "2009"))
	logLik := func(s *Study) float64 {
		fit, err := s.Fit("li/r-nm")
		must(t, err)
		return fit.LogLik
	}
	both := s.Estimators()
	near(t, "the default fit", logLik(s), cell(t, both, "LL", "R-NM joint").Value, 0)
	near(t, "the default table", cell(t, s.Table2(), "LL", "R-NM").Value, cell(t, both, "LL", "R-NM iterated").Value, 0)
	near(t, "a fit with options", logLik(s.WithJumps(twostep.TwoJumps).WithEstimator(twostep.Iterated)), cell(t, both, "LL", "R-NM iterated").Value, 0)
	if m := s.WithJumps(twostep.AllJumps).tableModels()[8]; m.Jumps != twostep.AllJumps || m.Estimator != twostep.Iterated {
		t.Errorf("one option changed the other: %s", m.Version())
	}
}

func TestAShortSampleGivesNotices(t *testing.T) {
	for _, entry := range New(sample.Bundled().Between("2019", "2019")).Exhibits() {
		e := entry.Make()
		if notice := caption(e).Notice; e.Err() != nil || !strings.Contains(notice, "at least 378") {
			t.Errorf("%s: error %v, notice %q", entry.Name, e.Err(), notice)
		}
	}
}
