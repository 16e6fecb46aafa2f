package mle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Steps for differences, in standard errors with the other parameters held.
const (
	scoreStep     = 1e-5 // forward, on each observation
	gradientStep  = 1e-3 // central, on the total
	curvatureStep = 1e-2
)

// completed adds the derivatives that probe left out.
func (s *search) completed(p point, scores bool) point {
	if !s.numerical || p.gradient != nil {
		return p
	}
	p.gradient = make([]float64, len(p.z))
	if !p.defined() {
		return p
	}
	if s.widths == nil {
		for _, u := range s.box {
			s.widths = append(s.widths, u.scale()/100)
		}
	}
	var free []int
	for i, u := range s.box {
		if u.Lower < u.Upper {
			free = append(free, i)
		}
	}
	if p.densities != nil {
		s.differenceDensities(&p, free)
	} else if s.differenceTotal(&p, free); scores {
		// Without scores, the Hessian stands in for their outer product.
		p.outer = newSquare(len(p.z))
		for _, axis := range principalAxes(s.secondDifferences(p.z, free), free) {
			p.outer.addOuter(max(math.Abs(axis.value), flatEigenvalue), axis.dual)
		}
	}
	for i := range p.outer {
		s.widths[i] = 1 / max(math.Sqrt(p.outer[i][i]), 1/s.box[i].scale())
	}
	return p.checked()
}

// each runs jobs that take so many passes over the data each.
func (s *search) each(n, passes int, job func(k int)) {
	s.evaluations += n * passes
	s.spread(n, job)
}

// step returns a step of the given length in standard errors, which rounding does not swallow and the range has room for.
func (s *search) step(z []float64, i int, length float64) float64 {
	return min(max(length*s.widths[i], 1e-10*math.Abs(z[i])), (s.box[i].Upper-s.box[i].Lower)/4)
}

func shifted(z []float64, i int, step float64) []float64 {
	z = slices.Clone(z)
	z[i] += step
	return z
}

// differenceDensities finds each observation's score, at one pass for each parameter.
func (s *search) differenceDensities(p *point, free []int) {
	scores := make([][]float64, len(free))
	s.each(len(free), 1, func(k int) {
		i := free[k]
		step := s.step(p.z, i, scoreStep)
		if p.z[i]+step > s.box[i].Upper {
			step = -step
		}
		beside := s.valueAt(shifted(p.z, i, step))
		if back := p.z[i] - step; !beside.defined() && s.box[i].Lower <= back && back <= s.box[i].Upper {
			beside = s.valueAt(shifted(p.z, i, -step))
		}
		if scores[k] = beside.densities; !beside.defined() {
			scores[k] = slices.Repeat([]float64{math.NaN()}, len(p.densities))
		}
		floats.Sub(scores[k], p.densities)
		floats.Scale(1/(beside.z[i]-p.z[i]), scores[k])
	})
	p.outer = newSquare(len(p.z))
	for a, i := range free {
		p.gradient[i] = floats.Sum(scores[a])
		for b, j := range free[:a+1] {
			p.outer[i][j] = floats.Dot(scores[a], scores[b])
			p.outer[j][i] = p.outer[i][j]
		}
	}
}

// differenceTotal finds the gradient from a parabola through the point and two beside it.
func (s *search) differenceTotal(p *point, free []int) {
	s.each(len(free), 2, func(k int) {
		i := free[k]
		h := s.step(p.z, i, gradientStep)
		rise := func(steps float64) float64 {
			if z := shifted(p.z, i, steps*h); s.box[i].Lower <= z[i] && z[i] <= s.box[i].Upper {
				return s.valueAt(z).value - p.value
			}
			return math.Inf(-1)
		}
		switch up, down := rise(1), rise(-1); {
		case math.IsInf(down, 0):
			p.gradient[i] = (4*up - rise(2)) / (2 * h)
		case math.IsInf(up, 0):
			p.gradient[i] = (rise(-2) - 4*down) / (2 * h)
		default:
			p.gradient[i] = (up - down) / (2 * h)
		}
	})
}

// secondDifferences returns minus the Hessian in the given coordinates, from
// values alone. It is centred on z, or just inside a bound that z is close to.
func (s *search) secondDifferences(z []float64, free []int) square {
	z, h := slices.Clone(z), make([]float64, len(z))
	for _, i := range free {
		h[i] = s.step(z, i, curvatureStep)
		z[i] = min(max(z[i], s.box[i].Lower+1.5*h[i]), s.box[i].Upper-1.5*h[i])
	}
	centre, hessian := s.valueAt(z).value, newSquare(len(z))
	// fall is dᵀ(-H)d for the step d of h[i] and h[j].
	fall := func(i, j int, hj float64) float64 {
		up, down := shifted(shifted(z, i, h[i]), j, hj), shifted(shifted(z, i, -h[i]), j, -hj)
		if f := 2*centre - s.valueAt(up).value - s.valueAt(down).value; !math.IsNaN(f) && !math.IsInf(f, 0) {
			return f
		}
		return 0
	}
	falls := make([]float64, len(z))
	s.each(len(free), 2, func(k int) { falls[free[k]] = fall(free[k], free[k], 0) })
	s.each(len(free), len(free)-1, func(k int) {
		i := free[k]
		hessian[i][i] = falls[i] / (h[i] * h[i])
		for _, j := range free[:k] {
			hessian[i][j] = (fall(i, j, h[j]) - falls[i] - falls[j]) / (2 * h[i] * h[j])
			hessian[j][i] = hessian[i][j]
		}
	})
	return hessian
}
