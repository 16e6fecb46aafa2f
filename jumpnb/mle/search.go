package mle

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// search is the climb from one start.
type search struct {
	*objective
	at                      point
	began                   float64 // the log-likelihood at the start
	iterations, evaluations int
	// gain is the rise in the log-likelihood that the projected gradient still promises.
	gain    float64
	stalled bool
	// rejected is the model's reason why the search's end is no result.
	rejected string
	// numerical says that derivatives come from differences, whose steps follow widths, the rough standard errors.
	numerical bool
	widths    []float64
}

const (
	// acceptedGain is the most that a converged fit may still promise: the
	// maximum is then within about a hundredth of a standard error.
	acceptedGain = 1e-4
	// farGain is the rise after which the outer product is formed afresh.
	farGain = 3.0
	// refreshEvery is the most iterations between two outer products.
	refreshEvery = 12
	// secantsKept is how many recent steps correct a fresh outer product.
	secantsKept = 8
	// inspectEvery is how many iterations pass before the model is asked whether a search has gone astray.
	inspectEvery = 40
)

// climb runs quasi-Newton iterations from the given curvature, and starts
// again from the outer product until that too promises nothing more.
func (s *search) climb(curvature square) {
	for {
		before := s.at.value
		if s.iterate(curvature.clone()); s.rejected != "" {
			return
		}
		if s.at.outer == nil {
			if p := s.evaluate(s.at.z, true); p.defined() {
				s.at = p
			} else {
				s.at.outer = curvature
			}
		}
		curvature = s.at.outer
		_, s.gain = boundedStep(s.box, s.at.z, s.at.gradient, curvature)
		s.stalled = s.at.value-before <= s.opts.Tolerance
		if s.gain <= min(100*s.opts.Tolerance, acceptedGain) || s.stalled || s.iterations >= s.opts.MaxIterations {
			return
		}
	}
}

func (s *search) iterate(b square) {
	var recent []secant
	refreshedAt, age := s.at.value, 0
	for s.iterations < s.opts.MaxIterations {
		d, gain := boundedStep(s.box, s.at.z, s.at.gradient, b)
		if !(gain > s.opts.Tolerance) {
			return
		}
		if s.iterations++; s.iterations%inspectEvery == 0 {
			if s.rejected = s.flaw(s.at.z); s.rejected != "" {
				return
			}
		}
		age++
		refresh := s.at.value+gain-refreshedAt > farGain || age >= refreshEvery
		next, ok := s.lineSearch(d, refresh || gain < 20*s.opts.Tolerance)
		if !ok {
			return
		}
		last := secant{make([]float64, len(d)), make([]float64, len(d))}
		floats.SubTo(last.s, next.z, s.at.z)
		floats.SubTo(last.y, s.at.gradient, next.gradient)
		if next.value-s.at.value > farGain {
			recent = recent[:0]
		}
		recent = append(recent, last)
		s.at = next
		if !refresh {
			last.update(b)
			continue
		}
		b, refreshedAt, age = next.outer.clone(), next.value, 0
		recent = recent[max(0, len(recent)-secantsKept):]
		for _, c := range recent {
			c.update(b)
		}
	}
}

// lineSearch backtracks along d until the likelihood rises enough.
func (s *search) lineSearch(d []float64, scores bool) (point, bool) {
	slope := floats.Dot(s.at.gradient, d)
	rounding := 1e-13 * math.Abs(s.at.value)
	for length := 1.0; length > 1e-9; {
		p := s.probe(moved(s.box, s.at.z, length, d), scores)
		rise := p.value - s.at.value
		if rise >= 1e-4*length*slope || length*slope < rounding && rise > -rounding {
			if p = s.completed(p, scores); p.defined() {
				return p, true
			}
			rise = math.Inf(-1)
		}
		// The top of the parabola through both values, within [0.1, 0.5] of the length.
		length *= min(max(length*slope/(2*(length*slope-rise)), 0.1), 0.5)
	}
	return point{}, false
}

// verdict says whether the search ended at a maximum and, if not, why.
func (s *search) verdict() (converged bool, reason string) {
	switch {
	case s.gain <= acceptedGain:
		return true, ""
	case s.iterations == 0 && !s.stalled:
		return false, fmt.Sprintf("these values are not a maximum: the gradient promises %.2g more in log-likelihood", s.gain)
	case s.iterations >= s.opts.MaxIterations:
		return false, fmt.Sprintf("the search stopped after %d iterations, while the gradient still promised %.2g more in log-likelihood", s.iterations, s.gain)
	}
	return false, fmt.Sprintf("no step raised the log-likelihood, though the gradient promised %.2g more", s.gain)
}
