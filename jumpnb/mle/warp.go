package mle

import "math"

// warp gives the climb the coordinate y = ±log|u - pole| for each parameter
// with a Pole. A ridge such as γ₀ = λ(1 - γ₁) is then straight, and no one step
// takes a coefficient from its usual size to zero.
type warp struct {
	// from declares the chart's coordinates, and to the climb's.
	from, to []Param
}

func newWarp(box []Param) warp {
	w := warp{from: box, to: make([]Param, len(box))}
	for i, p := range box {
		if w.to[i] = p; p.Pole != 0 {
			w.to[i].Lower, w.to[i].Upper, w.to[i].Scale = w.forward(i, p.Lower), w.forward(i, p.Upper), 1
		}
	}
	return w
}

// side is 1 if the range lies above the pole, and -1 if below.
func (w warp) side(i int) float64 { return math.Copysign(1, w.from[i].Lower-w.from[i].Pole) }

func (w warp) forward(i int, u float64) float64 {
	return w.side(i) * math.Log(math.Abs(u-w.from[i].Pole))
}

// back returns the chart's coordinates. An end of a range stays exactly on it.
func (w warp) back(y []float64) []float64 {
	u := make([]float64, len(y))
	for i := range y {
		switch p := &w.from[i]; {
		case p.Pole == 0:
			u[i] = y[i]
		case y[i] <= w.to[i].Lower:
			u[i] = p.Lower
		case y[i] >= w.to[i].Upper:
			u[i] = p.Upper
		default:
			u[i] = min(max(p.Pole+w.side(i)*math.Exp(w.side(i)*y[i]), p.Lower), p.Upper)
		}
	}
	return u
}

// slope is du/dy.
func (w warp) slope(i int, u float64) float64 {
	if w.from[i].Pole == 0 {
		return 1
	}
	return math.Abs(u - w.from[i].Pole)
}

// at returns a point's place and gradient in the climb's coordinates.
func (w warp) at(p point) (y, gradient []float64) {
	y, gradient = make([]float64, len(p.z)), make([]float64, len(p.z))
	for i, u := range p.z {
		if y[i], gradient[i] = u, p.gradient[i]*w.slope(i, u); w.from[i].Pole != 0 {
			y[i] = w.forward(i, u)
		}
	}
	return y, gradient
}

// curvature carries a curvature at u over to the climb's coordinates.
func (w warp) curvature(u []float64, m square) square {
	out := newSquare(len(m))
	for i, row := range m {
		for j, v := range row {
			out[i][j] = v * w.slope(i, u[i]) * w.slope(j, u[j])
		}
	}
	return out
}
