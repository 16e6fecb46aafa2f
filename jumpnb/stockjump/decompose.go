package stockjump

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
)

// Parts splits a quantity by its four sources of risk.
type Parts struct{ SystematicDiffusive, SystematicJump, IdiosyncraticDiffusive, IdiosyncraticJump float64 }

// Total returns the sum of the four.
func (p Parts) Total() float64 {
	return p.SystematicDiffusive + p.SystematicJump + p.IdiosyncraticDiffusive + p.IdiosyncraticJump
}

// Day is a stock's day under the model, in percent. All but Filtered is known the evening before.
type Day struct {
	// Index is the day's position in the data.
	Index int
	// Beta and P are the exposures, and Alpha is the return's centre.
	Beta, P, Alpha float64
	// MarketVariance is the market's diffusive variance.
	MarketVariance, MarketIntensity, OwnIntensity float64
	// Premium adds up to log E[exp R], and Variance to the variance of R.
	Premium, Variance Parts
	// Filtered is each part's expectation given the day's returns. It adds up to the return less Alpha.
	// The Marginal likelihood filters each return on its own, as the paper does, and the Conditional one both together.
	Filtered Parts
}

// pair is the market and a stock on the eve of a day.
type pair struct {
	*exposure
	marketState, stockState state
}

func (s Stock) pair(params []float64, marketVariance, stockVariance float64) (*pair, error) {
	z, err := working(s.JointParams(), params)
	if err != nil {
		return nil, err
	}
	p := &pair{exposure: newExposure(newLayer(z), z[layerSize:], s.Correlation)}
	p.marketState, _ = p.market.start(marketVariance)
	p.stockState, _ = p.stock.start(stockVariance)
	return p, nil
}

// Decompose filters the days on which the stock has a return, at parameters in the order of JointParams.
func (s Stock) Decompose(params []float64) ([]Day, error) {
	return s.decompose(params, len(s.Market), 0)
}

// DecomposeFrom is Decompose out of sample, for parameters estimated on Before(t).
// It gives the days from t on. The filter starts from the variances of the days
// before t, so that nothing in a Day depends on a later one.
func (s Stock) DecomposeFrom(params []float64, t int) ([]Day, error) {
	return s.decompose(params, t, t)
}

// decompose starts the filter from the variances of the first known days, and keeps the days from first on.
func (s Stock) decompose(params []float64, known, first int) ([]Day, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	l, err := s.Before(known).likelihood()
	if err != nil {
		return nil, err
	}
	p, err := s.pair(params, l.marketVariance, l.stockVariance)
	if err != nil {
		return nil, err
	}
	return p.decompose(s, first), nil
}

func (p *pair) decompose(s Stock, first int) []Day {
	days := make([]Day, 0, tradedDays(s.Returns[min(first, len(s.Returns)):]))
	var stock record
	path := p.market.path(p.marketState, s.Market)
	size, _, _ := mixture.JumpMoments(p.stock.theta, p.stock.delta)
	sharedPremium := p.perShared + p.stock.jumpReturn
	for t, r := range s.Returns {
		if math.IsNaN(r) {
			continue
		}
		market := &path[t]
		k := p.on(s.Spread[t], market.state)
		added, own := p.added(k), p.stockState
		if p.stock.observe(&p.stockState, added, r, &stock); t < first {
			continue
		}
		law := p.stock.law(&own, added)
		ownDiffusive, ownJump := p.stock.premia(&own)
		day := Day{
			Index: t, Beta: k.beta, P: k.chance, Alpha: law.Centre, MarketVariance: k.h, MarketIntensity: k.lambda, OwnIntensity: own.intensity,
			Premium:  Parts{k.beta * p.market.price * k.h / 100, sharedPremium * added.intensity, ownDiffusive, ownJump},
			Variance: Parts{added.variance, size * added.intensity, own.variance.Total(), size * own.intensity},
		}
		if s.Likelihood == Conditional {
			both := &meeting{k, stock.x, market.x, own.variance.Total(), own.intensity}
			_, by := p.jointDensity(both)
			day.Filtered = by.filtered(both)
		} else {
			z, sharedZ, sharedJump := diffusion(law.H, &stock), k.beta*market.diffusion, k.chance*p.stock.theta*market.jumps
			day.Filtered = Parts{sharedZ, sharedJump, z - sharedZ, stock.x - z - sharedJump}
		}
		days = append(days, day)
	}
	return days
}
