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

// Pass is one run over the returns. Its derivatives are in all of layout.Working, and then in the variables' coefficients.
type Pass struct {
	Constants layout.Constants[float64]
	// First is the state before the first day. Its Total need not be set.
	First   layout.State[float64]
	Returns []float64
	// Variables holds the values of up to layout.Variables outside variables.
	Variables [][]float64
	// WantOuter asks for the outer product of the scores.
	WantOuter bool

	LogLik float64
	lanes.Derivatives
}

// Passes with outside variables have kernels of their own, and so a queue of their own.
var (
	plain   = lanes.NewQueue(func() lanes.Engine[*Pass] { return newEngine(lanes.Best(), false) })
	outside = lanes.NewQueue(func() lanes.Engine[*Pass] { return newEngine(lanes.Best(), true) })
)

// Run computes the pass, and needs lanes.Available. It reports false if a density or a
// variance came near the ends of floating point or was undefined. The results are then of no use.
func (p *Pass) Run() bool {
	if len(p.Variables) == 0 {
		plain.Run(p)
	} else {
		outside.Run(p)
	}
	return math.Abs(p.LogLik+floats.Sum(p.Gradient[:layout.Size+len(p.Variables)])) < math.MaxFloat64
}

type (
	vector    = lanes.Vector
	constants = layout.Constants[vector]
	state     = layout.State[vector]
	day       = layout.Day[vector]
	sum       = layout.Sum[vector]
	counts    = [layout.MoreTerms]layout.Count[vector]
	scores    = lanes.Scores[vector]

	beginKernel  = func(m *sum, c *constants, d *day, from *state, lanes int)
	finishKernel = func(m *sum, c *constants, d *day, from, to *state, s *scores, lanes int)
)

// kernels are the generated functions for one instruction set. Their formulas are in the folder generate.
type kernels struct {
	beginPlain, beginOutside   beginKernel
	extend                     func(m *sum, n *counts, lanes int)
	finishPlain, finishOutside finishKernel
}

type engine struct {
	// The vectors come first, where they are aligned.
	constants constants
	states    [2]state
	days      [lanes.Block]day
	sum       sum
	later     [(layout.MaxTerms - layout.FirstTerms) / layout.MoreTerms]counts
	sums      lanes.Sums

	*kernels
	begin  beginKernel
	finish finishKernel
	// current is which of the states holds today's.
	current int
	// passes are those in the lanes, and done counts the days that each has behind it.
	passes [lanes.Width]*Pass
	done   [lanes.Width]int
	// busy has all bits set for the lanes in use.
	busy [lanes.Width]uint64
}

func newEngine(set lanes.Set, variables bool) *engine {
	e := &engine{kernels: kernelsFor(set)}
	e.begin, e.finish, e.sums.Set, e.sums.Params = e.beginPlain, e.finishPlain, set, layout.Size
	if variables {
		e.begin, e.finish, e.sums.Params = e.beginOutside, e.finishOutside, layout.Size+layout.Variables
	}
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
	e.passes[lane], e.done[lane], e.busy[lane], p.First.Total = p, 0, math.MaxUint64, lanes.Empty()
	lanes.SetLane(&e.constants, lane, &p.Constants)
	lanes.SetLane(&e.states[e.current], lane, &p.First)
	e.sums.Begin(lane, p.WantOuter)
	return len(p.Returns)
}

// gather takes each lane's next days. A free lane borrows returns, which keeps it clear of slow, subnormal numbers.
func (e *engine) gather(days, used int) {
	for lane, p := range e.passes {
		from := e.done[lane]
		if p == nil {
			p, from = e.passes[used-1], 0
		}
		for t, r := range p.Returns[from:][:days] {
			e.days[t].Return[lane] = r
		}
		for k, values := range p.Variables {
			for t, x := range values[from:][:days] {
				e.days[t].Values[k][lane] = x
			}
		}
		e.done[lane] += days
	}
}

func (e *engine) Advance(days, used int) {
	e.gather(days, used)
	for t := range days {
		from, to := &e.states[e.current], &e.states[1-e.current]
		e.current = 1 - e.current
		e.begin(&e.sum, &e.constants, &e.days[t], from, used)
		for block := 0; block < len(e.later) && e.unfinished(); block++ {
			e.extend(&e.sum, &e.later[block], used)
		}
		e.finish(&e.sum, &e.constants, &e.days[t], from, to, &e.sums.Scores[t], used)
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
	e.passes[lane], e.busy[lane] = nil, 0
	p.LogLik = lanes.LogLik(&e.states[e.current].Total, lane) - float64(len(p.Returns))*math.Log(2*math.Pi)/2
	e.sums.End(lane, &p.Derivatives)
}
