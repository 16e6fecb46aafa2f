package garchjump

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// truth has every parameter inside its bounds and well identified.
var truth = map[string]float64{
	"mu": 0.01, "psi_v": 0.03, "psi_s": -0.05, "psi_k": 0.004, "psi_j": 0.15, "gamma": 4, "rho1": 0.12, "rho2": -0.05,
	"omega": 0.002, "alpha1": -4.6, "beta1": 0.97, "alpha2": -3.5, "beta2": 0.7, "alpha_aj1": -1, "alpha_a1": 1, "alpha_aj2": -0.3, "alpha_a2": 1.5,
	"gamma0": 0.008, "gamma1": 0.94, "gamma2": 0.3, "theta": -0.6, "delta": 1.2,
}

func mustNamed(t testing.TB, name string) *Model {
	m, err := Named(name)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func simulated(t testing.TB, name string, days int) []float64 {
	m := mustNamed(t, name)
	returns, err := m.Simulate(m.Embed(truth), days, 7)
	if err != nil {
		t.Fatal(err)
	}
	return returns
}

func mustFit(t testing.TB, m model.Model, returns []float64, starts ...[]float64) *mle.Result {
	t.Helper()
	fit, err := m.Fit(returns, mle.Options{}, starts...)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

// plainLogLik follows the paper's equations one by one.
func plainLogLik(p map[string]float64, form premiumForm, returns []float64, variables ...model.Variable) (total float64) {
	theta, delta := p["theta"], p["delta"]
	base, sample := p["gamma0"]/(1-p["gamma1"]), stat.PopVariance(returns, nil)
	var long, short, u1, u2 float64
	for t, r := range returns {
		effect := map[model.Place]float64{}
		for _, x := range variables {
			effect[x.In] += p[x.Param()] * x.Values[t]
		}
		tilt := math.Exp(effect[model.InIntensity])
		lambda := base * tilt
		if t == 0 {
			long = max(sample-lambda*(theta*theta+delta*delta), sample/10)
		}
		h := long + short
		v := h + lambda*(theta*theta+delta*delta)
		s := lambda * (math.Pow(theta, 3) + 3*theta*delta*delta) / math.Pow(v, 1.5)
		k := 3 + lambda*(math.Pow(theta, 4)+6*theta*theta*delta*delta+3*math.Pow(delta, 4))/(v*v)
		g, decimal := p["gamma"], v/1e4
		m := p["mu"] + effect[model.InMean] + map[premiumForm]float64{
			priceMoments: p["psi_v"]*v + p["psi_s"]*s + p["psi_k"]*k,
			priceLinear:  p["psi_v"]*h + p["psi_j"]*lambda,
			pricePower:   100 * ((g-0.5)*decimal - (3*g*g-3*g+1)/6*math.Pow(decimal, 1.5)*s + (4*g*g*g-6*g*g+4*g-1)/24*decimal*decimal*k),
		}[form]
		e := r - m - p["rho1"]*u1 - p["rho2"]*u2
		var f, n float64
		for j := 0.0; j <= 25; j++ {
			spread, gap := h+j*delta*delta, e-(j-lambda)*theta
			term := math.Exp(-lambda) * math.Pow(lambda, j) / math.Gamma(j+1) * math.Exp(-gap*gap/(2*spread)) / math.Sqrt(2*math.Pi*spread)
			f, n = f+term, n+j*term
		}
		total, n = total+math.Log(f), n/f
		impact := func(i string) float64 {
			alpha, present := p["alpha"+i]
			if !present {
				return 0
			}
			if e < 0 {
				alpha += p["alpha_aj"+i]*n + p["alpha_a"+i]
			}
			return math.Exp(alpha) * e * e
		}
		long, short = p["omega"]+impact("1")+p["beta1"]*long, impact("2")+p["beta2"]*short
		base = p["gamma0"] + p["gamma1"]*base + p["gamma2"]*(n/tilt-base)
		u1, u2 = r-m, u1
	}
	return total
}

func TestEverySpecificationAgainstItsPlainTwinAndFiniteDifferences(t *testing.T) {
	returns := simulated(t, "intercept", 600)
	returns[300] = -22
	for _, m := range models {
		t.Run(m.name, func(t *testing.T) {
			x, problem := m.Embed(truth), m.problem(returns, stat.PopVariance(returns, nil))
			got, want := problem.LogLik(mle.Working(m.params, x), nil), plainLogLik(m.named(x), m.form, returns)
			if !(math.Abs(got-want) < 1e-7) {
				t.Errorf("log-likelihood %.9f, plain %.9f", got, want)
			}
			testenv.CheckGradient(t, problem, x, 1e-5)
		})
	}
	mean, v := stat.PopMeanVariance(returns, nil)
	testenv.CheckGradient(t, garchProblem(returns, mean, v), []float64{0.2, 0.03, 0.1, 0.85}, 1e-5)
}

var garchTruth = []float64{0.05, 0.02, 0.08, 0.9}

func TestSimulatedParametersAreRecovered(t *testing.T) {
	plain, err := GARCH{}.Simulate(garchTruth, 20000, 3)
	if err != nil {
		t.Fatal(err)
	}
	full := mustNamed(t, "skewness")
	for _, c := range []struct {
		model          model.Model
		truth, returns []float64
		starts         [][]float64
	}{{full, full.Embed(truth), simulated(t, "skewness", 40000), full.startsFor(1)[:1]}, {GARCH{}, garchTruth, plain, nil}} {
		fit := mustFit(t, c.model, c.returns, c.starts...)
		for i, e := range fit.Estimates {
			if !fit.Converged || !(math.Abs(e.Value-c.truth[i]) < 3.5*e.SE) {
				t.Errorf("%s: %.4f with error %.4f, truth %g. %v", e.Name, e.Value, e.SE, c.truth[i], fit.Doubts())
			}
		}
	}
}

func TestFilterAddsUpToTheLikelihoodAndNeverLooksAhead(t *testing.T) {
	returns, full := simulated(t, "intercept", 500), mustNamed(t, "intercept")
	for m, x := range map[model.Model][]float64{full: full.Embed(truth), GARCH{}: garchTruth} {
		presample, _ := m.Presample(returns)
		f, err := m.Start(x, presample, nil)
		if err != nil {
			t.Fatal(err)
		}
		total, seen, other := 0.0, make([]float64, len(m.PathNames())), make([]float64, len(m.PathNames()))
		for _, r := range returns {
			f.Clone().Observe(r-5, other)
			slope := (f.CDF(r+1e-5) - f.CDF(r-1e-5)) / 2e-5
			day := f.Observe(r, seen)
			total += day.LogDensity
			if math.Abs(slope-math.Exp(day.LogDensity)) > 1e-7 {
				t.Fatalf("%s: the CDF rises by %v where the density is %v", m.Name(), slope, math.Exp(day.LogDensity))
			}
			for i, name := range m.PathNames() {
				if seen[i] != other[i] {
					t.Fatalf("%s depends on the day's own return", name)
				}
			}
		}
		if at, err := m.Evaluate(returns, x); err != nil || math.Abs(at.LogLik-total) > 1e-8 {
			t.Errorf("%s: the filter sums to %v; evaluation gives %+v, %v", m.Name(), total, at, err)
		}
	}
}

func TestPricingSlopesAndTheSimplePremium(t *testing.T) {
	m := mustNamed(t, "intercept")
	price, err := m.Pricing(m.Embed(truth))
	if err != nil {
		t.Fatal(err)
	}
	at := price(0.7, 0.2)
	bySigma, byLambda := (price(0.7+1e-7, 0.2).Premium-at.Premium)/1e-7, (price(0.7, 0.2+1e-7).Premium-at.Premium)/1e-7
	if math.Abs(bySigma-at.ByVolatility) > 1e-6 || math.Abs(byLambda-at.ByIntensity) > 1e-6 {
		t.Errorf("got %+v, want slopes %v and %v", at, byLambda, bySigma)
	}

	f, _ := m.Start(m.Embed(truth), map[string]float64{"variance": 4}, nil)
	paths, want := make([]float64, len(m.PathNames())), 0.0
	for i := -4000; i <= 4000; i++ {
		r := float64(i) / 100
		want += math.Expm1(r/100) * math.Exp(f.Clone().Observe(r, paths).LogDensity)
	}
	if got := paths[slices.Index(m.PathNames(), "simple_premium")]; math.Abs(got-want) > 1e-8 {
		t.Errorf("simple premium %v, by quadrature %v", got, want)
	}
}

func TestANestedModelEmbedsWithTheSameLikelihood(t *testing.T) {
	returns, parent := simulated(t, "intercept", 500), mustNamed(t, "intercept")
	for _, name := range []string{"prudence", "constant", "gim1", "gim2", "constant-lambda", "one-component", "no-feedback", "no-ar"} {
		m := mustNamed(t, name)
		x := m.Embed(truth)
		child, _ := m.Evaluate(returns, x)
		embedded, err := parent.Evaluate(returns, parent.Embed(m.named(x)))
		if err != nil || embedded.LogLik < child.LogLik-1e-3 || m.has("gamma0") && embedded.LogLik > child.LogLik+1e-3 {
			t.Errorf("%s: %v alone; embedded %+v, %v", name, child.LogLik, embedded, err)
		}
	}
}

func TestUnusableReturnsAreRefused(t *testing.T) {
	good := simulated(t, "prudence", 400)
	holed := slices.Clone(good)
	holed[11] = math.NaN()
	for cause, returns := range map[string][]float64{"constant": slices.Repeat([]float64{0.1}, 400), "30 returns": good[:30], "number 12 is NaN": holed} {
		for _, m := range []model.Model{mustNamed(t, "prudence"), GARCH{}} {
			if _, err := m.Fit(returns, mle.Options{}); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s, %s: got %v", m.Name(), cause, err)
			}
		}
	}
}

func BenchmarkPass(b *testing.B) {
	m, returns := mustNamed(b, "intercept"), simulated(b, "intercept", 20000)
	problem, z := m.problem(returns, 1), mle.Working(m.params, m.Embed(truth))
	for _, scores := range []bool{false, true} {
		b.Run(fmt.Sprint("scores=", scores), func(b *testing.B) {
			for b.Loop() {
				problem.LogLik(z, mle.NewDerivs(len(z), scores))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(returns)), "ns/day")
		})
	}
}

// BenchmarkFit shows how the time of a fit grows with the number of days.
func BenchmarkFit(b *testing.B) {
	m := mustNamed(b, "prudence")
	for _, days := range []int{20000, 200000} {
		returns := simulated(b, "prudence", days)
		b.Run(fmt.Sprint(days, "days"), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(mustFit(b, m, returns, m.Starts(returns)[0]).Evaluations), "passes")
			}
		})
	}
}

func ExampleModel_Fit() {
	m, _ := Named("gim1")
	returns, _ := m.Simulate(m.Embed(map[string]float64{"omega": 0.02, "alpha1": -3, "beta1": 0.9, "alpha_a1": 0.7}), 20000, 1)
	fit, _ := m.Fit(returns, mle.Options{})
	beta, _ := fit.Named("beta1")
	fmt.Printf("converged: %v, β₁ = %.1f\n", fit.Converged, beta.Value)
	// Output: converged: true, β₁ = 0.9
}
