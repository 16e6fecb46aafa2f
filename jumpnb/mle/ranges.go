package mle

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// end is one end of a range, and what put it there.
type end struct {
	at   float64
	kind endKind
}

type endKind int

const (
	ofTheory endKind = iota
	ofSearch
	ofUser
)

// span is where one parameter may lie, once the restrictions are applied.
type span struct {
	// working bounds the working value.
	working [2]end
	// own bounds the parameter itself. Under a link to another, its effect on the working value moves with that one.
	own   [2]end
	fixed bool
}

// The two ends of a range.
const (
	low = iota
	high
)

func (s *span) restricted() bool {
	return !math.IsInf(s.own[low].at, 0) || !math.IsInf(s.own[high].at, 0)
}

// narrow moves one end of a range inward, if to lies inside it.
func narrow(ends *[2]end, side int, to end) {
	if side == low && to.at > ends[low].at || side == high && to.at < ends[high].at {
		ends[side] = to
	}
}

// spans applies restrictions to a problem's parameters.
func spans(p Problem, r Restrictions) ([]span, error) {
	all := make([]span, len(p.Params))
	for i, param := range p.Params {
		if !(param.Lower <= param.Upper) {
			return nil, fmt.Errorf("%s has the lower bound %v and the upper bound %v: put them in order", param.Name, param.Lower, param.Upper)
		}
		if param.relative() && (param.Other < 0 || param.Other >= i) {
			return nil, fmt.Errorf("%s must be linked to an earlier parameter, but its Other is %d", param.Name, param.Other)
		}
		all[i] = span{working: param.ends(), own: [2]end{{math.Inf(-1), ofUser}, {math.Inf(1), ofUser}}, fixed: param.Lower == param.Upper}
	}
	for _, b := range r.Bounds() {
		i := position(p.Params, b.Name)
		if i < 0 {
			return nil, unknownName(p.Params, b.Name)
		}
		if err := all[i].restrict(p.Params[i], b); err != nil {
			return nil, err
		}
	}
	if err := makeRoomUnderCap(p, r, all); err != nil {
		return nil, err
	}
	for i, param := range slices.Backward(p.Params) {
		if param.relative() && all[i].restricted() {
			all[i].makeRoomIn(&all[param.Other], param, p.Params[param.Other])
		}
		if s := &all[i]; s.working[low].at > s.working[high].at || s.own[low].at > s.own[high].at {
			return nil, fmt.Errorf("no value of %s agrees with the model and with %v: loosen a restriction", param.Name, r)
		}
	}
	for i, param := range p.Params {
		// A share of nothing is nothing, so it is no free parameter.
		if param.Link == Ratio && all[param.Other].own[low].at == 0 && all[param.Other].own[high].at == 0 {
			all[i].own[low].at, all[i].own[high].at, all[i].fixed = 0, 0, true
		}
	}
	return all, nil
}

// restrict applies a user's bound.
func (s *span) restrict(p Param, b Bound) error {
	if !(b.Lower <= b.Upper) || b.Fixed() && math.IsInf(b.Lower, 0) {
		return fmt.Errorf("%v cannot hold: give a finite value, or a lower bound that is below the upper", b)
	}
	s.own[low].at, s.own[high].at, s.fixed = b.Lower, b.Upper, s.fixed || b.Fixed()
	for side, e := range s.own {
		if !math.IsInf(e.at, 0) && s.working[side].kind == ofSearch {
			s.working[side] = end{p.widest(side), ofTheory}
		}
	}
	if p.relative() {
		if p.Link == Ratio && b.Upper < 0 && s.working[low].at >= 0 {
			return fmt.Errorf("%v is outside the model, where %s is not negative", b, p.Name)
		}
		return nil
	}
	model := Bound{p.Name, p.own(s.working[low].at), p.own(s.working[high].at)}
	if b.Upper < model.Lower || b.Lower > model.Upper {
		if b.Upper < model.Lower && s.working[low].kind == ofSearch || b.Lower > model.Upper && s.working[high].kind == ofSearch {
			return fmt.Errorf("%v lies beyond the range of the search, %v: give both ends", b, model)
		}
		return fmt.Errorf("%v is outside the model, which has %v", b, model)
	}
	s.narrowOwn(p, low, s.own[low])
	s.narrowOwn(p, high, s.own[high])
	return nil
}

// narrowOwn narrows the range to an end that is given in the parameter's own terms.
func (s *span) narrowOwn(p Param, side int, to end) {
	if narrow(&s.own, side, to); p.relative() || math.IsInf(to.at, 0) {
		return
	}
	if p.Link == Exp {
		to.at = math.Exp(to.at)
	}
	narrow(&s.working, side, to)
}

// makeRoomIn keeps the other parameter y where the linked one has some value
// left: γ₂ = 0.3 and γ₂/γ₁ ≤ 1 need γ₁ ≥ 0.3.
func (s *span) makeRoomIn(other *span, p, otherParam Param) {
	for side, limit := range s.working {
		own := s.own[1-side].at
		switch {
		case math.IsInf(own, 0) || math.IsInf(limit.at, 0):
		case p.Link == Sum:
			other.narrowOwn(otherParam, side, end{limit.at - own, limit.kind})
		case limit.at == 0:
		case p.Link == ExpSum:
			other.narrowOwn(otherParam, side, end{math.Log(limit.at) - own, limit.kind})
		case other.working[low].at < 0: // y may have either sign, so the search must find the room
		case limit.at > 0:
			other.narrowOwn(otherParam, 1-side, end{own / limit.at, limit.kind})
		default:
			other.narrowOwn(otherParam, side, end{own / limit.at, limit.kind})
		}
	}
}

// makeRoomUnderCap bounds each part of an intensity by what the cap leaves when the other parts are at their least.
func makeRoomUnderCap(p Problem, r Restrictions, all []span) error {
	if !r.capped {
		return nil
	}
	if !(r.cap > 0) || math.IsInf(r.cap, 0) {
		return fmt.Errorf("the cap on the jump intensity is %v: give a positive number of jumps a day, such as 0.3", r.cap)
	}
	if len(p.Intensities) == 0 {
		return errors.New("this model has no jump intensity to cap: leave the cap out")
	}
	for _, intensity := range p.Intensities {
		if intensity.Factor != nil {
			continue
		}
		parts, room := slices.Clone(intensity.Levels), r.cap
		if intensity.Memory != "" {
			parts = append(parts, Level{intensity.Memory, r.cap})
		}
		for _, part := range parts {
			room -= part.PerDay * all[position(p.Params, part.Name)].working[low].at
		}
		if room < -1e-12*r.cap {
			return fmt.Errorf("the long-run jump intensity cannot be as low as %v a day under %v: raise the cap, or loosen a restriction", r.cap, r)
		}
		for _, part := range parts {
			s := &all[position(p.Params, part.Name)]
			narrow(&s.working, high, end{s.working[low].at + max(room, 0)/part.PerDay, ofUser})
		}
	}
	return nil
}
