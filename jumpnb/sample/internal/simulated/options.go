package simulated

import (
	"iter"
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// Chains yields each day's quotes for the next two standard expiries, where keep accepts them.
func (w World) Chains(keep func(date, expiry series.Date) bool) iter.Seq[chain.Chain] {
	return func(yield func(chain.Chain) bool) {
		bills, _ := w.Levels("macro/DTB3")
		for t, d := range w.history().days {
			near, rate := monthExpiry(d.date), math.Log1p(bills.Values[t]/100)
			for i, expiry := range []series.Date{near, tailrisk.ThirdFriday(near, 1)} {
				if expiry > d.date && keep(d.date, expiry) && !yield(w.quotes(&d, expiry, rate, w.random(streamQuotes, 2*t+i))) {
					return
				}
			}
		}
	}
}

// expiryLaw is the risk-neutral law of the log return to expiry: one large jump
// or else a normal. A law, so its prices are free of arbitrage across strikes.
type expiryLaw struct {
	jumps                 tailrisk.Jumps
	years, up, down       float64 // up and down are the thresholds
	chanceUp, chanceDown  float64
	growthUp, growthDown  float64 // E[e^x] of a jump
	quietChance, mean, sd float64
}

// diffusiveVolatility is the risk-neutral volatility without jumps.
func (d *day) diffusiveVolatility() float64 { return 0.8 * d.volatility }

func (d *day) law(years float64) expiryLaw {
	j, sd := d.jumps, d.volatility*math.Sqrt(years)
	l := expiryLaw{jumps: j, years: years, up: 0.9 * tailrisk.UpCutoff * sd, down: 0.9 * tailrisk.DownCutoff * sd, sd: d.diffusiveVolatility() * math.Sqrt(years)}
	l.chanceUp, l.chanceDown = years*j.TailPrice(l.up)*(j.AlphaQUp-1)/math.Exp(l.up), years*j.TailPrice(l.down)*(j.AlphaQDown+1)/math.Exp(l.down)
	l.growthUp, l.growthDown = math.Exp(l.up)*j.AlphaQUp/(j.AlphaQUp-1), math.Exp(l.down)*j.AlphaQDown/(j.AlphaQDown+1)
	l.quietChance = 1 - l.chanceUp - l.chanceDown
	l.mean = (1 - l.chanceUp*l.growthUp - l.chanceDown*l.growthDown) / l.quietChance
	return l
}

// price is that of the option out of the money at the log moneyness k, undiscounted and over the forward.
func (l expiryLaw) price(k float64) float64 {
	strike := math.Exp(k)
	quiet, jump := l.mean*chain.Black(k-math.Log(l.mean), l.sd), l.years*l.jumps.TailPrice(k)
	if k > 0 {
		if quiet += max(l.mean-strike, 0); k < l.up {
			jump = l.chanceUp * (l.growthUp - strike)
		}
	} else if quiet += max(strike-l.mean, 0); k > l.down {
		jump = l.chanceDown * (strike - l.growthDown)
	}
	return l.quietChance*quiet + jump
}

func (w World) quotes(d *day, expiry series.Date, rate float64, rng *rand.Rand) chain.Chain {
	const dividendYield = 0.02
	c := chain.Chain{Date: d.date, Expiry: expiry, Root: "SIM"}
	forward, discount := d.close*math.Exp((rate-dividendYield)*c.Years()), math.Exp(-rate*c.Years())
	price, sd := d.law(c.Years()).price, d.diffusiveVolatility()*math.Sqrt(c.Years())
	if w.Heston {
		price = d.fourierLaw(c.Years()).price
	}
	highest := forward * math.Exp(max(0.15, 6*sd))
	for strike := 25 * math.Ceil(0.45*forward/25); strike < highest; strike += 5 {
		k := math.Log(strike / forward)
		if k < -0.25 && math.Mod(strike, 25) != 0 {
			continue // far strikes are listed more sparsely
		}
		out := discount * forward * price(k)
		c.Calls = append(c.Calls, quote(strike, out+discount*max(forward-strike, 0), k/sd, rng))
		c.Puts = append(c.Puts, quote(strike, out+discount*max(strike-forward, 0), k/sd, rng))
	}
	return c
}

// quote sets a spread around the true price, on ticks of 0.05 below 3 and 0.10 above.
func quote(strike, price, distance float64, rng *rand.Rand) chain.Quote {
	ticks := 20.0
	if price >= 3 {
		ticks = 10
	}
	half, volume := min(0.01+0.04*price, 1.5), 300*math.Exp(1.5*rng.NormFloat64())/(1+distance*distance)
	if math.Mod(strike, 25) == 0 {
		volume *= 5
	}
	return chain.Quote{
		Strike: strike, Volume: math.Floor(volume),
		Bid: max(math.Floor(ticks*(price-half*(0.7+0.6*rng.Float64()))), 0) / ticks, Ask: math.Ceil(ticks*(price+half*(0.7+0.6*rng.Float64()))) / ticks,
	}
}

// Chains yields the bundled sample's.
func Chains(keep func(date, expiry series.Date) bool) iter.Seq[chain.Chain] {
	return World{}.Chains(keep)
}
