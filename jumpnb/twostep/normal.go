package twostep

import (
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
)

const inverseRoot2Pi = 1 / (math.Sqrt2 * math.SqrtPi)

func phi(z float64) float64 { return inverseRoot2Pi * math.Exp(-z*z/2) }

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// normalBelow returns P(X ≤ x) and E[X; X ≤ x] for X ~ N(mean, sd²).
func normalBelow(x, mean, sd float64) (probability, partialMean float64) {
	z := (x - mean) / sd
	probability = normalCDF(z)
	return probability, mean*probability - sd*phi(z)
}

// normalLaw is N(mean, sd²).
type normalLaw struct {
	mean, sd float64
	poisson  *mixture.Mixture
}

func newNormalLaw(mean, sd float64) *normalLaw {
	return &normalLaw{mean, sd, mixture.New(mean, sd, mixture.MaxJumps)}
}

func (l *normalLaw) Density(z float64) float64 { return phi((z-l.mean)/l.sd) / l.sd }

func (l *normalLaw) Moment(n int) float64 {
	if n < 1 || n > 4 {
		return math.NaN()
	}
	second, third, fourth := mixture.JumpMoments(l.mean, l.sd)
	return [...]float64{l.mean, second, third, fourth}[n-1]
}

func (l *normalLaw) TailValue(k float64) float64 {
	sign, d := math.Copysign(1, k), (l.mean-k)/l.sd
	return sign * (math.Exp(l.mean+l.sd*l.sd/2)*normalCDF(sign*(d+l.sd)) - math.Exp(k)*normalCDF(sign*d))
}

func (l *normalLaw) Draw(rng *rand.Rand) float64 { return l.mean + l.sd*rng.NormFloat64() }

func (l *normalLaw) meanSlopes() bySize { return bySize{1} }

// mix fills out from the shared Poisson-normal mixture. That has neither the
// paper's cap nor a slope at λ = 0, and stops at 25 jumps, so mix reports false
// where those matter.
func (l *normalLaw) mix(at *eve, out *posterior) bool {
	if !(1e-9 < at.lambda && at.lambda < 2) || math.Abs(at.x) > 10*l.sd+8*at.sd {
		return false
	}
	var slopes mixture.Slopes
	out.density, out.jumps = l.poisson.At(at.x, at.variance, at.lambda, &slopes)
	convert := func(p *mixture.Partials) partials {
		return partials{x: p.X, lambda: p.Lambda, size: bySize{p.Theta, 2 * l.sd * p.Delta2}}
	}
	out.ofLogDensity, out.ofJumps = convert(&slopes.LogDensity), convert(&slopes.Jumps)
	return true
}

func (l *normalLaw) convolve(at *eve, terms []term) bool {
	for j := 1; j < len(terms); j++ {
		n := float64(j)
		u, precision := at.x-n*l.mean, 1/(at.variance+n*l.sd*l.sd)
		a := u * precision
		g := inverseRoot2Pi * math.Sqrt(precision) * math.Exp(-u*a/2)
		terms[j] = term{g: g, x: -a * g, size: bySize{n * a * g, n * l.sd * (a*a - precision) * g}}
	}
	return true
}

func (l *normalLaw) below(at *eve, weights []float64) (probability, partialMean float64) {
	for j := 1; j < len(weights); j++ {
		n := float64(j)
		p, m := normalBelow(at.x, n*l.mean, math.Sqrt(at.variance+n*l.sd*l.sd))
		probability, partialMean = probability+weights[j]*p, partialMean+weights[j]*m
	}
	return probability, partialMean
}
