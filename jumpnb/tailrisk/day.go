package tailrisk

import (
	"cmp"
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Quote is an out-of-the-money option, scaled as in eq. 4.1.
type Quote struct {
	K     float64 // log moneyness, log(strike/forward)
	Price float64 // e^(rτ) × mid / (τ × forward), with τ in years
}

// Day is one day's cleaned quotes for one expiry, each side ordered outward.
type Day struct {
	Date        series.Date
	SD          float64 // the at-the-money standard deviation to expiry, σ√τ
	Calls, Puts []Quote
	// Years is the time to expiry τ, which only [FitCalls] needs.
	Years float64
	// monthSD, if set, takes the place of SD in the thresholds that define the
	// intensities. SD still chooses the quotes.
	monthSD float64
}

func (d Day) thresholdSD() float64 { return cmp.Or(d.monthSD, d.SD) }

func meanSD(days []Day) (sd float64) {
	for _, d := range days {
		sd += d.thresholdSD() / float64(len(days))
	}
	return sd
}

// ForFit is Deep with the nearer calls that [FitCalls] uses.
func (d Day) ForFit() Day {
	deep := d.Deep()
	deep.Calls = beyond(d.Calls, fitCutoff*d.SD)
	return deep
}

// Deep returns the day with only the quotes beyond the thresholds, which are
// all that the paper's estimators use.
func (d Day) Deep() Day {
	d.Calls, d.Puts = beyond(d.Calls, UpCutoff*d.SD), beyond(d.Puts, DownCutoff*d.SD)
	return d
}

// beyond returns the quotes that lie further out than k.
func beyond(quotes []Quote, k float64) []Quote {
	for len(quotes) > 0 && math.Abs(quotes[0].K) <= math.Abs(k) {
		quotes = quotes[1:]
	}
	return quotes
}

func (d Day) check() error {
	if !(d.SD > 0) {
		return fmt.Errorf("the at-the-money standard deviation on %s is %v, and must be positive", d.Date, d.SD)
	}
	for side, quotes := range [][]Quote{d.Calls, d.Puts} {
		sign, last := float64(1-2*side), 0.0
		for _, q := range quotes {
			if !(sign*q.K > last && q.Price > 0) {
				return fmt.Errorf("on %s the quote at log moneyness %g has price %g: give positive prices, out of the money and ordered outward", d.Date, q.K, q.Price)
			}
			last = sign * q.K
		}
	}
	return nil
}
