package mle

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// ridge, over a parameter's Scale squared, is the least curvature assumed for it.
const ridge = 1e-4

// programme is a step's quadratic programme, with room to solve it.
type programme struct {
	b, factor                      square
	least, most, slope, move, part []float64
	held                           []bool
	free                           []int
}

var programmes sync.Pool

func newProgramme(n int) *programme {
	if q, ok := programmes.Get().(*programme); ok && len(q.b) == n {
		return q
	}
	vector := func() []float64 { return make([]float64, n) }
	return &programme{newSquare(n), newSquare(n), vector(), vector(), vector(), vector(), vector(), make([]bool, n), make([]int, n)}
}

// boundedStep maximises gᵀd - dᵀBd/2 over the steps d that stay within the
// bounds and move no parameter by more than its Scale. It returns the step and
// the gain that this quadratic predicts. The method is the primal active set.
func boundedStep(params []Param, z, g []float64, curvature square) (d []float64, gain float64) {
	q, d := newProgramme(len(z)), make([]float64, len(z))
	defer programmes.Put(q)
	for i := range params {
		p := &params[i]
		scale := p.scale()
		copy(q.b[i], curvature[i])
		q.b[i][i] += ridge / (scale * scale)
		q.least[i], q.most[i] = min(max(p.Lower-z[i], -scale), 0), max(min(p.Upper-z[i], scale), 0)
		q.held[i] = q.least[i] == 0 && g[i] <= 0 || q.most[i] == 0 && g[i] >= 0
	}
	copy(q.slope, g)
	for range 10 * len(z) {
		blocked := q.advance(d)
		for i, row := range q.b {
			q.slope[i] = g[i] - floats.Dot(row, d)
		}
		if !blocked && !q.release(d) {
			break
		}
	}
	return d, (dot(g, d) + dot(q.slope, d)) / 2
}

// advance moves d toward the maximum over the coordinates that are not held.
// If one meets its bound on the way, it stops there and holds that one.
func (q *programme) advance(d []float64) (blocked bool) {
	q.solve()
	length, blocker, edge := 1.0, -1, 0.0
	for _, i := range q.free {
		limit := q.most[i]
		if q.move[i] < 0 {
			limit = q.least[i]
		}
		if room := (limit - d[i]) / q.move[i]; q.move[i] != 0 && room < length {
			length, blocker, edge = max(room, 0), i, limit
		}
	}
	for _, i := range q.free {
		d[i] += length * q.move[i]
	}
	if blocker >= 0 {
		d[blocker], q.held[blocker] = edge, true
	}
	return blocker >= 0
}

// release frees the held coordinate that pulls inward hardest, if any does.
func (q *programme) release(d []float64) bool {
	hardest, pull := -1, 1e-9
	for i, slope := range q.slope {
		if inward := slope > 0 && d[i] < q.most[i] || slope < 0 && d[i] > q.least[i]; q.held[i] && inward {
			if p := math.Abs(slope) / math.Sqrt(q.b[i][i]); p > pull {
				hardest, pull = i, p
			}
		}
	}
	if hardest >= 0 {
		q.held[hardest] = false
	}
	return hardest >= 0
}

// solve sets move to the solution of b·move = slope in the coordinates that are
// not held, by Cholesky's method. A pivot lost to rounding is raised, so it is always finite.
func (q *programme) solve() {
	q.free = q.free[:0]
	for i, held := range q.held {
		if !held {
			q.free = append(q.free, i)
		}
	}
	// The factor's diagonal holds the reciprocals of the pivots.
	for a, i := range q.free {
		row, from := q.factor[a], q.b[i]
		for c, j := range q.free[:a] {
			row[c] = (from[j] - dot(row[:c], q.factor[c])) * q.factor[c][c]
		}
		row[a] = 1 / math.Sqrt(max(from[i]-dot(row[:a], row), 1e-13*from[i]))
		q.part[a] = (q.slope[i] - dot(row[:a], q.part)) * row[a]
	}
	for a, i := range slices.Backward(q.free) {
		q.move[i] = q.part[a] * q.factor[a][a]
		for c, f := range q.factor[a][:a] {
			q.part[c] -= q.move[i] * f
		}
	}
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
