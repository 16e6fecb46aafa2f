package twostep

import (
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// likelihood is the second step: a model on returns whose variances are given.
type likelihood struct {
	Model
	returns, variances []float64
	// held, unless nil, are jump counts that drive the intensity in place of the filtered ones.
	held []float64
}

// firstStep measures the variances of a sample.
func (m Model) firstStep(returns []float64) (likelihood, error) {
	smoother, err := FitSmoother(returns)
	if err != nil {
		return likelihood{}, err
	}
	variances, err := smoother.Variances(returns)
	if err != nil {
		return likelihood{}, err
	}
	return likelihood{Model: m, returns: returns[Window:], variances: variances[:len(returns)-Window]}, nil
}

func (l likelihood) problem() mle.Problem {
	scale := l.scale()
	params := l.paramsFor(scale.volatility)
	return mle.Problem{
		Params: params, N: len(l.returns),
		Intensities: []mle.Intensity{intensities[l.Intensity].longRun(1/l.year(), scale.variance)},
		Draw:        func(rng *rand.Rand) []float64 { return l.start(randomGuess(rng, scale), scale) },
		LogLik:      func(z []float64, d *mle.Derivs) float64 { return l.run(z, d, nil) },
	}
}

// run returns the log-likelihood at the working values z. It adds each day's
// exact score to derivs and writes its filtered count to counts, unless they are nil.
func (l likelihood) run(z []float64, derivs *mle.Derivs, counts []float64) float64 {
	if outsideDomain(l.Params(), z) >= 0 {
		return math.Inf(-1)
	}
	d, day, perYear := l.at(z), new(mixer), 1/l.year()
	firstSize := 1 + len(intensities[l.Intensity].params)
	meanSlopes, motionSlopes := d.law.meanSlopes(), d.motionSlopes[:firstSize-1]
	feedback := d.motion.onJumps
	if l.held != nil {
		feedback = 0
	}

	// h is the autoregressive part of λ, and dh its gradient.
	h, dh, score := d.motion.first, make([]float64, len(z)), make([]float64, len(z))
	for i, slope := range motionSlopes {
		dh[1+i] = slope.first
	}
	var total mixture.LogSum
	for t, r := range l.returns {
		v := l.variances[t]
		lambda := h + d.motion.onVariance*v
		day.set(r-d.centre(v, lambda), v, lambda)
		if !day.observe(d.law, d.limit) {
			return math.Inf(-1)
		}
		total.Add(day.density)
		jumps := day.jumps
		if counts != nil {
			counts[t] = jumps
		}
		if l.held != nil {
			jumps = l.held[t]
		}
		if derivs != nil {
			// λ and the jump size also move x, through the compensator λZ̄.
			f, n := &day.ofLogDensity, &day.ofJumps
			perLambda := f.lambda + f.x*d.meanJump
			carried := feedback * (n.lambda + n.x*d.meanJump)
			for i, slope := range dh {
				score[i], dh[i] = perLambda*slope, (d.motion.onPast+carried)*slope
			}
			score[0] -= f.x * perYear
			dh[0] -= feedback * n.x * perYear
			for i := range motionSlopes {
				slope := &motionSlopes[i]
				score[1+i] += perLambda * slope.onVariance * v
				dh[1+i] += carried*slope.onVariance*v + slope.next(h, jumps)
			}
			for i := range len(z) - firstSize {
				shift := lambda * meanSlopes[i]
				score[firstSize+i] += f.size[i] + f.x*shift
				dh[firstSize+i] += feedback * (n.size[i] + n.x*shift)
			}
			derivs.Add(score)
		}
		h = d.motion.next(h, jumps)
	}
	return total.Total()
}
