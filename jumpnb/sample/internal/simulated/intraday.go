package simulated

import (
	"math"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Sessions returns five-minute prices that end on each day's real close. Their
// jumps beyond realized.Medium arrive so that the expected jump index is the true one.
func Sessions() []realized.Session {
	const (
		slots, halfDay = 78, 42
		nightShare     = 0.15   // of the variance
		meanExcess     = 0.0025 // of a medium jump beyond the threshold
		smallJumps     = 40.0   // a year
	)
	sessions := make([]realized.Session, len(world()))
	for t := range world() {
		d, rng, n := &world()[t], random(streamIntraday, t), slots
		if _, month, day := d.date.Time().Date(); month == time.December && day == 24 || month == time.July && day == 3 {
			n = halfDay
		}
		// steps[0] is the night. The variance through the day is U-shaped.
		steps, shares, total := make([]float64, n+1), make([]float64, n+1), 0.0
		variance := d.variance / 252 * math.Exp(0.4*rng.NormFloat64()-0.08)
		for i := range steps {
			x := float64(i)/slots - 0.55
			if shares[i] = (1 - nightShare) * (0.57 + 5*x*x) / slots; i == 0 {
				shares[i] = nightShare
			}
			steps[i], total = math.Sqrt(variance*shares[i])*rng.NormFloat64(), total+shares[i]
		}
		jump := func(perYear float64, size func() float64) {
			for range mixture.Poisson(rng, perYear/252) {
				steps[1+rng.IntN(n)] = size()
			}
		}
		medium, expected := func() float64 { return realized.Medium + meanExcess*rng.ExpFloat64() }, d.jumps.ExpectedIndex()
		jump(smallJumps, func() float64 {
			return math.Copysign(min(4*math.Sqrt(variance/slots), 0.8*realized.Medium), rng.NormFloat64())
		})
		jump(expected.Up/meanExcess, medium)
		jump(expected.Down/meanExcess, func() float64 { return -medium() })

		miss := d.logReturn
		for _, step := range steps {
			miss -= step
		}
		prices, level := make([]float64, n+1), math.Log(d.close)-d.logReturn
		for i, step := range steps {
			level += step + miss*shares[i]/total // a Brownian bridge to the close
			prices[i] = math.Round(100*math.Exp(level)) / 100
		}
		sessions[t] = realized.Session{Date: d.date, Open: 570, Step: 5, Prices: prices}
	}
	return sessions
}

// spreadBetas holds β₀ and β₁ of each sort's top less bottom decile: β = β₀ + β₁/a⁻.
var spreadBetas = map[string]struct {
	item         int
	level, slope float64
}{"size": {0, 0.45, -1.5}, "value": {1, -0.35, 3}, "momentum": {2, 0.35, -6}}

// Deciles returns the log returns in percent of a sort's bottom and top decile.
func Deciles(sort string) (ends [2]series.Series, ok bool) {
	beta, ok := spreadBetas[sort]
	rng := random(streamPortfolios, beta.item)
	for _, d := range world() {
		spread := (beta.level+beta.slope/d.jumps.AlphaQDown)*d.logReturn + 0.8*math.Sqrt(d.variance/252)*rng.NormFloat64()
		for side, sign := range []float64{-1, 1} {
			ends[side].Dates, ends[side].Values = append(ends[side].Dates, d.date), append(ends[side].Values, 100*(d.logReturn+sign*spread/2))
		}
	}
	return ends, ok
}
