package simulated

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// Version stands for the content in cache keys: raise it when the generator changes.
const Version = "simulated 1"

// A stream keeps each kind of data on random numbers of its own.
const (
	streamTails = iota
	streamMacro
	streamQuotes
	streamIntraday
	streamPortfolios
	streamStocks
)

func random(stream, item int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(2011+stream), uint64(item)))
}

// wander is a standard normal AR(1) process.
type wander struct{ value float64 }

func (w *wander) next(rng *rand.Rand, persistence float64) float64 {
	w.value = persistence*w.value + math.Sqrt(1-persistence*persistence)*rng.NormFloat64()
	return w.value
}

// day is the state at one close. It depends on no later day of the index.
type day struct {
	date  series.Date
	close float64
	// logReturn is in decimals, and variance is the index's moving average a year.
	logReturn, variance float64
	// jumps is the law of the option month that the day lies in.
	jumps tailrisk.Jumps
}

// impliedVolatility is about that of an option at the money.
func (d *day) impliedVolatility() float64 { return math.Sqrt(1.5*d.variance + 0.006) }

// diffusiveVolatility is the risk-neutral volatility without jumps.
func (d *day) diffusiveVolatility() float64 { return 0.8 * d.impliedVolatility() }

// monthExpiry returns the first standard expiry on or after a date.
func monthExpiry(d series.Date) series.Date {
	if expiry := tailrisk.ThirdFriday(d, 0); expiry >= d {
		return expiry
	}
	return tailrisk.ThirdFriday(d, 1)
}

// world has a day for each return. The tails change after each expiry, and fatten with volatility.
var world = sync.OnceValue(func() []day {
	index, rng := Index(), random(streamTails, 0)
	days := make([]day, index.Returns.Len())
	state := day{variance: 0.04}
	var noise [5]wander
	for t, date := range index.Returns.Dates {
		if t == 0 || monthExpiry(date) != monthExpiry(state.date) {
			sigma := state.impliedVolatility()
			calm, sd := 0.2/sigma, sigma*math.Sqrt(19.0/365) // 19 days is the mean time to expiry of a month's quotes
			shock := func(i int, size float64) float64 { return math.Exp(size * noise[i].next(rng, 0.7)) }
			state.jumps = tailrisk.Jumps{
				Shapes:  tailrisk.Shapes{AlphaQUp: 40 * math.Pow(calm, 0.8) * shock(0, 0.1), AlphaQDown: 15 * math.Pow(calm, 0.7) * shock(1, 0.12), Gamma: 4 * math.Sqrt(calm) * shock(2, 0.25)},
				LambdaQ: shock(3, 0.25), Phi: 1.5 + 0.5*math.Log(calm) + math.Log(shock(4, 0.15)),
				KUp: tailrisk.UpCutoff * sd, KDown: tailrisk.DownCutoff * sd,
			}
		}
		state.date, state.close, state.logReturn = date, index.Prices.Values[t+1], index.Returns.Values[t]/100
		state.variance = 0.95*state.variance + 0.05*252*state.logReturn*state.logReturn
		days[t] = state
	}
	return days
})

// Tails returns the true law of large jumps in the option month that a day lies in.
func Tails(d series.Date) (tailrisk.Jumps, bool) {
	if n := Index().Returns.Within(series.Window{From: series.Always().From, To: d}).Len(); n > 0 && monthExpiry(world()[n-1].date) == monthExpiry(d) {
		return world()[n-1].jumps, true
	}
	return tailrisk.Jumps{}, false
}
