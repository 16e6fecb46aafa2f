package mle

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Problem is a likelihood to maximise.
type Problem struct {
	Params []Param
	// N is the number of observations.
	N int
	// LogLik returns the log-likelihood at the working values z, or -Inf where
	// it is undefined. Unless d is nil, it adds the derivatives with respect to z.
	// If it adds none, they are found by differences, and there are no OPG or sandwich errors.
	LogLik func(z []float64, d *Derivs) float64
	// LogDensities serves in place of LogLik where derivatives are not at hand. It
	// writes each of the N observations' log density, or NaN or -Inf for any that
	// is undefined. The scores are then found by differences.
	LogDensities func(z, out []float64)

	// Together, if above 1, says that LogLik gains from so many calls at once, as
	// one that works in vector lanes does. Starts and the Hessian's columns then
	// run on that many goroutines, whatever the number of cores.
	Together int

	// Steady forms the outer product afresh more often, and tries each step whole
	// first. It takes more passes, and suits a likelihood whose scores are cheap.
	Steady bool

	// Reject, unless nil, returns why the working values z can be no result, as a
	// clause such as "the variance collapses on zero returns", or "" if they can.
	Reject func(z []float64) (reason string)
	// Draw, unless nil, returns a random start for Options.Starts, in the
	// parameters' own terms. Without it, the given starts are scattered.
	Draw func(rng *rand.Rand) []float64
	// Explore adds starts while the maximum is in doubt. A model sets it for its full search.
	Explore Exploration
	// Intensities are the long-run jump intensities that a cap applies to.
	Intensities []Intensity
}

// Derivs collects the derivatives of one pass over the data.
type Derivs struct {
	gradient []float64
	outer    square
	// Scores wait in block, a row per parameter, so that the outer product is
	// made of long dot products.
	block   []float64
	waiting int
	given   bool
}

const blockSize = 128

// NewDerivs returns an empty collector for n parameters. With perObservation
// it also forms the outer product of the scores.
func NewDerivs(n int, perObservation bool) *Derivs {
	d := &Derivs{gradient: make([]float64, n)}
	if perObservation {
		d.outer = newSquare(n)
	}
	return d
}

// PerObservation reports whether Add must be called once for each observation.
// If not, one call with the whole gradient will do.
func (d *Derivs) PerObservation() bool { return d.outer != nil }

// Add takes one observation's score: a derivative for each parameter.
func (d *Derivs) Add(score []float64) {
	score, d.given = score[:len(d.gradient)], true
	if d.outer == nil {
		for i, s := range score {
			d.gradient[i] += s
		}
		return
	}
	if d.block == nil {
		d.block = make([]float64, len(score)*blockSize)
	}
	for i, s := range score {
		d.block[i*blockSize+d.waiting] = s
	}
	if d.waiting++; d.waiting == blockSize {
		d.flush()
	}
}

// AddTotals takes the sums of many observations: of their scores and, if
// PerObservation, of their outer products, as a full symmetric matrix.
func (d *Derivs) AddTotals(gradient []float64, outer [][]float64) {
	d.given = true
	floats.Add(d.gradient, gradient[:len(d.gradient)])
	for i, row := range d.outer {
		floats.Add(row, outer[i][:len(row)])
	}
}

func (d *Derivs) flush() {
	if d.waiting == 0 {
		return
	}
	for i, row := range d.outer {
		scores := d.block[i*blockSize:][:d.waiting]
		d.gradient[i] += floats.Sum(scores)
		for j := range i + 1 {
			row[j] += floats.Dot(scores, d.block[j*blockSize:][:d.waiting])
			d.outer[j][i] = row[j]
		}
	}
	d.waiting = 0
}

// Gradient returns the sum of the scores.
func (d *Derivs) Gradient() []float64 {
	d.flush()
	return d.gradient
}

// Outer returns the sum of the scores' outer products, or nil if they were not asked for.
func (d *Derivs) Outer() [][]float64 {
	d.flush()
	return d.outer
}
