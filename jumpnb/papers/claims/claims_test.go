package claims

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/data"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/xu"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g within %g", name, got, want, tolerance)
	}
}

func periodOf(s *sample.Sample) period { return period{sample: s, whole: s, draws: fewestDraws} }

func TestTheRuleCutsBothWays(t *testing.T) {
	nan, two := math.NaN(), exhibit.Number(2, 0)
	for i, c := range []struct {
		got  evidence
		want string
	}{
		{byT(1, 2, positive), "holds"}, {byT(1, 1.9, positive), "inconclusive"}, {byT(1, 2, negative), "reversed"},
		{byT(-1, -2, negative), "holds"}, {byT(-1, -2, positive), "reversed"}, {byT(-1, -1.9, positive), "inconclusive"},
		{byT(1, nan, positive), "inconclusive"}, {byT(0, nan, negative), "inconclusive"},
		{byP(two, 0.05, positive), "holds"}, {byP(two, 0.051, positive), "inconclusive"}, {byP(two, 0.01, negative), "reversed"},
		{byT(1, 9, positive).withheld("why"), "no verdict"},
		{byT(1, 9, positive).on(&fitted.Fit{Result: &mle.Result{Converged: false}}), "no verdict"},
		{byT(1, 9, positive).of(sample.Input{Source: sample.Source{Simulated: true}}), "holds (simulated)"},
	} {
		if c.got.label() != c.want {
			t.Errorf("case %d is %s, want %s", i, c.got.label(), c.want)
		}
	}
}

// toy has a claim of each kind. Its measure is the mean return.
func toy() paper {
	mean := func(side float64, simulated bool) test {
		return func(p period) (evidence, error) {
			in, err := p.sample.Index()
			if err != nil {
				return evidence{}, err
			}
			e := byT(stat.Mean(in.Values, nil), 9, side).of(in)
			e.simulated = simulated
			return e, nil
		}
	}
	return paper{authors: "Toy", from: 2008, to: 2008, claims: []claim{
		{text: "rises", test: mean(positive, false)}, {text: "falls", test: mean(negative, false)}, {text: "falls too", test: mean(negative, false)},
		{text: "unsound", test: mean(positive, false), noVerdict: "It is biased."}, {text: "invented", test: mean(positive, true)},
		{text: "lacking", test: func(period) (evidence, error) { return evidence{}, lacking("nothing") }},
	}}
}

// The index fell in 2008, and rose in 2009.
func TestATableGradesEachPeriodOnItsOwnYears(t *testing.T) {
	s := New(sample.Bundled().Between("2007", "2009"))
	table := s.table(toy())
	for i, want := range [][2]string{
		{"reversed", "holds"}, {"holds", "reversed"}, {"holds", "reversed"}, {"no verdict", "no verdict"},
		{"reversed (simulated)", "holds (simulated)"}, {"no data", "no data"},
	} {
		if row := table.Rows[i]; [2]string{row.Cells[2].Text, row.Cells[4].Text} != want {
			t.Errorf("%+v, want %v", row, want)
		}
	}
	near(t, "mean in 2008", must(table.Cell("rises", "To 2008")).Value, 100*math.Log(903.25/1468.36)/253, 1e-5)
	near(t, "mean in 2009", must(table.Cell("rises", "Since 2009")).Value, 100*math.Log(1115.10/903.25)/252, 1e-5)
	if unsound := must(table.Cell("unsound", "To 2008")); unsound.Second != 0 || !table.Simulated || !strings.Contains(table.String(), "It is biased.") {
		t.Error(table)
	}
	got := lists.Map(s.summary([]paper{toy()}).Rows[0].Cells, func(c exhibit.Cell) string { return cmp.Or(c.Text, fmt.Sprint(c.Value)) })
	if want := "[2009 1 0 2 1 0 1 1]"; fmt.Sprint(got) != want {
		t.Errorf("the summary is %v, want %s", got, want)
	}
	if err := s.WithDraws(5).Li().Err(); err == nil || !strings.Contains(err.Error(), "19 or more") {
		t.Errorf("got %v", err)
	}
}

func recent() period { return periodOf(sample.Bundled().Between("2016", "2019")) }

// The claims read other studies by their labels, so every one must find its number, and know its side.
func TestEveryClaimFindsItsEvidence(t *testing.T) {
	below := []string{"The mean jump is a fall", "Negative skewness earns a premium", "It is high when consumption grows slowly"}
	for _, p := range allPapers {
		for _, c := range p.claims {
			if c.text == "Jumps cluster" {
				continue // see TestOnlyClusteredJumpsSupportClustering
			}
			e, err := recent().try(c)
			if err != nil || e.verdict == noData || math.IsNaN(e.estimate.Value) || e.data == "" {
				t.Errorf("%s: %+v, %v", c.text, e, err)
			}
			favours := e.estimate.Value > 0
			if slices.Contains(below, c.text) {
				favours = e.estimate.Value < 0
			} else if c.measure == "Share" {
				favours = e.estimate.Value > 50
			}
			if e.favours != favours || c.noVerdict != "" && !strings.HasPrefix(e.label(), "no verdict") {
				t.Errorf("%s: %+v", c.text, e)
			}
		}
	}
}

