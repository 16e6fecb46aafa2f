package stockjump_test

import (
	"maps"
	"math"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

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

// A third of PEP's returns in these years are zero. On a spike, the log-likelihood passes zero.
func TestPEPInTheSeventiesDoesNotCollapse(t *testing.T) {
	s, opts := realStocks(t, "1973", "1977")["PEP"], mle.Options{SkipErrors: true, MaxIterations: 120}
	market := must(stockjump.Market{}.Fit(s.Market, opts))
	for name, fit := range map[string]*mle.Result{"alone": must(stockjump.Market{}.Fit(s.Returns, opts)), "given": must(s.FitGiven(market.Values(), opts))} {
		if fit.LogLik > -2300 || fit.LogLik < -2350 {
			t.Errorf("%s: log-likelihood %.1f. %v", name, fit.LogLik, fit.Doubts())
		}
	}
}

// BenchmarkBetas reports the correlation of each likelihood's mean β with least squares', over the real stocks.
func BenchmarkBetas(b *testing.B) {
	stocks := slices.Collect(maps.Values(realStocks(b, "1963-01-03", "2015")))
	market := must(stockjump.Market{}.Fit(stocks[0].Market, mle.Options{})).Values()
	for b.Loop() {
		for _, likelihood := range []stockjump.Likelihood{stockjump.Marginal, stockjump.Conditional} {
			ours, leastSquares := make([]float64, len(stocks)), make([]float64, len(stocks))
			var group sync.WaitGroup
			for i, s := range stocks {
				s.Likelihood, s.EstimateCorrelation = likelihood, likelihood == stockjump.Conditional
				group.Go(func() { ours[i], leastSquares[i] = betas(s, market) })
			}
			group.Wait()
			correlation := stat.Correlation(ours, leastSquares, nil)
			if b.ReportMetric(correlation, likelihood.String()); likelihood == stockjump.Conditional && !(correlation >= 0.9) {
				b.Errorf("the conditional β correlates %.3f with least squares", correlation)
			}
		}
	}
}

// betas returns a stock's mean β from a two-step fit, and the slope of its returns on the market's.
func betas(s stockjump.Stock, market []float64) (mean, slope float64) {
	own := must(s.FitGiven(market, mle.Options{SkipErrors: true}))
	var beta, x, y []float64
	for _, d := range must(s.Decompose(slices.Concat(market, own.Values()))) {
		beta, x, y = append(beta, d.Beta), append(x, s.Market[d.Index]), append(y, s.Returns[d.Index])
	}
	_, slope = stat.LinearRegression(x, y, nil, false)
	return stat.Mean(beta, nil), slope
}
