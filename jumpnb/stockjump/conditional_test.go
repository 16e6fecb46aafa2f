package stockjump

import (
	"math"
	"slices"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
)

func TestDerivativesOfTheConditionalLikelihoods(t *testing.T) {
	s := simulated(300)
	s.Returns[0], s.Returns[100], s.Returns[200], s.Market[200] = math.NaN(), math.NaN(), -25, -20
	s.Likelihood = Conditional
	for _, phi := range [][]float64{nil, {0.6}} {
		s.EstimateCorrelation = phi != nil
		testenv.CheckGradient(t, must(s.problemGiven(trueMarket)), slices.Concat(trueStock, phi), 1e-5)
		testenv.CheckGradient(t, must(s.jointProblem()), slices.Concat(truth, phi), 1e-5)
	}
}
