package xiaozhou

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/data"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func TestReferenceMaxima(t *testing.T) {
	s := New(sample.Open(testenv.Path(t, "sample")).Between("1963-01-03", "2015"))
	for _, name := range []string{"xiaozhou/market", "xiaozhou/GE", "xiaozhou/IBM"} {
		want := testenv.References(t)[name]
		at, err := s.At(name, want.Start)
		if err != nil || at.N != 13341 || math.Abs(at.LogLik-want.LogLikAtStart) > 1e-5 {
			t.Fatalf("%s at the start: got %v, %v, want %.6f", name, at.Table(), err, want.LogLikAtStart)
		}
		from, _ := s.FitFrom(name, want.Start)
		plain, _ := s.Fit(name)
		t.Logf("%s: %.3f from the start in %d passes, %.3f from the defaults; reference %.3f", name, from.LogLik, from.Evaluations, plain.LogLik, want.LogLik)
		if !from.Converged || min(from.LogLik, plain.LogLik) < want.LogLik-0.01 {
			t.Errorf("%s falls short. %v", name, from.Doubts())
		}
	}
}

// folder writes a sample of the bundled index and a long file of simulated stocks.
func folder(t testing.TB, stocks, days int, extra string) *sample.Sample {
	index, err := sample.Bundled().Index()
	if err != nil {
		t.Fatal(err)
	}
	dir, dates := t.TempDir(), index.Dates[:days]
	long := []byte("date,ticker,log return (%)\n" + extra)
	for i := range stocks {
		stock, _ := sample.SimulatedStock(i)
		for day, date := range dates {
			long = fmt.Appendf(long, "%s,S%03d,%.4f\n", date, i, stock.Values[day])
		}
	}
	files := map[string][]byte{"index.csv": []byte(data.Index), "stocks.csv": long}
	for _, role := range []string{"macro/BAA", "macro/AAA"} {
		s, err := sample.Bundled().Macro(strings.TrimPrefix(role, "macro/"))
		if err != nil {
			t.Fatal(err)
		}
		files[role+".csv"] = []byte("date,value\n")
		for i, date := range s.Dates {
			files[role+".csv"] = fmt.Appendf(files[role+".csv"], "%s,%v\n", date, s.Values[i])
		}
	}
	for name, content := range files {
		if err := errors.Join(os.MkdirAll(filepath.Join(dir, "macro"), 0o755), os.WriteFile(filepath.Join(dir, name), content, 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return sample.Open(dir).Between("", dates[days-1].String())
}

func TestOneBadStockDoesNotStopTheRestAndFitsAreKept(t *testing.T) {
	cacheDir := t.TempDir()
	t.Setenv("JUMPNB_CACHE", cacheDir)
	s := New(folder(t, 3, 1000, "2000-01-04,../x,1\n2000-01-05,../x,-2\n")).WithTwoStep().WithGroups(3)
	if fits := s.Fits().String(); strings.Count(fits, " converged") != 3 || !strings.Contains(fits, "needs at least 250") {
		t.Error(fits)
	}
	if sorts := s.Table7(); sorts.Err() != nil || len(sorts.Rows) != 6 || !strings.Contains(sorts.String(), "Left out: ../x") {
		t.Error(sorts)
	}
	if few := s.WithGroups(5).Table7(); few.Err() != nil || !strings.Contains(few.Notice, "never has 5 stocks") {
		t.Error(few)
	}
	if entries, _ := filepath.Glob(filepath.Join(cacheDir, "*", "*")); len(entries) < 3+1 {
		t.Errorf("%d cache entries for three stocks and the market", len(entries))
	}
}

// BenchmarkTwoStep500 reads, fits and sorts 500 stocks of 5,000 days. Run it with -benchtime 1x.
func BenchmarkTwoStep500(b *testing.B) {
	b.Setenv("JUMPNB_CACHE", "off")
	s := New(folder(b, 500, 5000, "")).WithTwoStep()
	for b.Loop() {
		if err := s.Table7().Err(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(strings.Count(s.Fits().String(), " not converged")), "unconverged")
}
