package stockjump

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
)

// hiddenCount draws the number of the market's jumps, given its return. It is
// the j whose weight, over an exponential draw of its own, is the largest.
func hiddenCount(law mixture.Law, r float64, rng *rand.Rand) (count float64) {
	best, poisson := math.Inf(-1), 1.0
	// No j can win whose Poisson weight, over its draw, is below this.
	needed := 0.0
	for j := 0.0; j <= mixture.MaxJumps; j++ {
		if chance := poisson / rng.ExpFloat64(); chance > needed {
			u, v := r-law.Centre-j*law.Theta, law.H+j*law.Delta*law.Delta
			if key := math.Log(chance*math.Sqrt(law.H/v)) - u*u/v/2; key > best {
				count, best, needed = j, key, math.Exp(key)
			}
		}
		poisson *= law.Lambda / (j + 1)
	}
	return count
}

// hidden draws the market's diffusion and its standardised jumps, given its return.
func hidden(law mixture.Law, r float64, rng *rand.Rand) (z float64, jumps []float64) {
	count := hiddenCount(law, r, rng)
	// Free draws, moved in proportion to their variances so that they add up to the return.
	z, jumps = math.Sqrt(law.H)*rng.NormFloat64(), make([]float64, int(count))
	miss := r - law.Centre - count*law.Theta - z
	for i := range jumps {
		jumps[i] = rng.NormFloat64()
		miss -= law.Delta * jumps[i]
	}
	miss /= law.H + count*law.Delta*law.Delta
	for i := range jumps {
		jumps[i] += law.Delta * miss
	}
	return z + law.H*miss, jumps
}

// draw simulates the stock's four shocks on a day with the given market return.
func (p *pair) draw(k link, marketReturn float64, rng *rand.Rand) (shocks Parts) {
	z, jumps := hidden(p.market.law(&p.marketState, systematic{}), marketReturn, rng)
	shocks.SystematicDiffusive, shocks.IdiosyncraticDiffusive = k.beta*z, math.Sqrt(p.stockState.variance.Total())*rng.NormFloat64()
	for _, size := range jumps {
		if rng.Float64() < k.chance {
			shocks.SystematicJump += p.stock.theta + p.stock.delta*(p.correlation*size+math.Sqrt(1-p.correlation*p.correlation)*rng.NormFloat64())
		}
	}
	shocks.IdiosyncraticJump, _ = mixture.Law{Lambda: p.stockState.intensity, Theta: p.stock.theta, Delta: p.stock.delta}.Draw(rng)
	return shocks
}

// Simulate returns the stock with returns drawn around its market's, at
// parameters in the order of JointParams. Both variances start at 1.
func (s Stock) Simulate(params []float64, seed uint64) (Stock, error) {
	p, err := s.pair(params, 1, 1)
	if err != nil || len(s.Spread) != len(s.Market) {
		return s, cmp.Or(err, errors.New("the spread must have one value for each of the market's days"))
	}
	s.Returns = make([]float64, len(s.Market))
	return s, p.simulate(s, seed)
}

// Placebo returns the stock with returns drawn around its market's, at params
// but with its own Λ set to zero, so that its own risks earn nothing. It has
// returns on the same days as s, and starts from the same variances.
func (s Stock) Placebo(params []float64, seed uint64) (Stock, error) {
	l, err := s.likelihood()
	if err != nil {
		return s, err
	}
	if params = slices.Clone(params); len(params) > layerSize+atPrice {
		params[layerSize+atPrice] = 0
	}
	p, err := s.pair(params, l.marketVariance, l.stockVariance)
	if err != nil {
		return s, err
	}
	s.Returns = slices.Clone(s.Returns)
	return s, p.simulate(s, seed)
}

// simulate overwrites each of the stock's returns that is not NaN.
func (p *pair) simulate(s Stock, seed uint64) error {
	rng := rand.New(rand.NewPCG(seed, 1))
	var day record
	for t, market := range p.market.path(p.marketState, s.Market) {
		if math.IsNaN(s.Returns[t]) {
			continue
		}
		p.marketState = market.state
		k := p.on(s.Spread[t], market.state)
		s.Returns[t] = p.stock.law(&p.stockState, p.added(k)).Centre + p.draw(k, s.Market[t], rng).Total()
		if !(math.Abs(s.Returns[t]) < 1e6) {
			return errors.New("the simulated variance exploded: these parameters are not stationary")
		}
		p.stock.observe(&p.stockState, p.added(k), s.Returns[t], &day)
	}
	return nil
}
