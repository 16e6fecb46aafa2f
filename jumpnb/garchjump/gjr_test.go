package garchjump

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

var gjrTruth = []float64{0.03, 0.02, 0.04, 0.1, 0.88, 7}

func gjrSample(t *testing.T, params []float64, days int) ([]float64, *mle.Result) {
	returns, err := GJR{}.Simulate(params, days, 3)
	if err != nil {
		t.Fatal(err)
	}
	result, err := GJR{}.Fit(returns, mle.Options{})
	if err != nil || !result.Converged {
		t.Fatalf("%+v, %v", result, err)
	}
	return returns, result
}

func TestGJRRecoversItsParameters(t *testing.T) {
	for _, truth := range [][]float64{gjrTruth, {0, 0.05, 0.15, -0.12, 0.85, 5}} {
		_, result := gjrSample(t, truth, 10000)
		for i, e := range result.Estimates {
			if !(math.Abs(e.Value-truth[i]) < 3*e.SE) {
				t.Errorf("%s is %g ± %g, want %g", e.Name, e.Value, e.SE, truth[i])
			}
		}
	}
}

func TestGJRHasExactDerivativesAndAFilterThatAgrees(t *testing.T) {
	returns, result := gjrSample(t, gjrTruth, 1000)
	v := stat.PopVariance(returns, nil)
	testenv.CheckGradient(t, gjrProblem(returns, v), gjrTruth, 1e-5)
	filter, err := GJR{}.Start(result.Values(), map[string]float64{"variance": v}, nil)
	if err != nil {
		t.Fatal(err)
	}
	var total float64
	for _, r := range returns {
		total += filter.Observe(r, nil).LogDensity
	}
	if math.Abs(total-result.LogLik) > 1e-8 {
		t.Errorf("the filter gives %v, and the likelihood %v", total, result.LogLik)
	}
	if _, err := (GJR{}).Evaluate(returns, []float64{0, 0.02, 0.05, -0.1, 0.9, 7}); err == nil {
		t.Error("a fall that lowers the variance was accepted")
	}
}

func TestGJRIsFreeOfScale(t *testing.T) {
	returns, result := gjrSample(t, gjrTruth, 1500)
	for _, factor := range []float64{0.02, 10} {
		scaled, err := GJR{}.Fit(floats.ScaleTo(make([]float64, len(returns)), factor, returns), mle.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if gap := scaled.LogLik + 1500*math.Log(factor) - result.LogLik; math.Abs(gap) > 1e-4 {
			t.Errorf("times %g, the maximum moves by %g beyond the Jacobian", factor, gap)
		}
	}
}
