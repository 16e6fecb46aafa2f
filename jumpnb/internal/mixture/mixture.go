// Package mixture is the law of a normal variable plus a Poisson number of
// normal jumps:
//
//	f(x) = Σⱼ e^-λ λʲ/j! φ(x - jθ; h + jδ²).
package mixture

import "math"

// MaxJumps is the highest cap on the number of jumps.
const MaxJumps = 25

const (
	// Terms are summed in blocks of lanes, the width of a vector register.
	lanes     = 4
	maxBlocks = (MaxJumps + lanes) / lanes
	// neglected bounds the share of the density in the terms that are left out.
	neglected  = 1e-10
	logRoot2Pi = 0.918938533204672741780329736406
)

// Mixture holds what all days share: the law of a jump and the cap on their number.
type Mixture struct {
	// By number of jumps j: j, jθ, jδ², and 1/j! (zero beyond the cap).
	count, shift, spread, inverseFactorial [lanes * (maxBlocks + 1)]float64
	blocks                                 int
}

// New returns the mixture with jumps N(θ, δ²), cut off after maxJumps of them.
func New(theta, delta float64, maxJumps int) *Mixture {
	maxJumps = min(maxJumps, MaxJumps)
	m := &Mixture{blocks: (maxJumps + lanes) / lanes}
	factorial := 1.0
	for j := range m.count {
		k := float64(j)
		m.count[j], m.shift[j], m.spread[j] = k, k*theta, k*delta*delta
		if j <= maxJumps {
			m.inverseFactorial[j] = 1 / factorial
		}
		factorial *= k + 1
	}
	return m
}

// Partials are derivatives with respect to x, h, λ, θ and the jump variance δ².
type Partials struct{ X, H, Lambda, Theta, Delta2 float64 }

// Slopes are the derivatives of log f(x) and of E[jumps | x].
type Slopes struct{ LogDensity, Jumps Partials }

// Density is Factor·exp(Exponent). It is kept apart so that it cannot
// underflow, and so that a LogSum needs no logarithm a day.
type Density struct{ Factor, Exponent float64 }

// Log returns the logarithm of the density.
func (d Density) Log() float64 { return math.Log(d.Factor) + d.Exponent }

// At returns f(x) and E[jumps | x] for h > 0 and λ ≥ 0, and fills slopes unless
// it is nil. At λ = 0 the slopes in λ are left at zero.
func (m *Mixture) At(x, h, lambda float64, slopes *Slopes) (f Density, jumps float64) {
	if lambda == 0 {
		inverse := 1 / h
		a := x * inverse
		if slopes != nil {
			*slopes = Slopes{LogDensity: Partials{X: -a, H: (a*a - inverse) / 2}}
		}
		return Density{math.Sqrt(inverse), -x*a/2 - logRoot2Pi}, 0
	}

	var s sums
	blocks, omitted := m.blocksFor(lambda)
	m.sum(x, h, lambda, blocks, &s)
	// The omitted terms are below twice the first one's weight over its standard deviation.
	if limit := neglected / 2 * s.one; omitted*omitted > limit*limit*(h+m.spread[lanes*blocks]) {
		m.sum(x, h, lambda, m.blocks, &s)
	}
	exponent := -lambda - logRoot2Pi
	if !(s.one > 1e-150) {
		exponent += m.sumInLogs(x, h, lambda, &s)
	}

	share := 1 / s.one
	n := s.j * share
	if slopes != nil {
		// A slope of log f is a posterior mean, and a slope of n is that term's covariance with j.
		half, perLambda := share/2, 1/lambda
		a, ja, b, jb := s.a*share, s.ja*share, s.b*half, s.jb*half
		l, d := &slopes.LogDensity, &slopes.Jumps
		l.X, l.H, l.Lambda, l.Theta, l.Delta2 = -a, b, n*perLambda-1, ja, jb
		d.X, d.H, d.Lambda, d.Theta, d.Delta2 = n*a-ja, jb-n*b, (s.jj*share-n*n)*perLambda, s.jja*share-n*ja, s.jjb*half-n*jb
	}
	return Density{s.one, exponent}, n
}

// blocksFor returns how many blocks an ordinary day needs, and the weight
// λʲ/j! of the first term that they omit.
func (m *Mixture) blocksFor(lambda float64) (blocks int, omitted float64) {
	fourth := (lambda * lambda) * (lambda * lambda)
	power := fourth
	for blocks = 1; blocks < m.blocks; blocks++ {
		if omitted = power * m.inverseFactorial[lanes*blocks]; omitted < neglected/4 {
			return blocks, omitted
		}
		power *= fourth
	}
	return m.blocks, 0
}

// JumpProbability returns P(at least one jump | x), given f = f(x) from At.
func JumpProbability(x, h, lambda float64, f Density) float64 {
	if lambda == 0 {
		return 0
	}
	return max(-math.Expm1(-lambda-logRoot2Pi-(math.Log(h)+x*x/h)/2-f.Log()), 0)
}

// LogSum adds up log densities. The zero value is an empty sum.
type LogSum struct{ product, logs float64 }

// Add adds the logarithm of d.
func (s *LogSum) Add(d Density) {
	if !(s.product > 1e-100 && s.product < 1e100) {
		s.fold()
	}
	s.product *= d.Factor
	s.logs += d.Exponent
}

func (s *LogSum) fold() {
	if s.product != 0 || s.logs != 0 {
		s.logs += math.Log(s.product)
	}
	s.product = 1
}

// Total returns the sum, or -Inf if a density was zero or undefined.
func (s *LogSum) Total() float64 {
	if s.fold(); math.IsNaN(s.logs) || math.IsInf(s.logs, 0) {
		return math.Inf(-1)
	}
	return s.logs
}
