package twostep

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

const (
	// maxRounds limits the rounds of filtering and maximising.
	maxRounds = 80
	// patience is how many rounds may pass without getting closer. On a short
	// sample the maximum can hop between two peaks, and no point is settled.
	patience = 12
	// settled is the gain from maximising, with fresh counts, at which the rounds stop.
	settled = 1e-6
	// remembered is how many earlier rounds inform the next point.
	remembered = 3
)

// holding returns the likelihood with the counts held at those filtered at the
// working values z, and its value there.
func (l likelihood) holding(z []float64) (likelihood, float64) {
	counts := make([]float64, len(l.returns))
	l.held = nil
	value := l.run(z, nil, counts)
	l.held = counts
	return l, value
}

// iterateFrom tries the starts in turn until one settles, and otherwise returns
// the highest. Asked for a number of starts, it tries them all, and returns the highest that settles.
func (l likelihood) iterateFrom(opts mle.Options, starts [][]float64) (best *mle.Result, err error) {
	for k, draw := 0, l.problem().Draw; len(starts) < opts.Starts; k++ {
		starts = append(slices.Clip(starts), draw(rand.New(rand.NewPCG(opts.Seed, uint64(k)))))
	}
	var tried []*mle.Result
	for _, start := range starts {
		result, failure := l.iterate(opts.Restrictions, start)
		if failure != nil {
			err = failure
			continue
		}
		tried = append(tried, result)
		if best == nil || result.Converged && !best.Converged || result.Converged == best.Converged && result.LogLik > best.LogLik {
			best = result
		}
		if best.Converged && opts.Starts == 0 {
			break
		}
	}
	if best == nil {
		return nil, err
	}
	var evaluations int
	for _, result := range tried {
		if evaluations += result.Evaluations; math.Abs(result.LogLik-best.LogLik) < 0.01 {
			best.Reached++
		}
	}
	best.Starts, best.Evaluations = len(tried), evaluations
	return best, nil
}

// iterate seeks parameters that maximise the likelihood when the counts are
// held at their own filtered values. Plain repetition can circle that point for
// ever, so each new point is extrapolated from the last few rounds, by Anderson's
// method. The point itself is the same.
func (l likelihood) iterate(restrictions mle.Restrictions, start []float64) (*mle.Result, error) {
	problem := l.problem()
	params := problem.Params
	z, inner := mle.Working(params, start), mle.Options{SkipErrors: true, Restrictions: restrictions}
	var history []round
	var closest round
	var rounds, lastProgress, evaluations int
	for gain := math.Inf(1); gain > settled && rounds < min(maxRounds, lastProgress+patience); rounds++ {
		x, err := restrictions.Nearest(problem, natural(params, z))
		if err != nil {
			return nil, err
		}
		z = mle.Working(params, x)
		held, value := l.holding(z)
		// Early rounds need only a rough maximum.
		inner.Tolerance = min(gain, 10) * 1e-3
		step, err := mle.Maximize(held.problem(), inner, x)
		if err != nil && len(history) == 0 {
			return nil, err
		}
		if err != nil {
			z, history = slices.Clone(history[len(history)-1].to), nil
			continue
		}
		evaluations += 1 + step.Evaluations
		gain = step.LogLik - value
		if gain <= settled && inner.Tolerance > settled {
			gain = 2 * settled // the rough maximum cannot tell
		}
		latest := round{from: z, to: mle.Working(params, step.Values()), gain: gain}
		if gain < 0.8*closest.gain {
			lastProgress = rounds
		}
		if closest.from == nil || gain < closest.gain {
			closest = latest
		}
		if len(history) > 0 && gain > 2*history[len(history)-1].gain {
			history = nil
		}
		history = append(history[max(0, len(history)-remembered):], latest)
		z = extrapolate(params, history)
	}

	held, _ := l.holding(closest.from)
	result, err := restrictions.Evaluate(held.problem(), natural(params, closest.from))
	if err != nil {
		return nil, err
	}
	result.Iterations, result.Evaluations = rounds, result.Evaluations+evaluations
	if !result.Converged {
		result.Reason = fmt.Sprintf("after %d rounds of filtering and maximising the estimates still moved; try the joint estimator", rounds)
	}
	return result, nil
}

// round is one filtering at from, and the maximum to which it led, in working values.
type round struct {
	from, to []float64
	gain     float64
}

// extrapolate combines the rounds so that their moves cancel as far as they
// can, and goes part of the way along the move that is left.
func extrapolate(params []mle.Param, history []round) []float64 {
	const damping = 0.7
	move := func(r round) []float64 {
		m := floats.SubTo(make([]float64, len(params)), r.to, r.from)
		for i, p := range params {
			m[i] /= p.Scale
		}
		return m
	}
	target := func(r round) []float64 {
		return floats.AddScaledTo(make([]float64, len(params)), r.to, damping-1, floats.SubTo(make([]float64, len(params)), r.to, r.from))
	}
	last, earlier := history[len(history)-1], history[:len(history)-1]
	z := target(last)
	if len(earlier) == 0 {
		return z
	}
	changes := mat.NewDense(len(params), len(earlier), nil)
	for k, r := range earlier {
		changes.SetCol(k, floats.SubTo(make([]float64, len(params)), move(last), move(r)))
	}
	var shares mat.VecDense
	if shares.SolveVec(changes, mat.NewVecDense(len(params), move(last))) != nil || mat.Norm(&shares, 1) > 10 {
		return z
	}
	for k, r := range earlier {
		floats.AddScaled(z, shares.AtVec(k), target(r))
		floats.AddScaled(z, -shares.AtVec(k), target(last))
	}
	// A parameter that the maximum put on a bound belongs there.
	for i, p := range params {
		if last.to[i] == p.Lower || last.to[i] == p.Upper {
			z[i] = last.to[i]
		}
	}
	return z
}

// natural inverts mle.Working for the links that these models use.
func natural(params []mle.Param, z []float64) []float64 {
	x := slices.Clone(z)
	for i, p := range params {
		if p.Link == mle.Ratio {
			x[i] *= x[p.Other]
		}
	}
	return x
}
