package twostep

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func truth(m Model) []float64 {
	return slices.Concat([]float64{0.07},
		[][]float64{{25}, {12, 800}, {150, 100, 10}}[m.Intensity],
		[][]float64{{-0.01, 0.025}, {0.3, 0.02, 0.025}, {0.3, 0.02, 0.02, 0.2}, {0.3, 0.025, 0.15, 0.02, 0.2}}[m.Size])
}

// simulated returns a likelihood whose variances are the true ones.
func simulated(t testing.TB, m Model, days int) likelihood {
	l := likelihood{Model: m}
	for i := range days {
		l.variances = append(l.variances, 5e-5*math.Exp(1.2*math.Sin(float64(i)/90)))
	}
	var err error
	l.returns, _, err = m.Simulate(truth(m), l.variances, rand.New(rand.NewPCG(7, uint64(days))))
	must(t, err)
	return l
}

func everyModel() (models []Model) {
	for _, m := range modelsUpTo(DoubleExtreme) {
		models = append(models, m, Model{m.Intensity, m.Size, TwoJumps, Iterated, 0})
	}
	return models
}

func TestDerivatives(t *testing.T) {
	for _, m := range everyModel() {
		t.Run(m.String()+" "+m.Jumps.String(), func(t *testing.T) {
			l := simulated(t, m, 300)
			l.returns[100], l.returns[101] = crash, 0.09
			testenv.CheckGradient(t, l.problem(), truth(m), 1e-4)
			if m.iterates() {
				held, _ := l.holding(mle.Working(m.Params(), truth(m)))
				testenv.CheckGradient(t, held.problem(), truth(m), 1e-4)
			}
		})
	}
	returns := simulated(t, Model{}, 800).returns
	testenv.CheckGradient(t, Smoother{Lower: 1e-3, Upper: 0.02}.problem(returns), []float64{0.97}, 1e-5)
}

func TestRecoversSimulatedParameters(t *testing.T) {
	for _, m := range []Model{
		{Constant, DoubleExtreme, AllJumps, Joint, 0}, {Affine, DoubleExponential, AllJumps, Joint, 0},
		{Autoregressive, ExponentialExtreme, AllJumps, Joint, 0}, {Autoregressive, Normal, TwoJumps, Iterated, 0},
	} {
		l := simulated(t, m, 12000)
		fit, err := l.fit(mle.Options{}, mle.Exploration{}, l.starts()[:1])
		must(t, err)
		if doubts := fit.Doubts(); doubts != nil {
			t.Errorf("%s: %v", m, doubts)
		}
		for i, e := range fit.Estimates {
			near(t, m.String()+" "+e.Name, e.Value, truth(m)[i], 3.5*e.Sandwich)
		}
	}
}

func TestIteratedEstimateIsAFixedPoint(t *testing.T) {
	l := simulated(t, Model{Autoregressive, DoubleExponential, TwoJumps, Iterated, 0}, 4000)
	fit, err := l.fit(mle.Options{}, mle.Exploration{}, l.starts())
	must(t, err)
	held, value := l.holding(mle.Working(l.Params(), fit.Values()))
	again, err := mle.Maximize(held.problem(), mle.Options{}, truth(l.Model))
	must(t, err)
	near(t, "log-likelihood", fit.LogLik, value, 1e-8)
	for i, e := range again.Estimates {
		near(t, e.Name, fit.Estimates[i].Value, e.Value, 0.01*e.SE)
	}
}

func TestVariancesAgainstTheDefinition(t *testing.T) {
	returns := simulated(t, Model{}, 900).returns
	clear(returns[400:600]) // a stale spell longer than the window
	for _, psi := range []float64{0.6, 0.948, 0.9999} {
		s := Smoother{psi, 1e-4, 0.02}
		got, err := s.Variances(returns)
		must(t, err)
		var want float64
		for k := range got {
			var sum, weight float64
			for i := range Window {
				if r := returns[k+Window-1-i]; s.Lower <= math.Abs(r) && math.Abs(r) <= s.Upper {
					sum, weight = sum+math.Pow(psi, float64(i))*r*r, weight+math.Pow(psi, float64(i))
				}
			}
			if weight > 0 {
				want = sum / weight
			}
			near(t, fmt.Sprint("variance ", k), got[k], want, 1e-9*want)
		}
	}
	near(t, "lower cut", lowerCut()*phi(lowerCut()), 5*phi(5), 1e-20)
}

func TestFilterGivesTheLikelihoodAndDoesNotLookAhead(t *testing.T) {
	for _, m := range everyModel() {
		returns := simulated(t, m, 500).returns
		smoother, err := FitSmoother(returns)
		must(t, err)
		paths, err := m.Filter(returns, truth(m), smoother)
		must(t, err)
		l, err := m.firstStep(returns)
		must(t, err)
		near(t, m.String(), floats.Sum(paths.LogDensity), l.run(mle.Working(m.Params(), truth(m)), nil, nil), 1e-9)

		const changed = 200
		returns[Window+changed] = crash
		other, err := m.Filter(returns, truth(m), smoother)
		must(t, err)
		if !slices.Equal(paths.LogDensity[:changed], other.LogDensity[:changed]) || !slices.Equal(paths.Intensity[:changed+1], other.Intensity[:changed+1]) {
			t.Errorf("%s: a later return changed earlier days", m)
		}
	}
}

