package twostep

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
)

// side is the law of the size of a rise, or of a fall, on the positive numbers.
type side interface {
	numParams() int
	// density returns the density at z > 0 and the derivatives of its logarithm.
	density(z float64) (f float64, slopes [2]float64)
	moment(n int) float64
	meanSlopes() [2]float64
	survival(z float64) float64
	// meanBeyond returns E[Z; Z > z].
	meanBeyond(z float64) float64
	// expIntegral returns ∫ exp(sign·u) P(Z > u) du over u > z.
	expIntegral(z, sign float64) float64
	// resolution returns the size below which the law has no mass to speak of,
	// and a step in log z at which the trapezoid rule is exact to rounding.
	resolution() (smallest, logStep float64)
	draw(rng *rand.Rand) float64
}

// exponential has the given mean.
type exponential struct{ eta float64 }

func (exponential) numParams() int { return 1 }

func (e exponential) density(z float64) (float64, [2]float64) {
	return math.Exp(-z/e.eta) / e.eta, [2]float64{(z/e.eta - 1) / e.eta}
}

func (e exponential) moment(n int) float64 {
	return math.Pow(e.eta, float64(n)) * math.Gamma(float64(n+1))
}

func (exponential) meanSlopes() [2]float64           { return [2]float64{1} }
func (e exponential) survival(z float64) float64     { return math.Exp(-z / e.eta) }
func (e exponential) meanBeyond(z float64) float64   { return (z + e.eta) * e.survival(z) }
func (e exponential) resolution() (float64, float64) { return 1e-14 * e.eta, 0.25 }
func (e exponential) draw(rng *rand.Rand) float64    { return e.eta * rng.ExpFloat64() }

func (e exponential) expIntegral(z, sign float64) float64 {
	rate := 1/e.eta - sign
	return math.Exp(-rate*z) / rate
}

// frechet has P(Z ≤ z) = exp(-(z/κ)^(-1/ξ)).
type frechet struct{ kappa, xi float64 }

func (frechet) numParams() int { return 2 }

func (f frechet) density(z float64) (float64, [2]float64) {
	y := math.Log(z/f.kappa) / f.xi
	t := math.Exp(-y)
	return math.Exp(-y-t) / (f.xi * z), [2]float64{(1 - t) / (f.xi * f.kappa), (y*(1-t) - 1) / f.xi}
}

func (f frechet) moment(n int) float64 {
	if float64(n)*f.xi >= 1 {
		return math.NaN()
	}
	return math.Pow(f.kappa, float64(n)) * math.Gamma(1-float64(n)*f.xi)
}

func (f frechet) meanSlopes() [2]float64 {
	return [2]float64{math.Gamma(1 - f.xi), -f.moment(1) * digamma(1-f.xi)}
}

// digamma shifts its argument to where gonum's series is exact to rounding.
func digamma(x float64) (shift float64) {
	for ; x < 30; x++ {
		shift -= 1 / x
	}
	return shift + mathext.Digamma(x)
}

func (f frechet) exponent(z float64) float64     { return math.Pow(z/f.kappa, -1/f.xi) }
func (f frechet) survival(z float64) float64     { return -math.Expm1(-f.exponent(z)) }
func (f frechet) resolution() (float64, float64) { return f.kappa * math.Pow(40, -f.xi), f.xi / 3 }
func (f frechet) draw(rng *rand.Rand) float64    { return f.kappa * math.Pow(rng.ExpFloat64(), -f.xi) }

func (f frechet) meanBeyond(z float64) float64 {
	return f.moment(1) * mathext.GammaIncReg(1-f.xi, f.exponent(z))
}

func (f frechet) expIntegral(z, sign float64) (total float64) {
	if sign > 0 {
		return math.Inf(1)
	}
	integrand := func(u float64) float64 { return math.Exp(-u) * f.survival(u) }
	for from, to := z, 0.0; from < z+40; from = to {
		to = max(from, f.kappa/4) * (1 + f.xi)
		total += quad.Fixed(integrand, from, to, 12, nil, 0)
	}
	return total
}

// twoSided is a rise with probability p, and otherwise a fall. Its parameters
// are p, then those of the rise, then those of the fall.
type twoSided struct {
	p          float64
	rise, fall side
}

// half is one side of a twoSided law.
type half struct {
	side
	sign, share float64
	// firstParam is the position of the side's first parameter.
	firstParam int
}

func (l twoSided) halves() [2]half {
	return [2]half{{l.rise, 1, l.p, 1}, {l.fall, -1, 1 - l.p, 1 + l.rise.numParams()}}
}

func (l twoSided) halfAt(z float64) half {
	if z < 0 {
		return l.halves()[1]
	}
	return l.halves()[0]
}

func (l twoSided) Density(z float64) float64 {
	h := l.halfAt(z)
	f, _ := h.density(max(math.Abs(z), 1e-300))
	return h.share * f
}

func (l twoSided) Moment(n int) (total float64) {
	for _, h := range l.halves() {
		total += h.share * math.Pow(h.sign, float64(n)) * h.moment(n)
	}
	return total
}

// TailValue integrates the payoff by parts.
func (l twoSided) TailValue(k float64) float64 {
	h := l.halfAt(k)
	return h.share * h.expIntegral(math.Abs(k), h.sign)
}

func (l twoSided) Draw(rng *rand.Rand) float64 {
	if rng.Float64() < l.p {
		return l.rise.draw(rng)
	}
	return -l.fall.draw(rng)
}

func (l twoSided) meanSlopes() (slopes bySize) {
	for _, h := range l.halves() {
		slopes[0] += h.moment(1)
		own := h.meanSlopes()
		for i := range h.numParams() {
			slopes[h.firstParam+i] = h.sign * h.share * own[i]
		}
	}
	return slopes
}
