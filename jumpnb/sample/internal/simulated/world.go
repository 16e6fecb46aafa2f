package simulated

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// Version stands for the content in cache keys: raise it when the generator changes.
const Version = "simulated 1"

// World is one way to draw the data. The zero value is the bundled sample's.
type World struct {
	// Heston draws the index too, with stochastic volatility, leverage, and jumps on top of the diffusion.
	Heston bool
	// NoPremium sets γ = φ = 0, so that jumps have one law under both measures.
	NoPremium bool
	Seed      uint32
}

// Key stands for the world's content in cache keys.
func (w World) Key() string { return fmt.Sprint(Version, w) }

// A stream keeps each kind of data on random numbers of its own.
const (
	streamTails = iota
	streamMacro
	streamQuotes
	streamIntraday
	streamPortfolios
	streamStocks
	streamPath
)

func random(stream, item int) *rand.Rand { return World{}.random(stream, item) }

func (w World) random(stream, item int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(w.Seed)<<32|uint64(2011+stream), uint64(item)))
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
	// logReturn is in decimals. variance is a year's: the index's moving average, or Heston's at the close.
	logReturn, variance float64
	// volatility is about that of an option at the money.
	volatility float64
	// jumps is the law of the option month that the day lies in.
	jumps tailrisk.Jumps
}

// monthExpiry returns the first standard expiry on or after a date.
func monthExpiry(d series.Date) series.Date {
	if expiry := tailrisk.ThirdFriday(d, 0); expiry >= d {
		return expiry
	}
	return tailrisk.ThirdFriday(d, 1)
}

// tailLaws returns the function that draws each month's law in turn. The tails fatten with the volatility σ.
func (w World) tailLaws() func(sigma float64) tailrisk.Jumps {
	var noise [5]wander
	rng := w.random(streamTails, 0)
	shock := func(i int, size float64) float64 { return math.Exp(size * noise[i].next(rng, 0.7)) }
	return func(sigma float64) tailrisk.Jumps {
		calm, sd := 0.2/sigma, sigma*math.Sqrt(meanMaturity)
		j := tailrisk.Jumps{KUp: tailrisk.UpCutoff * sd, KDown: tailrisk.DownCutoff * sd}
		j.AlphaQUp = 40 * math.Pow(calm, 0.8) * shock(0, 0.1)
		j.AlphaQDown = 15 * math.Pow(calm, 0.7) * shock(1, 0.12)
		j.Gamma = 4 * math.Sqrt(calm) * shock(2, 0.25)
		j.LambdaQ = shock(3, 0.25)
		j.Phi = 1.5 + 0.5*math.Log(calm) + math.Log(shock(4, 0.15))
		if w.NoPremium {
			j.Gamma, j.Phi = 0, 0
		}
		return j
	}
}

// meanMaturity is the mean time to expiry of a month's quotes, in years.
const meanMaturity = 19.0 / 365

// history is what a world keeps in memory.
type history struct {
	days   []day
	index  read.Daily
	levels map[string]series.Series
}

// histories holds, for each world, the function that draws it once.
var histories sync.Map

func (w World) history() *history {
	draw, _ := histories.LoadOrStore(w, sync.OnceValue(func() *history {
		h := &history{index: Index()}
		if w.Heston {
			h.days, _ = w.hestonPath()
			h.index = indexOf(h.days)
		} else {
			h.days = w.aroundIndex()
		}
		h.levels = w.drawLevels(h.days)
		return h
	}))
	return draw.(func() *history)()
}

// Index returns the world's index.
func (w World) Index() read.Daily {
	if !w.Heston {
		return Index()
	}
	return w.history().index
}

// aroundIndex has a day for each of the real index's returns. The tails change after each expiry.
func (w World) aroundIndex() []day {
	index, nextLaw := Index(), w.tailLaws()
	days := make([]day, index.Returns.Len())
	implied := func(variance float64) float64 { return math.Sqrt(1.5*variance + 0.006) }
	state := day{variance: 0.04}
	for t, date := range index.Returns.Dates {
		if t == 0 || monthExpiry(date) != monthExpiry(state.date) {
			state.jumps = nextLaw(implied(state.variance))
		}
		state.date, state.close, state.logReturn = date, index.Prices.Values[t+1], index.Returns.Values[t]/100
		state.variance = 0.95*state.variance + 0.05*series.TradingDays*state.logReturn*state.logReturn
		state.volatility = implied(state.variance)
		days[t] = state
	}
	return days
}

// Tails returns the true law of large jumps in the option month that a day lies in.
func (w World) Tails(d series.Date) (tailrisk.Jumps, bool) {
	days, n := w.history().days, Index().Returns.Within(series.Window{From: series.Always().From, To: d}).Len()
	if n > 0 && monthExpiry(days[n-1].date) == monthExpiry(d) {
		return days[n-1].jumps, true
	}
	return tailrisk.Jumps{}, false
}
