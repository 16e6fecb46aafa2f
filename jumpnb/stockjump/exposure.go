package stockjump

import "math"

// exposure links a stock to the market.
type exposure struct {
	market, stock *layer
	z             [4]float64 // β₁, β₂, p₁, p₂
	correlation   float64
	// perShared is 100 e^a (1 - e^b) of Proposition 1: the mean for each expected shared jump.
	// byMarket and byStock hold its derivatives in the market's and the stock's Λ, θ and δ, and byPhi that in φ.
	perShared, byPhi  float64
	byMarket, byStock growth

	// The spread changes monthly, so β and p are kept until it does.
	spread, beta, chance float64
}

// newExposure takes the stock's working values. If they include φ, that stands for the given correlation.
func newExposure(market *layer, z []float64, correlation float64) *exposure {
	if len(z) > atPhi {
		correlation = z[atPhi]
	}
	stock := newLayer(z)
	a, own := growthOf(-market.price, market.theta, market.delta), growthOf(1, stock.theta, stock.delta)
	c := correlation / 1e4
	b := own.value * math.Exp(-c*stock.delta*market.delta*market.price)
	gap, both := 100*(1-b), 100*a.value*b
	return &exposure{
		market: market, stock: stock, z: [4]float64(z[atBeta1:]), correlation: correlation, spread: math.NaN(),
		perShared: a.value * gap, byPhi: both * stock.delta * market.delta * market.price / 1e4,
		byMarket: growth{x: -a.x*gap + both*c*stock.delta*market.delta, theta: a.theta * gap, delta: a.delta*gap + both*c*stock.delta*market.price},
		byStock:  growth{theta: -both * own.theta / own.value, delta: -both * (own.delta/own.value - c*market.delta*market.price)},
	}
}

// link is one day's exposure, with the market's diffusive variance h and intensity λ.
type link struct{ spread, beta, chance, h, lambda float64 }

func (e *exposure) on(spread float64, market state) link {
	if spread != e.spread {
		e.spread, e.beta, e.chance = spread, math.Exp(e.z[0]+e.z[1]*spread), 1/(1+math.Exp(-e.z[2]-e.z[3]*spread))
	}
	return link{spread, e.beta, e.chance, market.variance.Total(), market.intensity}
}

func (e *exposure) added(k link) systematic {
	return systematic{k.beta*(e.market.price-k.beta/2)*k.h/100 + k.chance*e.perShared*k.lambda, k.beta * k.beta * k.h, k.chance * k.lambda}
}

// linkSlopes are the derivatives of what the market adds. Those in β₂ and p₂ are the spread times those in β₁ and p₁.
type linkSlopes struct {
	h, lambda, beta1, p1 systematic
	// The mean's direct derivatives: in the market's Λ through its variance, and in perShared.
	price, shared float64
}

func (e *exposure) slopes(k link) linkSlopes {
	odds := k.chance * (1 - k.chance) * k.lambda
	return linkSlopes{
		h:      systematic{mean: k.beta * (e.market.price - k.beta/2) / 100, variance: k.beta * k.beta},
		lambda: systematic{mean: k.chance * e.perShared, intensity: k.chance},
		beta1:  systematic{mean: k.beta * (e.market.price - k.beta) * k.h / 100, variance: 2 * k.beta * k.beta * k.h},
		p1:     systematic{mean: odds * e.perShared, intensity: odds},
		price:  k.beta * k.h / 100, shared: k.chance * k.lambda,
	}
}

func (s systematic) dot(w systematic) float64 {
	return s.mean*w.mean + s.variance*w.variance + s.intensity*w.intensity
}

func (s systematic) times(factor float64) systematic {
	return systematic{factor * s.mean, factor * s.variance, factor * s.intensity}
}