// excited returns a filter on the day after a large fall.
func excited(t *testing.T, m Model) *filter {
	f, err := m.start(truth(m), Smoother{0.95, 1e-7, 0.04}, simulated(t, Model{}, Window).returns)
	must(t, err)
	f.Observe(-0.08, nil)
	return f
}

func TestTheDaysLawIsConsistent(t *testing.T) {
	for _, m := range []Model{
		{Autoregressive, Normal, AllJumps, Joint, 0}, {Autoregressive, Normal, TwoJumps, Joint, 0},
		{Autoregressive, DoubleExponential, AllJumps, Joint, 0}, {Affine, DoubleExponential, TwoJumps, Joint, 0},
		{Autoregressive, ExponentialExtreme, AllJumps, Joint, 0}, {Constant, DoubleExtreme, TwoJumps, Joint, 0},
	} {
		f, name := excited(t, m), m.String()+" "+m.Jumps.String()
		moments := f.Moments()
		known := map[float64]float64{}
		integral := func(to float64, g func(r float64) float64) float64 {
			return panels(func(r float64) float64 {
				if _, ok := known[r]; !ok {
					known[r] = math.Exp(f.Clone().Observe(r, nil).LogDensity)
				}
				return g(r) * known[r]
			}, edges(-1, to, 0.04))
		}
		power := func(n float64) func(float64) float64 {
			return func(r float64) float64 { return math.Pow(r-moments.Mean, n) }
		}
		near(t, name+" mass", integral(0.7, power(0)), 1, 1e-7)
		near(t, name+" mean", integral(0.7, power(1)), 0, 1e-7)
		near(t, name+" variance", integral(0.7, power(2)), moments.Variance, 1e-3*moments.Variance)
		near(t, name+" skewness", integral(0.7, power(3))/math.Pow(moments.Variance, 1.5), moments.Skewness, 0.01)
		if m.Size < ExponentialExtreme {
			near(t, name+" kurtosis", integral(0.7, power(4))/math.Pow(moments.Variance, 2), moments.Kurtosis, 1e-4)
		}
		for _, r := range []float64{-0.06, 0.01} {
			near(t, name+" CDF", f.CDF(r), integral(r, power(0)), 1e-7)
			near(t, name+" partial mean", f.PartialMean(r), integral(r, func(r float64) float64 { return r }), 1e-7)
		}

		const draws = 40000
		rng := rand.New(rand.NewPCG(8, 9))
		var below, jumps float64
		for range draws {
			r, count := f.Draw(rng)
			if jumps += float64(count); r <= -0.02 {
				below++
			}
		}
		near(t, name+" drawn share", below/draws, f.CDF(-0.02), 0.01)
		near(t, name+" drawn jumps", jumps/draws, moments.Intensity, 0.02)
	}
}

func TestClonesMayRunAtOnce(t *testing.T) {
	m := Model{Intensity: Autoregressive, Size: ExponentialExtreme}
	run := func(f *filter, i int) float64 { return f.Clone().Observe(-0.01*float64(i), nil).LogDensity }
	shared := excited(t, m)
	got, _ := parallel.Map(20, func(i int) (float64, error) { return run(shared, i), nil })
	for i := range got {
		near(t, "log density", got[i], run(excited(t, m), i), 0)
	}
}

func TestBadInputIsExplained(t *testing.T) {
	m := Model{Intensity: Autoregressive, Size: ExponentialExtreme}
	good := simulated(t, m, 500).returns
	fit := func(returns []float64, starts ...[]float64) error {
		_, err := m.Fit(returns, mle.Options{}, starts...)
		return err
	}
	with := func(x []float64, i int, v float64) []float64 { return slices.Concat(x[:i], []float64{v}, x[i+1:]) }
	_, unknown := Parse("R-XX")
	_, badCap := ParseCap("3")
	for want, err := range map[string]error{
		"at least 378":       fit(good[:30]),
		"number 8 is NaN":    fit(with(good, 7, math.NaN())),
		"constant":           fit(slices.Repeat([]float64{0.001}, 500)),
		"not percent":        fit(floats.ScaleTo(make([]float64, 500), 100, good)),
		"start the sample":   fit(slices.Concat(make([]float64, Window), good)),
		"intensity explodes": fit(good, with(truth(m), 2, 200)),
		"xi is 0.7":          fit(good, with(truth(m), 7, 0.7)),
		"has 8 parameters":   fit(good, []float64{1}),
		"C-NM, C-DE":         unknown,
		"choose 2 or all":    badCap,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}
