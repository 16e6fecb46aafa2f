// Package profile finds where a profile likelihood has fallen by a given amount.
package profile

import "math"

// Point is the maximum with one parameter held at Value. State is what a search nearby starts from.
type Point[S any] struct {
	Value, LogLik float64
	State         S
}

// Side is a profile on one side of the estimate.
type Side[S any] struct {
	// Points are all that were tried.
	Points []Point[S]
	// End is where the interval ends. Its Value is infinite if the profile never fell enough.
	End Point[S]
	// AtBound reports that the parameter's range ended first. Rough reports that the profile jumps at End.
	AtBound, Rough bool
}

// Hold maximises the likelihood with the parameter held at a value, from a nearby state. It fails beyond the parameter's range.
type Hold[S any] func(value float64, near S) (logLik float64, state S, err error)

const (
	// tolerance is in standard deviations.
	tolerance = 0.005
	// mostSteps limits the walk outward, and mostTries the closing in.
	mostSteps, mostTries = 24, 16
)

// Walk goes from the top of a profile toward the end of the parameter's range,
// until the root √(2 × fall in log-likelihood) is the target. That root is nearly
// a straight line, whose slope is about one per step. The strides are short, so
// that each search starts near its maximum.
func Walk[S any](top Point[S], end, step, target float64, hold Hold[S]) Side[S] {
	w := walker[S]{top: top, target: target, hold: hold}
	inside, stride := top, math.Copysign(step/2, end-top.Value)
	for range mostSteps {
		if inside.Value == end {
			w.End, w.AtBound = inside, true
			return w.Side
		}
		value := inside.Value + stride
		if math.Abs(stride) >= math.Abs(end-inside.Value) {
			value = end
		}
		next := w.try(value, inside)
		if !(w.root(next) < target) {
			w.closeIn(inside, next)
			return w.Side
		}
		// Aim to add half a standard deviation, but at most treble the stride.
		stride *= 0.5 / max(w.root(next)-w.root(inside), 0.5/3)
		inside = next
	}
	w.End, w.AtBound = inside, true
	w.End.Value = end
	return w.Side
}

type walker[S any] struct {
	Side[S]
	top    Point[S]
	target float64
	hold   Hold[S]
}

// root is NaN where the parameter cannot be held.
func (w *walker[S]) root(p Point[S]) float64 { return math.Sqrt(2 * max(w.top.LogLik-p.LogLik, 0)) }

func (w *walker[S]) try(value float64, near Point[S]) Point[S] {
	logLik, state, err := w.hold(value, near.State)
	if err != nil {
		return Point[S]{Value: value, LogLik: math.NaN()}
	}
	w.Points = append(w.Points, Point[S]{value, logLik, state})
	return w.Points[len(w.Points)-1]
}

// closeIn narrows a bracket by interpolation, or by halving where its far end has no value.
func (w *walker[S]) closeIn(inside, outside Point[S]) {
	for range mostTries {
		share := 0.5
		if far := w.root(outside); !math.IsNaN(far) {
			share = min(max((w.target-w.root(inside))/(far-w.root(inside)), 0.05), 0.95)
		}
		next := w.try(inside.Value+share*(outside.Value-inside.Value), inside)
		switch gap := w.root(next) - w.target; {
		case math.Abs(gap) < tolerance:
			w.End = next
			return
		case gap < 0:
			inside = next
		default:
			outside = next
		}
	}
	w.End, w.AtBound = inside, math.IsNaN(outside.LogLik)
	w.Rough = !w.AtBound
}
