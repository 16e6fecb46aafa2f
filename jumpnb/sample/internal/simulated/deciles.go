package simulated

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// spreadBetas holds β₀ and β₁ of each sort's top less bottom decile: β = β₀ + β₁/a⁻.
var spreadBetas = map[string]struct {
	item         int
	level, slope float64
}{"size": {0, 0.45, -1.5}, "value": {1, -0.35, 3}, "momentum": {2, 0.35, -6}}

// Deciles returns the log returns in percent of a sort's bottom and top decile.
func (w World) Deciles(sort string) (ends [2]series.Series, ok bool) {
	beta, ok := spreadBetas[sort]
	rng := w.random(streamPortfolios, beta.item)
	for _, d := range w.history().days {
		spread := (beta.level+beta.slope/d.jumps.AlphaQDown)*d.logReturn + 0.8*math.Sqrt(d.variance/series.TradingDays)*rng.NormFloat64()
		for side, sign := range []float64{-1, 1} {
			ends[side].Dates, ends[side].Values = append(ends[side].Dates, d.date), append(ends[side].Values, 100*(d.logReturn+sign*spread/2))
		}
	}
	return ends, ok
}

// Deciles returns the bundled sample's.
func Deciles(sort string) (ends [2]series.Series, ok bool) { return World{}.Deciles(sort) }
