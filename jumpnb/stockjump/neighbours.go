package stockjump

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
)

// neighbours returns starts that change a part or two of a stock's values, toward
// the rival maxima that stocks most often have. None exchanges the two variance
// components, which would gain only by the first day's variance and mislabel both.
func neighbours(best []float64) [][]float64 {
	const withoutJump, withJump = -20, 10
	calmed := slow.withFeedback(best, withoutJump)
	return [][]float64{
		calmed, fast.withFeedback(best, withJump), fast.withFeedback(calmed, withJump),
		withLongMemory(best), withLongMemory(slow.withFeedback(best, withJump)),
	}
}

// component has the places of one variance component's parameters.
type component struct{ memory, good, feedback, bad int }

var (
	slow = component{varianceAt[variance.Beta1], varianceAt[variance.Good1], varianceAt[variance.Feedback1], varianceAt[variance.Bad1]}
	fast = component{varianceAt[variance.Beta2], varianceAt[variance.Good2], varianceAt[variance.Feedback2], varianceAt[variance.Bad2]}
)

// withFeedback has the component answer a fall only if it was no jump or, for a positive feedback, only if it was one.
func (c component) withFeedback(x []float64, feedback float64) []float64 {
	x, intensity := slices.Clone(x), usualIntensity(x)
	answer := 0.35 * (1 - x[c.memory])
	if feedback < 0 {
		x[c.feedback], answer = feedback, answer*min(math.Exp(-feedback*intensity/2), 4)
	} else {
		x[c.feedback], answer = feedback/(1+intensity), answer*math.Exp(-feedback)
	}
	x[c.bad] = math.Log(answer) - x[c.good]
	return x
}

// withLongMemory keeps the long-run intensity, and has the day's stray from it for years.
func withLongMemory(x []float64) []float64 {
	const memory = 0.999
	x = slices.Clone(x)
	x[atFloor], x[atMemory], x[atNewsRatio] = usualIntensity(x)*(1-memory), memory, 0.2
	return x
}

func usualIntensity(x []float64) float64 { return min(x[atFloor]/(1-x[atMemory]), 3) }
