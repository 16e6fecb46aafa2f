package simulated

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestOptionPricesAreConvexInTheStrikeAndLieWithinTheQuotes(t *testing.T) {
	for _, d := range (World{}).history().days {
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
	for c := range (World{}).Chains(func(d, _ series.Date) bool { return d%50 == 0 }) {
		level, _ := Index().Prices.At(c.Date)
		if w, err := c.Wings(0.02); err != nil || math.Abs(w.Forward/level-1) > 0.01 {
			t.Fatalf("%s: forward %v at an index of %v, %v", c.Date, w.Forward, level, err)
		}
	}
}

func TestIntradayPricesEndOnTheRealClose(t *testing.T) {
	for _, s := range (World{}).Sessions() {
		if level, _ := Index().Prices.At(s.Date); math.Abs(s.Prices[len(s.Prices)-1]-level) > 0.006 {
			t.Fatalf("%s ends at %v, not %v", s.Date, s.Prices[len(s.Prices)-1], level)
		}
	}
}

// Other packages' golden files rest on these numbers.
func TestTheBundledNumbersStay(t *testing.T) {
	var quotes, prices, levels, deciles float64
	for c := range (World{}).Chains(func(d, _ series.Date) bool { return d%97 == 0 }) {
		for i, q := range c.Calls {
			quotes += q.Bid + c.Puts[i].Ask + q.Volume
		}
	}
	for _, s := range (World{}).Sessions() {
		prices += s.Prices[30] - s.Prices[0]
	}
	for _, role := range []string{"vix", "macro/BAA", "macro/NFCI", "macro/ADS", "macro/PCE", "macro/INDPRO", "macro/CPIAUCSL", "macro/HOUST", "macro/UMCSENT"} {
		s, _ := Levels(role)
		levels += floats.Sum(s.Values)
	}
	ends, _ := Deciles("value")
	deciles = floats.Norm(ends[1].Values, 2)
	for i, got := range []float64{quotes, prices, levels, deciles} {
		want := []float64{15621073.3, 465.43, 3083707.79, 91.96795036}[i]
		if math.Abs(got/want-1) > 1e-7 {
			t.Errorf("sum %d is %.10g, want %.10g: raise Version, and renew the golden files", i, got, want)
		}
	}
}
