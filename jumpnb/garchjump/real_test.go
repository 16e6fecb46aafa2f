package garchjump

import (
	"math"
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/data"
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

// bundled returns the bundled index's returns before a date.
func bundled(before string) (returns []float64) {
	previous := 0.0
	for line := range strings.Lines(data.Index) {
		date, value, _ := strings.Cut(strings.TrimSpace(line), ",")
		if price, err := strconv.ParseFloat(value, 64); err == nil && date < before {
			if previous > 0 {
				returns = append(returns, 100*math.Log(price/previous))
			}
			previous = price
		}
	}
	return returns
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
	var all sync.WaitGroup
	for _, m := range models {
		want, listed := references[m.Name()]
		if !listed {
			continue
		}
		// All at once, so that they share the vector lanes.
		all.Go(func() {
			start := m.Embed(want.Start)
			if got := m.logLik(mle.Working(m.params, start), returns, stat.PopVariance(returns, nil), nil); math.Abs(got-want.LogLikAtStart) > 1e-5 {
				t.Errorf("%s at the start: got %.6f, want %.6f", m.name, got, want.LogLikAtStart)
			}
			if fit, err := m.Fit(returns, mle.Options{SkipErrors: true}, start); err != nil || !fit.Converged || fit.LogLik < want.LogLik-0.01 {
				t.Errorf("%s: got %+v, %v, want %.3f", m.name, fit, err, want.LogLik)
			}
		})
	}
	all.Wait()
}

func TestTheModelsOwnStartsFindTheHigherMaximum(t *testing.T) {
	m, returns := mustNamed(t, "intercept"), market(t, 1926, 2007)
	if fit := mustFit(t, m, returns, m.Starts(returns)...); fit.LogLik < -24630.675 || len(fit.Rivals) == 0 {
		t.Errorf("reached %.3f with rivals %v", fit.LogLik, fit.Rivals)
	}
}

func TestEveryDecadeConverges(t *testing.T) {
	m, rows := mustNamed(t, "prudence"), numericRows(t, "sample/market.csv", 5)
	var all sync.WaitGroup
	for year := 1926; year <= 2009; year += 10 {
		all.Go(func() {
			returns := excess(rows, year, year+9)
			if fit, err := m.Fit(returns, mle.Options{}, m.Starts(returns)...); err != nil || !fit.Converged {
				t.Errorf("%d: %+v, %v", year, fit, err)
			}
		})
	}
	all.Wait()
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
