package chain

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
)

func TestForwardsOfTheVIXWhitePaper(t *testing.T) {
	for name, c := range map[string]struct{ minutes, rate, want float64 }{"vix_near.dat": {35924, 0.000305, 1962.89996}, "vix_next.dat": {46394, 0.000286, 1962.40006}} {
		text, err := os.ReadFile(testenv.Path(t, "known-answers/"+name))
		if err != nil {
			t.Fatal(err)
		}
		var quotes Chain
		for line := range strings.Lines(string(text)) {
			var call, put Quote
			if _, err := fmt.Sscan(line, &call.Strike, &call.Bid, &call.Ask, &put.Bid, &put.Ask); err == nil {
				put.Strike = call.Strike
				quotes.Calls, quotes.Puts = append(quotes.Calls, call), append(quotes.Puts, put)
			}
		}
		if got, err := quotes.Forward(c.rate, c.minutes/525600); err != nil || math.Abs(got-c.want) > 5e-6 {
			t.Errorf("%s: got %.6f, %v", name, got, err)
		}
	}
}

func TestImpliedSDInvertsBlack(t *testing.T) {
	if got := Black(0, 0.2); math.Abs(got-0.0796556746) > 1e-10 { // 2Φ(0.1) - 1
		t.Errorf("at the money: %v", got)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		sd := 0.005 * math.Pow(200, rng.Float64())
		k := sd * (12*rng.Float64() - 6)
		if got := ImpliedSD(k, Black(k, sd)); !(math.Abs(got/sd-1) < 1e-8) {
			t.Fatalf("k %v, sd %v: got %v", k, sd, got)
		}
	}
	if !math.IsNaN(ImpliedSD(0.1, 1.5)) || !math.IsNaN(ImpliedSD(-0.1, 0)) {
		t.Error("an impossible price has a volatility")
	}
}

func TestWingsRecoverALinearSmileFromDirtyQuotes(t *testing.T) {
	const forward, rate = 1003.0, 0.05
	volatility := func(m float64) float64 { return 0.2 - 0.5*(m-1) }
	c := Chain{Date: 0, Expiry: 30}
	for strike := 800.0; strike <= 1080; strike += 10 {
		discount := math.Exp(-rate * c.Years())
		out := discount * forward * Black(math.Log(strike/forward), volatility(strike/forward)*math.Sqrt(c.Years()))
		call, put := out+discount*max(forward-strike, 0), out+discount*max(strike-forward, 0)
		c.Calls, c.Puts = append(c.Calls, Quote{strike, call, call, 5}), append(c.Puts, Quote{strike, put, put, 5})
	}
	c.Puts[9].Bid, c.Puts[10], c.Puts[11].Ask = 0, Quote{900, 40, 41, 1}, math.NaN()
	w, err := c.Wings(rate)
	if err != nil || math.Abs(w.Forward-forward) > 1e-9 || len(w.Puts) != 18 {
		t.Fatalf("got %+v, %v", w, err)
	}
	if got, reached := w.Smile().At(0.9); !reached || math.Abs(got-volatility(0.9)) > 1e-8 {
		t.Errorf("at 0.9: %v, %v", got, reached)
	}
	if got, reached := w.Smile().At(1.1); reached || math.Abs(got-volatility(1080/forward)) > 1e-8 {
		t.Errorf("at 1.1: %v, %v", got, reached)
	}
	if _, err := (Chain{Expiry: 30, Calls: c.Calls}).Wings(rate); err == nil {
		t.Error("calls alone gave a forward")
	}
}
