package stockjump

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Stock is one stock's data, day for day with the market's.
type Stock struct {
	// Returns is NaN on a day when the stock has none. Its own state then stands still.
	Market, Returns []float64
	// Spread is the default spread in percent, as known the evening before.
	Spread []float64
	// Correlation is φ, between the sizes of a market jump and the jump that it sets off.
	Correlation float64
	// Likelihood is the density that the fits maximise and the filter uses. The default is the paper's.
	Likelihood Likelihood
	// EstimateCorrelation makes φ the last parameter, named phi, with Correlation
	// as its start. It needs the Conditional likelihood.
	EstimateCorrelation bool
}

// Version names the estimator's revision and the options that change its results, for cache keys.
func (s Stock) Version() string {
	return fmt.Sprint(Market{}.Version(), " ", s.Likelihood, " ", s.Correlation, s.EstimateCorrelation)
}

// Before returns the stock and its market on the days before day t.
func (s Stock) Before(t int) Stock {
	cut := func(values []float64) []float64 { return slices.Clip(values[:min(max(t, 0), len(values))]) }
	s.Market, s.Returns, s.Spread = cut(s.Market), cut(s.Returns), cut(s.Spread)
	return s
}

func tradedDays(returns []float64) int { return len(returns) - floats.Count(math.IsNaN, returns) }

// traded returns the values on the days when the stock has a return.
func (s Stock) traded(values []float64) []float64 {
	kept := make([]float64, 0, tradedDays(s.Returns))
	for t, r := range s.Returns[:min(len(s.Returns), len(values))] {
		if !math.IsNaN(r) {
			kept = append(kept, values[t])
		}
	}
	return kept
}

func (s Stock) check() error {
	switch {
	case len(s.Returns) != len(s.Market) || len(s.Spread) != len(s.Market):
		return errors.New("the stock's returns, the market's and the spread must have one value for each day")
	case !(math.Abs(s.Correlation) <= 1):
		return fmt.Errorf("the jump-size correlation is %v: give a value from -1 to 1", s.Correlation)
	case s.Likelihood != Marginal && s.Likelihood != Conditional:
		return fmt.Errorf("%v is neither Marginal nor Conditional", s.Likelihood)
	case s.EstimateCorrelation && s.Likelihood != Conditional:
		return errors.New("the paper's likelihood has the jump-size correlation only in the mean, where it is not identified: choose the conditional likelihood to estimate it")
	}
	return nil
}

func (s Stock) likelihood() (l *likelihood, err error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	for t, spread := range s.Spread {
		if !math.IsNaN(s.Returns[t]) && (math.IsNaN(spread) || math.IsInf(spread, 0)) {
			return nil, fmt.Errorf("the spread of day %d is %v: give it a value, or make the stock's return NaN that day", t+1, spread)
		}
	}
	l = &likelihood{Stock: s, own: s.traded(s.Returns)}
	if _, l.stockVariance, err = model.CheckReturns(l.own, fewestDays); err == nil {
		_, l.marketVariance, err = model.CheckReturns(s.Market, fewestDays)
	}
	return l, err
}
