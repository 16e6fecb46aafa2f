package garchjump

import (
	"math"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// tapes recycles the daily records of the reverse mode.
var tapes = sync.Pool{New: func() any { return new([]record) }}

// problem is the likelihood of the returns. It is safe for concurrent use.
func (m *Model) problem(returns []float64, sampleVariance float64) mle.Problem {
	return mle.Problem{Params: m.params, N: len(returns), LogLik: func(z []float64, d *mle.Derivs) float64 {
		c := m.coefficients(z)
		s, first := c.start(sampleVariance)
		var (
			total  mixture.LogSum
			tape   []record
			scorer *forward
			day    *record
		)
		switch {
		case d != nil && d.PerObservation():
			scorer, day = newForward(c, m.slots, &first), new(record)
		case d != nil:
			kept := tapes.Get().(*[]record)
			defer tapes.Put(kept)
			if len(*kept) < len(returns) {
				*kept = make([]record, len(returns))
			}
			tape = (*kept)[:len(returns)]
		}
		for t, r := range returns {
			if !s.valid() {
				return math.Inf(-1)
			}
			if tape != nil {
				day = &tape[t]
			}
			f, _ := c.observe(&s, r, day)
			total.Add(f)
			if scorer != nil {
				d.Add(scorer.score(day))
			}
		}
		if tape != nil {
			d.Add(c.reverse(tape, m.slots, &first))
		}
		return total.Total()
	}}
}
