package mle

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Restrictions fix or bound parameters, by name and in their own terms, and may
// cap the long-run jump intensity. The zero value restricts nothing. Each method
// returns a new value, and two that say the same are equal.
//
// A restriction replaces a limit of the search, but cannot pass a bound of the
// model's theory. Maximize reports one that makes no sense.
type Restrictions struct {
	// bounds holds a line for each name, in order, which keeps the type comparable.
	bounds string
	capped bool
	cap    float64
}

// Bound is the range of one parameter. An end that is not restricted is infinite.
type Bound struct {
	Name         string
	Lower, Upper float64
}

// Fixed reports whether the range is one value.
func (b Bound) Fixed() bool { return b.Lower == b.Upper }

// String gives the bound as "theta = -1", "theta ≤ -1" or "-2 ≤ theta ≤ -1".
func (b Bound) String() string {
	switch {
	case b.Fixed():
		return fmt.Sprintf("%s = %v", b.Name, b.Lower)
	case math.IsInf(b.Lower, -1):
		return fmt.Sprintf("%s ≤ %v", b.Name, b.Upper)
	case math.IsInf(b.Upper, 1):
		return fmt.Sprintf("%s ≥ %v", b.Name, b.Lower)
	}
	return fmt.Sprintf("%v ≤ %s ≤ %v", b.Lower, b.Name, b.Upper)
}

// Fix holds a parameter at a value, in place of any earlier restriction on it.
func (r Restrictions) Fix(name string, value float64) Restrictions {
	return r.Bound(name, value, value)
}

// Bound keeps a parameter within a range, in place of any earlier restriction
// on it. An infinite end leaves the model's own.
func (r Restrictions) Bound(name string, lower, upper float64) Restrictions {
	bounds := slices.DeleteFunc(r.Bounds(), func(b Bound) bool { return b.Name == name })
	if !math.IsInf(lower, -1) || !math.IsInf(upper, 1) {
		bounds = append(bounds, Bound{name, lower + 0, upper + 0}) // -0 + 0 is 0
	}
	return r.with(bounds)
}

func (r Restrictions) with(bounds []Bound) Restrictions {
	slices.SortFunc(bounds, func(a, b Bound) int { return strings.Compare(a.Name, b.Name) })
	r.bounds = ""
	for _, b := range bounds {
		r.bounds += fmt.Sprintf("%q %v %v\n", b.Name, b.Lower, b.Upper)
	}
	return r
}

// Bounds lists the fixed and bounded parameters, by name.
func (r Restrictions) Bounds() (bounds []Bound) {
	for line := range strings.Lines(r.bounds) {
		var b Bound
		if _, err := fmt.Sscanf(line, "%q %g %g\n", &b.Name, &b.Lower, &b.Upper); err == nil {
			bounds = append(bounds, b)
		}
	}
	return bounds
}

// CapIntensity keeps the long-run jump intensity at or below so many jumps a day.
func (r Restrictions) CapIntensity(jumpsPerDay float64) Restrictions {
	r.capped, r.cap = true, jumpsPerDay
	return r
}

// Cap returns the cap on the long-run jump intensity, if there is one.
func (r Restrictions) Cap() (jumpsPerDay float64, ok bool) { return r.cap, r.capped }

// Uncapped drops the cap. The gap between the two maxima is the cap's cost.
func (r Restrictions) Uncapped() Restrictions { return Restrictions{bounds: r.bounds} }

// For drops the restrictions on parameters that a model lacks, so that one set can serve several models.
func (r Restrictions) For(params []Param) Restrictions {
	return r.with(slices.DeleteFunc(r.Bounds(), func(b Bound) bool { return position(params, b.Name) < 0 }))
}

// String lists the restrictions, such as "psi_s = 0, long-run intensity ≤ 0.3". It is empty if there are none.
func (r Restrictions) String() string {
	var parts []string
	for _, b := range r.Bounds() {
		parts = append(parts, b.String())
	}
	if r.capped {
		parts = append(parts, fmt.Sprintf("long-run intensity ≤ %v", r.cap))
	}
	return strings.Join(parts, ", ")
}

// GobEncode lets a Result be cached.
func (r Restrictions) GobEncode() ([]byte, error) {
	if r.capped {
		return fmt.Appendf(nil, "%v\n%s", r.cap, r.bounds), nil
	}
	return []byte("\n" + r.bounds), nil
}

// GobDecode inverts GobEncode.
func (r *Restrictions) GobDecode(encoded []byte) (err error) {
	limit, bounds, _ := strings.Cut(string(encoded), "\n")
	if *r = (Restrictions{bounds: bounds, capped: limit != ""}); r.capped {
		r.cap, err = strconv.ParseFloat(limit, 64)
	}
	return err
}

// Nearest moves the parameters x within the problem's bounds and the restrictions, as Maximize does with a start.
func (r Restrictions) Nearest(p Problem, x []float64) ([]float64, error) {
	o, err := newObjective(p, Options{Restrictions: r}, x)
	if err != nil {
		return nil, err
	}
	return o.values(o.locate(x)), nil
}
