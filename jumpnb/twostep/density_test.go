package twostep

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

// statedError is the relative error of a day's density that the documentation promises.
const statedError = 1e-7

// The crash of 19 October 1987: the return, and the standard deviation on its eve.
const crash, crashSD = -0.229, 0.0155

func observed(t *testing.T, law sizeLaw, limit Cap, x, sd, lambda float64) posterior {
	t.Helper()
	var m mixer
	if m.set(x, sd*sd, lambda); !m.observe(law, limit) {
		t.Fatalf("no density at x = %g, sd = %g, λ = %g for %+v", x, sd, lambda, law)
	}
	return m.posterior
}

// panels integrates f between the edges by Gauss-Legendre rules.
func panels(f func(float64) float64, edges []float64) (total float64) {
	for i := 1; i < len(edges); i++ {
		for k, x := range legendreX {
			total += (edges[i] - edges[i-1]) * legendreW[k] * f(edges[i-1]+(edges[i]-edges[i-1])*x)
		}
	}
	return total
}

var legendreX, legendreW = func() (x, w []float64) {
	x, w = make([]float64, 8), make([]float64, 8)
	quad.Legendre{}.FixedLocations(x, w, 0, 1)
	return x, w
}()

// edges splits [from, to] into panels no wider than width, and finer towards zero.
func edges(from, to, width float64) []float64 {
	out := []float64{from}
	for z := from; z < to; out = append(out, z) {
		next := min(z+min(width, max(math.Abs(z)/6, 1e-4)), to)
		if z < 0 && next > 0 {
			next = 0
		}
		z = next
	}
	return out
}

func logUniform(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

// plainTwoJumps is equation 10 with at most two jumps, by nested quadrature.
func plainTwoJumps(law Jump, x, sd, lambda float64) float64 {
	one := func(x float64) float64 {
		return panels(func(z float64) float64 { return law.Density(z) * phi((x-z)/sd) / sd }, edges(x-9*sd, x+9*sd, sd))
	}
	two := panels(func(z float64) float64 { return law.Density(z) * one(x-z) }, edges(-1, 1, 2*sd))
	w1, w2 := lambda*math.Exp(-lambda), lambda*lambda/2*math.Exp(-lambda)
	return (1-w1-w2)*phi(x/sd)/sd + w1*one(x) + w2*two
}

func exampleLaws() map[string]sizeLaw {
	return map[string]sizeLaw{
		"NM": sizes[Normal].law([]float64{-0.005, 0.022}),
		"DE": sizes[DoubleExponential].law([]float64{0.15, 0.014, 0.009}),
		"EG": sizes[ExponentialExtreme].law([]float64{0.11, 0.0166, 0.0075, 0.4068}),
		"GG": sizes[DoubleExtreme].law([]float64{0.2, 0.012, 0.3, 0.007, 0.4}),
	}
}

func TestDensitiesAgainstQuadrature(t *testing.T) {
	for name, law := range exampleLaws() {
		for _, day := range [][3]float64{{crash, crashSD, 0.05}, {crash, crashSD, 1.2}, {0.11, 0.025, 0.5}, {-0.068, 0.005, 0.03}, {0.002, 0.007, 0.05}} {
			got := observed(t, law, TwoJumps, day[0], day[1], day[2]).density.Log()
			near(t, fmt.Sprint(name, day), got, math.Log(plainTwoJumps(law, day[0], day[1], day[2])), statedError)
		}
	}
}

// plainAllJumps inverts the characteristic function of the whole day, in which
// the sum over the number of jumps is exact.
func plainAllJumps(law Jump, x, sd, lambda float64) float64 {
	const period = 3.0
	grid, total := edges(-1.2, 1.2, sd/4), 0.5
	for u := 2 * math.Pi / period; u*sd < 8.5; u += 2 * math.Pi / period {
		re := panels(func(z float64) float64 { return law.Density(z) * math.Cos(u*z) }, grid)
		im := panels(func(z float64) float64 { return law.Density(z) * math.Sin(u*z) }, grid)
		total += math.Exp(lambda*(re-1)-u*u*sd*sd/2) * math.Cos(lambda*im-u*x)
	}
	// At frequency zero the jumps beyond the grid are missing too.
	total += (math.Exp(lambda*(panels(law.Density, grid)-1)) - 1) / 2
	return 2 * total / period
}

func TestAllJumpsOnTheDayOfTheCrash(t *testing.T) {
	for name, law := range exampleLaws() {
		got := observed(t, law, AllJumps, crash, crashSD, 2.5).density.Log()
		near(t, name, got, math.Log(plainAllJumps(law, crash, crashSD, 2.5)), statedError)
	}
}

func samePosterior(t *testing.T, what string, got, want posterior, sd, size float64) {
	t.Helper()
	near(t, what+" log density", got.density.Log(), want.density.Log(), statedError)
	near(t, what+" jumps", got.jumps, want.jumps, 10*statedError)
	for _, pair := range [][2]partials{{got.ofLogDensity, want.ofLogDensity}, {got.ofJumps, want.ofJumps}} {
		a, b := pair[0], pair[1]
		near(t, what+" slope in x", a.x, b.x, 1e-5*(1/sd+math.Abs(b.x)))
		near(t, what+" slope in λ", a.lambda, b.lambda, 1e-5*(1+math.Abs(b.lambda)))
		for i := range a.size {
			near(t, what+" slope in the size", a.size[i], b.size[i], 1e-5*(1/size+math.Abs(b.size[i])))
		}
	}
}

// The lattice knows nothing of the closed form, so each checks the other, out to 40 mean jumps.
func TestLatticeAgainstTheClosedForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 40 {
		p, eta1, eta2 := 0.02+0.96*rng.Float64(), logUniform(rng, 0.002, 0.04), logUniform(rng, 0.002, 0.04)
		closed := newKouLaw(p, eta1, eta2)
		numerical := newLatticeLaw(closed.twoSided)
		for range 8 {
			sd, lambda, limit := logUniform(rng, 0.002, 0.05), logUniform(rng, 1e-3, 6), Cap(rng.IntN(2))
			x := sd*rng.NormFloat64() + logUniform(rng, 0.1, 40)*[]float64{eta1, -eta2}[rng.IntN(2)]
			what := fmt.Sprintf("p %.2g η %.2g %.2g sd %.2g λ %.2g x %.2g cap %s:", p, eta1, eta2, sd, lambda, x, limit)
			samePosterior(t, what, observed(t, numerical, limit, x, sd, lambda), observed(t, closed, limit, x, sd, lambda), sd, min(eta1, eta2))
		}
	}
}

