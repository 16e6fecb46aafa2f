package mle

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// search is the climb from one start.
type search struct {
	*objective
	at    point
	began float64 // the log-likelihood at the start
	// bar is the highest maximum that was known when the search began. Below it, a rough answer will do.
	bar                     float64
	iterations, evaluations int
	// gain is the rise in the log-likelihood that the projected gradient still promises.
	gain    float64
	stalled bool
	// pace is a running mean of the logarithm of the share of each step that could be taken.
	pace float64
	// lap is the log-likelihood at the end of the last lap of iterations, and
	// outrun says that at the pace of that lap the search would not reach the bar.
	lap    float64
	outrun bool
	// pause, unless 0, is the iteration at which to stop for now.
	pause int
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
	// refreshEvery is the most iterations between two outer products, and steadyRefresh is that under Problem.Steady.
	refreshEvery, steadyRefresh = 50, 12
	// Below the bar, a search stops at a promised gain of roughGain, or of roughShare of its distance from the bar.
	roughGain, roughShare = 1e-3, 5e-3
	// secantsKept is how many recent steps correct a fresh outer product.
	secantsKept = 8
	// inspectEvery is how many iterations pass before the model is asked whether a search has gone astray.
	inspectEvery = 40
	// lapLength is in iterations, and horizon is the laps that a search is given to reach the bar.
	lapLength, horizon = 10, 8
	// lostPace is the pace, a hundredth of each step, at which the surface counts as too jagged to climb.
	lostPace = -4.6
	// shortPace is the pace, a twentieth of each step, below which a steady search no longer tries each whole first.
	shortPace = -3
)

func (s *search) converged() bool { return s.gain <= acceptedGain }

// lost reports a search on a jagged surface. A steady one may crawl on while it has no bar to reach.
func (s *search) lost() bool {
	return s.pace < lostPace && (!s.problem.Steady || !math.IsInf(s.bar, -1))
}

// over reports that the search may take no more steps.
func (s *search) over() bool {
	return s.iterations >= s.opts.MaxIterations || s.lost() || s.rejected != ""
}

// halted reports that the search is to take no more steps for now.
func (s *search) halted() bool { return s.over() || s.outrun || s.pause > 0 && s.iterations >= s.pause }

// tolerance is the promised gain at which to stop. It is wider the further the search lies below the bar.
func (s *search) tolerance() float64 {
	if below := s.bar - s.at.value; below > -distinctMaxima {
		return max(s.opts.Tolerance, roughGain, roughShare*below)
	}
	return s.opts.Tolerance
}

// climb runs quasi-Newton iterations from the given curvature, and starts
// again from the outer product until that too promises nothing more.
func (s *search) climb(curvature square) {
	for {
		before := s.at.value
		s.iterate(curvature)
		if s.at.outer == nil {
			if p := s.evaluate(s.at.z, true); p.defined() {
				s.at = p
			} else {
				s.at.outer = curvature
			}
		}
		curvature = s.at.outer
		_, s.gain = boundedStep(s.box, s.at.z, s.at.gradient, curvature)
		s.stalled = s.at.value-before <= s.tolerance()
		if s.gain <= min(100*s.tolerance(), max(acceptedGain, 10*s.tolerance())) || s.stalled || s.halted() {
			return
		}
	}
}

func (s *search) iterate(curvature square) {
	var recent []secant
	refreshedAt, age, length := s.at.value, 0, 1.0
	y, gradient := s.warp.at(s.at)
	b := s.warp.curvature(s.at.z, curvature)
	for !s.halted() {
		d, gain := boundedStep(s.warp.to, y, gradient, b)
		if !(gain > s.tolerance()) {
			return
		}
		s.iterations++
		age++
		refresh := s.at.value+gain-refreshedAt > farGain || age >= refreshEvery
		// A step that had to be cut short is a sign that the next must be too.
		if length = min(1, 3*length); s.problem.Steady {
			if refresh = refresh || age >= steadyRefresh; s.pace > shortPace {
				length = 1
			}
		}
		var next point
		next, length = s.lineSearch(y, d, length, dot(gradient, d), refresh || gain < 20*s.tolerance())
		if length == 0 {
			return
		}
		last := secant{y, gradient}
		y, gradient = s.warp.at(next)
		floats.SubTo(last.s, y, last.s)
		floats.Sub(last.y, gradient)
		if next.value-s.at.value > farGain {
			recent = recent[:0]
		}
		recent = append(recent[max(0, len(recent)-secantsKept+1):], last)
		s.at, s.pace = next, 0.9*s.pace+0.1*math.Log(length)
		if s.iterations%lapLength == 0 {
			s.lap, s.outrun = s.at.value, s.iterations > lapLength && s.bar-s.at.value > sameHeight+horizon*(s.at.value-s.lap)
		}
		if s.iterations%inspectEvery == 0 {
			s.inspect()
		}
		if !refresh {
			last.update(b)
			continue
		}
		b, refreshedAt, age = s.warp.curvature(next.z, next.outer), next.value, 0
		for _, c := range recent {
			c.update(b)
		}
	}
}

// lineSearch backtracks from y along d, from the given length, until the
// likelihood rises enough. It returns the length taken, or 0 if none would do.
func (s *search) lineSearch(y, d []float64, length, slope float64, scores bool) (point, float64) {
	rounding := 1e-13 * math.Abs(s.at.value)
	for length > 1e-9 {
		p := s.probe(s.warp.back(moved(s.warp.to, y, length, d)), scores)
		rise := p.value - s.at.value
		if rise >= 1e-4*length*slope || length*slope < rounding && rise > -rounding {
			if p = s.completed(p, scores); p.defined() {
				return p, length
			}
			rise = math.Inf(-1)
		}
		// The top of the parabola through both values, within [0.1, 0.5] of the length.
		length *= min(max(length*slope/(2*(length*slope-rise)), 0.1), 0.5)
	}
	return point{}, 0
}

// inspect asks the model whether the search's point can be a result.
func (s *search) inspect() {
	if s.rejected == "" {
		s.rejected = s.flaw(s.at.z)
	}
}

// verdict says whether the search ended at a maximum and, if not, why.
func (s *search) verdict() (converged bool, reason string) {
	switch {
	case s.converged():
		return true, ""
	case s.iterations == 0 && !s.stalled:
		return false, fmt.Sprintf("these values are not a maximum: the gradient promises %.2g more in log-likelihood", s.gain)
	case s.lost():
		return false, "the likelihood is too jagged here to have a maximum that means anything"
	case s.iterations >= s.opts.MaxIterations:
		return false, fmt.Sprintf("the search stopped after %d iterations, while the gradient still promised %.2g more in log-likelihood", s.iterations, s.gain)
	}
	return false, fmt.Sprintf("no step raised the log-likelihood, though the gradient promised %.2g more", s.gain)
}
