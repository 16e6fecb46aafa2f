package stockjump

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func TestOutOfSampleDaysDependOnNoLaterOne(t *testing.T) {
	for _, likelihood := range []Likelihood{Marginal, Conditional} {
		s := simulated(420)
		s.Likelihood, s.Returns[310] = likelihood, math.NaN()
		before := must(s.DecomposeFrom(truth, 300))
		if len(before) != 119 || before[0].Index != 300 || before[10].Index != 311 {
			t.Fatalf("%d days, from day %d", len(before), before[0].Index)
		}
		for _, d := range before {
			if gap := d.Alpha + d.Filtered.Total() - s.Returns[d.Index]; !(math.Abs(gap) < 1e-12) {
				t.Fatalf("%v: day %d misses its return by %v", likelihood, d.Index, gap)
			}
		}
		inSample := must(s.Before(300).Decompose(truth))
		if continued := must(s.pair(truth, stat.PopVariance(s.Market[:300], nil), stat.PopVariance(s.Returns[:300], nil))).decompose(s, 0); math.Abs(continued[299].Alpha-inSample[299].Alpha) > 1e-12 || math.Abs(continued[300].Alpha-before[0].Alpha) > 1e-12 {
			t.Errorf("%v: the later days do not continue the earlier ones' filter", likelihood)
		}

		s.Returns[401], s.Market[401] = 19, -17
		after := must(s.DecomposeFrom(truth, 300))
		if !slices.Equal(before[:100], after[:100]) || before[100].Premium != after[100].Premium || before[101].Premium == after[101].Premium {
			t.Errorf("%v: the premia must depend on all earlier returns, and on no other", likelihood)
		}
		if _, err := s.DecomposeFrom(truth, 100); err == nil {
			t.Error("100 days were enough to start the filter")
		}
	}
}

func TestAPlaceboHasNoOwnPremiumAndKeepsItsDays(t *testing.T) {
	s := simulated(400)
	s.Returns[0], s.Returns[77] = math.NaN(), math.NaN()
	returns, priced, unpriced := slices.Clone(s.Returns), slices.Clone(truth), slices.Clone(truth)
	priced[layerSize+atPrice], unpriced[layerSize+atPrice] = 40, 0
	placebo := must(s.Placebo(priced, 3))
	if !floats.Same(s.Returns, returns) || priced[layerSize+atPrice] != 40 {
		t.Error("Placebo changed its inputs")
	}
	if floats.Count(math.IsNaN, placebo.Returns) != 2 || !math.IsNaN(placebo.Returns[77]) || placebo.Returns[1] == returns[1] {
		t.Error("a placebo has new returns, on the stock's own days")
	}
	if !floats.Same(placebo.Returns, must(s.Placebo(unpriced, 3)).Returns) || floats.Same(placebo.Returns, must(s.Placebo(priced, 4)).Returns) {
		t.Error("a placebo depends on its seed, and not on the stock's own Λ")
	}
	// It starts at the stock's own variance, where Simulate starts at 1.
	floats.Scale(30, s.Returns)
	if first := must(s.Placebo(priced, 3)).Returns[1:6]; stat.StdDev(first, nil) < 15 {
		t.Errorf("the placebo of a stock with a volatility of 50 begins with %v", first)
	}
}

func TestBadStocksAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*Stock){
		"one value for each day":  func(s *Stock) { s.Spread = s.Spread[1:] },
		"from -1 to 1":            func(s *Stock) { s.Correlation = 1.01 },
		"conditional likelihood":  func(s *Stock) { s.EstimateCorrelation = true },
		"Likelihood(7)":           func(s *Stock) { s.Likelihood = 7 },
		"needs at least 250":      func(s *Stock) { *s = s.Before(249) },
		"return number 6 is +Inf": func(s *Stock) { s.Returns[5] = math.Inf(1) },
		"spread of day 6 is NaN":  func(s *Stock) { s.Spread[5] = math.NaN() },
	} {
		s := simulated(300)
		spoil(&s)
		_, given := s.FitGiven(trueMarket, mle.Options{})
		_, joint := s.FitJoint(mle.Options{}, truth)
		_, filtered := s.Decompose(truth)
		_, drawn := s.Placebo(truth, 1)
		for _, err := range []error{given, joint, filtered, drawn} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("want an error with %q, got %v", want, err)
			}
		}
	}
}
