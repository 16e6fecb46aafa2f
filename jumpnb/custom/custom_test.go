package custom_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/custom"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

type state struct{ LongRun, ShortRun, Intensity, u1, u2 float64 }

// noFeedback is the library's maheu/no-feedback, as a user would write it.
var noFeedback = custom.New("mine", func(p *custom.Params) (state, custom.Step[state]) {
	mu, psiV := p.New("mu", 0, -5, 5), p.New("psi_v", 0.03, 0, 5)
	psiS, psiK := p.New("psi_s", -0.02, -5, 0), p.New("psi_k", 0, 0, 1)
	rho1, rho2, omega := p.New("rho1", 0, -1, 1), p.New("rho2", 0, -1, 1), p.New("omega", 0.002, 0, 1)
	up1, down1, beta1 := p.New("up1", 0.005, 0, 1), p.New("down1", 0.01, 0, 1), p.New("beta1", 0.98, 0, 0.9999)
	up2, down2, beta2 := p.New("up2", 0.005, 0, 1), p.New("down2", 0.1, 0, 1), p.New("beta2", 0.8, 0, 0.9999)
	gamma0, gamma1, share := p.New("gamma0", 0.02, 0, 1), p.New("gamma1", 0.98, 0, 0.9999), p.New("share", 0.5, 0, 1)
	theta, delta := p.New("theta", -0.4, -10, 10), p.New("delta", 0.5, 0.05, 10)
	t2, d2, lambda := theta*theta, delta*delta, gamma0/(1-gamma1)
	first := state{LongRun: max(p.SampleVariance()-lambda*(t2+d2), p.SampleVariance()/10), Intensity: lambda}
	return first, func(s state, day *custom.Day) state {
		h, lambda := s.LongRun+s.ShortRun, s.Intensity
		v := h + lambda*(t2+d2)
		skewness, kurtosis := lambda*theta*(t2+3*d2)/(v*math.Sqrt(v)), 3+lambda*(t2*t2+6*t2*d2+3*d2*d2)/(v*v)
		premium := mu + psiV*v + psiS*skewness + psiK*kurtosis
		mean := premium + rho1*s.u1 + rho2*s.u2
		r, jumps := day.Mixture(mean, h, lambda, theta, delta)
		rise, fall := max(r-mean, 0), min(r-mean, 0)
		long := omega + up1*rise*rise + down1*fall*fall + beta1*s.LongRun
		short := up2*rise*rise + down2*fall*fall + beta2*s.ShortRun
		return state{long, short, gamma0 + gamma1*(lambda+share*(jumps-lambda)), r - premium, s.u1}
	}
})

func market() sample.Input { return must(sample.Bundled().Market()) }

func builtIn() model.Model { return must(garchjump.Named("no-feedback")) }

func TestAGARCHJumpModelMatchesTheBuiltInOne(t *testing.T) {
	own := must(fitted.Options{fitted.Starts(1)}.Estimate(noFeedback, market()))
	p := own.Params()
	for _, k := range []string{"1", "2"} {
		p["alpha"+k] = max(math.Log(p["up"+k]), -20)
		p["alpha_a"+k] = max(math.Log(p["down"+k]), -20) - p["alpha"+k]
		delete(p, "up"+k)
		delete(p, "down"+k)
	}
	p["gamma2"] = p["gamma1"] * p["share"]
	delete(p, "share")
	library := must(fitted.EstimateFrom(builtIn(), market(), p))
	near(t, "the maximum", own.LogLik, library.LogLik, 1e-3)
	if got, want := fmt.Sprint(own.Doubts()), fmt.Sprint(library.Doubts()); strings.Contains(got, "ceiling") != strings.Contains(want, "ceiling") {
		t.Errorf("the doubts are %s, and the built-in model's %s", got, want)
	}
	for _, name := range []string{"rho1", "gamma1", "theta"} {
		got, _ := own.Named(name)
		want, _ := library.Named(name)
		near(t, name+"'s error", got.SE/want.SE, 1, 0.02)
		near(t, name+"'s sandwich error", got.Sandwich/want.Sandwich, 1, 0.03)
	}
	for _, name := range []string{"long_run", "intensity", "jump_probability"} {
		near(t, name, must(own.Path(name)).Values[2000]/must(library.Path(name)).Values[2000], 1, 0.01)
	}
	ahead := func(f *fitted.Fit) fitted.Horizon { return must(f.Forecast(3).WithPaths(1000).Horizons())[2] }
	near(t, "the three-day VaR", ahead(own).VaR, ahead(library).VaR, 0.05)
}

