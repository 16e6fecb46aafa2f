package twostep

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// Fit runs both steps on daily log returns in decimals. It searches from the
// given starts alone or, with none, from starts scaled to the sample. The
// standard errors take the first step's variances as known.
func (m Model) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	for _, x := range starts {
		if err := m.check(x); err != nil {
			return nil, err
		}
	}
	l, err := m.firstStep(returns)
	if err != nil {
		return nil, err
	}
	if len(starts) == 0 {
		starts = l.starts()
	}
	return l.fit(opts, starts)
}

func (l likelihood) fit(opts mle.Options, starts [][]float64) (result *mle.Result, err error) {
	if l.iterates() {
		result, err = l.iterateFrom(opts, starts)
	} else {
		result, err = mle.Maximize(l.problem(), opts, starts...)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.Model, err)
	}
	return result, nil
}

// Evaluate runs the first step, and gives the likelihood and the standard errors at params.
func (m Model) Evaluate(returns, params []float64) (*mle.Result, error) {
	if err := m.check(params); err != nil {
		return nil, err
	}
	l, err := m.firstStep(returns)
	if err != nil {
		return nil, err
	}
	if m.iterates() {
		l, _ = l.holding(mle.Working(m.Params(), params))
	}
	result, err := mle.Evaluate(l.problem(), params)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m, err)
	}
	return result, nil
}

// starts returns a start with frequent small jumps and one with rare large ones.
func (l likelihood) starts() (starts [][]float64) {
	variance := stat.Mean(l.variances, nil)
	mu := (stat.Mean(l.returns, nil) + variance/2) * DaysPerYear
	largest := max(slices.Max(l.returns), -slices.Min(l.returns))
	for _, s := range []struct{ rate, size float64 }{
		{20, max(0.9*math.Sqrt(variance), largest/25)},
		{3, max(2*math.Sqrt(variance), largest/8)},
	} {
		starts = append(starts, slices.Concat([]float64{mu}, intensities[l.Intensity].start(s.rate, variance), sizes[l.Size].start(s.size)))
	}
	return starts
}
