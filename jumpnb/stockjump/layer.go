package stockjump

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"
)

const maxJumps = layout.MaxJumps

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

// premia returns the parts of log E[exp R], in percent, that pay for the layer's diffusive and jump risk.
func (l *layer) premia(s *state) (diffusive, jump float64) {
	return l.price * s.variance.Total() / 100, (l.perJump.value + l.jumpReturn) * s.intensity
}

// diffusion is E[z | return] = Σ P(j | return) h/(h + jδ²) (x - jθ), which is -h ∂log f/∂x.
func diffusion(h float64, day *record) float64 { return -h * day.mixture.LogDensity.X }