// BenchmarkCell is the whole search of a model in a cell, which must reach the built-in model's maximum.
func BenchmarkCell(b *testing.B) {
	want := must(fitted.Estimate(builtIn(), market())).LogLik
	for b.Loop() {
		got := must(fitted.Estimate(noFeedback, market())).LogLik
		b.ReportMetric(got, "loglik")
		near(b, "the maximum", got, want, 0.01)
	}
}

func withMean(step func(mu float64, day *custom.Day)) model.Model {
	return custom.New("bad", func(p *custom.Params) (float64, custom.Step[float64]) {
		mu := p.New("mu", 0, -1, 1)
		return 0, func(_ float64, day *custom.Day) float64 {
			step(mu, day)
			return 0
		}
	})
}

func declaring(declare func(p *custom.Params)) model.Model {
	return custom.New("bad", func(p *custom.Params) (int, custom.Step[int]) {
		declare(p)
		return 0, func(int, *custom.Day) int { return 0 }
	})
}

func TestMistakesAreExplained(t *testing.T) {
	outside := 1.0
	for phrase, m := range map[string]model.Model{
		"states 0 laws":     withMean(func(float64, *custom.Day) {}),
		"states 2 laws":     withMean(func(mu float64, day *custom.Day) { day.Normal(day.Normal(mu, 1), 1) }),
		"outside the state": withMean(func(mu float64, day *custom.Day) { outside += math.Abs(day.Normal(mu, outside)) }),
		"must be positive":  withMean(func(mu float64, day *custom.Day) { day.Normal(mu, 0) }),
		"nu above 2":        withMean(func(mu float64, day *custom.Day) { day.StudentT(mu, 1, 2) }),
		"no parameter":      declaring(func(*custom.Params) {}),
		"name of its own":   declaring(func(p *custom.Params) { p.New("a", p.New("a", 0, -1, 1), -1, 1) }),
		"outside its range": declaring(func(p *custom.Params) { p.New("a", 0, 0.5, 1) }),
		"lower end first":   declaring(func(p *custom.Params) { p.New("a", 0, 1, -1) }),
		"cannot be copied": custom.New("bad", func(p *custom.Params) ([2]struct{ past []float64 }, custom.Step[[2]struct{ past []float64 }]) {
			p.New("a", 0, -1, 1)
			return [2]struct{ past []float64 }{}, nil
		}),
		"before the step": custom.New("bad", func(p *custom.Params) (float64, custom.Step[float64]) {
			return p.New("a", 0, -1, 1), func(mu float64, day *custom.Day) float64 { return 0 * day.Normal(mu, p.New("v", 1, 0, 9)) }
		}),
	} {
		if _, err := fitted.Estimate(m, market()); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}

func TestAnyDensityHasEstimatesButNoForecasts(t *testing.T) {
	laplace := custom.New("laplace", func(p *custom.Params) (struct{}, custom.Step[struct{}]) {
		b := p.New("b", math.Sqrt(p.SampleVariance()), 0, math.Inf(1))
		return struct{}{}, func(s struct{}, day *custom.Day) struct{} {
			day.LogDensity(func(r float64) float64 { return -math.Abs(r)/b - math.Log(2*b) })
			return s
		}
	})
	f := must(fitted.Estimate(laplace, market()))
	b := floats.Norm(f.Data.Values, 1) / float64(f.N)
	near(t, "the scale", f.Estimates[0].Value, b, 1e-5)
	near(t, "its error", f.Estimates[0].SE, b/math.Sqrt(float64(f.N)), 1e-5)
	if err := f.Forecast(1).Table().Err(); err == nil || !strings.Contains(err.Error(), "no distribution function") {
		t.Error(err)
	}
}

func TestASpikeOnZeroReturnsIsNoResult(t *testing.T) {
	spiky := custom.New("spiky", func(p *custom.Params) (int, custom.Step[int]) {
		h, lambda := p.New("h", 0.01, 0, 9), p.New("lambda", 1, 0, 9)
		return 0, func(_ int, day *custom.Day) int {
			day.Mixture(0, h, lambda, 0, 1)
			return 0
		}
	})
	data := market()
	data.Series = data.Slice(0, 500).Map(math.Round)
	if _, err := fitted.Estimate(spiky, data); err == nil || !strings.Contains(err.Error(), "zero returns") {
		t.Error(err)
	}
}
