package stockjump

import (
	"fmt"
	"math"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
)

// Likelihood chooses the density of a stock's return. The model and its recursions are the same under both.
type Likelihood int

const (
	// Marginal is the paper's equation 26: the density given the past alone. It
	// sees β and p only through the stock's variance and tails.
	Marginal Likelihood = iota
	// Conditional is the density given the past and the market's return that day.
	Conditional
)

// String is "marginal" or "conditional".
func (l Likelihood) String() string {
	switch l {
	case Marginal:
		return "marginal"
	case Conditional:
		return "conditional"
	}
	return fmt.Sprintf("Likelihood(%d)", int(l))
}

// ParseLikelihood reads "conditional", or "marginal", for which "paper" serves too.
func ParseLikelihood(name string) (Likelihood, error) {
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "marginal", "paper":
		return Marginal, nil
	case "conditional":
		return Conditional, nil
	}
	return Marginal, fmt.Errorf("there is no likelihood %q: choose marginal, which is the paper's, or conditional", name)
}

// meeting is a day on which both have a return: x and xm are the stock's and
// the market's less their α.
type meeting struct {
	link
	x, xm, ownH, ownLambda float64
}

// coupled holds the derivatives of the logarithm of the two returns' joint density.
type coupled struct {
	// own is in x, the stock's own variance and intensity, and its θ and δ²; market likewise.
	own, market mixture.Partials
	direct
	// sharedJump is the expected sum of the stock's jumps that the market's set off.
	sharedJump float64
}

// direct holds derivatives in log β, logit p and φ.
type direct struct{ beta1, p1, phi float64 }

// jointDensity sums over j market jumps, of which k reach the stock. With
//
//	v = hᵐ + jδᵐ²,   c = βhᵐ + kφδδᵐ,
//
// the market's return is normal with variance v, and the stock's is a mixture
// over its own jumps, around kθ + c(xᵐ - jθᵐ)/v, with the diffusive variance
// β²hᵐ + h + kδ² - c²/v.
func (e *exposure) jointDensity(d *meeting) (mixture.Density, coupled) {
	var (
		stock, market = e.stock, e.market
		covariance    = e.correlation * stock.delta * market.delta
		sums          posterior
		slopes        mixture.Slopes
		// chances[k] is λᵐʲ/j! times the binomial probability of k in j.
		chances = [maxJumps + 1]float64{1}
	)
	for count := 0; count <= maxJumps; count++ {
		j := float64(count)
		inverse := 1 / (d.h + j*market.delta*market.delta)
		u := d.xm - j*market.theta
		a, root := u*inverse, math.Sqrt(inverse/(2*math.Pi))
		// scale is the market's normal density, but for a part that would underflow.
		rest := min(-u*a/2+moderateExponent, 0)
		scale := root * math.Exp(-u*a/2-rest)
		for shared, chance := range chances[:count+1] {
			k := float64(shared)
			c := d.beta*d.h + k*covariance
			slope := c * inverse
			f, _ := stock.mixture.At(d.x-k*stock.theta-c*a, d.ownH+d.beta*d.beta*d.h+k*stock.delta*stock.delta-c*slope, d.ownLambda, &slopes)
			w, by := sums.weigh(chance*scale*f.Factor, f.Exponent+rest), &slopes.LogDensity
			byC, byU := -by.X*a-2*by.H*slope, -a-by.X*slope
			byV := (a*a-inverse)/2 + slope*(by.X*a+by.H*slope)
			for i, term := range [posteriorSize]float64{
				sumOne: 1, sumJ: j, sumK: k, sumX: by.X, sumKX: k * by.X, sumH: by.H, sumKH: k * by.H,
				sumLambda: by.Lambda, sumTheta: by.Theta, sumDelta2: by.Delta2,
				sumC: byC, sumKC: k * byC, sumU: byU, sumJU: j * byU, sumKU: k * byU, sumV: byV, sumJV: j * byV,
			} {
				sums.of[i] += w * term
			}
		}
		for k := min(count+1, maxJumps); k > 0; k-- {
			chances[k] = (chances[k]*(1-d.chance) + chances[k-1]*d.chance) * d.lambda / (j + 1)
		}
		chances[0] *= (1 - d.chance) * d.lambda / (j + 1)
	}
	return mixture.Density{Factor: sums.of[sumOne], Exponent: sums.exponent - d.lambda}, e.coupling(d, sums.means())
}

