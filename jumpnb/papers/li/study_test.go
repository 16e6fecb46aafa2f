package li

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study/studytest"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

func TestMain(m *testing.M) {
	os.Setenv("JUMPNB_CACHE", "off")
	m.Run()
}

// The whole replication takes too long for a test.
func BenchmarkScorecardOnThePapersSample(b *testing.B) {
	s := New(sample.Open(testenv.Path(b, "sample")))
	card := s.Compare()
	studytest.CheckNote(b, "scorecard", card)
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
			b.Errorf("%s, %s: %s", heading, row.Label, verdict)
		case heading == "Table 2" && verdict != "match" && verdict != "close" && !(strings.HasSuffix(row.Label, "-DE") && strings.HasSuffix(verdict, ")")):
			b.Errorf("%s, %s: %s, with no cause", heading, row.Label, verdict)
		}
	}
	if counts["Table 1"] != 37 || counts["Table 2"] != 54+27 || counts["Table 3"] != 63 {
		b.Errorf("graded %v", counts)
	}

	// The scorecard's reason for R-DE.
	paper := New(s.sample.Between("1950", "2014")).WithJumps(twostep.TwoJumps).WithEstimator(twostep.Iterated)
	fit := studytest.Must(paper.FitFrom("R-DE", testenv.References(b)["li/R-DE"].Start))
	studytest.CheckCell(b, paper.Table2(), "η_{2}", "R-DE", fit.Params()["eta2"], 1e-5)
}

func TestThePapersTable1AndItsNormalModels(t *testing.T) {
	s := New(sample.Open(testenv.Path(t, "sample")).Between("1950", "2014"))
	table := s.Table1()
	for _, n := range published() {
		if n.Exhibit == "table-1" {
			studytest.CheckCell(t, table, n.Row, n.Column, n.Value, 0.00051)
		}
	}
	fit := studytest.Must(s.Reported("R-NM"))
	studytest.Near(t, "R-NM's log-likelihood", fit.LogLik, 55503, 1)
	studytest.Near(t, "its α", fit.Params()["alpha"], 191.41, 1)
}

func TestTheMethodReachesExhibitsAndFits(t *testing.T) {
	s := New(sample.Bundled().Between("2007", "2009"))
	reported, asPaper := studytest.Must(s.Reported("li/r-nm")), s.WithJumps(twostep.TwoJumps).WithEstimator(twostep.Iterated)
	studytest.Near(t, "a fit by the paper's method", studytest.Must(asPaper.Fit("R-NM")).LogLik, reported.LogLik, 0)
	if joint := studytest.Must(s.Fit("R-NM")); joint.LogLik <= reported.LogLik {
		t.Errorf("the joint fit has %v, and the iterated %v", joint.LogLik, reported.LogLik)
	}
	if m := s.WithJumps(twostep.AllJumps).tableModels()[8]; m.Jumps != twostep.AllJumps || m.Estimator != twostep.Iterated {
		t.Errorf("one option changed the other: %s", m.Version())
	}
}

func TestALowFitIsRaisedToTheConstantModelsOrDoubted(t *testing.T) {
	s := New(sample.Bundled().Between("2007", "2009"))
	constant := studytest.Must(s.Fit("C-NM"))
	for name, poor := range map[string]map[string]float64{
		"A-NM": {"mu": 3, "lambda0": 200, "lambda1": 0, "mu_z": 0.02, "sigma_z": 0.05},
		"R-NM": {"mu": 3, "alpha": 100, "beta": 10, "theta": 200, "mu_z": 0.02, "sigma_z": 0.05},
	} {
		raised := s.aboveConstant(studytest.Must(twostep.Parse(name)), studytest.Must(s.At(name, poor)))
		if raised.LogLik < constant.LogLik-1e-3 || strings.Contains(fmt.Sprint(raised.Doubts()), "constant intensity has") {
			t.Errorf("%s has %v, and C-NM %v", name, raised.LogLik, constant.LogLik)
		}
	}
	tied := studytest.Must(s.With(fitted.Fix("lambda0", 300), fitted.Bound("sigma_z", 0.02, 0.03)).Fit("A-NM"))
	if !strings.Contains(fmt.Sprint(tied.Doubts()), "constant intensity has a higher likelihood") {
		t.Error(tied.Doubts())
	}
}

func TestARestrictionReachesTheModelsThatHaveItsParameter(t *testing.T) {
	s := New(sample.Bundled().Between("2007", "2009")).With(fitted.Fix("mu", 0.05)).With(fitted.Fix("lambda", 4))
	models := []twostep.Model{{}, {Intensity: twostep.Affine}}
	table := s.table("", func(t *exhibit.Table, in *index) error { return in.addEstimates(t, models, twostep.Model.String) })
	studytest.CheckCell(t, table, "λ", "C-NM", 4, 0)
	studytest.CheckCell(t, table, "μ", "A-NM", 0.05, 0)
	studytest.CheckCell(t, table, "AIC", "C-NM", 2*2-2*studytest.Must(table.Cell("LL", "C-NM")).Value, 1e-9)
	if note := table.FullNote(); strings.Count(note, "mu = 0.05, lambda = 4") != 1 {
		t.Error(note)
	}
	if _, err := s.Fit("A-NM"); err == nil {
		t.Error("a single fit ignored an option")
	}
	if err := s.With(fitted.Fix("psi_s", 0)).Figure2().Err(); err == nil || !strings.Contains(err.Error(), "psi_s") {
		t.Error(err)
	}
}

func TestAShortSampleGivesNotices(t *testing.T) {
	for _, entry := range New(sample.Bundled().Between("2019", "2019")).Exhibits() {
		e := entry.Make()
		if notice := studytest.Caption(e).Notice; e.Err() != nil || !strings.Contains(notice, "at least 378") {
			t.Errorf("%s: error %v, notice %q", entry.Name, e.Err(), notice)
		}
	}
}
