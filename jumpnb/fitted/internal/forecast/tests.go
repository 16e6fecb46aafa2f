package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func undefined(df int) mle.Test { return mle.Test{Statistic: math.NaN(), DF: df, LogP: math.NaN()} }

// bernoulli is the log-likelihood of the counts at probability p.
func bernoulli(hits, misses, p float64) (total float64) {
	if hits > 0 {
		total += hits * math.Log(p)
	}
	if misses > 0 {
		total += misses * math.Log1p(-p)
	}
	return total
}

func bestBernoulli(hits, misses float64) float64 { return bernoulli(hits, misses, hits/(hits+misses)) }

// Coverage tests a Value at Risk by its breaches: Kupiec's test that they come
// at the given rate, Christoffersen's that one does not foretell the next, and
// their sum, his test of conditional coverage.
func Coverage(breached []bool, level float64) (breaches int, kupiec, independence, conditional mle.Test) {
	if len(breached) < 2 {
		return 0, undefined(1), undefined(1), undefined(2)
	}
	var moves [2][2]float64 // from yesterday's state to today's
	yesterday := 0
	for t, b := range breached {
		today := 0
		if b {
			today, breaches = 1, breaches+1
		}
		if t > 0 {
			moves[yesterday][today]++
		}
		yesterday = today
	}
	hits, misses := float64(breaches), float64(len(breached)-breaches)
	kupiec = mle.ChiSquared(max(0, 2*(bestBernoulli(hits, misses)-bernoulli(hits, misses, level))), 1)
	markov := bestBernoulli(moves[0][1], moves[0][0]) + bestBernoulli(moves[1][1], moves[1][0])
	independence = mle.ChiSquared(max(0, 2*(markov-bestBernoulli(moves[0][1]+moves[1][1], moves[0][0]+moves[1][0]))), 1)
	return breaches, kupiec, independence, mle.ChiSquared(kupiec.Statistic+independence.Statistic, 2)
}

// LjungBox tests the first lags autocorrelations ρ by n(n+2) Σ ρ²/(n-k). The
// robust form, Σ (Σ xₜxₜ₋ₖ)² / Σ xₜ²xₜ₋ₖ², keeps its size when the variance of x moves.
func LjungBox(values []float64, lags int) (plain, robust mle.Test) {
	n := float64(len(values))
	mean, variance := stat.PopMeanVariance(values, nil)
	if !(variance > 0) || lags >= len(values) {
		return undefined(lags), undefined(lags)
	}
	var q, qRobust float64
	centred := slices.Clone(values)
	floats.AddConst(-mean, centred)
	for k := 1; k <= lags; k++ {
		products := slices.Clone(centred[k:])
		floats.Mul(products, centred[:len(products)])
		sum, squares := floats.Sum(products), floats.Dot(products, products)
		rho := sum / (n * variance)
		q, qRobust = q+rho*rho/(n-float64(k)), qRobust+sum*sum/squares
	}
	return mle.ChiSquared(n*(n+2)*q, lags), mle.ChiSquared(qRobust, lags)
}

// Uniformity returns the Kolmogorov-Smirnov distance from the uniform law, and
// the logarithm of its asymptotic p-value, with Stephens's small-sample factor.
func Uniformity(u []float64) (distance, logP float64) {
	n := float64(len(u))
	for i, v := range slices.Sorted(slices.Values(u)) {
		distance = max(distance, v-float64(i)/n, float64(i+1)/n-v)
	}
	x := distance * (math.Sqrt(n) + 0.12 + 0.11/math.Sqrt(n))
	if x < 0.2 {
		return distance, 0
	}
	var series float64 // p = 2 exp(-2x²) Σ (-1)^(k-1) exp(-2(k²-1)x²)
	for k, sign := 1.0, 1.0; k <= 50; k, sign = k+1, -sign {
		series += sign * math.Exp(-2*(k*k-1)*x*x)
	}
	return distance, min(0, math.Log(2*series)-2*x*x)
}
