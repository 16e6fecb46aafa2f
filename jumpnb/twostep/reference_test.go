package twostep

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// indexReturns returns the log returns of the S&P 500 closes in the given years.
func indexReturns(t testing.TB, from, to string) (returns []float64) {
	t.Helper()
	first, _ := strconv.Atoi(from)
	last, _ := strconv.Atoi(to)
	returns = testenv.LogReturns(t, "sample/index.csv", first, last, 1)
	if first > 1950 {
		returns = returns[1:] // the first close has no return within the years
	}
	return returns
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %.2g", what, got, want, tolerance)
	}
}

func ordered(m Model, named map[string]float64) (x []float64) {
	for _, p := range m.Params() {
		x = append(x, named[p.Name])
	}
	return x
}

func BenchmarkNineFits(b *testing.B) {
	returns, references := indexReturns(b, "1950", "2014"), testenv.References(b)
	for b.Loop() {
		for _, m := range Models() {
			_, err := m.Fit(returns, mle.Options{}, ordered(m, references[m.Name()].Start))
			must(b, err)
		}
	}
}

func TestFirstStepOnThePapersSample(t *testing.T) {
	s, err := FitSmoother(indexReturns(t, "1950", "2014"))
	must(t, err)
	near(t, "ψ", s.Psi, 0.94802, 5e-6)
	near(t, "upper cut", s.Upper, 0.046714, 5e-7)
}

func TestAgreesWithTheReference(t *testing.T) {
	returns, references := indexReturns(t, "1950", "2014"), testenv.References(t)
	withTwoJumps := []float64{55434.86, 55465.72, 55488.56, 55448.54, 55476.00, 55497.87, 55503.38, 55547.81, 55588.50}
	for i, m := range Models() {
		reference := references[m.Name()]
		start := ordered(m, reference.Start)
		l, err := m.firstStep(returns)
		must(t, err)
		// The reference stops at ten jumps a day, which only the autoregressive models reach.
		tolerance := 2e-4
		if m.Intensity == Autoregressive {
			tolerance = 0.02
		}
		near(t, m.String()+" at the start", l.run(mle.Working(m.Params(), start), nil, nil), reference.LogLikAtStart, tolerance)
		l.Jumps = TwoJumps
		near(t, m.String()+" with two jumps", l.run(mle.Working(m.Params(), start), nil, nil), withTwoJumps[i], 0.0051)

		fit, err := m.Fit(returns, mle.Options{SkipErrors: true, Tolerance: 1e-5}, start)
		must(t, err)
		if !fit.Converged || fit.N != 16228 || fit.LogLik < reference.LogLik-0.001 {
			t.Errorf("%s: %d days, maximum %.3f against %.3f, doubts %v", m, fit.N, fit.LogLik, reference.LogLik, fit.Doubts())
		}
		if m.Intensity != Autoregressive {
			near(t, m.String()+" maximum", fit.LogLik, reference.LogLik, 0.001)
		}
	}
}

func TestIteratedEstimatorOnThePapersSample(t *testing.T) {
	fit, err := Model{Autoregressive, Normal, TwoJumps, Iterated, 0}.Fit(indexReturns(t, "1950", "2014"), mle.Options{})
	must(t, err)
	for name, want := range map[string]float64{"alpha": 191.6, "beta": 126.8, "theta": 2.359, "sigma_z": 0.0218} {
		got, _ := fit.Named(name)
		near(t, name, got.Value, want, 0.003*want)
	}
}

// The floors are the best of five widely spread starts.
func TestDefaultStartsFindTheHigherMaximum(t *testing.T) {
	for _, c := range []struct {
		from, to string
		size     Size
		floor    float64
	}{{"1970", "1979", Normal, 8312.68}, {"1970", "1979", DoubleExponential, 8312.21}, {"1990", "1999", DoubleExponential, 8246.44}} {
		fit, err := Model{Intensity: Autoregressive, Size: c.size}.Fit(indexReturns(t, c.from, c.to), mle.Options{})
		must(t, err)
		if fit.LogLik < c.floor {
			t.Errorf("R-%s from %s: %.3f, want %.2f", c.size, c.from, fit.LogLik, c.floor)
		}
	}
}

func TestFitsConvergeOnEveryDecade(t *testing.T) {
	for year := 1950; year < 2020; year += 10 {
		returns := indexReturns(t, strconv.Itoa(year), strconv.Itoa(year+9))
		for i, m := range Models() {
			if (i+year/10)%7 != 0 || m.Size == ExponentialExtreme && m.Intensity != Constant && year < 1990 {
				continue // a model or two a decade keep the test short
			}
			if year >= 1980 && year%20 == 0 {
				m.Jumps, m.Estimator = TwoJumps, Iterated
			}
			fit, err := m.Fit(returns, mle.Options{})
			must(t, err)
			if !fit.Converged {
				t.Errorf("%s %s on the %ds: %s", m, m.Version(), year, fit.Reason)
			}
		}
	}
}

func TestDoubtfulIteratedFitsSaySo(t *testing.T) {
	for want, c := range map[string]struct {
		from, to string
		model    Model
	}{
		"still moved":     {"1986", "1987", Model{Autoregressive, Normal, AllJumps, Iterated, 0}},
		"larger than any": {"1960", "1969", Model{Autoregressive, DoubleExponential, TwoJumps, Iterated, 0}},
	} {
		fit, err := c.model.Fit(indexReturns(t, c.from, c.to), mle.Options{})
		must(t, err)
		if doubts := strings.Join(fit.Doubts(), " "); !strings.Contains(doubts, want) {
			t.Errorf("%s from %s: want %q in %q", c.model, c.from, want, doubts)
		}
	}
}
