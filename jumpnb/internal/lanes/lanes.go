// Package lanes runs many passes of a likelihood in step, one in each lane of
// the processor's vectors. A day of one pass must wait for the day before, but
// passes for other series, starts or Hessian columns need not.
//
// Callers do not arrange this. Each calls Queue.Run from its own goroutine, and
// the pass goes into the next free lane of an Engine, which holds a model's
// kernels. Package expr generates those. Nothing flows between lanes, so a
// result is the same to the bit whatever shares the engine with it.
package lanes

//go:generate go run ./generate

import (
	"math"
	"unsafe"
)

// Width is the number of passes that one core runs at once.
const Width = 8

// Vector holds one number of each pass.
type Vector = [Width]float64

// Set is a set of vector instructions. All give the same results to the bit.
type Set int

// The sets. A processor that has one has those before it.
const (
	None Set = iota
	AVX2
	AVX512
)

// Available reports whether the processor can run kernels. If not, a model uses its plain pass.
func Available() bool { return Best() != None }

// All returns x in every lane.
func All(x float64) (v Vector) {
	for lane := range v {
		v[lane] = x
	}
	return v
}

// Spread repeats each number, given by its bits, across a vector.
func Spread(bits ...uint64) []Vector {
	vectors := make([]Vector, len(bits))
	for i, b := range bits {
		vectors[i] = All(math.Float64frombits(b))
	}
	return vectors
}

// Cells returns the values that *s consists of, all of which must have the type T. One
// generic structure can so hold a pass's numbers, an engine's vectors, and a generator's expressions.
func Cells[T, S any](s *S) []T {
	var cell T
	return unsafe.Slice((*T)(unsafe.Pointer(s)), unsafe.Sizeof(*s)/unsafe.Sizeof(cell))
}

// SetLane copies a structure of numbers into one lane of the same structure of vectors.
func SetLane[V, S any](to *V, lane int, from *S) {
	vectors := Cells[Vector](to)
	for i, x := range Cells[float64](from) {
		vectors[i][lane] = x
	}
}

// Total is a likelihood so far, Mantissa · 2^Doublings · exp(Exponent), which needs no logarithm
// a day. Least is the least density that was met, or other value that must stay positive.
type Total[T any] struct{ Mantissa, Doublings, Exponent, Least T }

// Empty is the Total before the first day.
func Empty() Total[float64] { return Total[float64]{Mantissa: 1, Least: 1} }

// smallest is the least density that kernels are trusted with. Their exponentials stop falling at 1e-200.
const smallest = 1e-100

// LogLik returns one lane's log-likelihood, or NaN if a density came near underflow or was undefined.
func LogLik(t *Total[Vector], lane int) float64 {
	if !(t.Least[lane] > smallest) {
		return math.NaN()
	}
	return math.Log(t.Mantissa[lane]) + float64(math.Ln2*t.Doublings[lane]) + t.Exponent[lane]
}
