package mle

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Test is a chi-squared test.
type Test struct {
	Statistic float64
	DF        int
	// LogP is the natural logarithm of the p-value, which itself may underflow.
	LogP float64
}

// P returns the p-value.
func (t Test) P() float64 { return math.Exp(t.LogP) }

// LikelihoodRatio tests a restricted model against the one that nests it, from
// their log-likelihoods. The chi-squared law is only nominal if a restriction
// puts a parameter on a bound or leaves one unidentified.
func LikelihoodRatio(unrestricted, restricted float64, df int) Test {
	return ChiSquared(max(2*(unrestricted-restricted), 0), df)
}

// ChiSquared refers a statistic to the chi-squared law with df degrees of freedom.
func ChiSquared(statistic float64, df int) Test {
	t := Test{statistic, df, math.NaN()}
	a, x := float64(df)/2, statistic/2
	switch {
	case df < 1 || !(x >= 0):
	case math.IsInf(x, 1):
		t.LogP = math.Inf(-1)
	case x < 500+2*a:
		t.LogP = math.Log(mathext.GammaIncRegComp(a, x))
	default:
		// Γ(a, x) = x^(a-1) e^-x (1 + (a-1)/x + (a-1)(a-2)/x² + ...)
		sum := 1.0
		for k, term := 1.0, 1.0; math.Abs(term) > 1e-17; k++ {
			term *= (a - k) / x
			sum += term
		}
		logGamma, _ := math.Lgamma(a)
		t.LogP = (a-1)*math.Log(x) - x - logGamma + math.Log(sum)
	}
	return t
}
