// Package chain turns one day's option quotes for one expiry into a forward
// price, out-of-the-money prices and a volatility smile.
package chain

import (
	"errors"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Quote is one option's bid and ask. A missing price is NaN, and a missing volume 0.
type Quote struct{ Strike, Bid, Ask, Volume float64 }

// Mid returns the middle of the bid and the ask.
func (q Quote) Mid() float64 { return (q.Bid + q.Ask) / 2 }

// Usable reports whether the bid is positive and the ask is not below it.
func (q Quote) Usable() bool { return q.Bid > 0 && q.Ask >= q.Bid }

// Chain is the quotes of one date, expiry and root, by rising strike. Roots
// such as SPX and SPXW settle at different times, and are never mixed.
type Chain struct {
	Date, Expiry series.Date
	Root         string
	Calls, Puts  []Quote
}

// Years returns the calendar time to expiry.
func (c Chain) Years() float64 { return float64(c.Expiry-c.Date) / 365 }

// ErrNoForward says that the quotes do not reveal a forward price and an at-the-money volatility.
var ErrNoForward = errors.New("no strike has both a usable call and a usable put near the money")

// parity returns the forward, and the call at the strike where call and put are closest in price.
func (c Chain) parity(growth float64) (forward float64, call Quote, err error) {
	puts, least := c.Puts, math.Inf(1)
	for _, q := range c.Calls {
		for len(puts) > 0 && puts[0].Strike < q.Strike {
			puts = puts[1:]
		}
		if len(puts) > 0 && puts[0].Strike == q.Strike && q.Usable() && puts[0].Usable() {
			if gap := q.Mid() - puts[0].Mid(); math.Abs(gap) < least {
				least, forward, call = math.Abs(gap), q.Strike+growth*gap, q
			}
		}
	}
	if !(forward > 0) {
		return 0, call, ErrNoForward
	}
	return forward, call, nil
}

// Forward returns the forward price from put-call parity, F = K + e^(rτ)(C - P),
// at the strike where call and put are closest in price.
func (c Chain) Forward(rate, years float64) (float64, error) {
	forward, _, err := c.parity(math.Exp(rate * years))
	return forward, err
}

// Point is an out-of-the-money option.
type Point struct {
	// K is the log moneyness, log(strike/forward), and Price is e^(rτ) mid/forward.
	K, Price, Volume float64
}

// Wings are a chain's cleaned out-of-the-money options, each side ordered outward.
type Wings struct {
	Forward, Years float64
	// SD is the at-the-money standard deviation to expiry, σ√τ.
	SD          float64
	Calls, Puts []Point
}

// Wings cleans the chain, given the continuously compounded rate a year. It
// keeps usable quotes whose mids fall strictly outward; of two that clash, the
// one with more volume stays.
func (c Chain) Wings(rate float64) (Wings, error) {
	w := Wings{Years: c.Years()}
	growth := math.Exp(rate * w.Years)
	forward, call, err := c.parity(growth)
	if err != nil {
		return w, err
	}
	k := math.Log(call.Strike / forward)
	// By parity, a call in the money is worth its intrinsic value more than the put.
	w.Forward, w.SD = forward, ImpliedSD(k, growth*call.Mid()/forward-max(-math.Expm1(k), 0))
	if !(math.Abs(k) < 2*w.SD && w.Years > 0) {
		return w, ErrNoForward
	}
	point := func(q Quote) Point { return Point{math.Log(q.Strike / forward), growth * q.Mid() / forward, q.Volume} }
	for _, q := range c.Calls {
		if q.Usable() && q.Strike > forward {
			w.Calls = outward(w.Calls, point(q))
		}
	}
	for _, q := range slices.Backward(c.Puts) {
		if q.Usable() && q.Strike < forward && q.Strike > 0 {
			w.Puts = outward(w.Puts, point(q))
		}
	}
	return w, nil
}

func outward(kept []Point, p Point) []Point {
	// Equal mids may differ by rounding, as (0.10 + 0.20)/2 and (0.05 + 0.25)/2 do.
	below := func(i int) bool { return i < 0 || p.Price < kept[i].Price*(1-1e-12) }
	switch last := len(kept) - 1; {
	case below(last):
		return append(kept, p)
	case p.Volume > kept[last].Volume && below(last-1):
		kept[last] = p
	}
	return kept
}
