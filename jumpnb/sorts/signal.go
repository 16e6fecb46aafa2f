// Package sorts asks whether a signal predicts a sample's stocks, by sorting
// them into portfolios or by Fama-MacBeth regressions:
//
//	sorts.New(data, sorts.PastReturn(252, 21)).ByValue().Show()
//	sorts.NewFamaMacBeth(data, sorts.Size(), sorts.Volatility(63)).Show()
//
// A period's portfolios rest only on what was known at the close before it.
package sorts

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Signal is a characteristic of each stock over time.
type Signal struct {
	Name string
	// Of gives a stock's values, each dated by the day at whose close it was
	// known. It is called for several stocks at once, and maybe more than once for each.
	Of func(stock sample.Stock) series.Series

	// compute, unless nil, stands in for Of.
	compute func(stock sample.Stock) (series.Series, error)
	doubts  []estimates.Doubt
	err     error
	// needsMarketValue tells why a signal may have no values.
	needsMarketValue bool
}

// Computed is a signal whose function may fail, which fails whatever uses it.
func Computed(name string, of func(stock sample.Stock) (series.Series, error)) Signal {
	return Signal{Name: name, compute: of}
}

// WithDoubt returns the signal with a warning for every table that uses it: a few words for the note, and the full text.
func (s Signal) WithDoubt(brief, text string) Signal {
	s.doubts = append(slices.Clip(s.doubts), estimates.Doubt{Brief: brief, Text: text})
	return s
}

// Values returns the signal's values for one stock.
func (s Signal) Values(stock sample.Stock) (series.Series, error) {
	if err := s.check(); err != nil {
		return series.Series{}, err
	}
	if s.compute != nil {
		return s.compute(stock)
	}
	return s.Of(stock), nil
}

// FromSeries is a signal whose values are given, by ticker.
func FromSeries(name string, byTicker map[string]series.Series) Signal {
	return Signal{Name: name, Of: func(stock sample.Stock) series.Series { return byTicker[stock.Ticker] }}
}

// Size is the logarithm of a stock's market value.
func Size() Signal {
	of := func(stock sample.Stock) series.Series { return stock.MarketValue.Map(math.Log) }
	return Signal{Name: "log size", Of: of, needsMarketValue: true}
}

// PastReturn is the log excess return in percent over the last days, leaving
// out the latest skip of them. Momentum is PastReturn(252, 21).
func PastReturn(days, skip int) Signal {
	s := windowed(fmt.Sprintf("%d-day return", days), days, func(returns []float64) func(from, to int) float64 {
		sums := cumulative(returns, 1)
		return func(from, to int) float64 { return sums[to-skip] - sums[from] }
	})
	if skip != 0 {
		s.Name += fmt.Sprintf(", skipping %d", skip)
	}
	if skip < 0 || skip >= days {
		s.err = fmt.Errorf("a return over %d days cannot skip %d: skip from 0 to fewer than the days", days, skip)
	}
	return s
}

// Volatility is the standard deviation of the last days' log excess returns, in percent a day.
func Volatility(days int) Signal {
	s := windowed(fmt.Sprintf("%d-day volatility", days), days, func(returns []float64) func(from, to int) float64 {
		sums, squares, n := cumulative(returns, 1), cumulative(returns, 2), float64(days)
		return func(from, to int) float64 {
			sum := sums[to] - sums[from]
			return math.Sqrt(max(0, squares[to]-squares[from]-sum*sum/n) / (n - 1))
		}
	})
	if days < 2 {
		s.err = fmt.Errorf("a volatility needs two days or more, not %d", days)
	}
	return s
}

// Rolling is any function of the last days' log excess returns, in percent and oldest first. It must not change them.
func Rolling(name string, days int, f func(returns []float64) float64) Signal {
	return windowed(name, days, func(returns []float64) func(from, to int) float64 {
		return func(from, to int) float64 { return f(returns[from:to:to]) }
	})
}

// longestClosure is the most calendar days between two returns of one window.
const longestClosure = 12

// windowed dates a value at the end of every run of days without a gap. prepare sees a stock's returns once.
func windowed(name string, days int, prepare func(returns []float64) func(from, to int) float64) Signal {
	s := Signal{Name: name, Of: func(stock sample.Stock) series.Series {
		out, value, start := series.Series{Name: name, Synthetic: stock.Synthetic}, prepare(stock.Values), 0
		for t, d := range stock.Dates {
			if t > 0 && d-stock.Dates[t-1] > longestClosure {
				start = t
			}
			if from := t + 1 - days; from >= start {
				out.Dates, out.Values = append(out.Dates, d), append(out.Values, value(from, t+1))
			}
		}
		return out
	}}
	if days < 1 {
		s.err = fmt.Errorf("the signal %s needs one day or more, not %d", name, days)
	}
	return s
}

// cumulative returns the running sums of a power of the values, from the empty sum on.
func cumulative(values []float64, power int) []float64 {
	sums := make([]float64, len(values)+1)
	for t, v := range values {
		if power == 2 {
			v *= v
		}
		sums[t+1] = sums[t] + v
	}
	return sums
}

func (s Signal) check() error {
	if s.Of == nil && s.compute == nil {
		return fmt.Errorf("the signal %q has no function: set Of, or make it with PastReturn, Volatility, Size, Rolling or FromSeries", s.Name)
	}
	return s.err
}
