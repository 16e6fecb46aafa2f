package twostep

import "math"

// kouLaw is the double exponential law, in closed form. A sum of j such jumps
// is a mixture of Gamma(k, η₁) rises and Gamma(k, η₂) falls with k ≤ j (Kou
// 2002, "A Jump-Diffusion Model for Option Pricing"), and a normal plus a gamma
// variable has a density that follows a three-term recurrence in k.
type kouLaw struct {
	twoSided
	eta [2]float64
	// shares[side][j][k-1] is the weight of Gamma(k) in the sum of j jumps.
	shares [2][maxTerms][]dual
}

// dual is a number with its derivatives in p and in a = η₁/(η₁+η₂).
type dual struct{ value, p, a float64 }

func (x dual) plus(y dual) dual { return dual{x.value + y.value, x.p + y.p, x.a + y.a} }

func (x dual) times(y dual) dual {
	return dual{x.value * y.value, x.p*y.value + x.value*y.p, x.a*y.value + x.value*y.a}
}

func newKouLaw(p, eta1, eta2 float64) *kouLaw {
	l := &kouLaw{twoSided: twoSided{p, exponential{eta1}, exponential{eta2}}, eta: [2]float64{eta1, eta2}}
	chance := [2]dual{{p, 1, 0}, {1 - p, -1, 0}}
	// A rise plus a fall is a rise with probability outlasts[0], and otherwise a fall.
	outlasts := [2]dual{{eta1 / (eta1 + eta2), 0, 1}, {eta2 / (eta1 + eta2), 0, -1}}
	store := make([]dual, maxTerms*(maxTerms-1))
	for j := 1; j < maxTerms; j++ {
		l.shares[0][j], l.shares[1][j], store = store[:j], store[j:2*j], store[2*j:]
		for own := range 2 {
			other := 1 - own
			// The new jump is on side own. It lengthens a sum on that side, and
			// cancels one exponential after another of a sum on the other.
			var left dual
			if j == 1 {
				left = chance[own]
			}
			for k := j - 2; k >= 0; k-- {
				l.shares[own][j][k+1] = l.shares[own][j][k+1].plus(chance[own].times(l.shares[own][j-1][k]))
				left = left.plus(chance[own].times(l.shares[other][j-1][k]))
				l.shares[other][j][k] = l.shares[other][j][k].plus(left.times(outlasts[other]))
				left = left.times(outlasts[own])
			}
			l.shares[own][j][0] = l.shares[own][j][0].plus(left)
		}
	}
	return l
}

// normalGamma sets g[k] to the density at x of N(0, sd²) + Gamma(k, η), given
// that of the normal alone. With a = sd/η and z = a - x/sd,
//
//	k·g[k+1] = a²·g[k-1] - a·z·g[k].
func normalGamma(x, sd, eta, normal float64, g []float64) {
	a, y := sd/eta, x/sd
	z := a - y
	g[0] = normal
	if z < 2 || a*z < 20 {
		g[1] = math.Exp(a*(a/2-y)) * normalCDF(-z) / eta
		for k := 1; k+1 < len(g); k++ {
			g[k+1] = a * (a*g[k-1] - z*g[k]) * reciprocal[k]
		}
		return
	}
	// Here the recurrence would lose digits going up, so its ratios are run down
	// from a depth at which the starting value no longer matters.
	depth := math.Sqrt(float64(len(g))) + 16/z
	ratio := 0.0
	for k := int(depth*depth) + 4; k >= 1; k-- {
		if ratio = a * a / (a*z + float64(k)*ratio); k < len(g) {
			g[k] = ratio
		}
	}
	for k := 1; k < len(g); k++ {
		g[k] *= g[k-1]
	}
}

func (l *kouLaw) convolve(at *eve, terms []term) bool {
	clear(terms[1:])
	g := at.scratch[:len(terms)+1]
	total := l.eta[0] + l.eta[1]
	aSlopes := [2]float64{l.eta[1] / (total * total), -l.eta[0] / (total * total)}
	for s, sign := range [2]float64{1, -1} {
		normalGamma(sign*at.x, at.sd, l.eta[s], at.normal, g)
		rate := 1 / l.eta[s]
		for j := 1; j < len(terms); j++ {
			// ∂g[k]/∂x = (g[k-1] - g[k])/η and ∂g[k]/∂η = k(g[k+1] - g[k])/η.
			var sum dual
			var shorter, longer, k float64
			before, here := g[0], g[1]
			after := g[2:][:len(l.shares[s][j])]
			for i, share := range l.shares[s][j] {
				k++
				sum = dual{sum.value + share.value*here, sum.p + share.p*here, sum.a + share.a*here}
				shorter += share.value * before
				longer += share.value * k * (after[i] - here)
				before, here = here, after[i]
			}
			t := &terms[j]
			t.g += sum.value
			t.x += sign * rate * (shorter - sum.value)
			t.size[0] += sum.p
			t.size[1] += sum.a * aSlopes[0]
			t.size[2] += sum.a * aSlopes[1]
			t.size[1+s] += rate * longer
		}
	}
	return true
}

// below uses that one more exponential, of signed mean η, lowers the
// distribution function by η times the density, and lowers its integral
// E[max(x - X, 0)] by η times the distribution function.
func (l *kouLaw) below(at *eve, weights []float64) (probability, partialMean float64) {
	g := at.scratch[:len(weights)+1]
	for s, sign := range [2]float64{1, -1} {
		normalGamma(sign*at.x, at.sd, l.eta[s], at.normal, g)
		cdf, mean := normalBelow(at.x, 0, at.sd)
		integral := at.x*cdf - mean
		for k := 1; k < len(weights); k++ {
			cdf -= sign * l.eta[s] * g[k]
			integral -= sign * l.eta[s] * cdf
			for j := k; j < len(weights); j++ {
				w := weights[j] * l.shares[s][j][k-1].value
				probability, partialMean = probability+w*cdf, partialMean+w*(at.x*cdf-integral)
			}
		}
	}
	return probability, partialMean
}
