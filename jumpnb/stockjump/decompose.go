package stockjump

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"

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
	Filtered Parts
}

// pair is the market and a stock on the eve of a day.
type pair struct {
	*exposure
	marketState, stockState state
}

func newPair(params []float64, correlation, marketVariance, stockVariance float64) (*pair, error) {
	z, err := working(JointParams(), params)
	if err != nil {
		return nil, err
	}
	p := &pair{exposure: newExposure(newLayer(z), newLayer(z[layerSize:]), z[layerSize:], correlation)}
	p.marketState, _ = p.market.start(marketVariance)
	p.stockState, _ = p.stock.start(stockVariance)
	return p, nil
}

// Decompose filters the days on which the stock has a return, at parameters in the order of JointParams.
func (s Stock) Decompose(params []float64) ([]Day, error) {
	l, _, err := s.likelihood()
	if err != nil {
		return nil, err
	}
	p, err := newPair(params, s.Correlation, l.marketVariance, l.stockVariance)
	if err != nil {
		return nil, err
	}
	return p.decompose(s), nil
}

func (p *pair) decompose(s Stock) []Day {
	days := make([]Day, 0, len(s.Returns))
	var market, stock record
	size, sharedPremium := p.stock.theta*p.stock.theta+p.stock.delta*p.stock.delta, p.perShared+100*(growthOf(1, p.stock.theta, p.stock.delta).value-1)
	for t, r := range s.Returns {
		k, marketLaw := p.on(s.Spread[t], p.marketState), p.market.law(&p.marketState, systematic{})
		if p.market.observe(&p.marketState, systematic{}, s.Market[t], &market); math.IsNaN(r) {
			continue
		}
		added, own := p.added(k), p.stockState
		law := p.stock.law(&own, added)
		p.stock.observe(&p.stockState, added, r, &stock)
		ownDiffusive, ownJump := p.stock.premia(&own)
		z, sharedZ, sharedJump := diffusion(law, &stock), k.beta*diffusion(marketLaw, &market), k.chance*p.stock.theta*market.jumps
		days = append(days, Day{
			Index: t, Beta: k.beta, P: k.chance, Alpha: law.Centre, MarketVariance: k.h, MarketIntensity: k.lambda, OwnIntensity: own.intensity,
			Premium:  Parts{k.beta * p.market.price * k.h / 100, sharedPremium * added.intensity, ownDiffusive, ownJump},
			Variance: Parts{added.variance, size * added.intensity, own.variance.Total(), size * own.intensity},
			Filtered: Parts{sharedZ, sharedJump, z - sharedZ, r - law.Centre - z - sharedJump},
		})
	}
	return days
}

// hidden draws the market's diffusion and its standardised jumps, given its return.
func hidden(law mixture.Law, r float64, rng *rand.Rand) (z float64, jumps []float64) {
	// The number of jumps is the j with the largest log weight plus Gumbel noise.
	count, best, logPoisson := 0.0, math.Inf(-1), 0.0
	for j := 0.0; j <= mixture.MaxJumps; j++ {
		u, v := r-law.Centre-j*law.Theta, law.H+j*law.Delta*law.Delta
		if key := logPoisson - (math.Log(v)+u*u/v)/2 - math.Log(rng.ExpFloat64()); key > best {
			count, best = j, key
		}
		logPoisson += math.Log(law.Lambda / (j + 1))
	}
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
func (p *pair) draw(k link, marketReturn, correlation float64, rng *rand.Rand) (shocks Parts) {
	z, jumps := hidden(p.market.law(&p.marketState, systematic{}), marketReturn, rng)
	shocks.SystematicDiffusive, shocks.IdiosyncraticDiffusive = k.beta*z, math.Sqrt(p.stockState.variance.Total())*rng.NormFloat64()
	for _, size := range jumps {
		if rng.Float64() < k.chance {
			shocks.SystematicJump += p.stock.theta + p.stock.delta*(correlation*size+math.Sqrt(1-correlation*correlation)*rng.NormFloat64())
		}
	}
	shocks.IdiosyncraticJump, _ = mixture.Law{Lambda: p.stockState.intensity, Theta: p.stock.theta, Delta: p.stock.delta}.Draw(rng)
	return shocks
}

// Simulate returns the stock with returns drawn around its market's, at
// parameters in the order of JointParams. Both variances start at 1.
func (s Stock) Simulate(params []float64, seed uint64) (Stock, error) {
	p, err := newPair(params, s.Correlation, 1, 1)
	if err != nil || len(s.Spread) != len(s.Market) {
		return s, cmp.Or(err, errors.New("the spread must have one value for each of the market's days"))
	}
	rng := rand.New(rand.NewPCG(seed, 1))
	s.Returns = make([]float64, len(s.Market))
	var day record
	for t, r := range s.Market {
		k := p.on(s.Spread[t], p.marketState)
		if s.Returns[t] = p.stock.law(&p.stockState, p.added(k)).Centre + p.draw(k, r, s.Correlation, rng).Total(); !(math.Abs(s.Returns[t]) < 1e6) {
			return s, errors.New("the simulated variance exploded: these parameters are not stationary")
		}
		p.stock.observe(&p.stockState, p.added(k), s.Returns[t], &day)
		p.market.observe(&p.marketState, systematic{}, r, &day)
	}
	return s, nil
}
