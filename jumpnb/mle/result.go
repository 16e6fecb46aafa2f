package mle

import (
	"math"
	"slices"
)

// Result is a fit, or an evaluation at given values.
type Result struct {
	N      int
	LogLik float64
	// Converged reports that the projected gradient promises under 1e-4 more
	// in log-likelihood. If it is false, Reason says why.
	Converged bool
	Reason    string
	Estimates []Estimate
	// Sums holds x + y for each parameter x with the link ExpSum. The sum may be identified where neither part is.
	Sums []Estimate
	// Covariance is the inverse of minus the Hessian, with the parameters that
	// are not Free held fixed. It is nil under Options.SkipErrors.
	Covariance [][]float64
	// Rivals are the other maxima that were found, highest first.
	Rivals []Rival
	// Remarks are further sentences for Doubts.
	Remarks []string
	// Explained holds the few words and the parameters of the Remarks that have them.
	Explained []Doubt
	// Starts counts the searches, and Reached those that ended at this maximum.
	// Both are 0 if there was no search.
	Starts, Reached int
	// Fragile says that so few starts reached the maximum that a higher one may have been missed.
	Fragile bool
	// Restrictions are those that the fit obeys, and Capped says that the long-run jump intensity is at their cap.
	Restrictions Restrictions
	Capped       bool
	// Iterations counts the steps to this maximum, and Evaluations all passes over the data.
	Iterations, Evaluations int
}

// Estimate is one parameter's value and standard errors. They are NaN unless Status is Free.
type Estimate struct {
	Name, Symbol string
	Value        float64
	// SE comes from the Hessian H, OPG from the outer product G of the scores,
	// and Sandwich from H⁻¹GH⁻¹, which allows for a misspecified density.
	SE, OPG, Sandwich float64
	Status            Status
}

// T returns the t-statistic against zero, from the Hessian.
func (e Estimate) T() float64 { return e.Value / e.SE }

// Status says whether an estimate is an ordinary interior one.
type Status int

// The statuses of an estimate.
const (
	Free    Status = iota
	AtBound        // on a bound that the theory or a restriction sets
	Flat           // not identified: the likelihood does not change with it
	Fixed          // not estimated
	AtLimit        // on a limit of the search, beyond which the likelihood may rise further
)

// Label returns the status in a few words.
func (s Status) Label() string {
	return map[Status]string{Free: "free", AtBound: "at a bound", Flat: "not identified", Fixed: "fixed", AtLimit: "at a search limit"}[s]
}

// Rival is another local maximum.
type Rival struct {
	LogLik float64
	Values []float64
}

// Values returns the estimates in the order of the parameters.
func (r *Result) Values() []float64 {
	x := make([]float64, len(r.Estimates))
	for i, e := range r.Estimates {
		x[i] = e.Value
	}
	return x
}

// Clone returns a copy that shares nothing that can be changed.
func (r *Result) Clone() *Result {
	c := *r
	c.Estimates, c.Sums = slices.Clone(r.Estimates), slices.Clone(r.Sums)
	c.Remarks, c.Explained, c.Rivals = slices.Clone(r.Remarks), slices.Clone(r.Explained), slices.Clone(r.Rivals)
	if r.Covariance != nil {
		c.Covariance = square(r.Covariance).clone()
	}
	for i := range c.Rivals {
		c.Rivals[i].Values = slices.Clone(c.Rivals[i].Values)
	}
	for i := range c.Explained {
		c.Explained[i].Params = slices.Clone(c.Explained[i].Params)
	}
	return &c
}

// Named returns the estimate or the sum of the given name, if the model has one.
func (r *Result) Named(name string) (Estimate, bool) {
	for _, e := range slices.Concat(r.Estimates, r.Sums) {
		if e.Name == name {
			return e, true
		}
	}
	return Estimate{}, false
}

// FreeParams counts the parameters that were estimated: all but the Fixed.
func (r *Result) FreeParams() (count int) {
	for _, e := range r.Estimates {
		if e.Status != Fixed {
			count++
		}
	}
	return count
}

// covariances are the three estimates of a covariance. One that is not to be had is nil.
type covariances struct{ hessian, opg, sandwich square }

// through returns the covariances of a function with the given Jacobian. A nil Jacobian is the identity.
func (c covariances) through(jacobian square) covariances {
	for _, m := range []*square{&c.hessian, &c.opg, &c.sandwich} {
		if *m != nil && jacobian != nil {
			*m = m.around(jacobian)
		}
	}
	return c
}

// fill gives e the standard errors of element i, over a divisor, if e is Free.
func (c covariances) fill(e *Estimate, i int, divisor float64) {
	se := func(m square) float64 {
		if m == nil || e.Status != Free {
			return math.NaN()
		}
		return math.Sqrt(m[i][i]) / divisor
	}
	e.SE, e.OPG, e.Sandwich = se(c.hessian), se(c.opg), se(c.sandwich)
}

// result reports the search's last point. Without a shape there are no standard errors.
func (s *search) result(local *shape) *Result {
	at, x := s.chart.at(s.at.z), s.values(s.at.z)
	r := &Result{N: s.problem.N, LogLik: s.at.value, Iterations: s.iterations, Evaluations: s.evaluations}
	r.Restrictions, r.Capped = s.restrictions, s.onCap(at.z)
	r.Converged, r.Reason = s.verdict()
	status := s.boundStatus()
	var working covariances
	if local != nil {
		status, working.hessian = local.status, local.inverse
		if !s.numerical || s.at.densities != nil {
			working.opg, working.sandwich = outerInverse(s.at.outer, status), s.at.outer.around(local.inverse)
		}
	}
	_, jacobian := natural(s.params, at.z)
	working = working.through(at.jacobian)
	own := working.through(jacobian)
	r.Covariance = own.hessian

	for i, p := range s.params {
		e := Estimate{Name: p.Name, Symbol: p.Symbol, Value: x[i], Status: status[i]}
		if e.Status == AtBound {
			e.Status = s.statusOnEnd(i, at)
		}
		if p.Link == ExpSum {
			other := r.Estimates[p.Other]
			sum := Estimate{Name: other.Name + "+" + p.Name, Symbol: other.Symbol + " + " + p.Symbol, Value: math.Log(at.z[i]), Status: e.Status}
			if s.moving[i] && (e.Status == Fixed || e.Status == AtBound) && other.Status != Fixed {
				sum.Status = other.Status // the sum moves with the other part alone
			}
			working.fill(&sum, i, at.z[i])
			r.Sums = append(r.Sums, sum)
			if e.Status == Free && other.Status == Flat {
				e.Status = Flat
				r.AddDoubt(Doubt{"only a sum is identified", "Only the sum " + sum.Symbol + " is identified.", []string{other.Name, p.Name}, true})
			}
		}
		own.fill(&e, i, 1)
		r.Estimates = append(r.Estimates, e)
	}
	return r
}

// statusOnEnd tells the kinds of end apart, for a coordinate that lies on one.
func (s *search) statusOnEnd(i int, at place) Status {
	side := low
	if u := s.box[i]; u.Upper-s.at.z[i] < s.at.z[i]-u.Lower {
		side = high
	}
	switch {
	case at.ends[i][side] != ofSearch:
		return AtBound
	case side == low && s.params[i].exponential() && at.z[i] <= vanishing:
		return Flat // its exponential is zero, and any lower value would do as well
	}
	return AtLimit
}
