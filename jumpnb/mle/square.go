package mle

import (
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

func (m square) transposed() square {
	t := newSquare(len(m))
	for i, row := range m {
		for j, v := range row {
			t[j][i] = v
		}
	}
	return t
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

// dot is quicker than the library's on vectors this short.
func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}
