package mle

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
)

// Options tune a fit. The zero value suits most.
type Options struct {
	// Tolerance is the promised gain in log-likelihood below which the search stops. The default is 1e-7.
	Tolerance float64
	// MaxIterations limits the search from each start. The default is 600.
	MaxIterations int
	// SkipErrors saves the Hessian where only the estimates are wanted. The standard errors are then NaN.
	SkipErrors bool
	// Parallel searches several starts at once. Problem.LogLik must then be safe for concurrent use.
	Parallel bool
}

func (o Options) withDefaults() Options {
	o.Tolerance, o.MaxIterations = cmp.Or(o.Tolerance, 1e-7), cmp.Or(o.MaxIterations, 600)
	return o
}

// distinctMaxima is the gap in log-likelihood at which two maxima count as different.
const distinctMaxima = 0.01

var errUndefined = errors.New("the likelihood is undefined at these parameter values: choose others, with positive variances and intensities")

// Maximize climbs from each start, moved within the bounds, and returns the
// highest maximum. A fit that did not converge is a result, not an error.
func Maximize(p Problem, opts Options, starts ...[]float64) (*Result, error) {
	if len(starts) == 0 {
		return nil, errors.New("no starting values were given")
	}
	searches := make([]*search, len(starts))
	for i, x := range starts {
		if err := p.check(x); err != nil {
			return nil, err
		}
		searches[i] = &search{Problem: p, opts: opts.withDefaults()}
	}
	run := func(i int) {
		s := searches[i]
		z := moved(p.Params, Working(p.Params, starts[i]), 0, make([]float64, len(p.Params)))
		if s.at = s.evaluate(z, true); s.at.defined() {
			s.began = s.at.value
			s.climb(s.at.outer)
		}
	}
	if opts.Parallel {
		parallel.For(len(starts), run)
	} else {
		for i := range starts {
			run(i)
		}
	}

	slices.SortStableFunc(searches, func(a, b *search) int { return cmp.Compare(b.rank(), a.rank()) })
	if !searches[0].at.defined() {
		return nil, errUndefined
	}
	chosen := choose(searches)
	best := searches[chosen]
	var local *shape
	if !opts.SkipErrors {
		local = best.polish()
	}
	result := best.result(local)
	if highest := searches[0].at.value; highest > best.at.value+distinctMaxima {
		result.Remarks = append(result.Remarks, fmt.Sprintf("A search from another start rose to log-likelihood %.2f without finding a maximum.", highest))
	}
	previous := best.at.value
	for _, s := range slices.Delete(searches, chosen, chosen+1) {
		result.Evaluations += s.evaluations
		if s.at.defined() && s.gain <= acceptedGain && previous-s.at.value > distinctMaxima {
			x, _ := natural(p.Params, s.at.z)
			result.Rivals = append(result.Rivals, Rival{s.at.value, x})
			previous = s.at.value
		}
	}
	return result, nil
}

// choose takes the highest of the ranked searches, unless that was still
// wandering when its iterations ran out and another converged above every start.
func choose(ranked []*search) int {
	if ranked[0].iterations < ranked[0].opts.MaxIterations {
		return 0
	}
	i := slices.IndexFunc(ranked, func(s *search) bool { return s.at.defined() && s.gain <= acceptedGain })
	if i < 0 || slices.ContainsFunc(ranked, func(s *search) bool { return s.at.defined() && s.began > ranked[i].at.value }) {
		return 0
	}
	return i
}

// rank orders searches by height. Of two at one height, the converged one wins.
func (s *search) rank() float64 {
	if s.gain <= acceptedGain {
		return s.at.value + acceptedGain
	}
	return s.at.value
}

// Evaluate returns the likelihood and the standard errors at x, without searching.
func Evaluate(p Problem, x []float64) (*Result, error) {
	if err := p.check(x); err != nil {
		return nil, err
	}
	s := &search{Problem: p, opts: Options{}.withDefaults()}
	if s.at = s.evaluate(Working(p.Params, x), true); !s.at.defined() {
		return nil, errUndefined
	}
	_, s.gain = boundedStep(p.Params, s.at.z, s.at.gradient, s.at.outer)
	result := s.result(s.measureShape())
	for i := range x {
		result.Estimates[i].Value = x[i]
	}
	return result, nil
}

func (p Problem) check(x []float64) error {
	if len(x) != len(p.Params) {
		return fmt.Errorf("%d values were given for %d parameters", len(x), len(p.Params))
	}
	for i, v := range x {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("%s is %v: give a finite value", p.Params[i].Name, v)
		}
	}
	return nil
}

// polish measures the Hessian, and climbs on if that shows the search to have
// stopped short: on a ridge that the outer product overrates, or at a saddle.
func (s *search) polish() *shape {
	for round := 0; ; round++ {
		local := s.measureShape()
		before := s.at.value
		_, gain := boundedStep(s.Params, s.at.z, s.at.gradient, local.curvature)
		if round == 4 || s.iterations >= s.opts.MaxIterations {
			return local
		}
		if !s.leaveSaddle(local.uphill) && gain <= acceptedGain && s.gain <= acceptedGain {
			return local
		}
		if s.climb(local.curvature); s.at.value == before {
			return local
		}
	}
}

// leaveSaddle moves along a direction of upward curvature if that gains anything.
func (s *search) leaveSaddle(direction []float64) bool {
	if direction == nil {
		return false
	}
	for _, length := range []float64{1, -1, 0.2, -0.2, 0.04, -0.04} {
		if p := s.evaluate(moved(s.Params, s.at.z, length, direction), false); p.value > s.at.value+acceptedGain {
			s.at = p
			return true
		}
	}
	return false
}

// Version names the search's revision, for cache keys. It changes when results can.
const Version = "1"
