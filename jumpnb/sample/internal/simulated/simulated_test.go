package simulated

import (
	"math"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestOptionPricesAreConvexInTheStrikeAndLieWithinTheQuotes(t *testing.T) {
	for _, d := range world() {
		for _, days := range []float64{1, 20, 63} {
			law := d.law(days / 365)
			call := func(strike float64) float64 { return law.price(math.Log(strike)) + max(1-strike, 0) }
			for strike := 0.605; strike < 1.4 && d.date%7 == 0; strike += 0.01 {
				if bend := call(strike-0.01) - 2*call(strike) + call(strike+0.01); !(bend > -1e-12 && call(strike+0.01) <= call(strike)) {
					t.Fatalf("%s, %v days: the calls allow arbitrage at %.3f", d.date, days, strike)
				}
			}
			if !(law.quietChance > 0.2) {
				t.Fatalf("%s, %v days: no jump has the chance %v", d.date, days, law.quietChance)
			}
		}
	}
	for c := range Chains(func(d, _ series.Date) bool { return d%50 == 0 }) {
		level, _ := Index().Prices.At(c.Date)
		if w, err := c.Wings(0.02); err != nil || math.Abs(w.Forward/level-1) > 0.01 {
			t.Fatalf("%s: forward %v at an index of %v, %v", c.Date, w.Forward, level, err)
		}
	}
}

func TestIntradayPricesEndOnTheRealClose(t *testing.T) {
	for _, s := range Sessions() {
		if level, _ := Index().Prices.At(s.Date); math.Abs(s.Prices[len(s.Prices)-1]-level) > 0.006 {
			t.Fatalf("%s ends at %v, not %v", s.Date, s.Prices[len(s.Prices)-1], level)
		}
	}
}
