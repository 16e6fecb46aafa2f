package garchjump

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// window is some years of a real stock.
type window struct {
	ticker      string
	first, last int
}

func (w window) String() string { return fmt.Sprintf("%s %d-%d", w.ticker, w.first, w.last) }

func (w window) returns(t testing.TB) []float64 {
	return testenv.LogReturns(t, "sample/stocks/"+w.ticker+".csv", w.first, w.last, 100)
}

// windows deals 48 windows of 5 to 20 years over the stocks and their histories.
func windows() (all []window) {
	histories := []window{
		{"ADM", 1983, 2015}, {"BAX", 1982, 2015}, {"CL", 1977, 2015}, {"DD", 1962, 2015}, {"DOW", 1972, 2015},
		{"EMR", 1972, 2015}, {"GE", 1962, 2015}, {"IBM", 1962, 2015}, {"MMM", 1970, 2015}, {"PEP", 1972, 2015},
		{"PG", 1970, 2015}, {"T", 1985, 2015}, {"UTX", 1970, 2015}, {"XOM", 1970, 2015}, {"XRX", 1977, 2015},
	}
	for i := range 48 {
		h, years := histories[(i+1)%len(histories)], []int{5, 10, 5, 20, 7, 15, 10, 5}[i%8]
		first := h.first + (i*11+7)%(h.last-h.first+2-years)
		all = append(all, window{h.ticker, first, first + years - 1})
	}
	return all
}

var (
	bestFile  = flag.String("best", "", "keep BenchmarkWindows' best of 50 random starts in this `file` between runs")
	nestEvery = flag.Int("nest-every", 8, "BenchmarkWindows fits intercept and all the models within it on every `n`th window")
)

// randomBest is the highest maximum from 50 random starts, and the highest point, a maximum or not.
type randomBest struct{ Maximum, Point float64 }

// bestOfRandom climbs from each start by itself, with none of the full search's shortcuts or seeds.
func bestOfRandom(m *Model, returns []float64) randomBest {
	best := randomBest{-math.MaxFloat64, -math.MaxFloat64}
	var mu sync.Mutex
	var all sync.WaitGroup
	for k := range uint64(50) {
		all.Go(func() {
			start := m.startFrom(dice{rand.New(rand.NewPCG(2026, k))}.regime(), stat.PopStdDev(returns, nil))
			fit, err := m.Fit(returns, mle.Options{SkipErrors: true, Tolerance: 1e-5}, start)
			mu.Lock()
			defer mu.Unlock()
			if err != nil {
				return
			}
			if best.Point = max(best.Point, fit.LogLik); fit.Converged {
				best.Maximum = max(best.Maximum, fit.LogLik)
			}
		})
	}
	all.Wait()
	return best
}

// checkSound fails if the diffusive volatility is under a fiftieth of the sample's on a twentieth of the days.
// It does not rest on model.Collapse.
func checkSound(t testing.TB, w window, m *Model, fit *mle.Result) {
	t.Helper()
	returns, tiny := w.returns(t), 0
	v := stat.PopVariance(returns, nil)
	m.walk(mle.Working(m.params, fit.Values()), returns, v, func(_ int, h, _ float64) {
		if h < v/2500 {
			tiny++
		}
	})
	if tiny > len(returns)/20 {
		t.Errorf("%v, %s: the variance has collapsed on %d days", w, m.name, tiny)
	}
}

// checkNested fits a model and all within it, and fails if one collapses or beats its parent.
func checkNested(t testing.TB, w window, m *Model) *mle.Result {
	t.Helper()
	fit := mustFit(t, m, w.returns(t))
	checkSound(t, w, m, fit)
	for _, inner := range m.Nested() {
		if got := checkNested(t, w, inner).LogLik; got > fit.LogLik+1e-3 {
			t.Errorf("%v: %s reaches %.3f, and %s only %.3f", w, inner.name, got, m.name, fit.LogLik)
		}
	}
	return fit
}

// BenchmarkWindows measures the full search against the best of 50 random starts.
func BenchmarkWindows(b *testing.B) {
	m, known := mustNamed(b, "prudence"), map[string]randomBest{}
	if text, err := os.ReadFile(*bestFile); err == nil && json.Unmarshal(text, &known) != nil {
		b.Fatal("cannot read ", *bestFile)
	}
	count := map[string]float64{"missed-and-fragile": 0, "unconverged": 0}
	for i, w := range windows() {
		if _, ok := known[w.String()]; !ok {
			known[w.String()] = bestOfRandom(m, w.returns(b))
			if text, _ := json.Marshal(known); *bestFile != "" && os.WriteFile(*bestFile, text, 0o644) != nil {
				b.Fatal("cannot write ", *bestFile)
			}
		}
		fit, best := checkNested(b, w, m), known[w.String()]
		if i%*nestEvery == 0 {
			checkNested(b, w, mustNamed(b, "intercept"))
		}
		gap := fit.LogLik - best.Maximum
		fmt.Printf("%v: %+.2f, %d of %d starts, fragile %v, to any point %+.2f\n", w, gap, fit.Reached, fit.Starts, fit.Fragile, fit.LogLik-best.Point)
		for name, holds := range map[string]bool{
			"within-1": gap > -1, "above-by-1": gap > 1, "within-1-of-any-point": fit.LogLik > best.Point-1,
			"fragile": fit.Fragile, "missed-and-fragile": gap <= -1 && fit.Fragile, "unconverged": !fit.Converged,
		} {
			if holds {
				count[name]++
			}
		}
	}
	for name, n := range count {
		b.ReportMetric(n, name)
	}
	if count["within-1"] < 0.9*float64(len(windows())) {
		b.Errorf("too few windows are within 1: %v", count)
	}
}