// moderateExponent is the size of an exponent that is safe in a product of several.
const moderateExponent = 100

// The terms whose posterior means give the joint density's derivatives. X, H,
// Lambda, Theta and Delta2 are the slopes of the stock's own mixture, and C, U
// and V those in c, xᵐ - jθᵐ and v.
const (
	sumOne = iota
	sumJ
	sumK
	sumX
	sumKX
	sumH
	sumKH
	sumLambda
	sumTheta
	sumDelta2
	sumC
	sumKC
	sumU
	sumJU
	sumKU
	sumV
	sumJV
	posteriorSize
)

// posterior holds weighted sums, in units of exp(exponent).
type posterior struct {
	of       [posteriorSize]float64
	exponent float64
}

// weigh returns factor·exp(exponent) in the sums' units, which it raises if need be.
func (p *posterior) weigh(factor, exponent float64) float64 {
	switch {
	case exponent == p.exponent || factor == 0:
	case p.of[sumOne] == 0:
		p.exponent = exponent
	case exponent < p.exponent:
		factor *= math.Exp(exponent - p.exponent)
	default:
		shrink := math.Exp(p.exponent - exponent)
		for i := range p.of {
			p.of[i] *= shrink
		}
		p.exponent = exponent
	}
	return factor
}

func (p posterior) means() *[posteriorSize]float64 {
	share := 1 / p.of[sumOne]
	for i := range p.of {
		p.of[i] *= share
	}
	return &p.of
}

// coupling turns the posterior means into derivatives.
func (e *exposure) coupling(d *meeting, m *[posteriorSize]float64) coupled {
	delta, marketDelta, phi := e.stock.delta, e.market.delta, e.correlation
	return coupled{
		own: mixture.Partials{
			X: m[sumX], H: m[sumH], Lambda: m[sumLambda], Theta: m[sumTheta] - m[sumKX],
			Delta2: m[sumDelta2] + m[sumKH] + m[sumKC]*phi*marketDelta/(2*delta),
		},
		market: mixture.Partials{
			X: m[sumU], H: m[sumV] + d.beta*(m[sumC]+d.beta*m[sumH]), Lambda: m[sumJ]/d.lambda - 1, Theta: -m[sumJU],
			Delta2: m[sumJV] + m[sumKC]*phi*delta/(2*marketDelta),
		},
		direct: direct{
			beta1: d.beta * d.h * (m[sumC] + 2*d.beta*m[sumH]),
			p1:    m[sumK] - m[sumJ]*d.chance,
			phi:   m[sumKC] * delta * marketDelta,
		},
		sharedJump: e.stock.theta*m[sumK] - delta*(delta*m[sumKX]+phi*marketDelta*m[sumKU]),
	}
}

// couple puts the joint density's derivatives in place of the two marginal
// ones in a day's record. The passes credit the stock's slopes in its variance
// and intensity to what the market adds as well, so that part is taken off here.
func (day *dayRecord) couple(by coupled) {
	k := day.link
	by.market.H -= by.own.H * k.beta * k.beta
	by.market.Lambda -= by.own.Lambda * k.chance
	by.beta1 -= by.own.H * 2 * k.beta * k.beta * k.h
	by.p1 -= by.own.Lambda * k.chance * (1 - k.chance) * k.lambda
	day.stock.mixture.LogDensity, day.market.mixture.LogDensity, day.direct = by.own, by.market, by.direct
}

// filtered returns the four shocks' expectations given both returns. That of a
// normal shock is minus its covariances with the returns times the slopes in them.
func (by coupled) filtered(d *meeting) Parts {
	shared, own := -d.beta*d.h*(d.beta*by.own.X+by.market.X), -d.ownH*by.own.X
	return Parts{shared, by.sharedJump, own, d.x - shared - by.sharedJump - own}
}
