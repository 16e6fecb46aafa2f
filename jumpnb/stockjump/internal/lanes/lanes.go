// Package lanes runs many passes of a stock's likelihood in step, one in each
// lane of the processor's vectors. A day of one pass must wait for the day
// before, but passes for other stocks, starts or Hessian columns need not.
//
// Callers do not arrange this. Each calls Run from its own goroutine, and an
// engine puts the pass in the next free lane. Nothing flows between lanes, so
// a result is the same to the bit whatever shares the engine with it.
//
// The plain twin is stockjump's own pass, which serves where Available is false.
package lanes

//go:generate go run ./generate

import "github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/lanes/layout"

// Width is the number of passes that one core runs at once.
const Width = layout.Lanes

type (
	vector    = [Width]float64
	constants = layout.Constants[vector]
	day       = layout.Exposed[vector]
	state     = layout.State[vector]
	scores    = layout.Scores[vector]
	meeting   = layout.Meeting[vector]
	counts    = layout.Counts[vector]
	tile      = [layout.Tile][layout.Tile]vector
	dayKernel = func(c *constants, d *day, from, to *state, s *scores, m *meeting, lanes int)
)

// kernels are the generated functions for one instruction set. Each computes at least the first lanes lanes.
type kernels struct {
	stepGiven, stepJoint, meetGiven, meetJoint, rescoreGiven, rescoreJoint dayKernel

	expose      func(c *constants, d *day, lanes int)
	term        func(m *meeting, n *counts, shared, missed *vector, lanes int)
	addScores   func(sums, scores *vector, lanes int)
	addProducts func(sums *tile, rows, columns *vector, lanes int)
}

// Available reports whether the processor has the instructions that Run needs.
func Available() bool { return len(supported) > 0 }

// Kind is the likelihood that a pass computes. Only passes of one kind share an engine.
type Kind struct {
	// Joint has the market's parameters too. Otherwise the market's path is given, on the stock's days alone.
	Joint bool
	// Conditional takes each day's joint density of the two returns. Where the
	// market is given, the caller takes the market's own density off.
	Conditional bool
}

// Pass is one run over the days. Its parameters are the market's if Joint, then the stock's, and last φ.
type Pass struct {
	Kind
	Constants layout.Constants[float64]
	// First is the state before the first day. Its Total need not be set.
	First layout.State[float64]
	Days  []layout.Day[float64]
	// WantOuter asks for the outer product of the scores.
	WantOuter bool

	// LogLik lacks the log √2π of each return.
	LogLik   float64
	Gradient [layout.Columns]float64
	Outer    [layout.Columns][layout.Columns]float64

	sound bool
	done  chan struct{}
}

// Run computes the pass. It reports false if a density or a variance came near
// the ends of floating point or was undefined, and the results are then of no use.
func (p *Pass) Run() bool {
	if p.done == nil {
		p.done = make(chan struct{}, 1)
	}
	queues[p.Kind].submit(p)
	<-p.done
	return p.sound
}

func all(x float64) (v vector) {
	for lane := range v {
		v[lane] = x
	}
	return v
}
