package mle

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
)

// objective is a problem as the search sees it: in a chart's coordinates, and with derivatives.
type objective struct {
	*chart
	problem Problem
	opts    Options
	warp    warp
}

// newObjective checks a problem, its restrictions and some values of its parameters.
func newObjective(p Problem, opts Options, values ...[]float64) (*objective, error) {
	if p.LogLik == nil && (p.LogDensities == nil || p.N < 1) {
		return nil, errors.New("the problem has no likelihood: give it LogLik, or LogDensities and N")
	}
	for _, x := range values {
		if len(x) != len(p.Params) {
			return nil, fmt.Errorf("%d values were given for %d parameters", len(x), len(p.Params))
		}
		for i, v := range x {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return nil, fmt.Errorf("%s is %v: give a finite value", p.Params[i].Name, v)
			}
		}
	}
	for _, in := range p.Intensities {
		if err := in.check(p.Params); err != nil {
			return nil, err
		}
	}
	c, err := newChart(p, opts.Restrictions)
	if err != nil {
		return nil, err
	}
	return &objective{c, p, opts.withDefaults(), newWarp(c.box)}, nil
}

// spread calls job(0) to job(n-1), as many at once as the problem and the options allow.
func (o *objective) spread(n int, job func(k int)) {
	workers := max(o.problem.Together, 1)
	if o.opts.Parallel {
		workers *= runtime.GOMAXPROCS(0)
	}
	var next atomic.Int64
	work := func() {
		for k := int(next.Add(1)) - 1; k < n; k = int(next.Add(1)) - 1 {
			job(k)
		}
	}
	var others sync.WaitGroup
	for range min(n, workers) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// point is one evaluation of the likelihood, at the coordinates z.
type point struct {
	z, gradient []float64
	value       float64
	outer       square // nil unless the scores were asked for
	// densities are the observations' own values, if the problem gives no more than those.
	densities []float64
}

func (p point) defined() bool { return !math.IsInf(p.value, -1) }

// checked makes a point undefined if any of its numbers is.
func (p point) checked() point {
	sum := p.value + floats.Sum(p.gradient)
	for i := range p.outer {
		sum += p.outer[i][i]
	}
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		p.value = math.Inf(-1)
	}
	return p
}

// evaluate gives the likelihood and its gradient, and the outer product of the scores if asked.
func (s *search) evaluate(z []float64, scores bool) point {
	return s.completed(s.probe(z, scores), scores)
}

// probe is evaluate, but leaves out derivatives that must be found by differences.
func (s *search) probe(z []float64, scores bool) point {
	s.evaluations++
	if s.numerical || s.problem.LogLik == nil {
		s.numerical = true
		return s.valueAt(z)
	}
	p := s.exactAt(z, scores)
	s.numerical = p.gradient == nil
	return p
}

// exactAt gives the problem's own derivatives. The gradient is nil if it turns out to have none.
func (o *objective) exactAt(z []float64, scores bool) point {
	at := place{z: z}
	if !o.plain() {
		at = o.at(z)
	}
	if at.empty {
		return point{z: z, value: math.Inf(-1), gradient: make([]float64, len(z))}
	}
	d := NewDerivs(len(z), scores)
	p := point{z: z, value: o.problem.LogLik(at.z, d)}
	if p = p.checked(); p.defined() && !d.given {
		return p
	}
	p.gradient, p.outer = d.Gradient(), d.Outer()
	if at.jacobian != nil {
		transposed := at.jacobian.transposed()
		if p.gradient = transposed.times(p.gradient); scores {
			p.outer = p.outer.around(transposed)
		}
	}
	return p.checked()
}

// valueAt gives the likelihood alone.
func (o *objective) valueAt(z []float64) point {
	at := place{z: z}
	if !o.plain() {
		at = o.at(z)
	}
	p := point{z: z}
	switch {
	case at.empty:
		p.value = math.Inf(-1)
	case o.problem.LogDensities != nil:
		p.densities = make([]float64, o.problem.N)
		o.problem.LogDensities(at.z, p.densities)
		p.value = floats.SumCompensated(p.densities)
	default:
		p.value = o.problem.LogLik(at.z, nil)
	}
	return p.checked()
}

// flaw returns the model's reason to reject the point z, if it has one.
func (o *objective) flaw(z []float64) string {
	if o.problem.Reject == nil {
		return ""
	}
	return o.problem.Reject(o.at(z).z)
}
