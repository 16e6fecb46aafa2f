package main

import (
	"github.com/jumprisk/jumprisk/jumpnb/garchjump/internal/kernel/layout"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes/expr"
)

type (
	sum   = layout.Sum[*node]
	count = layout.Count[*node]
)

// neglected bounds the share of the density in the terms that are left out.
const neglected = 1e-10

// addTerms adds the terms with the given numbers of jumps to m, and returns the last one's 1/√v.
func addTerms(m *sum, counts []count) (root *node) {
	inverses, as, exponents := make([]*node, len(counts)), make([]*node, len(counts)), make([]*node, len(counts))
	for i, n := range counts {
		u := sub(m.X, mul(n.J, m.Theta))
		inverses[i] = expr.Divide(number(1), add(m.H, mul(n.J, m.Delta2)))
		as[i] = mul(u, inverses[i])
		exponents[i] = mul(scaled(-0.5, u), as[i])
	}
	for i, bell := range expr.ExpOfAll(exponents...) {
		n, b := counts[i], sub(mul(as[i], as[i]), inverses[i])
		root = expr.Sqrt(inverses[i])
		t := mul(mul(m.Weight, root), bell)
		for power, tj := range []*node{t, mul(t, n.J), mul(t, n.Square)} {
			m.Ones[power], m.As[power], m.Bs[power] = add(m.Ones[power], tj), add(m.As[power], mul(tj, as[i])), add(m.Bs[power], mul(tj, b))
		}
		m.Weight = mul(m.Weight, mul(m.Intensity, n.Next))
	}
	return root
}

// cut ends the sum in the lanes where the rest, which is below twice the next weight times root, cannot matter.
func cut(m *sum, root *node) {
	m.Weight = ifNegative(sub(scaled(neglected/2, m.Ones[0]), mul(m.Weight, root)), m.Weight, number(0))
}

// firstTerms starts the sum of a law.
func firstTerms(law sum) sum {
	zeros := [3]*node{number(0), number(0), number(0)}
	law.Weight, law.Ones, law.As, law.Bs = number(1), zeros, zeros, zeros
	var counts []count
	for j := 0.0; j < layout.FirstTerms; j++ {
		counts = append(counts, count{J: number(j), Square: number(j * j), Next: number(1 / (j + 1))})
	}
	// Half at a time fit in the registers.
	addTerms(&law, counts[:len(counts)/2])
	cut(&law, addTerms(&law, counts[len(counts)/2:]))
	return law
}

// extend adds the next terms.
func extend() {
	m := *expr.Load[sum](argSum)
	cut(&m, addTerms(&m, expr.Load[[layout.MoreTerms]count](argCounts)[:]))
	expr.Store(argSum, &sum{Weight: m.Weight, Ones: m.Ones, As: m.As, Bs: m.Bs})
}

// posterior returns the summed terms and the expected number of jumps, as functions of
// the law. The derivatives of the first are sums too, and those of the second are covariances with j.
func posterior(law sum, m *sum) (total, jumps *node) {
	share, perIntensity := expr.Divide(number(1), m.Ones[0]), expr.Divide(number(1), m.Intensity)
	n := mul(m.Ones[1], share)
	partials := func(of func(sums [3]*node, power int) *node) func() []expr.Edge {
		return func() []expr.Edge {
			return []expr.Edge{
				{To: law.X, Slope: negate(of(m.As, 0))}, {To: law.Theta, Slope: of(m.As, 1)},
				{To: law.H, Slope: scaled(0.5, of(m.Bs, 0))}, {To: law.Delta2, Slope: scaled(0.5, of(m.Bs, 1))},
				{To: law.Intensity, Slope: mul(of(m.Ones, 1), perIntensity)},
			}
		}
	}
	total = define(m.Ones[0], partials(func(sums [3]*node, power int) *node { return sums[power] }))
	jumps = define(n, partials(func(sums [3]*node, power int) *node { return mul(sub(sums[power+1], mul(n, sums[power])), share) }))
	return total, jumps
}
