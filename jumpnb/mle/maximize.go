package mle

import (
	"cmp"
	"errors"
	"fmt"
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

// distinctMaxima is the gap in log-likelihood at which two maxima count as different.
const distinctMaxima = 0.01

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
	searches := make([]*search, max(len(starts), opts.Starts))
	o.spread(len(searches), func(k int) {
		s := &search{objective: o}
		searches[k] = s
		if s.begin(k, starts); s.at.defined() {
			s.began = s.at.value
			s.climb(s.at.outer)
			s.inspect()
		}
	})
	return conclude(searches)
}

// inspect asks the model whether the search's point can be a result.
func (s *search) inspect() {
	if s.rejected == "" {
		s.rejected = s.flaw(s.at.z)
	}
}

// conclude polishes the best of the searches, and reports it with what the others found.
func conclude(all []*search) (*Result, error) {
	all = slices.DeleteFunc(all, func(s *search) bool { return !s.at.defined() })
	if len(all) == 0 {
		return nil, errUndefined
	}
	slices.SortStableFunc(all, func(a, b *search) int { return cmp.Compare(b.rank(), a.rank()) })
	for {
		sound := slices.DeleteFunc(slices.Clone(all), func(s *search) bool { return s.rejected != "" })
		if len(sound) == 0 {
			return nil, &RejectedError{all[0].rejected}
		}
		best := sound[choose(sound)]
		found := best.at.value
		var local *shape
		if !best.opts.SkipErrors {
			if local = best.polish(); best.at.value != found {
				best.inspect()
			}
		}
		if best.rejected == "" {
			result := best.result(local)
			result.survey(best, found, all)
			return result, nil
		}
	}
}

// survey adds what the ranked searches show of other maxima. The best had reached found before it was polished.
func (r *Result) survey(best *search, found float64, ranked []*search) {
	r.Starts, r.Evaluations = len(ranked), 0
	var rejected []*search
	previous, wandered := r.LogLik, false
	for _, s := range ranked {
		r.Evaluations += s.evaluations
		switch height := s.at.value; {
		case s.rejected != "":
			rejected = append(rejected, s)
		case height > r.LogLik+distinctMaxima:
			if !wandered {
				const text = "A search from another start rose to log-likelihood %.2f without finding a maximum."
				r.AddDoubt(Doubt{Brief: "a search rose higher", Text: fmt.Sprintf(text, height)})
			}
			wandered = true
		case height >= found-distinctMaxima:
			r.Reached++
		case s.gain <= acceptedGain && previous-height > distinctMaxima:
			r.Rivals, previous = append(r.Rivals, Rival{height, best.values(s.at.z)}), height
		}
	}
	if rejected != nil {
		text := fmt.Sprintf("%d of %d searches were set aside, because %s.", len(rejected), r.Starts, rejected[0].rejected)
		r.AddDoubt(Doubt{Brief: "collapsed maxima set aside", Text: text})
	}
	r.Fragile = r.Starts > 1 && r.Reached == 1
}

// choose takes the highest of the ranked searches, unless that was still
// wandering when its iterations ran out and another converged above every start.
func choose(ranked []*search) int {
	if ranked[0].iterations < ranked[0].opts.MaxIterations {
		return 0
	}
	i := slices.IndexFunc(ranked, func(s *search) bool { return s.gain <= acceptedGain })
	if i < 0 || slices.ContainsFunc(ranked, func(s *search) bool { return s.began > ranked[i].at.value }) {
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
	s := &search{objective: o}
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

// polish measures the Hessian, and climbs on if that shows the search to have
// stopped short: on a ridge that the outer product overrates, or at a saddle.
func (s *search) polish() *shape {
	for round := 0; ; round++ {
		local := s.measureShape()
		before := s.at.value
		_, gain := boundedStep(s.box, s.at.z, s.at.gradient, local.curvature)
		if round == 4 || s.iterations >= s.opts.MaxIterations {
			return local
		}
		if !s.leaveSaddle(local.uphill) && gain <= acceptedGain && s.gain <= acceptedGain {
			return local
		}
		if s.climb(local.curvature); s.at.value == before || s.rejected != "" {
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
		if p := s.evaluate(moved(s.box, s.at.z, length, direction), false); p.value > s.at.value+acceptedGain {
			s.at = p
			return true
		}
	}
	return false
}

// Version names the search's revision, for cache keys. It changes when results can.
const Version = "2"
