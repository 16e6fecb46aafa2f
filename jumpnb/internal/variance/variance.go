// Package variance is the two-component GARCH recursion with jump feedback:
//
//	long  ← ω + g₁ e² + β₁ long
//	short ←     g₂ e² + β₂ short
//
// where gᵢ = exp(αᵢ) after good news, and exp(αᵢ + αaᵢ + αajᵢ n) after a
// negative innovation e with n expected jumps.
package variance

import (
	"math"
)

// The recursion's working values. Good is exp(α) and Bad is exp(α + αa), so a
// coefficient that vanishes lies on a bound and not at minus infinity.
const (
	Omega = iota
	Good1
	Beta1
	Good2
	Beta2
	Feedback1
	Bad1
	Feedback2
	Bad2
	Size
)

// Recursion holds the working values, or derivatives with respect to them.
type Recursion [Size]float64

// Range returns the bounds of a working value, and a large but plausible change
// in it. Those of Omega are in units of the sample's variance.
func Range(slot int) (lower, upper, scale float64) {
	switch slot {
	case Omega:
		return 0, 100, 0.5
	case Good1, Good2:
		return math.Exp(-20), math.E, 0.1
	case Bad1, Bad2:
		return math.Exp(-20), 20, 0.2
	case Beta1, Beta2:
		return 0, 0.9999, 0.2
	}
	return -30, 20, 2
}

// Pole returns the value in whose distance a search should step by factors, or 0 if there is none.
func Pole(slot int) float64 {
	switch slot {
	case Feedback1, Feedback2:
		return 0
	case Beta1, Beta2:
		return 1.001
	}
	return -0.001
}

// State is the two components, or derivatives of or with respect to them.
type State struct{ Long, Short float64 }

// Total is the diffusive variance.
func (s State) Total() float64 { return s.Long + s.Short }

// Start gives the long component the part of the sample's variance that jumps
// do not explain, but a tenth of it at least. The slope is its derivative with
// respect to the jumps' variance.
func Start(sampleVariance, jumpVariance float64) (s State, slope float64) {
	if rest := sampleVariance - jumpVariance; rest > 0.1*sampleVariance {
		return State{Long: rest}, -1
	}
	return State{Long: 0.1 * sampleVariance}, 0
}

// Step records one day, for the derivatives.
type Step struct {
	From State
	// Shock and Jumps are the derivatives of the new state in e and n.
	Shock, Jumps State
	// good and bad are the derivatives of each component in its Good and Bad.
	good float64
	bad  State
	n    float64
}

// Next returns tomorrow's state after the innovation e with n expected jumps,
// and fills step unless it is nil.
func (r *Recursion) Next(s State, e, n float64, step *Step) State {
	square := e * e
	g, good, bad := State{r[Good1], r[Good2]}, square, State{}
	if e < 0 {
		damping := State{1, 1}
		if x := r[Feedback1] * n; x != 0 {
			damping.Long = math.Exp(x)
		}
		if x := r[Feedback2] * n; x != 0 {
			damping.Short = math.Exp(x)
		}
		g = State{r[Bad1] * damping.Long, r[Bad2] * damping.Short}
		good, bad = 0, State{square * damping.Long, square * damping.Short}
	}
	if step != nil {
		step.From, step.good, step.bad, step.n = s, good, bad, n
		step.Shock = State{2 * e * g.Long, 2 * e * g.Short}
		step.Jumps = State{r[Feedback1] * r[Bad1] * bad.Long, r[Feedback2] * r[Bad2] * bad.Short}
	}
	return State{r[Omega] + r[Beta1]*s.Long + g.Long*square, r[Beta2]*s.Short + g.Short*square}
}

// Carry moves one parameter's derivative d of the state a day forward, given
// the derivatives of e and n. The parameter's own effect is in AddDirect.
func (r *Recursion) Carry(step *Step, d State, de, dn float64) State {
	return State{
		r[Beta1]*d.Long + step.Shock.Long*de + step.Jumps.Long*dn,
		r[Beta2]*d.Short + step.Shock.Short*de + step.Jumps.Short*dn,
	}
}

// AddDirect adds each working value's own effect on the new state to its derivative d.
func (r *Recursion) AddDirect(step *Step, d *[Size]*State) {
	d[Omega].Long++
	d[Good1].Long += step.good
	d[Beta1].Long += step.From.Long
	d[Bad1].Long += step.bad.Long
	d[Feedback1].Long += step.n * r[Bad1] * step.bad.Long
	d[Good2].Short += step.good
	d[Beta2].Short += step.From.Short
	d[Bad2].Short += step.bad.Short
	d[Feedback2].Short += step.n * r[Bad2] * step.bad.Short
}

// Back is the reverse mode. From the derivative w of the likelihood in the new
// state, it adds the working values' own effects to gradient, and returns the
// derivatives in the old state, e and n.
func (r *Recursion) Back(step *Step, w State, gradient *Recursion) (from State, e, n float64) {
	long, short := w.Long*step.bad.Long, w.Short*step.bad.Short
	gradient[Omega] += w.Long
	gradient[Good1] += w.Long * step.good
	gradient[Beta1] += w.Long * step.From.Long
	gradient[Bad1] += long
	gradient[Feedback1] += step.n * r[Bad1] * long
	gradient[Good2] += w.Short * step.good
	gradient[Beta2] += w.Short * step.From.Short
	gradient[Bad2] += short
	gradient[Feedback2] += step.n * r[Bad2] * short
	return State{r[Beta1] * w.Long, r[Beta2] * w.Short},
		w.Long*step.Shock.Long + w.Short*step.Shock.Short,
		w.Long*step.Jumps.Long + w.Short*step.Jumps.Short
}
