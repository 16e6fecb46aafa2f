package simulated

import (
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// The diffusive variance follows dv = κ(θ - v)dt + ξ√v dW under both measures, and dW has the correlation ρ with the return.
const (
	reversion    = 4.0    // κ
	meanVariance = 0.0225 // θ
	volOfVol     = 0.4    // ξ
	leverage     = -0.7   // ρ

	// diffusiveShare is about the diffusion's part of the at-the-money volatility.
	diffusiveShare = 0.75
	firstClose     = 1500.0
)

// expectedVariance is the mean of E[v] over the coming years.
func expectedVariance(v, years float64) float64 {
	return meanVariance - (v-meanVariance)*math.Expm1(-reversion*years)/(reversion*years)
}

// side is the jumps of one sign: rate a year, of size sign × (realized.Medium + an exponential variable with that decay).
type side struct{ rate, decay, sign float64 }

// measure is a month's jumps, up and down. It is Xu's law with each tail's density carried inward to the medium size.
type measure [2]side

// measureOf finds the rates from the values of the two options struck at the medium size.
func measureOf(value, decay tailrisk.Sides) measure {
	return measure{
		{value.Up * (decay.Up - 1) * math.Exp(-realized.Medium), decay.Up, 1},
		{value.Down * (decay.Down + 1) * math.Exp(realized.Medium), decay.Down, -1},
	}
}

func physical(j tailrisk.Jumps) measure {
	return measureOf(j.ExpectedIndex(), tailrisk.Sides{Up: j.AlphaUp(), Down: j.AlphaDown()})
}

func riskNeutral(j tailrisk.Jumps) measure {
	value := tailrisk.Sides{Up: j.TailPrice(realized.Medium), Down: j.TailPrice(-realized.Medium)}
	return measureOf(value, tailrisk.Sides{Up: j.AlphaQUp, Down: j.AlphaQDown})
}

func (s side) draw(rng *rand.Rand) float64 {
	return s.sign * (realized.Medium + rng.ExpFloat64()/s.decay)
}

// gain is ∫(e^x - 1) over the measure.
func (m measure) gain() float64 { return real(m.cumulant(1)) }

// drift is ∫x over the measure.
func (m measure) drift() (sum float64) {
	for _, s := range m {
		sum += s.rate * s.sign * (realized.Medium + 1/s.decay)
	}
	return sum
}

// hestonVIX is a decimal: VIX² is the expected diffusive variance over 30 days, plus 2∫(e^x - 1 - x) under Q.
func (d *day) hestonVIX() float64 {
	q := riskNeutral(d.jumps)
	return math.Sqrt(expectedVariance(d.variance, 30.0/365) + 2*(q.gain()-q.drift()))
}

func hestonVolatility(variance float64) float64 {
	return math.Sqrt(expectedVariance(variance, meanMaturity)) / diffusiveShare
}

// hestonPath draws the index every five minutes, on the real index's dates, by Euler steps. Its
// drift is the risk-neutral one at a zero rate, so the only premium is that for jumps.
func (w World) hestonPath() ([]day, []realized.Session) {
	dates, rng, nextLaw := Index().Returns.Dates, w.random(streamPath, 0), w.tailLaws()
	days, sessions := make([]day, len(dates)), make([]realized.Session, len(dates))
	state, level, v := day{close: firstClose}, math.Log(firstClose), meanVariance
	for t, date := range dates {
		if t == 0 || monthExpiry(date) != monthExpiry(state.date) {
			state.jumps = nextLaw(hestonVolatility(max(v, 0)))
		}
		shares := varianceShares(date)
		prices, jumps := make([]float64, len(shares)), make([]float64, len(shares))
		for _, s := range physical(state.jumps) {
			for range mixture.Poisson(rng, s.rate/series.TradingDays) {
				jumps[1+rng.IntN(len(shares)-1)] += s.draw(rng)
			}
		}
		compensator := riskNeutral(state.jumps).gain()
		for i, share := range shares {
			dt, spot, shock := share/series.TradingDays, max(v, 0), rng.NormFloat64()
			sd := math.Sqrt(spot * dt)
			level += sd*shock - (spot/2+compensator)*dt + jumps[i]
			v += reversion*(meanVariance-spot)*dt + volOfVol*sd*(leverage*shock+math.Sqrt(1-leverage*leverage)*rng.NormFloat64())
			prices[i] = math.Round(100*math.Exp(level)) / 100
		}
		last := prices[len(prices)-1]
		state.date, state.close, state.logReturn = date, last, math.Log(last/state.close)
		state.variance, state.volatility = max(v, 0), hestonVolatility(max(v, 0))
		days[t], sessions[t] = state, session(date, prices)
	}
	return days, sessions
}

func indexOf(days []day) read.Daily {
	closes := []float64{firstClose}
	for _, d := range days {
		closes = append(closes, d.close)
	}
	return must(read.FromValues("simulated index", Index().Prices.Dates, closes, read.Options{Kind: read.KindPrices}))
}
