package tailrisk

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
)

const (
	fewestDays  = 4
	halfSamples = 24
)

// LogLambdaError returns the standard error of a month's log λ. It adds two
// jackknife variances.
//
// The first repeats every step on 24 seeded random halves of the days; leaving
// out a single day would not do, since the estimators are medians. The second
// repeats φ with each rival forecast of the jump index. The rivals come from
// leaving out one block of the intraday sample each, and there are none if the
// index is fixed.
//
// The error is NaN if the month has under four days, or if more than a quarter
// of the halves give no estimate.
func LogLambdaError(days []Day, expected []Sides, rivals [][]Sides) float64 {
	return logLambdaError(days, expected, rivals, func(days []Day) ([]Day, error) { return days, nil })
}

// FittedLogLambdaError is LogLambdaError for the estimates from [CallFit.Apply]. Give it
// the days as quoted, since it repeats that step too.
func FittedLogLambdaError(days []Day, expected []Sides, rivals [][]Sides) float64 {
	return logLambdaError(days, expected, rivals, withFittedCalls)
}

func logLambdaError(days []Day, expected []Sides, rivals [][]Sides, prepare func([]Day) ([]Day, error)) float64 {
	estimate := func(days []Day, monthSD float64) (Jumps, []Day, error) {
		seen, err := prepare(days)
		if err != nil {
			return Jumps{}, nil, err
		}
		for i := 0; monthSD > 0 && i < len(seen); i++ {
			seen[i].monthSD = monthSD
		}
		j, err := Estimate(seen)
		return j, seen, err
	}
	whole, seen, err := estimate(days, 0)
	if err != nil || len(days) < fewestDays || len(expected) != len(days) {
		return math.NaN()
	}
	kept := (len(days) + 1) / 2
	half, halfExpected := make([]Day, kept), make([]Sides, kept)
	random := rand.New(rand.NewPCG(1, uint64(len(days))))
	var byDays []float64
	for range halfSamples {
		for i, day := range random.Perm(len(days))[:kept] {
			half[i], halfExpected[i] = days[day], expected[day]
		}
		if j, seenHalf, err := estimate(half, seen[0].monthSD); err == nil {
			j.KUp, j.KDown = whole.KUp, whole.KDown // the thresholds define λ; they are not estimates
			byDays = append(byDays, logLambda(seenHalf, j, halfExpected))
		}
	}
	if 4*len(byDays) < 3*halfSamples {
		return math.NaN()
	}
	variance := float64(kept) / float64(len(days)-kept) * stat.Variance(byDays, nil)
	if len(rivals) > 0 {
		var byForecast []float64
		for _, rival := range rivals {
			byForecast = append(byForecast, logLambda(seen, whole, rival))
		}
		variance += float64(len(rivals)-1) * stat.PopVariance(byForecast, nil)
	}
	return math.Sqrt(variance)
}

func logLambda(days []Day, j Jumps, expected []Sides) float64 {
	var err error
	if j.Phi, err = IntensityPremium(days, j.Shapes, expected); err != nil {
		return math.NaN()
	}
	return math.Log(j.Lambda())
}
