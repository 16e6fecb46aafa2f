package mle

import "gonum.org/v1/gonum/floats"

// Problem is a likelihood to maximise.
type Problem struct {
	Params []Param
	// N is the number of observations.
	N int
	// LogLik returns the log-likelihood at the working values z, or -Inf where
	// it is undefined. Unless d is nil, it adds the derivatives with respect to z.
	LogLik func(z []float64, d *Derivs) float64
}

// Derivs collects the derivatives of one pass over the data.
type Derivs struct {
	gradient []float64
	outer    square
	// Scores wait in block, a row per parameter, so that the outer product is
	// made of long dot products.
	block   []float64
	waiting int
}

const blockSize = 128

// NewDerivs returns an empty collector for n parameters. With perObservation
// it also forms the outer product of the scores.
func NewDerivs(n int, perObservation bool) *Derivs {
	d := &Derivs{gradient: make([]float64, n)}
	if perObservation {
		d.outer, d.block = newSquare(n), make([]float64, n*blockSize)
	}
	return d
}

// PerObservation reports whether Add must be called once for each observation.
// If not, one call with the whole gradient will do.
func (d *Derivs) PerObservation() bool { return d.outer != nil }

// Add takes one observation's score: a derivative for each parameter.
func (d *Derivs) Add(score []float64) {
	score = score[:len(d.gradient)]
	if d.outer == nil {
		for i, s := range score {
			d.gradient[i] += s
		}
		return
	}
	for i, s := range score {
		d.block[i*blockSize+d.waiting] = s
	}
	if d.waiting++; d.waiting == blockSize {
		d.flush()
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
