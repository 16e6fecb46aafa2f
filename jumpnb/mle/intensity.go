package mle

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Intensity says how a model's long-run jump intensity, in jumps a day, follows
// from its working values, so that Restrictions can cap it:
//
//	Factor · Σ PerDay·level / (1 - memory).
//
// One with no levels is zero, and meets any cap.
type Intensity struct {
	// Levels name parameters with the link Identity and a finite lower bound, to which no other is linked.
	Levels []Level
	// Memory names the parameter whose working value is the persistence. It may be empty.
	Memory string
	// Factor, unless nil, returns a positive multiplier and its gradient. It
	// must not depend on the levels, whose own bounds then apply to their
	// product with it.
	Factor func(z []float64) (value float64, gradient []float64)
}

// Level is a parameter, and the jumps a day that one unit of it adds.
type Level struct {
	Name   string
	PerDay float64
}

func (in Intensity) check(params []Param) error {
	if in.Memory != "" && position(params, in.Memory) < 0 {
		return fmt.Errorf("the intensity's memory: %w", unknownName(params, in.Memory))
	}
	for _, level := range in.Levels {
		i := position(params, level.Name)
		if i < 0 {
			return fmt.Errorf("the intensity's level: %w", unknownName(params, level.Name))
		}
		linked := slices.ContainsFunc(params, func(p Param) bool { return p.relative() && p.Other == i })
		if params[i].Link != Identity || linked || !(level.PerDay > 0) || !(params[i].Lower >= 0) {
			return fmt.Errorf("%s cannot be a level of the intensity: it needs no link, a lower bound of 0 or more, and a positive PerDay", level.Name)
		}
	}
	return nil
}

// at returns the long-run intensity at the working values z.
func (in Intensity) at(params []Param, z []float64) (jumpsPerDay float64) {
	for _, level := range in.Levels {
		jumpsPerDay += level.PerDay * z[position(params, level.Name)]
	}
	if in.Memory != "" {
		jumpsPerDay /= 1 - z[position(params, in.Memory)]
	}
	if in.Factor != nil {
		factor, _ := in.Factor(z)
		jumpsPerDay *= factor
	}
	return jumpsPerDay
}

// intensityOf returns the intensity whose level number k is parameter i, or nil.
func (c *chart) intensityOf(i int) (in *Intensity, k int) {
	for j := range c.intensities {
		if k := slices.IndexFunc(c.intensities[j].Levels, func(l Level) bool { return l.Name == c.params[i].Name }); k >= 0 {
			return &c.intensities[j], k
		}
	}
	return nil, 0
}

func (c *chart) factor(in *Intensity, p *place) dual {
	if in.Factor == nil {
		return dual{value: 1}
	}
	value, byWorking := in.Factor(p.z)
	factor := dual{value, make([]float64, len(p.z))}
	for j, slope := range byWorking {
		floats.AddScaled(factor.gradient, slope, p.jacobian[j])
	}
	return factor
}

// roomUnderCap returns the most that level k may be, with the earlier levels settled and the later ones at their least.
func (c *chart) roomUnderCap(in *Intensity, k int, factor dual, p *place) dual {
	limit := c.restrictions.cap
	room := dual{value: limit}
	if in.Memory != "" {
		m := position(c.params, in.Memory)
		room = dual{p.z[m], p.jacobian[m]}.scaled(limit*(1-p.z[m]), -limit)
	}
	room = room.over(factor)
	for j, level := range in.Levels {
		i := position(c.params, level.Name)
		if j < k {
			room = chain(room.value-level.PerDay*p.z[i], 1, room, -level.PerDay, dual{p.z[i], p.jacobian[i]})
		} else if j > k {
			room.value -= level.PerDay * c.spans[i].working[low].at
		}
	}
	return room.over(dual{value: in.Levels[k].PerDay})
}

// onCap reports whether some intensity has reached the cap.
func (c *chart) onCap(z []float64) bool {
	return c.restrictions.capped && slices.ContainsFunc(c.intensities, func(in Intensity) bool {
		return in.at(c.params, z) >= c.restrictions.cap*(1-1e-8)
	})
}
