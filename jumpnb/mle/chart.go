package mle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// chart gives the search a box to move in, whatever the restrictions. A
// coordinate u is the working value z itself, unless the ends of its range move
// with other parameters. It then says how far z lies between them:
//
//	z = lower + u (upper - lower),   0 ≤ u ≤ 1.
type chart struct {
	params       []Param
	spans        []span
	intensities  []Intensity
	restrictions Restrictions

	// box declares the coordinates, and order lists each after those that its ends depend on.
	box    []Param
	order  []int
	moving []bool
}

func newChart(p Problem, r Restrictions) (*chart, error) {
	all, err := spans(p, r)
	if err != nil {
		return nil, err
	}
	c := &chart{params: p.Params, spans: all, intensities: p.Intensities, restrictions: r, moving: make([]bool, len(all))}
	var levels []int
	for _, intensity := range p.Intensities {
		for k, level := range intensity.Levels {
			i := position(p.Params, level.Name)
			levels = append(levels, i)
			shared := r.capped && (k > 0 || intensity.Memory != "" || intensity.Factor != nil)
			c.moving[i] = shared || intensity.Factor != nil && !all[i].restricted()
		}
	}
	for i, param := range p.Params {
		if !slices.Contains(levels, i) {
			c.order = append(c.order, i)
		}
		c.moving[i] = c.moving[i] || param.relative() && all[i].restricted()
		c.box = append(c.box, c.coordinate(i))
	}
	c.order = append(c.order, levels...)
	return c, nil
}

// coordinate declares the range and the scale of u.
func (c *chart) coordinate(i int) Param {
	p, s := c.params[i], &c.spans[i]
	u := Param{Name: p.Name, Lower: s.working[low].at, Upper: s.working[high].at, Scale: p.scale()}
	if !c.moving[i] {
		if p.Pole < u.Lower || p.Pole > u.Upper {
			u.Pole = p.Pole
		}
		return u
	}
	width := u.Upper - u.Lower
	topMoves := !math.IsInf(s.own[high].at, 0) || !p.relative() && c.restrictions.capped
	openBelow := math.IsInf(u.Lower, 0) && math.IsInf(s.own[low].at, 0)
	switch u.Lower = 0; {
	case s.fixed:
		u.Upper = 0
	case openBelow:
		u.Lower, u.Upper = math.Inf(-1), 0
	case topMoves:
		u.Upper, u.Scale = 1, 0.3
	case !math.IsInf(u.Upper, 0):
		u.Upper, u.Scale = 1, min(u.Scale/width, 0.3)
		if !(u.Scale > 0) {
			u.Scale = 0.3
		} else if above := s.working[low].at - p.Pole; p.Pole != 0 && above > 0 {
			u.Pole = -above / width
		}
	}
	return u
}

// dual is a number with its gradient in the coordinates. A nil gradient is zero.
type dual struct {
	value    float64
	gradient []float64
}

// chain returns the given value, with the gradient of byA·a + byB·b.
func chain(value, byA float64, a dual, byB float64, b dual) dual {
	out := dual{value, make([]float64, max(len(a.gradient), len(b.gradient)))}
	floats.AddScaled(out.gradient[:len(a.gradient)], byA, a.gradient)
	floats.AddScaled(out.gradient[:len(b.gradient)], byB, b.gradient)
	return out
}

func (a dual) scaled(value, slope float64) dual { return chain(value, slope, a, 0, dual{}) }

func (a dual) over(b dual) dual {
	return chain(a.value/b.value, 1/b.value, a, -a.value/(b.value*b.value), b)
}

// place is a point in working values.
type place struct {
	z []float64
	// jacobian holds the gradient of each z in the coordinates. It is nil if they are the same.
	jacobian square
	// ends says what sets each end of each range, at this point.
	ends [][2]endKind
	// empty says that some range has no room here.
	empty bool
}

func (c *chart) plain() bool { return !slices.Contains(c.moving, true) }

// at returns the point with the coordinates u.
func (c *chart) at(u []float64) place {
	return c.walk(func(i int, _, _ float64, _ []float64) float64 { return u[i] })
}

// values returns the parameters, in their own terms, at the coordinates u.
func (c *chart) values(u []float64) []float64 {
	x, _ := natural(c.params, c.at(u).z)
	for i, s := range c.spans {
		x[i] = min(max(x[i], s.own[low].at), s.own[high].at) // undoes the links' rounding
	}
	return x
}

