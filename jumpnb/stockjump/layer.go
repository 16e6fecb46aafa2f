package stockjump

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// The places of the working values. The market has the first layerSize, and a stock all.
const (
	atPrice = 0
	// The variance recursion's nine follow, at the places in varianceAt.
	atFloor = iota + variance.Size
	atMemory
	atNewsRatio // a_y/b_y ≤ 1, which keeps the intensity positive on any data
	atTheta
	atDelta
	layerSize
)

const (
	atBeta1 = layerSize + iota
	atBeta2
	atP1
	atP2
	atPhi // only where φ is estimated
)

const maxJumps = 5

var varianceAt = [variance.Size]int{
	variance.Omega: 1, variance.Beta1: 2, variance.Good1: 3, variance.Feedback1: 4, variance.Bad1: 5,
	variance.Beta2: 6, variance.Good2: 7, variance.Feedback2: 8, variance.Bad2: 9,
}

// layerParams declares the market's parameters, or a stock's own, to stand from the given position on.
func layerParams(from int, prefix, mark string) []mle.Param {
	params := make([]mle.Param, layerSize)
	params[atPrice] = mle.Param{Name: "Lambda", Symbol: "Λ", Lower: -50, Upper: 50, Scale: 5}
	for slot, name := range [variance.Size][2]string{
		variance.Omega: {"w_z", "w_{z}"}, variance.Beta1: {"b_z1", "b_{z1}"}, variance.Good1: {"tau11", "τ_{11}"}, variance.Feedback1: {"tau12", "τ_{12}"}, variance.Bad1: {"tau13", "τ_{13}"},
		variance.Beta2: {"b_z2", "b_{z2}"}, variance.Good2: {"tau21", "τ_{21}"}, variance.Feedback2: {"tau22", "τ_{22}"}, variance.Bad2: {"tau23", "τ_{23}"},
	} {
		params[varianceAt[slot]] = variance.Param(slot, name[0], name[1])
	}
	params[varianceAt[variance.Bad1]].Other, params[varianceAt[variance.Bad2]].Other = from+varianceAt[variance.Good1], from+varianceAt[variance.Good2]
	params[atFloor] = mle.Param{Name: "w_y", Symbol: "w_{y}", Lower: 1e-7, Upper: 2, Scale: 0.1}
	params[atMemory] = mle.Param{Name: "b_y", Symbol: "b_{y}", Upper: 0.9999, Scale: 0.2}
	params[atNewsRatio] = mle.Param{Name: "a_y", Symbol: "a_{y}", Upper: 1, Scale: 0.3, Link: mle.Ratio, Other: from + atMemory}
	params[atTheta] = mle.Param{Name: "theta", Symbol: "θ", Lower: -30, Upper: 30, Scale: 1}
	params[atDelta] = mle.Param{Name: "delta", Symbol: "δ", Lower: 0.05, Upper: 50, Scale: 1.5}
	for i := range params {
		params[i].Name, params[i].Symbol = prefix+params[i].Name, params[i].Symbol+mark
	}
	return params
}

// growth is 1 + ξ(x) = E[exp(x·jump)], with its derivatives in x and in θ and δ, which are in percent.
type growth struct{ value, x, theta, delta float64 }

func growthOf(x, theta, delta float64) growth {
	theta, delta = theta/100, delta/100
	g := math.Exp(theta*x + delta*delta*x*x/2)
	return growth{g, g * (theta + delta*delta*x), g * x / 100, g * delta * x * x / 100}
}

// layer is one GARCH-jump process: the market, or a stock's own part.
type layer struct {
	z                                                   [layerSize]float64
	price, floor, memory, newsRatio, news, theta, delta float64
	// The mean is perVariance·h + perJump·λ, with perJump = 100(ξ(-Λ) - ξ(1-Λ)) and its x the derivative in Λ.
	perVariance float64
	perJump     growth
	// jumpReturn is 100 ξ(1), a jump's expected simple return.
	jumpReturn float64
	variance   variance.Recursion
	mixture    *mixture.Mixture
}

func newLayer(z []float64) *layer {
	l := &layer{z: [layerSize]float64(z), price: z[atPrice], floor: z[atFloor], memory: z[atMemory], newsRatio: z[atNewsRatio], theta: z[atTheta], delta: z[atDelta]}
	l.news, l.perVariance, l.mixture = l.memory*l.newsRatio, (l.price-0.5)/100, mixture.New(l.theta, l.delta, maxJumps)
	a, b := growthOf(-l.price, l.theta, l.delta), growthOf(1-l.price, l.theta, l.delta)
	l.perJump = growth{100 * (a.value - b.value), 100 * (b.x - a.x), 100 * (a.theta - b.theta), 100 * (a.delta - b.delta)}
	l.jumpReturn = 100 * (growthOf(1, l.theta, l.delta).value - 1)
	for slot, at := range varianceAt {
		l.variance[slot] = z[at]
	}
	return l
}

// state is a layer on the eve of a day, or derivatives of or with respect to that.
type state struct {
	variance  variance.State
	intensity float64
}

func (s *state) valid() bool { return s.variance.Total() > 0 && s.intensity > 0 }

// start puts the intensity at its long-run mean. It also returns each working value's effect on that first state.
func (l *layer) start(sampleVariance float64) (s state, by [layerSize]state) {
	span, size := 1/(1-l.memory), l.theta*l.theta+l.delta*l.delta
	s.intensity = l.floor * span
	var slope float64
	s.variance, slope = variance.Start(sampleVariance, s.intensity*size)
	by[atFloor] = state{variance.State{Long: slope * size * span}, span}
	by[atMemory] = state{variance.State{Long: slope * size * span * s.intensity}, span * s.intensity}
	by[atTheta].variance.Long, by[atDelta].variance.Long = 2*slope*s.intensity*l.theta, 2*slope*s.intensity*l.delta
	return s, by
}

// systematic is what the market adds to a stock's mean, diffusive variance and
// intensity, or derivatives of or with respect to them. For the market it is zero.
type systematic struct{ mean, variance, intensity float64 }

func (l *layer) law(s *state, added systematic) mixture.Law {
	h := s.variance.Total()
	return mixture.Law{
		Centre: added.mean + l.perVariance*h + l.perJump.value*s.intensity,
		H:      added.variance + h, Lambda: added.intensity + s.intensity, Theta: l.theta, Delta: l.delta,
	}
}

// record holds one day's local derivatives.
type record struct {
	mixture  mixture.Slopes
	variance variance.Step
	// own is the layer's intensity and total the day's; jumps is the expected number of all jumps.
	own, total, jumps float64
	// x is the return less α.
	x float64
}

// observe moves s past the return r, and gives its density.
func (l *layer) observe(s *state, added systematic, r float64, day *record) mixture.Density {
	law := l.law(s, added)
	f, jumps := l.mixture.At(r-law.Centre, law.H, law.Lambda, &day.mixture)
	day.own, day.total, day.jumps, day.x = s.intensity, law.Lambda, jumps, r-law.Centre
	own := jumps * (s.intensity / law.Lambda)
	s.variance = l.variance.Next(s.variance, r-law.Centre-l.theta*law.Lambda, own, &day.variance)
	s.intensity = l.floor + (l.memory-l.news)*s.intensity + l.news*own
	return f
}
