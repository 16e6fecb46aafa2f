// Package kernel computes a stock's likelihoods and their derivatives in vector
// lanes. Its plain twin is stockjump's own pass.
package kernel

//go:generate go run ./generate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"
)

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
	// First is the state before the first day. Its Total and Narrowest need not be set.
	First layout.State[float64]
	Days  []layout.Day[float64]
	// WantOuter asks for the outer product of the scores.
	WantOuter bool

	// LogLik lacks the log √2π of each return.
	LogLik float64
	lanes.Derivatives
	Narrowest layout.Narrowest[float64]
}

var queues = func() map[Kind]*lanes.Queue[*Pass] {
	all := map[Kind]*lanes.Queue[*Pass]{}
	for _, kind := range []Kind{{false, false}, {false, true}, {true, false}, {true, true}} {
		all[kind] = lanes.NewQueue(func() lanes.Engine[*Pass] { return newEngine(kind, lanes.Best()) })
	}
	return all
}()

// Run computes the pass, and needs lanes.Available. It reports false if a density or a variance
// came near the ends of floating point or was undefined, and the results are then of no use.
func (p *Pass) Run() bool {
	clear(p.Gradient[:])
	queues[p.Kind].Run(p)
	check := p.LogLik + floats.Sum(p.Gradient[:])
	return !math.IsNaN(check) && !math.IsInf(check, 0)
}