// plainNormal hides a normalLaw's shortcut through the shared mixture.
type plainNormal struct{ *normalLaw }

func TestSharedMixtureAgainstTheSumOfTerms(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		law := newNormalLaw(0.01*rng.NormFloat64(), logUniform(rng, 0.001, 0.05))
		sd, lambda := logUniform(rng, 0.002, 0.05), logUniform(rng, 1e-3, 4)
		x := 3 * (sd + law.sd) * rng.NormFloat64()
		what := fmt.Sprintf("μ %.2g σ %.2g sd %.2g λ %.2g x %.2g:", law.mean, law.sd, sd, lambda, x)
		samePosterior(t, what, observed(t, law, AllJumps, x, sd, lambda), observed(t, plainNormal{law}, AllJumps, x, sd, lambda), sd, law.sd)
	}
}

func TestJumpLaws(t *testing.T) {
	grid := edges(-200, 200, 10)
	for name, law := range exampleLaws() {
		near(t, name+" mass", panels(law.Density, grid), 1, 1e-9)
		near(t, name+" mean", panels(func(z float64) float64 { return z * law.Density(z) }, grid), law.Moment(1), 1e-8)
		left, right := math.Log(0.9), math.Log(1.1)
		put := panels(func(z float64) float64 { return (0.9 - math.Exp(z)) * law.Density(z) }, edges(-2000, left, 1000))
		near(t, name+" left tail", law.TailValue(left), put, 1e-6*put)
		if name == "GG" {
			if !math.IsInf(law.TailValue(right), 1) {
				t.Error("a Fréchet rise has no exponential moment")
			}
			continue
		}
		call := panels(func(z float64) float64 { return (math.Exp(z) - 1.1) * law.Density(z) }, edges(right, 2, 0.01))
		near(t, name+" right tail", law.TailValue(right), call, 1e-8*call)
	}
}
