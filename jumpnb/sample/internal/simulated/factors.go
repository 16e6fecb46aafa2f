package simulated

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Factors returns simple returns in percent: the index's, and half the spreads of the simulated size and value deciles.
func Factors() []series.Series {
	simple := func(r float64) float64 { return 100 * math.Expm1(r/100) }
	spread := func(name, sort string, sign float64) series.Series {
		ends, _ := Deciles(sort)
		s := ends[1].Map(simple)
		for t, bottom := range ends[0].Values {
			s.Values[t] = sign * (s.Values[t] - simple(bottom)) / 2
		}
		s.Name, s.Synthetic = name, true
		return s
	}
	market := Index().Returns.Map(simple)
	market.Name, market.Synthetic = "Mkt-RF", true
	return []series.Series{market, spread("SMB", "size", -1), spread("HML", "value", 1)}
}

// MarketValue invents the i-th stock's, in millions: a lognormal size at listing, which then grows with its returns.
func MarketValue(i int, returns series.Series) series.Series {
	const streamSizes = 100
	value := 5000 * math.Exp(1.2*random(streamSizes, i).NormFloat64())
	values := returns.Map(func(r float64) float64 { value *= math.Exp(r / 100); return value })
	values.Synthetic = true
	return values
}
