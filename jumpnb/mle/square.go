package mle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// square is a small dense matrix, by rows.
type square [][]float64

func newSquare(n int) square {
	cells, m := make([]float64, n*n), make(square, n)
	for i := range m {
		m[i] = cells[i*n : (i+1)*n]
	}
	return m
}

func (m square) clone() square {
	c := newSquare(len(m))
	for i := range m {
		copy(c[i], m[i])
	}
	return c
}

func (m square) times(v []float64) []float64 {
	out := make([]float64, len(m))
	for i, row := range m {
		out[i] = floats.Dot(row, v)
	}
	return out
}

// addOuter adds weight · v vᵀ.
func (m square) addOuter(weight float64, v []float64) {
	for i, row := range m {
		floats.AddScaled(row, weight*v[i], v)
	}
}

// around returns a m aᵀ, for a symmetric m.
func (m square) around(a square) square {
	out := newSquare(len(m))
	for i := range out {
		out[i] = a.times(m.times(a[i]))
	}
	return out
}

// solve returns x with m x = b in the rows and columns listed in keep, and
// zero elsewhere. A pivot lost to rounding is raised, so x is always finite.
func (m square) solve(keep []int, b []float64) []float64 {
	lower, y := newSquare(len(keep)), make([]float64, len(keep))
	for i, row := range keep {
		for j := range i {
			lower[i][j] = (m[row][keep[j]] - floats.Dot(lower[i][:j], lower[j][:j])) / lower[j][j]
		}
		lower[i][i] = math.Sqrt(max(m[row][row]-floats.Dot(lower[i][:i], lower[i][:i]), 1e-13*m[row][row]))
		y[i] = (b[row] - floats.Dot(lower[i][:i], y[:i])) / lower[i][i]
	}
	x := make([]float64, len(m))
	for i := len(keep) - 1; i >= 0; i-- {
		x[keep[i]] = y[i] / lower[i][i]
		floats.AddScaled(y[:i], -x[keep[i]], lower[i][:i])
	}
	return x
}
