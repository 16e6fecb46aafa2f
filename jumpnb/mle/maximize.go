package mle

import (
	"cmp"
	"errors"
	"math"
	"slices"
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
	// Restrictions fix or bound parameters, and cap the jump intensity.
	Restrictions Restrictions
	// Starts is the least number of starts. Random ones, drawn from Seed, make up for what is not given.
	Starts int
	Seed   uint64
}

func (o Options) withDefaults() Options {
	o.Tolerance, o.MaxIterations = cmp.Or(o.Tolerance, 1e-7), cmp.Or(o.MaxIterations, 600)
	return o
}

var errUndefined = errors.New("the likelihood is undefined at these parameter values: choose others, with positive variances and intensities")

// RejectedError says that every search ended where the model rejects it, as on a collapsed variance.
type RejectedError struct{ Reason string }

func (e *RejectedError) Error() string { return "no search found a sound maximum: " + e.Reason }

// Unavailable makes an exhibit show this as a notice.
func (*RejectedError) Unavailable() {}

// Maximize climbs from each start, moved within the bounds, and returns the
// highest maximum that the model does not reject. A fit that did not converge
// is a result, not an error.
func Maximize(p Problem, opts Options, starts ...[]float64) (*Result, error) {
	if len(starts) == 0 {
		return nil, errors.New("no starting values were given")
	}
	o, err := newObjective(p, opts, starts...)
	if err != nil {
		return nil, err
	}
	c := &campaign{objective: o, given: starts}
	c.run()
	return c.conclude()
}

// Evaluate returns the likelihood and the standard errors at x, without searching.
func Evaluate(p Problem, x []float64) (*Result, error) { return Restrictions{}.Evaluate(p, x) }

// Evaluate is the function Evaluate for values that obey the restrictions: the
// standard errors and the statuses are those of the restricted model.
func (r Restrictions) Evaluate(p Problem, x []float64) (*Result, error) {
	o, err := newObjective(p, Options{Restrictions: r}, x)
	if err != nil {
		return nil, err
	}
	z := Working(p.Params, x)
	if r != (Restrictions{}) {
		z = o.locate(x)
		x = o.values(z)
	} else if !o.plain() {
		// Given values may lie outside the bounds, so they are taken as they are.
		p.Intensities = nil
		return Evaluate(p, x)
	}
	s := &search{objective: o, bar: math.Inf(-1)}
	if s.at = s.evaluate(z, true); !s.at.defined() {
		return nil, errUndefined
	}
	_, s.gain = boundedStep(s.box, s.at.z, s.at.gradient, s.at.outer)
	result := s.result(s.measureShape())
	for i := range x {
		result.Estimates[i].Value = x[i]
	}
	if reason := s.flaw(z); reason != "" {
		result.AddDoubt(Doubt{Brief: "collapsed", Text: "At these values " + reason + "."})
	}
	return result, nil
}

// finish takes the search to the full tolerance, and measures the shape there unless no errors are wanted.
func (s *search) finish() *shape {
	if rough := s.tolerance() > s.opts.Tolerance; rough && !s.over() {
		s.bar, s.outrun = math.Inf(-1), false
		s.climb(s.at.outer)
	}
	if s.bar = math.Inf(-1); s.opts.SkipErrors {
		return nil
	}
	return s.polish()
}

// polish measures the Hessian, and climbs on if that shows the search to have
// stopped short: on a ridge that the outer product overrates, or at a saddle.
func (s *search) polish() *shape {
	for round := 0; ; round++ {
		local := s.measureShape()
		before := s.at.value
		step, gain := boundedStep(s.box, s.at.z, s.at.gradient, local.curvature)
		if round == 4 || s.over() {
			return local
		}
		if !s.leaveSaddle(local.uphill) && gain <= acceptedGain && s.converged() {
			s.settle(step)
			return local
		}
		if s.climb(local.curvature); s.at.value == before || s.rejected != "" {
			return local
		}
	}
}

// settle takes the Newton step that is left at a maximum, so that the printed digits do not depend on the way there.
func (s *search) settle(step []float64) {
	if s.numerical || s.problem.Steady {
		return
	}
	before, status := s.at, s.boundStatus()
	s.at = s.evaluate(moved(s.box, s.at.z, 1, step), true)
	if !(s.at.value > before.value) || !slices.Equal(status, s.boundStatus()) {
		s.at = before
	}
}

// leaveSaddle moves along a direction of upward curvature if that gains anything.
func (s *search) leaveSaddle(direction []float64) bool {
	if direction == nil {
		return false
	}
	for _, length := range []float64{1, -1, 0.2, -0.2, 0.04, -0.04} {
		if p := s.evaluate(moved(s.box, s.at.z, length, direction), false); p.value > s.at.value+acceptedGain {
			s.at = p
			return true
		}
	}
	return false
}

// Version names the search's revision, for cache keys. It changes when results can.
const Version = "5"
