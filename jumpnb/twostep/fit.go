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
// standard errors take the first step's variances as known. The iterated
// estimator has a stopping rule of its own, and ignores opts.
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
		result, err = l.iterateFrom(starts)
	} else {
		result, err = mle.Maximize(l.problem(), opts, starts...)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.Model, err)
	}
	l.remarkOnUnseenJumps(result)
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

// guess describes jumps in terms that every model can turn into a start.
type guess struct {
	rate          float64 // jumps a year
	decay, caused float64 // α, and the share β/α of jumps that other jumps cause
	p, rise, fall float64 // the chance of a rise, and the typical sizes
}

// starts returns a start for each kind of maximum that these likelihoods have on
// indices and stocks: rare large jumps, bursts of small falls, and slow clusters.
func (l likelihood) starts() (starts [][]float64) {
	variance := stat.Mean(l.variances, nil)
	mu, sd := (stat.Mean(l.returns, nil)+variance/2)*DaysPerYear, math.Sqrt(variance)
	largest := max(slices.Max(l.returns), -slices.Min(l.returns))
	large, small := max(1.5*sd, largest/15), max(sd/2, largest/50)
	guesses := []guess{
		{rate: 6, decay: 180, caused: 0.7, p: 0.2, rise: large, fall: large},
		{rate: 60, decay: 240, caused: 0.92, p: 0.02, rise: max(slices.Max(l.returns)/3, sd), fall: small},
	}
	if l.Intensity == Autoregressive {
		guesses = append(guesses, guess{rate: 8, decay: 20, caused: 0.75, p: 0.4, rise: large, fall: large})
	}
	params := l.Params()
	for _, g := range guesses {
		z := mle.Working(params, slices.Concat([]float64{mu}, intensities[l.Intensity].start(g, variance), sizes[l.Size].start(g)))
		clamp(params, z)
		starts = append(starts, natural(params, z))
	}
	return starts
}

// remarkOnUnseenJumps warns of a maximum at which jumps on one side are larger
// than any return. Such jumps never happen; they serve to make the drift -λZ̄
// follow the intensity, and so mimic autocorrelation.
func (l likelihood) remarkOnUnseenJumps(result *mle.Result) {
	law, ok := l.at(mle.Working(l.Params(), result.Values())).law.(interface{ halves() [2]half })
	if !ok {
		return
	}
	extremes, names := [2]float64{slices.Max(l.returns), -slices.Min(l.returns)}, [2]string{"rise", "fall"}
	for i, h := range law.halves() {
		if h.share > 10*riseParam.Lower && h.moment(1) > extremes[i] {
			result.Remarks = append(result.Remarks, fmt.Sprintf(
				"The mean %s, %.3g, is larger than any in the sample: it is fitted to the drift, not to jumps that were seen.", names[i], h.moment(1)))
		}
	}
}
