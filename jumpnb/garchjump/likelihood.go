package garchjump

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// tapes recycles the daily records of the reverse mode.
var tapes = sync.Pool{New: func() any { return new([]record) }}

// problem is the likelihood of the returns. It is safe for concurrent use.
func (m *Model) problem(returns []float64, sampleVariance float64) mle.Problem {
	sd, intensity := math.Sqrt(sampleVariance), mle.Intensity{Factor: m.variables.MeanTilt(len(returns))}
	if m.HasIntensity() {
		intensity.Levels, intensity.Memory = []mle.Level{{Name: "gamma0", PerDay: 1}}, m.param("gamma1").Name
	}
	logLik, together := m.logLik, 0
	if m.fitsLanes() {
		logLik, together = m.logLikInLanes, lanes.Width
	}
	return mle.Problem{
		Params: m.paramsFor(len(returns), sd), N: len(returns), Intensities: []mle.Intensity{intensity}, Together: together,
		LogLik: func(z []float64, d *mle.Derivs) float64 { return logLik(z, returns, sampleVariance, d) },
		Reject: func(z []float64) string { return m.collapse(z, returns, sampleVariance) },
		Draw:   func(rng *rand.Rand) []float64 { return m.startFrom(dice{rng}.regime(), sd) },
	}
}

// logLik is one pass over the returns, at the working values z.
func (m *Model) logLik(z, returns []float64, sampleVariance float64, d *mle.Derivs) float64 {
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
		scorer, day = newForward(c, m.slots, first), new(record)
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
		f, _ := c.observe(&s, r, c.outsideOn(t), day)
		total.Add(f)
		if scorer != nil {
			d.Add(scorer.score(t, day))
		}
	}
	if tape != nil {
		d.Add(c.reverse(tape, m.slots, first))
	}
	return total.Total()
}
