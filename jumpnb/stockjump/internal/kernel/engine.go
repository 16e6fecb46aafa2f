package kernel

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"
)

type (
	vector    = lanes.Vector
	constants = layout.Constants[vector]
	day       = layout.Exposed[vector]
	state     = layout.State[vector]
	scores    = lanes.Scores[vector]
	meeting   = layout.Meeting[vector]
	counts    = layout.Counts[vector]
	dayKernel = func(c *constants, d *day, from, to *state, s *scores, m *meeting, lanes int)
)

// kernels are the generated functions for one instruction set. Their formulas are in the folder generate.
type kernels struct {
	stepGiven, stepJoint, meetGiven, meetJoint, rescoreGiven, rescoreJoint dayKernel

	expose func(c *constants, d *day, lanes int)
	term   func(m *meeting, n *counts, shared, missed *vector, lanes int)
}

// engine runs passes of one kind.
type engine struct {
	// The vectors come first, where they are aligned.
	constants constants
	states    [2]state
	days      [lanes.Block]day
	meeting   meeting
	sums      lanes.Sums

	*kernels
	Kind
	// current is which of the states holds today's.
	current int
	// left holds each lane's days that are still to come.
	left [lanes.Width][]layout.Day[float64]
}

func newEngine(kind Kind, set lanes.Set) *engine {
	e := &engine{kernels: kernelsFor(set), Kind: kind}
	if e.sums.Set, e.sums.Params = set, layout.StockSize; kind.Joint {
		e.sums.Params += layout.LayerSize
	}
	return e
}

func (e *engine) Begin(lane int, p *Pass) int {
	e.left[lane], p.First.Total = p.Days, lanes.Empty()
	p.First.Narrowest = layout.Narrowest[float64]{Market: math.Inf(1), Stock: math.Inf(1)}
	lanes.SetLane(&e.constants, lane, &p.Constants)
	lanes.SetLane(&e.states[e.current], lane, &p.First)
	e.sums.Begin(lane, p.WantOuter)
	return len(p.Days)
}

func (e *engine) Advance(days, used int) {
	e.gather(days, used)
	for t := range days {
		e.expose(&e.constants, &e.days[t], used)
	}
	for t := range days {
		e.observe(&e.days[t], &e.sums.Scores[t], used)
	}
	e.sums.Add(days, used)
}

func (e *engine) End(lane int, p *Pass) {
	last := &e.states[e.current]
	e.left[lane], p.LogLik = nil, lanes.LogLik(&last.Total, lane)
	p.Narrowest.Market, p.Narrowest.Stock = last.Narrowest.Market[lane], last.Narrowest.Stock[lane]
	e.sums.End(lane, &p.Derivatives)
}

// gather takes each lane's next days. A free lane borrows those of the last in use.
func (e *engine) gather(days, used int) {
	var next [lanes.Width]*layout.Day[float64]
	borrowed := &e.left[used-1][0]
	for lane, left := range e.left {
		if next[lane] = borrowed; left != nil {
			next[lane], e.left[lane] = &left[0], left[days:]
		}
	}
	for first := 0; first < used; first += 4 {
		gatherFour(&e.days[0].Return[first], (*[4]*layout.Day[float64])(next[first:]), days)
	}
}

// jumpCounts holds each number j of market jumps with each number k of them that can reach the stock.
var jumpCounts = func() *[layout.MaxJumps + 1][layout.MaxJumps + 1]counts {
	table := new([layout.MaxJumps + 1][layout.MaxJumps + 1]counts)
	for j := range table {
		for k := range j + 1 {
			table[j][k] = counts{Market: lanes.All(float64(j)), Shared: lanes.All(float64(k))}
		}
	}
	return table
}()

// observe moves the lanes past one day.
func (e *engine) observe(d *day, s *scores, used int) {
	step, meet, rescore := e.stepGiven, e.meetGiven, e.rescoreGiven
	if e.Joint {
		step, meet, rescore = e.stepJoint, e.meetJoint, e.rescoreJoint
	}
	from, to, m := &e.states[e.current], &e.states[1-e.current], &e.meeting
	e.current = 1 - e.current
	if step(&e.constants, d, from, to, s, m, used); !e.Conditional {
		return
	}
	meet(&e.constants, d, from, to, s, m, used)
	for j := range jumpCounts {
		for k := range j + 1 {
			e.term(m, &jumpCounts[j][k], &m.Shared[k], &m.Missed[j-k], used)
		}
	}
	rescore(&e.constants, d, from, to, s, m, used)
}
