package mle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// shape is the likelihood's curvature at a point, in working values.
type shape struct {
	status []Status
	// curvature is minus the Hessian, made positive definite, for the search.
	curvature square
	// inverse is the inverse of minus the Hessian over the identified directions.
	inverse square
	// uphill is a direction in which the likelihood curves upward, if there is one.
	uphill []float64
}

const (
	// hessianStep is in standard errors, with the other parameters held.
	hessianStep = 1e-5
	// flatEigenvalue is where a matrix with a unit diagonal counts as singular.
	flatEigenvalue = 1e-7
	// flatLoading is the share of a flat direction that costs a parameter its standard error.
	flatLoading = 0.01
)

// measureShape measures the Hessian along each parameter that is off its bounds.
func (s *search) measureShape() *shape {
	n := len(s.box)
	local := &shape{status: s.boundStatus(), curvature: newSquare(n)}
	var inside, free []int
	for i := range n {
		if local.curvature[i][i] = s.at.outer[i][i]; local.status[i] == Free {
			inside = append(inside, i)
		}
	}
	hessian, singular := square(nil), flatEigenvalue
	if s.numerical {
		hessian, singular = s.secondDifferences(s.at.z, inside), 10*flatEigenvalue
	} else {
		hessian = s.gradientDifferences(inside)
	}
	for _, i := range inside {
		// Flat: ten Scales, or the whole range, hardly change the likelihood.
		if scale := s.box[i].scale(); math.Abs(hessian[i][i])*scale*scale < 10*ridge {
			local.status[i] = Flat
		} else {
			free = append(free, i)
		}
	}

	local.inverse = newSquare(n)
	for _, i := range free {
		local.curvature[i][i] = 0
	}
	lowest := -singular
	for _, axis := range principalAxes(hessian, free) {
		local.curvature.addOuter(max(math.Abs(axis.value), flatEigenvalue), axis.dual)
		if axis.value > singular {
			local.inverse.addOuter(1/axis.value, axis.direction)
			continue
		}
		for _, i := range free {
			if axis.direction[i]*axis.dual[i] > flatLoading {
				local.status[i] = Flat
			}
		}
		if axis.value < lowest {
			lowest, local.uphill = axis.value, slices.Clone(axis.direction)
			for i := range local.uphill {
				local.uphill[i] /= math.Sqrt(-axis.value)
			}
		}
	}
	return local
}

// gradientDifferences returns minus the Hessian's rows for the given
// coordinates. A row is zero if the likelihood is undefined beside the point.
func (s *search) gradientDifferences(rows []int) square {
	hessian := newSquare(len(s.box))
	s.each(len(rows), 1, func(k int) {
		i := rows[k]
		step := hessianStep / max(math.Sqrt(s.at.outer[i][i]), 1/s.box[i].scale())
		if s.at.z[i]+step > s.box[i].Upper {
			step = -step
		}
		if beside := s.exactAt(shifted(s.at.z, i, step), false); beside.defined() {
			for j := range hessian {
				hessian[i][j] = (s.at.gradient[j] - beside.gradient[j]) / (beside.z[i] - s.at.z[i])
			}
		}
	})
	return hessian
}

// boundStatus says which coordinates are fixed, and which are on an end of their range.
func (s *search) boundStatus() []Status {
	status := make([]Status, len(s.box))
	for i, p := range s.box {
		// Logarithms of the working value may leave a hair between it and its bound.
		if hair := 1e-12 * math.Abs(s.at.z[i]); s.spans[i].fixed {
			status[i] = Fixed
		} else if s.at.z[i] <= p.Lower+hair || s.at.z[i] >= p.Upper-hair {
			status[i] = AtBound
		}
	}
	return status
}

// axis is an eigenvector v of a matrix scaled by D to a unit diagonal. The
// matrix is Σ value·dual dualᵀ with dual = D⁻¹v, and its inverse is
// Σ direction directionᵀ/value with direction = Dv.
type axis struct {
	value           float64
	direction, dual []float64
}

// principalAxes decomposes the symmetric part of m in the rows and columns listed in keep.
func principalAxes(m square, keep []int) []axis {
	if len(keep) == 0 {
		return nil
	}
	size, scaled := make([]float64, len(keep)), mat.NewSymDense(len(keep), nil)
	for a, i := range keep {
		size[a] = math.Sqrt(math.Abs(m[i][i]))
		if size[a] == 0 {
			size[a] = 1
		}
		for b, j := range keep[:a+1] {
			scaled.SetSym(a, b, (m[i][j]+m[j][i])/(2*size[a]*size[b]))
		}
	}
	var eigen mat.EigenSym
	vectors, values := mat.NewDense(len(keep), len(keep), nil), make([]float64, len(keep))
	if eigen.Factorize(scaled, true) {
		eigen.VectorsTo(vectors)
		eigen.Values(values)
	} else {
		for a := range keep {
			vectors.Set(a, a, 1) // every direction counts as flat
		}
	}
	axes := make([]axis, len(keep))
	for k, value := range values {
		axes[k] = axis{value, make([]float64, len(m)), make([]float64, len(m))}
		for a, i := range keep {
			axes[k].direction[i], axes[k].dual[i] = vectors.At(a, k)/size[a], vectors.At(a, k)*size[a]
		}
	}
	return axes
}

// outerInverse inverts the outer product over the free parameters.
func outerInverse(outer square, status []Status) square {
	var keep []int
	for i := range status {
		if status[i] == Free || status[i] == Flat {
			keep = append(keep, i)
		}
	}
	inverse := newSquare(len(outer))
	for _, axis := range principalAxes(outer, keep) {
		if axis.value > flatEigenvalue {
			inverse.addOuter(1/axis.value, axis.direction)
		}
	}
	return inverse
}
