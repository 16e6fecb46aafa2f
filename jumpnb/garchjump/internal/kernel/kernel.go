// Package kernel computes the GARCH-jump likelihood and its derivatives in
// vector lanes. Its plain twin is garchjump's own pass.
package kernel

//go:generate go run ./generate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump/internal/kernel/layout"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
)

// Pass is one run over the returns. Its derivatives are in all of layout.Working.
type Pass struct {
	Constants layout.Constants[float64]
	// First is the state before the first day. Its Total need not be set.
	First   layout.State[float64]
	Returns []float64
	// WantOuter asks for the outer product of the scores.
	WantOuter bool

	LogLik float64
	lanes.Derivatives
}

var queue = lanes.NewQueue(func() lanes.Engine[*Pass] { return newEngine(lanes.Best()) })

// Run computes the pass, and needs lanes.Available. It reports false if a density or a
// variance came near the ends of floating point or was undefined. The results are then of no use.
func (p *Pass) Run() bool {
	queue.Run(p)
	return math.Abs(p.LogLik+floats.Sum(p.Gradient[:layout.Size])) < math.MaxFloat64
}

type (
	vector    = lanes.Vector
	constants = layout.Constants[vector]
	state     = layout.State[vector]
	sum       = layout.Sum[vector]
	counts    = [layout.MoreTerms]layout.Count[vector]
	scores    = lanes.Scores[vector]
)

// kernels are the generated functions for one instruction set. Their formulas are in the folder generate.
type kernels struct {
	begin  func(m *sum, c *constants, r *vector, from *state, lanes int)
	extend func(m *sum, n *counts, lanes int)
	finish func(m *sum, c *constants, r *vector, from, to *state, s *scores, lanes int)
}

type engine struct {
	// The vectors come first, where they are aligned.
	constants constants
	states    [2]state
	returns   [lanes.Block]vector
	sum       sum
	later     [(layout.MaxTerms - layout.FirstTerms) / layout.MoreTerms]counts
	sums      lanes.Sums

	*kernels
	// current is which of the states holds today's.
	current int
	// left holds each lane's returns that are still to come, and busy has all bits set for the lanes in use.
	left [lanes.Width][]float64
	busy [lanes.Width]uint64
}

func newEngine(set lanes.Set) *engine {
	e := &engine{kernels: kernelsFor(set)}
	e.sums.Set, e.sums.Params = set, layout.Size
	j := float64(layout.FirstTerms)
	for block := range e.later {
		for i := range e.later[block] {
			e.later[block][i] = layout.Count[vector]{J: lanes.All(j), Square: lanes.All(j * j), Next: lanes.All(1 / (j + 1))}
			j++
		}
	}
	return e
}

func (e *engine) Begin(lane int, p *Pass) int {
	e.left[lane], e.busy[lane], p.First.Total = p.Returns, math.MaxUint64, lanes.Empty()
	lanes.SetLane(&e.constants, lane, &p.Constants)
	lanes.SetLane(&e.states[e.current], lane, &p.First)
	e.sums.Begin(lane, p.WantOuter)
	return len(p.Returns)
}

func (e *engine) Advance(days, used int) {
	// A free lane borrows returns, which keeps it clear of slow, subnormal numbers.
	borrowed := e.left[used-1]
	for lane, left := range e.left {
		if left == nil {
			left = borrowed
		} else {
			e.left[lane] = left[days:]
		}
		for t, r := range left[:days] {
			e.returns[t][lane] = r
		}
	}
	for t := range days {
		from, to := &e.states[e.current], &e.states[1-e.current]
		e.current = 1 - e.current
		e.begin(&e.sum, &e.constants, &e.returns[t], from, used)
		for block := 0; block < len(e.later) && e.unfinished(); block++ {
			e.extend(&e.sum, &e.later[block], used)
		}
		e.finish(&e.sum, &e.constants, &e.returns[t], from, to, &e.sums.Scores[t], used)
	}
	e.sums.Add(days, used)
}

// unfinished reports whether some pass needs more terms today. They add exactly zero to the others.
func (e *engine) unfinished() bool {
	var bits uint64
	for lane, weight := range &e.sum.Weight {
		bits |= math.Float64bits(weight) & e.busy[lane]
	}
	return bits != 0
}

func (e *engine) End(lane int, p *Pass) {
	e.left[lane], e.busy[lane] = nil, 0
	p.LogLik = lanes.LogLik(&e.states[e.current].Total, lane) - float64(len(p.Returns))*math.Log(2*math.Pi)/2
	e.sums.End(lane, &p.Derivatives)
}
