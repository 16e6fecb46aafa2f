package twostep

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
)

const (
	// maxTerms bounds the sum over the number of jumps. It suffices for 25 expected in a day.
	maxTerms = 72
	// neglected bounds the share of a density that lies in the terms left out.
	neglected = 1e-9
)

var reciprocal = func() (r [maxTerms + 2]float64) {
	for j := range r {
		r[j] = 1 / float64(j)
	}
	return r
}()

// eve is a point x of one day's law, N(0, variance) plus jumps at the rate lambda.
type eve struct {
	x, variance, sd, lambda float64
	normal                  float64 // the density at x with no jump
	scratch                 [maxTerms + 1]float64
}

func (at *eve) set(x, variance, lambda float64) {
	at.x, at.variance, at.sd, at.lambda = x, variance, math.Sqrt(variance), lambda
}

// partials are derivatives in x, in λ and in the parameters of the jump size.
type partials struct {
	x, lambda float64
	size      bySize
}

// posterior is what a return reveals: f(x), E[jumps | x], and their derivatives.
type posterior struct {
	density               mixture.Density
	jumps                 float64
	ofLogDensity, ofJumps partials
}

// mixer sums a law's terms over the number of jumps, as in equations 10 and 13.
// It holds scratch space, so each goroutine needs its own.
type mixer struct {
	eve
	posterior
	weights, weightSlopes [maxTerms]float64
	terms                 [maxTerms]term
}

// weigh sets the probabilities of 0, 1, … jumps and their slopes in λ, and
// returns how many there are. Without a cap, those left out add up to less than
// rest, even when counted j times. It returns 0 if that takes too many.
func (m *mixer) weigh(limit Cap, rest float64) int {
	w, slope, lambda := &m.weights, &m.weightSlopes, m.lambda
	w[0] = math.Exp(-lambda)
	slope[0] = -w[0]
	for j := 1; j < maxTerms; j++ {
		w[j] = w[j-1] * lambda * reciprocal[j]
		slope[j] = w[j-1] - w[j]
		if limit == TwoJumps && j == 2 {
			w[0], slope[0] = 1-w[1]-w[2], -slope[1]-slope[2]
			return 3
		}
		// Once j ≥ 2λ, each later (j+1)·w[j+1] = λ·w[j] is at most half of the one before.
		if limit == AllJumps && 2*lambda*w[j] <= rest && 2*lambda <= float64(j) {
			return j + 1
		}
	}
	return 0
}

// observe sets the posterior at the point given to set. It reports false where
// the density underflows or cannot be computed to the stated accuracy.
func (m *mixer) observe(law sizeLaw, limit Cap) bool {
	if normal, ok := law.(*normalLaw); ok && limit == AllJumps && normal.mix(&m.eve, &m.posterior) {
		return true
	}
	// No term exceeds the peak, which bounds the error from leaving terms out.
	peak := inverseRoot2Pi / m.sd
	m.normal = peak * math.Exp(-m.x*m.x/(2*m.variance))
	height := m.sum(law, limit, max(m.normal/peak*(1-m.lambda), 0.02*min(m.lambda, 1))) / peak

	if l, ok := law.(*latticeLaw); ok && height < faint*min(m.lambda, 1) {
		tilted, noise := l.tiltedFor(&m.eve, limit)
		height = m.sum(tilted, limit, max(height, noise)) / peak
		return height > 1e4*noise
	}
	return height > 0
}

// sum mixes as many terms as a density of guess times the peak needs, and more
// if it turns out lower. It returns the density, or 0 if it fails.
func (m *mixer) sum(law sizeLaw, limit Cap, guess float64) float64 {
	for {
		n := m.weigh(limit, neglected*guess)
		if n == 0 || !law.convolve(&m.eve, m.terms[:n]) {
			return 0
		}
		f := m.mix(n)
		height := f * m.sd / inverseRoot2Pi
		if !(f > 1e-290) {
			height, f = 0, 0
		}
		_, onLattice := law.(*latticeLaw)
		if limit == TwoJumps || 2*m.lambda*m.weights[n-1] <= neglected*height || guess < 1e-290 || onLattice && height < faint*min(m.lambda, 1) {
			return f
		}
		guess = max(min(height, guess/2), guess*1e-20)
	}
}

// mix sets the posterior from the first n terms, and returns the density.
func (m *mixer) mix(n int) float64 {
	f, counted := m.weights[0]*m.normal, 0.0
	df, dc := partials{x: -f * m.x / m.variance, lambda: m.weightSlopes[0] * m.normal}, partials{}
	var count float64
	for j := 1; j < n; j++ {
		count++
		t, w := &m.terms[j], m.weights[j]
		jw, slope := count*w, m.weightSlopes[j]*t.g
		f, counted = f+w*t.g, counted+jw*t.g
		df.lambda, dc.lambda = df.lambda+slope, dc.lambda+count*slope
		df.x, dc.x = df.x+w*t.x, dc.x+jw*t.x
		df.size.addScaled(w, &t.size)
		dc.size.addScaled(jw, &t.size)
	}
	share := 1 / f
	jumps := counted * share
	m.density, m.jumps = mixture.Density{Factor: f}, jumps
	if f < 1e-100 {
		m.density = mixture.Density{Factor: 1, Exponent: math.Log(f)} // out of a running product's range
	}
	l, c := &m.ofLogDensity, &m.ofJumps
	l.x, l.lambda = df.x*share, df.lambda*share
	c.x, c.lambda = dc.x*share-jumps*l.x, dc.lambda*share-jumps*l.lambda
	for i := range l.size {
		l.size[i] = df.size[i] * share
		c.size[i] = dc.size[i]*share - jumps*l.size[i]
	}
	return f
}

func (s *bySize) addScaled(w float64, t *bySize) {
	s[0] += w * t[0]
	s[1] += w * t[1]
	s[2] += w * t[2]
	s[3] += w * t[3]
	s[4] += w * t[4]
}

// below returns P(X ≤ x) and E[X; X ≤ x] at the point given to set.
func (m *mixer) below(law sizeLaw, limit Cap) (probability, partialMean float64) {
	n := m.weigh(limit, 1e-13)
	if n == 0 {
		return math.NaN(), math.NaN()
	}
	m.normal = phi(m.x/m.sd) / m.sd
	probability, partialMean = law.below(&m.eve, m.weights[:n])
	p, mean := normalBelow(m.x, 0, m.sd)
	return min(max(probability+m.weights[0]*p, 0), 1), partialMean + m.weights[0]*mean
}
