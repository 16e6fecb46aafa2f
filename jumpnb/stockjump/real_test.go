package stockjump_test

import (
	"math"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func realStocks(t testing.TB, from, to string) map[string]stockjump.Stock {
	return lineUp(t, testenv.Path(t, "sample"), from, to)
}

// lineUp lines a sample's stocks up with the index and the default spread of the month before.
func lineUp(t testing.TB, folder, from, to string) map[string]stockjump.Stock {
	t.Setenv("JUMPNB_CACHE", "off")
	data := sample.Open(folder).Between(from, to)
	market := must(data.IndexExcess())
	monthly := series.Align(must(data.Macro("BAA")).Monthly(), must(data.Macro("AAA")).Monthly())
	spread := make([]float64, market.Len())
	for i, d := range market.Dates {
		low, _ := monthly[0].At(d.MonthStart(0) - 1)
		high, _ := monthly[1].At(d.MonthStart(0) - 1)
		spread[i] = low - high
	}
	members, _, err := data.Stocks()
	if err != nil {
		t.Fatal(err)
	}
	stocks := map[string]stockjump.Stock{}
	for _, m := range members {
		returns := make([]float64, market.Len())
		for i, d := range market.Dates {
			returns[i], _ = m.At(d)
		}
		stocks[m.Ticker] = stockjump.Stock{Market: market.Values, Returns: returns, Spread: spread}
	}
	return stocks
}

func TestTheConditionalLikelihoodAgreesWithAnIndependentOne(t *testing.T) {
	stocks, references := realStocks(t, "1963-01-03", "2015"), testenv.References(t)
	market := must(mle.Ordered(stockjump.Market{}.Params(), references["xiaozhou/market"].Start))
	for _, c := range []struct {
		ticker    string
		phi, want float64
	}{{"GE", 0, -19764.25941}, {"GE", 0.5, -19761.93925}, {"IBM", 0, -20794.64269}, {"IBM", 0.5, -20764.49018}} {
		s := stocks[c.ticker]
		s.Likelihood, s.Correlation = stockjump.Conditional, c.phi
		own := must(mle.Ordered(s.Params(), references["xiaozhou/"+c.ticker].Start))
		got := must(s.LogLikGiven(market, own))
		t.Logf("%s at φ = %v: %.5f", c.ticker, c.phi, got)
		if !(math.Abs(got-c.want) < 1e-3) {
			t.Errorf("%s at φ = %v: log-likelihood %.5f, want %.5f", c.ticker, c.phi, got, c.want)
		}
	}
}
