package twostep

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// scale is the size of a sample's daily moves.
type scale struct {
	mean, variance, volatility float64 // of the returns, and the mean of V with its root
	rise, largest              float64 // the largest rise, and the largest move
}

func (l likelihood) scale() scale {
	variance, rise := stat.Mean(l.variances, nil), slices.Max(l.returns)
	return scale{stat.Mean(l.returns, nil), variance, math.Sqrt(variance), rise, max(rise, -slices.Min(l.returns))}
}

// guess describes jumps in terms that every model can turn into a start.
type guess struct {
	rate          float64 // jumps in a year of DaysPerYear days
	decay, caused float64 // α in such a year, and the share β/α of jumps that other jumps cause
	p, rise, fall float64 // the chance of a rise, and the typical sizes
}

// starts returns a start for each kind of maximum that these likelihoods have on
// indices and stocks: rare large jumps, bursts of small falls, and slow clusters.
func (l likelihood) starts() (starts [][]float64) {
	s := l.scale()
	large, small := max(1.5*s.volatility, s.largest/15), max(s.volatility/2, s.largest/50)
	guesses := []guess{
		{rate: 6, decay: 180, caused: 0.7, p: 0.2, rise: large, fall: large},
		{rate: 60, decay: 240, caused: 0.92, p: 0.02, rise: max(s.rise/3, s.volatility), fall: small},
	}
	if l.Intensity == Autoregressive {
		guesses = append(guesses, guess{rate: 8, decay: 20, caused: 0.75, p: 0.4, rise: large, fall: large})
	}
	for _, g := range guesses {
		starts = append(starts, l.start(g, s))
	}
	return starts
}

func randomGuess(rng *rand.Rand, s scale) guess {
	logBetween := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	rate := logBetween(2, 150)
	size := max(s.volatility*math.Sqrt(20/rate), s.largest/50)
	return guess{
		rate: rate, decay: logBetween(3, 250), caused: 1 - logBetween(0.05, 0.8),
		p: 0.02 + 0.7*rng.Float64(), rise: size * logBetween(0.6, 2), fall: size * logBetween(0.6, 2),
	}
}

// start turns a guess into the model's parameters, within their bounds.
func (l likelihood) start(g guess, s scale) []float64 {
	g.rate, g.decay = g.rate*l.year()/DaysPerYear, g.decay*l.year()/DaysPerYear
	mu, params := (s.mean+s.variance/2)*l.year(), l.paramsFor(s.volatility)
	z := mle.Working(params, slices.Concat([]float64{mu}, intensities[l.Intensity].start(g, s.variance*l.year()), sizes[l.Size].start(g)))
	for i, p := range params {
		z[i] = min(max(z[i], p.Lower), p.Upper)
	}
	return natural(params, z)
}
