package study

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func TestASummaryByHand(t *testing.T) {
	s := Summarize([]float64{12, math.NaN(), 7, 11, 10})
	got := []float64{float64(s.N), s.Mean, s.SD, s.Skewness, s.Kurtosis, s.Min, s.Median, s.Max, s.Quantile(0.1), s.Quantile(0.5), s.Quantile(1)}
	if want := []float64{4, 10, math.Sqrt(14.0 / 3), -4.5 / math.Pow(3.5, 1.5), 2, 7, 10.5, 12, 7.9, 10.5, 12}; !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
	if empty := Summarize(nil); empty.N != 0 || !math.IsNaN(empty.Mean) || !math.IsNaN(empty.Quantile(0.5)) {
		t.Error(empty)
	}
}

func TestRowsGainTheParametersThatTheyLack(t *testing.T) {
	fit := &fitted.Fit{Result: &mle.Result{Estimates: []mle.Estimate{{Name: "mean_vix"}, {Name: "mu"}}}}
	if got := WithRest([]string{"mu", "theta"}, []*fitted.Fit{fit, fit}); !slices.Equal(got, []string{"mu", "theta", "mean_vix"}) {
		t.Error(got)
	}
}
