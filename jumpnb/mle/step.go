package mle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// ridge, over a parameter's Scale squared, is the least curvature assumed for it.
const ridge = 1e-4

// boundedStep maximises gᵀd - dᵀBd/2 over the steps d that stay within the
// bounds and move no parameter by more than its Scale. It returns the step and
// the gain that this quadratic predicts. The method is the primal active set.
func boundedStep(params []Param, z, g []float64, curvature square) (d []float64, gain float64) {
	n := len(z)
	b := curvature.clone()
	d, low, high, held := make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)
	for i, p := range params {
		scale := p.scale()
		b[i][i] += ridge / (scale * scale)
		low[i], high[i] = min(max(p.Lower-z[i], -scale), 0), max(min(p.Upper-z[i], scale), 0)
		held[i] = low[i] == 0 && g[i] <= 0 || high[i] == 0 && g[i] >= 0
	}
	slope, free := make([]float64, n), make([]int, 0, n)
	for range 10 * n {
		free = free[:0]
		for i := range n {
			if !held[i] {
				free = append(free, i)
			}
		}
		move := b.solve(free, floats.SubTo(slope, g, b.times(d)))
		length, blocker, edge := 1.0, -1, 0.0
		for _, i := range free {
			limit := high[i]
			if move[i] < 0 {
				limit = low[i]
			}
			if room := (limit - d[i]) / move[i]; move[i] != 0 && room < length {
				length, blocker, edge = max(room, 0), i, limit
			}
		}
		floats.AddScaled(d, length, move)
		if blocker >= 0 {
			d[blocker], held[blocker] = edge, true
			continue
		}
		floats.SubTo(slope, g, b.times(d))
		release, pull := -1, 1e-9
		for i := range n {
			inward := slope[i] > 0 && d[i] < high[i] || slope[i] < 0 && d[i] > low[i]
			if p := math.Abs(slope[i]) / math.Sqrt(b[i][i]); held[i] && inward && p > pull {
				release, pull = i, p
			}
		}
		if release < 0 {
			break
		}
		held[release] = false
	}
	return d, floats.Dot(g, d) - floats.Dot(d, b.times(d))/2
}

// moved returns z + length·d within the bounds. A step that was meant to reach
// a bound lands exactly on it.
func moved(params []Param, z []float64, length float64, d []float64) []float64 {
	out := make([]float64, len(z))
	for i, p := range params {
		switch step := length * d[i]; {
		case step <= p.Lower-z[i]:
			out[i] = p.Lower
		case step >= p.Upper-z[i]:
			out[i] = p.Upper
		default:
			out[i] = min(max(z[i]+step, p.Lower), p.Upper)
		}
	}
	return out
}

// secant is a step s and the fall y of the gradient along it.
type secant struct{ s, y []float64 }

// update applies the BFGS formula to b, with Powell's damping to keep b positive definite.
func (c secant) update(b square) {
	bs := b.times(c.s)
	sbs, sy, y := floats.Dot(c.s, bs), floats.Dot(c.s, c.y), c.y
	if !(sbs > 0) {
		return
	}
	if sy < 0.2*sbs {
		share := 0.8 * sbs / (sbs - sy)
		y = floats.ScaleTo(make([]float64, len(y)), share, y)
		floats.AddScaled(y, 1-share, bs)
		sy = 0.2 * sbs
	}
	b.addOuter(-1/sbs, bs)
	b.addOuter(1/sy, y)
}
