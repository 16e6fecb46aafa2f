package twostep

import (
	"math"
	"math/cmplx"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/dsp/fourier"
)

// cell is a probability mass, then its derivative in each parameter of the jump size.
type cell [1 + maxSizeParams]float64

// node is a point of a quadrature rule for one jump.
type node struct {
	z    float64
	mass cell
}

// nodes returns a rule for the jumps up to reach in size. It is the trapezoid
// rule in t, with |z| = a·log(1 + eᵗ): the points are even in log z where the
// density bends sharply, and less than a lattice step apart where it does not.
func (l twoSided) nodes(step, reach float64) (nodes []node, columns int) {
	nodes = make([]node, 0, 2*int(reach/(0.75*step))+400)
	for _, h := range l.halves() {
		smallest, logStep := h.resolution()
		a := 0.75 * step / logStep
		// The first t inverts z = smallest, in a form that cannot overflow.
		start := smallest/a + math.Log(-math.Expm1(-smallest/a))
		for i := 0.0; ; i++ {
			t := start + i*logStep
			z, width := a*t, a*logStep
			if t < 40 {
				e := math.Exp(t)
				z, width = a*math.Log1p(e), width*e/(1+e)
			}
			if z > reach {
				break
			}
			f, slopes := h.density(z)
			mass := h.share * f * width
			n := node{z: h.sign * z, mass: cell{mass, h.sign * f * width}}
			for k := range h.numParams() {
				n.mass[1+h.firstParam+k] = mass * slopes[k]
			}
			nodes = append(nodes, n)
		}
	}
	return nodes, 2 + l.rise.numParams() + l.fall.numParams()
}

// lattice holds the law of N(0, 2·step²) plus j jumps at evenly spaced points,
// for each j so far asked for. Each layer is an inverse Fourier transform of a
// power of one jump's characteristic function.
type lattice struct {
	points int
	step   float64
	// tilt is c if the transforms are of the laws times exp(c·z). The layers are not tilted.
	tilt   float64
	layers atomic.Pointer[[][]cell]

	growing sync.Mutex
	// spectra are one jump's transform and its derivatives, up to twice the
	// lattice's Nyquist frequency, where the normal's is below rounding.
	spectra [][]complex128
	// rest is the transform of the normal plus all the jumps of the last layer.
	rest []complex128
}

func (g *lattice) variance() float64 { return 2 * g.step * g.step }

// transform finds the spectra from a quadrature rule. It smears each node over
// a lattice twice as fine with a normal kernel, transforms that, and divides
// the kernel out. The sizes below keep the error under 1e-14.
func (g *lattice) transform(nodes []node, columns int) {
	const smear, halfWidth = 2.4, 13 // the kernel's variance and reach, in fine steps
	var falloff [2 * halfWidth]float64
	for i := range falloff {
		falloff[i] = math.Exp(-float64(i*i)/(2*smear)) / math.Sqrt(2*math.Pi*smear)
	}
	fine := make([]cell, 2*g.points) // with z = 0 at position g.points
	for k := range nodes {
		n := &nodes[k]
		position := 2*n.z/g.step + float64(g.points)
		first := int(position) - halfWidth + 1
		u := position - float64(first)
		weight, ratio := math.Exp(g.tilt*n.z-u*u/(2*smear)), math.Exp(u/smear)
		cells := fine[first:][:len(falloff)]
		for i, f := range &falloff {
			c, w := &cells[i], weight*f
			c[0] += w * n.mass[0]
			(*bySize)(c[1:]).addScaled(w, (*bySize)(n.mass[1:]))
			weight *= ratio
		}
	}

	fft := takeFFT(len(fine))
	defer returnFFT(fft)
	column := make([]float64, len(fine))
	g.spectra, g.rest = make([][]complex128, columns), make([]complex128, g.points+1)
	for c := range g.spectra {
		for i := range g.points {
			column[i], column[g.points+i] = fine[g.points+i][c], fine[i][c]
		}
		g.spectra[c] = fft.Coefficients(nil, column)
	}
	for k := range g.rest {
		angle := math.Pi * float64(k) / float64(g.points) // the frequency times a fine step
		unsmear := math.Exp(smear * angle * angle / 2)
		for _, spectrum := range g.spectra {
			spectrum[k] = complex(real(spectrum[k])*unsmear, imag(spectrum[k])*unsmear)
		}
		s := complex(g.tilt*g.step, -2*angle)
		g.rest[k] = cmplx.Exp(s*s) * complex(1/float64(g.points), 0)
	}
	g.layers.Store(new([][]cell))
}

// layersTo returns the layers of 1 to jumps jumps.
func (g *lattice) layersTo(jumps int) [][]cell {
	if layers := *g.layers.Load(); len(layers) >= jumps {
		return layers[:jumps]
	}
	g.growing.Lock()
	defer g.growing.Unlock()
	layers := *g.layers.Load()
	for len(layers) < jumps {
		layers = append(layers, g.nextLayer(len(layers)+1))
	}
	g.layers.Store(&layers)
	return layers[:jumps]
}

// nextLayer inverts ψʲ and its derivatives j·ψʲ⁻¹·∂ψ.
func (g *lattice) nextLayer(j int) []cell {
	n := g.points
	fft := takeFFT(n)
	defer returnFFT(fft)
	layer, folded, column := make([]cell, n), make([]complex128, n/2+1), make([]float64, n)
	for c, spectrum := range g.spectra {
		// Sampling on the lattice folds each frequency above Nyquist's onto one below.
		for k := range folded {
			folded[k] = g.rest[k]*spectrum[k] + cmplx.Conj(g.rest[n-k]*spectrum[n-k])
		}
		fft.Sequence(column, folded)
		factor := float64(j)
		if c == 0 {
			factor = 1
		}
		for i := range n / 2 {
			layer[i][c], layer[n/2+i][c] = factor*column[n/2+i], factor*column[i]
		}
	}
	for k, psi := range g.spectra[0] {
		g.rest[k] *= psi
	}
	if g.tilt != 0 {
		for i := range layer {
			untilt := math.Exp(-g.tilt * g.position(i))
			for c := range layer[i] {
				layer[i][c] *= untilt
			}
		}
	}
	return layer
}

// fftPools keeps transforms by length: making one costs more than using it.
var fftPools sync.Map

func takeFFT(n int) *fourier.FFT {
	if pool, ok := fftPools.Load(n); ok {
		if fft, ok := pool.(*sync.Pool).Get().(*fourier.FFT); ok {
			return fft
		}
	}
	return fourier.NewFFT(n)
}

func returnFFT(fft *fourier.FFT) {
	pool, ok := fftPools.Load(fft.Len())
	if !ok {
		pool, _ = fftPools.LoadOrStore(fft.Len(), new(sync.Pool))
	}
	pool.(*sync.Pool).Put(fft)
}
