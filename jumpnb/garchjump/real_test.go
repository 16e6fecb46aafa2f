package garchjump

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// numericRows returns the numbers on each line of a file that has the given count of them.
func numericRows(t testing.TB, name string, count int) (rows [][]float64) {
	text, err := os.ReadFile(testenv.Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		var row []float64
		for field := range strings.SplitSeq(line, ",") {
			if v, err := strconv.ParseFloat(strings.TrimSpace(field), 64); err == nil {
				row = append(row, v)
			}
		}
		if len(row) == count {
			rows = append(rows, row)
		}
	}
	return rows
}

func market(t testing.TB, firstYear, lastYear int) []float64 {
	return excess(numericRows(t, "sample/market.csv", 5), firstYear, lastYear)
}

// excess takes rows of date, Mkt-RF, SMB, HML and RF.
func excess(rows [][]float64, firstYear, lastYear int) (returns []float64) {
	for _, row := range rows {
		if year := int(row[0]) / 10000; firstYear <= year && year <= lastYear {
			returns = append(returns, 100*(math.Log1p((row[1]+row[4])/100)-math.Log1p(row[4]/100)))
		}
	}
	return returns
}

func TestReferenceMaxima(t *testing.T) {
	returns, references := market(t, 1926, 2007), testenv.References(t)
	for _, m := range models {
		want, listed := references[m.Name()]
		if !listed {
			continue
		}
		start := m.Embed(want.Start)
		at, err := m.Evaluate(returns, start)
		if err != nil || math.Abs(at.LogLik-want.LogLikAtStart) > 1e-5 {
			t.Fatalf("%s at the start: got %+v, %v, want %.6f", m.name, at, err, want.LogLikAtStart)
		}
		fit := mustFit(t, m, returns, start)
		t.Logf("%-16s %.3f (reference %.3f), %d passes", m.name, fit.LogLik, want.LogLik, fit.Evaluations)
		if !fit.Converged || fit.LogLik < want.LogLik-0.01 {
			t.Errorf("%s reached %.3f, want %.3f. %v", m.name, fit.LogLik, want.LogLik, fit.Doubts())
		}
	}
}

func TestDefaultStartsFindTheHigherMaximum(t *testing.T) {
	if fit := mustFit(t, mustNamed(t, "intercept"), market(t, 1926, 2007)); fit.LogLik < -24630.675 || len(fit.Rivals) == 0 {
		t.Errorf("reached %.3f with rivals %v", fit.LogLik, fit.Rivals)
	}
}

func TestEveryDecadeConvergesOrSaysNot(t *testing.T) {
	all, failed, m, rows := 0, 0, mustNamed(t, "prudence"), numericRows(t, "sample/market.csv", 5)
	for year := 1926; year <= 2009; year++ {
		fit := mustFit(t, m, excess(rows, year, year+9))
		if all++; !fit.Converged {
			failed++
			t.Log(year, fit.Doubts())
			if !strings.HasPrefix(fit.Doubts()[0], "Not converged") {
				t.Errorf("%d: the failure is not reported", year)
			}
		}
	}
	if failed > all/20 {
		t.Errorf("%d of %d decades did not converge", failed, all)
	}
}

func demGBP(t testing.TB) (returns []float64) {
	for _, row := range numericRows(t, "known-answers/bollerslev_ghysels.txt", 1) {
		returns = append(returns, row[0])
	}
	return returns
}

func TestGARCHBenchmark(t *testing.T) {
	fit, err := GARCH{}.Fit(demGBP(t), mle.Options{})
	if err != nil || !fit.Converged || fit.N != 1974 || math.Abs(fit.LogLik+1106.607851) > 5e-5 {
		t.Fatalf("got %+v, %v", fit, err)
	}
	published := numericRows(t, "known-answers/fcp_garch11_expected.csv", 4)
	for i, e := range fit.Estimates {
		for j, got := range []float64{e.Value, e.SE, e.OPG, e.Sandwich} {
			if want := published[i][j]; !(math.Abs(got/want-1) <= 2e-5) {
				t.Errorf("%s, column %d: got %.8g, published %g", e.Name, j+1, got, want)
			}
		}
	}
}

func BenchmarkGARCH(b *testing.B) {
	returns := demGBP(b)
	for b.Loop() {
		b.ReportMetric(float64(mustFit(b, GARCH{}, returns).Evaluations), "passes")
	}
}
