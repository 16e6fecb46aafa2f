package twostep

import "math"

const (
	// rounding is the error of a lattice, as a share of its highest value.
	rounding = 1e-15
	// faint is the density, as a share of λ times the normal's peak, below which
	// that error could exceed 1e-8 of it.
	faint = 1e-7
)

// tiltedLaw serves one day far out in a thin tail. Its lattice comes from the
// transforms of the laws times exp(c·z), which has its bulk at that day, so
// that rounding is small against the day's density and not only against the peak.
type tiltedLaw struct {
	*latticeLaw
	grid *lattice
}

func (l tiltedLaw) convolve(at *eve, terms []term) bool {
	if l.grid != nil {
		l.grid.convolve(at, terms)
	}
	return l.grid != nil
}

// tiltedFor returns the law for one day, and the rounding error of that day's
// density as a share of the normal's peak.
func (l *latticeLaw) tiltedFor(at *eve, limit Cap) (law tiltedLaw, noise float64) {
	plain := l.latticeFor(at)
	if plain == nil {
		return tiltedLaw{l, nil}, 1
	}
	// Tilting makes large jumps common, so the period grows to keep their sums from wrapping round.
	points := 3 * plain.points
	_, reach := l.extent(at)
	nodes, columns := l.nodes(plain.step, reach)
	// The error is in proportion to E[exp(c(X - x))], whose logarithm is convex in c.
	logError := func(c float64) float64 {
		var generating float64
		for i := range nodes {
			generating += nodes[i].mass[0] * math.Exp(c*nodes[i].z)
		}
		jumps := at.lambda * generating
		if limit == TwoJumps {
			jumps = math.Log1p(jumps + jumps*jumps/2)
		}
		return jumps - at.lambda + c*(c*at.variance/2-at.x)
	}
	// The upper limits keep exp(c·z) finite and the tilted normal within the spectra.
	low, high := 0.0, math.Copysign(min(600/reach, 2/plain.step), at.x)
	for range 20 {
		if a, b := low+0.45*(high-low), low+0.55*(high-low); logError(b) < logError(a) {
			low = a
		} else {
			high = b
		}
	}
	grid := &lattice{points: points, step: plain.step, tilt: low}
	grid.transform(nodes, columns)
	return tiltedLaw{l, grid}, rounding * min(at.lambda, 1) * math.Exp(logError(low))
}
