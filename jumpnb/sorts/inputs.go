package sorts

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// inputs is what a sort needs of a sample.
type inputs struct {
	stocks int
	stock  func(i int) (sample.Stock, error)
	source sample.Source
	// index gives the trading days, and riskFree the log rate on each, if the sample has one.
	index    sample.Input
	riskFree series.Series
	factors  func() ([]series.Series, sample.Source, error)
}

func load(s *sample.Sample) (*inputs, error) {
	panel, err := s.Panel()
	if err != nil {
		return nil, err
	}
	in := &inputs{stocks: len(panel.Tickers), stock: panel.Stock, source: panel.Source, factors: s.Factors}
	if in.index, err = s.IndexExcess(); err != nil {
		return nil, err
	}
	if in.index.Dates == nil {
		return nil, &sample.MissingError{Role: "index", Reason: "has no dates; add a column of dates"}
	}
	rate, err := s.RiskFree(in.index.Dates)
	if in.riskFree = rate.Series; isMissing(err) {
		err = nil
	}
	return in, err
}

func isMissing(err error) bool {
	_, missing := errors.AsType[*sample.MissingError](err)
	return missing
}

// rate is the day's log risk-free rate in percent, or 0 on a day without one.
func (in *inputs) rate(d series.Date) float64 {
	if rate, ok := in.riskFree.At(d); ok {
		return rate
	}
	return 0
}

// holding is a period over which portfolios are held.
type holding struct {
	series.Window
	// formed is the last trading day before it, and known the last date of a signal that may be used.
	formed, known series.Date
	// riskFree is the simple return in percent.
	riskFree float64
}

func simple(logReturn float64) float64 { return 100 * math.Expm1(logReturn/100) }
func logOf(simple float64) float64     { return 100 * math.Log1p(simple/100) }

// holdings lists the whole periods that follow a trading day.
func (in *inputs) holdings(p series.Period) ([]holding, error) {
	if p < series.Days || p > series.Years {
		return nil, fmt.Errorf("there is no period %d: choose Days, Weeks, Months, Quarters or Years", p)
	}
	days := in.index.Dates
	rates := series.Series{Dates: days, Values: make([]float64, len(days))}
	for t, d := range days {
		rates.Values[t] = in.rate(d)
	}
	rates = rates.Compound(p)
	var all []holding
	for i, end := range rates.Dates {
		h := holding{Window: p.Around(end), riskFree: simple(rates.Values[i])}
		first, _ := slices.BinarySearch(days, h.From)
		if first == 0 || days[first]-days[first-1] > longestClosure {
			continue
		}
		if h.formed, h.known = days[first-1], h.From-1; p == series.Days {
			h.From, h.known = h.formed+1, h.formed
		}
		all = append(all, h)
	}
	return all, nil
}

// benchmarks are the factors' simple returns in percent in each period, the market first.
type benchmarks struct {
	factors []series.Series
	source  sample.Source
	// standIn says that the index serves as the market.
	standIn bool
}

func isMarket(factor series.Series) bool {
	name := strings.ToLower(factor.Name)
	return strings.HasPrefix(name, "mkt") || strings.HasPrefix(name, "market")
}

func (in *inputs) benchmarks(p series.Period) (b benchmarks, err error) {
	daily, source, err := in.factors()
	if isMissing(err) {
		source = in.index.Source
	} else if err != nil {
		return b, err
	}
	b.source, b.standIn = source, !slices.ContainsFunc(daily, isMarket)
	if b.standIn {
		b.factors = []series.Series{in.excess(in.index.Named("index"), p, func(r, rate float64) float64 { return r + rate })}
	}
	for _, f := range daily {
		switch {
		case f.Period() > p:
			return b, fmt.Errorf("the factor %s has a value each %s, and the portfolios each %s: give daily factors", f.Name, f.Period(), p)
		case f.Period() == p && isMarket(f):
			b.factors = slices.Insert(b.factors, 0, f)
		case f.Period() == p:
			b.factors = append(b.factors, f)
		case isMarket(f):
			b.factors = slices.Insert(b.factors, 0, in.excess(f, p, func(r, rate float64) float64 { return logOf(r + simple(rate)) }))
		default:
			b.factors = append(b.factors, f.Map(logOf).Compound(p).Map(simple))
		}
	}
	return b, nil
}

// excess compounds an asset and the risk-free rate apart, and takes the
// difference. total makes the asset's log return from a day's value and log rate.
func (in *inputs) excess(daily series.Series, p series.Period, total func(value, rate float64) float64) series.Series {
	rates := daily
	rates.Values = make([]float64, daily.Len())
	for t, d := range daily.Dates {
		rates.Values[t] = in.rate(d)
	}
	asset := series.Combine(daily.Name, daily, rates, total)
	return series.Combine(daily.Name, asset.Compound(p), rates.Compound(p), func(r, rate float64) float64 { return simple(r) - simple(rate) })
}
