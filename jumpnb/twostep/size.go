package twostep

import (
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// Size is a family of laws for the size of one jump.
type Size int

// The families, with the letters that stand for them in a model's name.
const (
	Normal             Size = iota // NM: equation 4
	DoubleExponential              // DE: exponential rises and falls, equation 5
	ExponentialExtreme             // EG: exponential rises and Fréchet falls, equation 6
	DoubleExtreme                  // GG: Fréchet rises and falls, footnote 3
)

// String returns NM, DE, EG or GG.
func (s Size) String() string { return sizes[s].code }

// Jump is the law of one jump, at given parameters.
type Jump interface {
	// Density returns ν(z).
	Density(z float64) float64
	// Moment returns E[Zⁿ] for n from 1 to 4, or NaN if it does not exist.
	Moment(n int) float64
	// TailValue returns the integral in equations 21 and 22: E[max(e^Z - e^k, 0)]
	// for k > 0, and E[max(e^k - e^Z, 0)] for k < 0. It is +Inf for Fréchet rises.
	TailValue(k float64) float64
	// Draw simulates one jump.
	Draw(rng *rand.Rand) float64
}

const maxSizeParams = 5

// bySize holds a derivative for each parameter of the jump size.
type bySize [maxSizeParams]float64

// term is gⱼ(x), the density of N(0, V) plus j jumps, and its derivatives.
type term struct {
	g, x float64
	size bySize
}

// sizeLaw is a Jump that can be added to a normal variable. It is safe for concurrent use.
type sizeLaw interface {
	Jump
	meanSlopes() bySize
	// convolve sets terms[j] for j ≥ 1. It reports false if it cannot.
	convolve(at *eve, terms []term) bool
	// below returns Σⱼ weights[j]·P(Xⱼ ≤ x) and Σⱼ weights[j]·E[Xⱼ; Xⱼ ≤ x] over
	// j ≥ 1, where Xⱼ is N(0, V) plus j jumps.
	below(at *eve, weights []float64) (probability, partialMean float64)
}

// sizePart declares one Size.
type sizePart struct {
	code   string
	params []mle.Param
	law    func(z []float64) sizeLaw
	start  func(g guess) []float64
}

func scaleParam(name, symbol string) mle.Param {
	return mle.Param{Name: name, Symbol: symbol, Lower: 1e-4, Upper: 0.25, Scale: 0.01, Limits: mle.BothEnds}
}

// shapeParam stops short of 1/2, beyond which a Fréchet law has no variance.
func shapeParam(name, symbol string) mle.Param {
	return mle.Param{Name: name, Symbol: symbol, Lower: 0.05, Upper: 0.499, Scale: 0.15, Limits: mle.LowerEnd}
}

var riseParam = mle.Param{Name: "p", Symbol: "p", Lower: 1e-6, Upper: 1 - 1e-6, Scale: 0.2}

var sizes = [...]sizePart{
	Normal: {
		code: "NM",
		params: []mle.Param{
			{Name: "mu_z", Symbol: "μ_{Z}", Lower: -0.5, Upper: 0.5, Scale: 0.01, Limits: mle.BothEnds},
			{Name: "sigma_z", Symbol: "σ_{Z}", Lower: 1e-4, Upper: 0.5, Scale: 0.01, Limits: mle.BothEnds},
		},
		law:   func(z []float64) sizeLaw { return newNormalLaw(z[0], z[1]) },
		start: func(g guess) []float64 { return []float64{-g.fall / 2, 1.2 * g.fall} },
	},
	DoubleExponential: {
		code:   "DE",
		params: []mle.Param{riseParam, scaleParam("eta1", "η_{1}"), scaleParam("eta2", "η_{2}")},
		law:    func(z []float64) sizeLaw { return newKouLaw(z[0], z[1], z[2]) },
		start:  func(g guess) []float64 { return []float64{g.p, g.rise, g.fall} },
	},
	ExponentialExtreme: {
		code:   "EG",
		params: []mle.Param{riseParam, scaleParam("eta", "η"), scaleParam("kappa", "κ"), shapeParam("xi", "ξ")},
		law: func(z []float64) sizeLaw {
			return newLatticeLaw(twoSided{z[0], exponential{z[1]}, frechet{z[2], z[3]}})
		},
		start: func(g guess) []float64 { return []float64{g.p, g.rise, 0.7 * g.fall, 0.35} },
	},
	DoubleExtreme: {
		code: "GG",
		params: []mle.Param{riseParam, scaleParam("kappa1", "κ_{1}"), shapeParam("xi1", "ξ_{1}"),
			scaleParam("kappa2", "κ_{2}"), shapeParam("xi2", "ξ_{2}")},
		law: func(z []float64) sizeLaw {
			return newLatticeLaw(twoSided{z[0], frechet{z[1], z[2]}, frechet{z[3], z[4]}})
		},
		start: func(g guess) []float64 { return []float64{g.p, 0.7 * g.rise, 0.3, 0.7 * g.fall, 0.35} },
	},
}