// locate returns the coordinates of the parameters x, moved within their ranges.
func (c *chart) locate(x []float64) []float64 {
	wanted, u := Working(c.params, x), make([]float64, len(x))
	c.walk(func(i int, lower, upper float64, z []float64) float64 {
		u[i] = wanted[i]
		if intensity, _ := c.intensityOf(i); intensity != nil && intensity.Memory != "" {
			// If the memory had to move, the start keeps its long-run intensity.
			if m := position(c.params, intensity.Memory); wanted[m] < 1 && z[m] != wanted[m] {
				u[i] *= (1 - z[m]) / (1 - wanted[m])
			}
		}
		switch {
		case !c.moving[i]:
		case math.IsInf(lower, 0):
			u[i] -= upper
		case math.IsInf(upper, 0):
			u[i] -= lower
		case upper > lower:
			u[i] = (u[i] - lower) / (upper - lower)
		default:
			u[i] = 0
		}
		u[i] = min(max(u[i], c.box[i].Lower), c.box[i].Upper)
		return u[i]
	})
	return u
}

// walk settles one working value after another. pick gives a coordinate, and sees its range and the values so far.
func (c *chart) walk(pick func(i int, lower, upper float64, z []float64) float64) place {
	n := len(c.params)
	p := place{z: make([]float64, n), ends: make([][2]endKind, n)}
	if !c.plain() {
		p.jacobian = newSquare(n)
	}
	for _, i := range c.order {
		ends := c.ends(i, &p)
		lower, upper := ends[low], ends[high]
		u := pick(i, lower.value, upper.value, p.z)
		z, slope := dual{value: u}, 1.0
		switch width := upper.value - lower.value; {
		case !c.moving[i]:
		case math.IsInf(lower.value, 0):
			z = upper.scaled(upper.value+u, 1)
		case math.IsInf(upper.value, 0):
			z = lower.scaled(lower.value+u, 1)
		default:
			z, slope = chain(min(lower.value+u*width, upper.value), 1-u, lower, u, upper), width
			p.empty = p.empty || !(width >= -1e-9*math.Abs(lower.value))
		}
		if p.z[i] = z.value; p.jacobian != nil && !c.spans[i].fixed {
			p.jacobian[i][i] = slope
		}
		if p.jacobian != nil {
			floats.Add(p.jacobian[i][:len(z.gradient)], z.gradient)
		}
	}
	return p
}

// ends returns the range of a working value, given those before it in the order, and records what sets each end.
func (c *chart) ends(i int, p *place) (ends [2]dual) {
	s, param := &c.spans[i], c.params[i]
	for side, e := range s.working {
		ends[side], p.ends[i][side] = dual{value: e.at}, e.kind
	}
	if !c.moving[i] {
		return ends
	}
	narrow := func(side int, to dual) {
		if side == low && to.value >= ends[low].value || side == high && to.value <= ends[high].value {
			ends[side], p.ends[i][side] = to, ofUser
		}
	}
	if !param.relative() {
		intensity, k := c.intensityOf(i)
		factor := c.factor(intensity, p)
		for side := range ends {
			if !s.restricted() && !math.IsInf(ends[side].value, 0) {
				ends[side] = ends[side].over(factor)
			}
		}
		if c.restrictions.capped {
			narrow(high, c.roomUnderCap(intensity, k, factor, p))
		}
		return ends
	}
	y := c.own(param.Other, p)
	for side, e := range s.own {
		switch {
		case math.IsInf(e.at, 0):
		case param.Link == Sum:
			narrow(side, y.scaled(e.at+y.value, 1))
		case param.Link == ExpSum:
			z := math.Exp(e.at + y.value)
			narrow(side, y.scaled(z, z))
		case e.at == 0 && y.value == 0:
			narrow(side, dual{})
		case y.value > 0:
			narrow(side, dual{value: e.at}.over(y))
		case y.value < 0:
			narrow(1-side, dual{value: e.at}.over(y))
		}
	}
	return ends
}

// own returns a settled parameter in its own terms.
func (c *chart) own(i int, p *place) dual {
	z := dual{p.z[i], p.jacobian[i]}
	switch param := c.params[i]; param.Link {
	case Exp:
		return z.scaled(math.Log(z.value), 1/z.value)
	case ExpSum:
		y := c.own(param.Other, p)
		return chain(math.Log(z.value)-y.value, 1/z.value, z, -1, y)
	case Sum:
		y := c.own(param.Other, p)
		return chain(z.value-y.value, 1, z, -1, y)
	case Ratio:
		y := c.own(param.Other, p)
		return chain(z.value*y.value, y.value, z, z.value, y)
	}
	return z
}