func TestTheGainIsTheDifferenceInAIC(t *testing.T) {
	fit := liRivals(recent().sample)
	best, rival := must(fit("R-EG")), must(fit("R-NM"))
	e := must(beats(fit, "R-EG", "R-NM"))
	near(t, "gain", e.tested.Value, (rival.AIC()-best.AIC())/2, 1e-6)
	near(t, "the reverse test", must(beats(fit, "R-NM", "R-EG")).tested.Second, -e.tested.Second, 1e-9)
	// Deviations -2, 0, 2, 0: White's variance of the mean is 8/16.
	near(t, "t of a mean", meanT([]float64{1, 3, 5, 3}, 0), 3/math.Sqrt(0.5), 1e-12)
}

func TestASmallGainOrALossIsInconclusive(t *testing.T) {
	// Half of χ²(8)'s upper 5% point is 7.75.
	for gain, want := range map[float64]verdict{7.7: inconclusive, 7.8: holds, -20: inconclusive} {
		gains := slices.Concat(slices.Repeat([]float64{gain/400 - 1e-4}, 200), slices.Repeat([]float64{gain/400 + 1e-4}, 200))
		if e := vuong(gains, 8); e.verdict != want {
			t.Errorf("a gain of %v is %s", gain, e.label())
		}
	}
}

func TestXusClaimsShowXusNumbers(t *testing.T) {
	p := recent()
	s := xu.New(p.sample)
	text := func(row string) float64 { return must(s.Text().Cell(row, "Mean")).Value }
	near(t, "gap", must(p.try(xuPaper.claims[0])).tested.Value, text("a^{+}")-text("a^{−}"), 1e-9)
	near(t, "premium", must(p.try(xuPaper.claims[1])).tested.Value, text("ERPJ"), 1e-9)
	e, table := must(p.try(xuPaper.claims[2])), s.TableE3()
	near(t, "slope", e.tested.Value, must(table.Cell("ERPJ(VIX)", "MRK (2)")).Value, 1e-9)
	near(t, "p", math.Exp(e.tested.Second), must(table.Cell("p, jump part", "MRK (2)")).Value, 1e-9)
	if words := len(strings.Fields(New(p.sample).Xu().FullNote())); words > 90 {
		t.Errorf("the note has %d words", words)
	}
}

func TestATrueSlopeIsFound(t *testing.T) {
	if e := must(withTrueSlope(sample.Bundled().Between("2012", "2019"))); e.verdict != holds {
		t.Errorf("%+v", e)
	}
}

func TestOnlyClusteredJumpsSupportClustering(t *testing.T) {
	for want, apart := range map[verdict]int{inconclusive: 25, holds: 2} {
		rng, returns := rand.New(rand.NewPCG(1, 2)), make([]float64, 450)
		for t := range returns {
			returns[t] = rng.NormFloat64()
		}
		for i := range 12 {
			returns[150+i*apart] = math.Copysign(10+rng.NormFloat64(), rng.NormFloat64())
		}
		if e, err := periodOfReturns(returns).try(liPaper.claims[0]); err != nil || e.verdict != want {
			t.Errorf("jumps %d days apart: %+v, %v", apart, e, err)
		} else if !strings.Contains(e.remarks[0], "at least 1/20") {
			t.Error(e.remarks)
		}
	}
	if _, _, err := maheuClusters.bootstrap(sample.Bundled().Between("2018", "2019")); err != nil {
		t.Error(err)
	}
}

func TestATableDoesNotNameTheAuthorsFiles(t *testing.T) {
	for _, path := range []string{t.TempDir(), "../../../data/index.csv"} {
		lacks := claim{test: func(period) (evidence, error) {
			_, err := sample.Open(path).Options()
			return evidence{}, err
		}}
		if e := must(period{}.try(lacks)); e.remarks[0] != "No data: the input options is not in the sample." {
			t.Errorf("the remark is %q", e.remarks[0])
		}
	}
}

func TestWithoutOptionsThereIsNoData(t *testing.T) {
	p := liNull("C-NM").draw(500, 1)
	for _, c := range slices.Concat(xuPaper.claims, liPaper.claims[4:]) {
		if e := must(p.try(c)); e.verdict != noData || !strings.Contains(e.remarks[0], "options") {
			t.Errorf("%s: %+v", c.text, e)
		}
	}
}

func TestAPanelThatNoStockLeavesGetsAWarning(t *testing.T) {
	lines := strings.SplitAfter(data.Index, "\n")
	for missing, want := range map[int]bool{0: true, 15: true, 30: false} {
		dir := t.TempDir()
		write := func(name string, days int) error {
			return os.WriteFile(filepath.Join(dir, name), []byte(strings.Join(lines[:days], "")), 0o644)
		}
		if err := errors.Join(os.Mkdir(filepath.Join(dir, "stocks"), 0o755), write("index.csv", 400), write("stocks/A.csv", 380), write("stocks/B.csv", 380-missing)); err != nil {
			t.Fatal(err)
		}
		var c exhibit.Caption
		if err := New(sample.Open(dir)).warn(&c, xiaoZhouPaper); err != nil || strings.Contains(c.FullNote(), "survivors") != want {
			t.Errorf("with %d days fewer: %q, %v", missing, c.FullNote(), err)
		}
	}
}
