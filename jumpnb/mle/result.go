package mle

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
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
	AtBound        // on a bound of its range
	Flat           // not identified: the likelihood does not change with it
)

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

// Named returns the estimate or the sum of the given name, if the model has one.
func (r *Result) Named(name string) (Estimate, bool) {
	for _, e := range slices.Concat(r.Estimates, r.Sums) {
		if e.Name == name {
			return e, true
		}
	}
	return Estimate{}, false
}

// Doubts returns a sentence for each reason to read the estimates with care.
func (r *Result) Doubts() []string {
	var doubts []string
	if !r.Converged {
		doubts = append(doubts, "Not converged: "+r.Reason+".")
	}
	for _, kind := range []struct {
		status Status
		label  string
	}{{AtBound, "At a bound"}, {Flat, "Not identified"}} {
		var symbols []string
		for _, e := range r.Estimates {
			if e.Status == kind.status {
				symbols = append(symbols, cmp.Or(e.Symbol, e.Name))
			}
		}
		// Away from a maximum, the curvature says nothing about identification.
		if symbols != nil && (r.Converged || kind.status != Flat) {
			doubts = append(doubts, kind.label+": "+strings.Join(symbols, ", ")+".")
		}
	}
	doubts = append(doubts, r.Remarks...)
	if len(r.Rivals) > 0 {
		side := "lower"
		if r.Rivals[0].LogLik > r.LogLik {
			side = "higher"
		}
		doubts = append(doubts, fmt.Sprintf("There is another, %s maximum at log-likelihood %.2f.", side, r.Rivals[0].LogLik))
	}
	return doubts
}

// result reports the search's last point. Without a shape there are no standard errors.
func (s *search) result(local *shape) *Result {
	r := &Result{N: s.N, LogLik: s.at.value, Iterations: s.iterations, Evaluations: s.evaluations}
	r.Converged, r.Reason = s.verdict()
	x, jacobian := natural(s.Params, s.at.z)
	status := s.boundStatus()
	var opg, sandwich, workingOPG, workingSandwich square
	if local != nil {
		status = local.status
		r.Covariance = local.inverse.around(jacobian)
		workingOPG, workingSandwich = outerInverse(s.at.outer, status), s.at.outer.around(local.inverse)
		opg, sandwich = workingOPG.around(jacobian), workingSandwich.around(jacobian)
	}
	for i, p := range s.Params {
		e := Estimate{Name: p.Name, Symbol: p.Symbol, Value: x[i], SE: math.NaN(), OPG: math.NaN(), Sandwich: math.NaN(), Status: status[i]}
		switch {
		case (p.Link == Exp || p.Link == ExpSum) && status[i] == AtBound && s.at.z[i] < (p.Lower+p.Upper)/2:
			e.Status = Flat // its exponential is zero, and any lower value would do as well
		case p.Link == ExpSum && status[i] == Free && r.Estimates[p.Other].Status != Free:
			e.Status = r.Estimates[p.Other].Status
			r.Remarks = append(r.Remarks, "Only the sum "+s.Params[p.Other].Symbol+" + "+p.Symbol+" is identified.")
		}
		if local != nil && e.Status == Free {
			e.SE, e.OPG, e.Sandwich = math.Sqrt(r.Covariance[i][i]), math.Sqrt(opg[i][i]), math.Sqrt(sandwich[i][i])
		}
		r.Estimates = append(r.Estimates, e)
		if p.Link == ExpSum {
			other, z := s.Params[p.Other], s.at.z[i]
			sum := Estimate{other.Name + "+" + p.Name, other.Symbol + " + " + p.Symbol, math.Log(z), math.NaN(), math.NaN(), math.NaN(), e.Status}
			if status[i] == Free {
				if sum.Status = Free; local != nil {
					sum.SE, sum.OPG, sum.Sandwich = math.Sqrt(local.inverse[i][i])/z, math.Sqrt(workingOPG[i][i])/z, math.Sqrt(workingSandwich[i][i])/z
				}
			}
			r.Sums = append(r.Sums, sum)
		}
	}
	return r
}
