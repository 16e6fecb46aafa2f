package main

import (
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes/expr"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"
)

// weights holds λʲ/j! for each number of jumps.
type weights = [layout.MaxJumps + 1]*node

func poissonWeights(lambda *node) (w weights) {
	w[0] = number(1)
	for j := 1; j < len(w); j++ {
		w[j] = mul(w[j-1], scaled(1/float64(j), lambda))
	}
	return w
}

// mixture is a normal variable plus a Poisson number of normal jumps.
type mixture struct{ x, h, lambda, theta, delta *node }

// moments are Σt, Σjt and Σj²t for some terms t.
type moments [3]*node

func (m *moments) add(t *node, j float64) {
	for i, power := range []float64{1, j, j * j} {
		m[i] = add(m[i], scaled(power, t))
	}
}

// at returns Σ wⱼ exp(-u²/2v)/√v, with u = x - jθ and v = h + jδ², and the
// expected number of jumps. With a = u/v and b = a² - 1/v, the derivatives of
// the first are sums of the terms times a, b and j, and those of the second are covariances with j.
func (m mixture) at(w weights) (sum, jumps *node) {
	spread := mul(m.delta, m.delta)
	var inverse, a, q weights
	for j := range w {
		inverse[j] = expr.Divide(number(1), add(m.h, scaled(float64(j), spread)))
	}
	for j := range w {
		u := sub(m.x, scaled(float64(j), m.theta))
		a[j] = mul(u, inverse[j])
		q[j] = mul(scaled(-0.5, u), a[j])
	}
	var t weights
	for j, e := range expOfAll(q[:]...) {
		t[j] = mul(mul(w[j], expr.Sqrt(inverse[j])), e)
	}
	zero := number(0)
	ones, as, bs := moments{zero, zero, zero}, moments{zero, zero, zero}, moments{zero, zero, zero}
	for j := range w {
		ones.add(t[j], float64(j))
	}
	share := expr.Divide(number(1), ones[0])
	n := mul(ones[1], share)
	for j := range w {
		as.add(mul(t[j], a[j]), float64(j))
		bs.add(mul(t[j], sub(mul(a[j], a[j]), inverse[j])), float64(j))
	}
	perLambda := expr.Divide(number(1), m.lambda)
	partials := func(of func(m moments, order int) *node) func() []edge {
		return func() []edge {
			return []edge{
				by(m.x, negate(of(as, 0))), by(m.h, scaled(0.5, of(bs, 0))), by(m.lambda, mul(of(ones, 1), perLambda)),
				by(m.theta, of(as, 1)), by(m.delta, mul(of(bs, 1), m.delta)),
			}
		}
	}
	sum = define(ones[0], partials(func(m moments, order int) *node { return m[order] }))
	jumps = define(n, partials(func(m moments, order int) *node { return mul(sub(m[order+1], mul(n, m[order])), share) }))
	return sum, jumps
}
