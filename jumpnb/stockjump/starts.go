package stockjump

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
)

// regime is a kind of maximum that the likelihood has: rough values of a layer's
// parameters, in their order, for returns with a variance of 1.
type regime [layerSize]float64

func (r regime) scaled(sd float64) []float64 {
	r[atPrice] = price(r[atPrice], sd)
	r[varianceAt[variance.Omega]] *= sd * sd
	r[atTheta] *= sd
	r[atDelta] *= sd
	return r[:]
}

var marketRegimes = []regime{
	{2.5, 0.001, 0.97, -5, -1.5, 1, 0.85, -8, -0.3, 6, 0.0006, 0.996, 0.05, -0.3, 1.1},
	{2.5, 0.005, 0.9, -5, -0.5, 1.5, 0.7, -8, -0.3, 5.5, 0.001, 0.998, 0.1, -0.15, 0.65},
	{2.5, 0.005, 0.95, -4.3, -0.5, 1, 0.75, -8, 0, 5.5, 0.003, 0.9, 0.2, -0.8, 1.8},
}

// Starts returns the default starting values, scaled to the returns: jumps of
// the size of a day's move, many small ones, and rare large ones.
func (m Market) Starts(returns []float64) [][]float64 {
	sd := stat.PopStdDev(returns, nil)
	return lists.Map(marketRegimes, func(r regime) []float64 { return r.scaled(sd) })
}

// stockRegime adds β, as a share of the least-squares one, and logit p, as its
// value at the mean spread and its change over one standard deviation of that.
type stockRegime struct {
	regime
	beta, odds, slope float64
}

var stockRegimes = []stockRegime{
	{regime{2, 0.01, 0.9, -3.8, -0.6, 0.8, 0.3, -8, 0.4, 4.5, 0.0006, 0.998, 0.06, 0.07, 0.9}, 0.8, -0.5, 0},
	{regime{2, 0.002, 0.965, -4.4, -2, 0.9, 0.7, -8, -0.3, 5.2, 0.0004, 0.995, 0.03, 0.07, 1.8}, 0.8, -1.5, 0},
}

// Starts returns default starting values for the stock's own parameters, scaled
// to its returns: frequent moderate jumps, and rare large ones.
func (s Stock) Starts() [][]float64 { return lists.Map(stockRegimes, s.scaler()) }

// scaler returns the function that fits a regime to the stock's returns.
func (s Stock) scaler() func(stockRegime) []float64 {
	own := s.traded(s.Returns)
	market, spread := s.traded(s.Market), s.traded(s.Spread)
	sd := stat.PopStdDev(own, nil)
	leastSquares := max(stat.Correlation(own, market, nil), 0.05) * sd / stat.PopStdDev(market, nil)
	usual, swing := stat.PopMeanStdDev(spread, nil)
	return func(r stockRegime) []float64 {
		p2 := 0.0
		if swing > 1e-6 {
			// p₁ must stay within its limits too.
			p2 = r.slope / max(swing, math.Abs(usual)/5)
		}
		x := append(r.scaled(sd), math.Log(r.beta*leastSquares), 0, r.odds-p2*usual, p2)
		x[atPrice] = price(r.regime[atPrice], stride(sd))
		if s.EstimateCorrelation {
			x = append(x, s.Correlation)
		}
		return x
	}
}

type chooser struct{ *rand.Rand }

func (c chooser) between(low, high float64) float64 { return low + (high-low)*c.Float64() }

func (c chooser) logBetween(low, high float64) float64 { return low * math.Pow(high/low, c.Float64()) }

// regime draws from the range of maxima that indices and stocks have, from a jump a quarter to one a day.
func (c chooser) regime() regime {
	intensity, jumpShare, lean := c.logBetween(0.015, 1), c.between(0.15, 0.5), c.between(-0.4, 0.3)
	size := math.Sqrt(jumpShare / intensity)
	forgetting, decay, shortMemory := c.logBetween(0.002, 0.3), c.logBetween(0.005, 0.15), c.between(0.1, 0.9)
	good1, good2 := decay*(1-jumpShare)*c.logBetween(0.15, 0.7), c.logBetween(0.002, 0.06)
	bad2 := (1 - shortMemory) * c.between(0.04, 0.3)
	return regime{
		c.between(0, 6), decay * (1 - jumpShare) * c.logBetween(0.05, 0.4),
		1 - decay, math.Log(good1), c.between(-3, 0.5), c.between(-0.2, 1),
		shortMemory, math.Log(good2), c.between(-3, 0.7), math.Log(bad2 / good2),
		intensity * forgetting, 1 - forgetting, (1 - forgetting) * c.logBetween(0.02, 0.5),
		lean * size, size * math.Sqrt(1-lean*lean),
	}
}

func (c chooser) stockRegime() stockRegime {
	return stockRegime{c.regime(), c.between(0.5, 1.1), c.between(-3, 3), c.between(-3, 3)}
}
