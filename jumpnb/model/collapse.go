package model

import (
	"fmt"
	"math"
	"slices"
)

// Collapse says whether a model has put a spike on the days when the price did
// not move, and is meant for mle.Problem.Reject. The likelihood of a mixture
// grows without limit that way, and the maximum describes nothing.
//
// variances holds the variance of each day's narrowest component, such as the
// diffusive one. A model that knows only its densities f can give 1/(2πf²).
// The reason is empty if there is no collapse.
func Collapse(returns, variances []float64) (reason string) {
	const (
		// narrow is a spike's greatest standard deviation, and needle that of one
		// which is never chance. Both are shares of the usual move of the days around.
		narrow, needle = 0.1, 0.001
		// Chance puts a spike on fewer days than these, in number and as a share.
		fewest, share = 5, 0.005
	)
	returns = returns[:min(len(returns), len(variances))]
	if len(returns) == 0 {
		return ""
	}
	if widest := narrow * max(slices.Max(returns), -slices.Min(returns)); slices.Min(variances) > widest*widest {
		return ""
	}
	spiked, still, needled := 0, 0, false
	for t, move := range usualMoves(returns) {
		if math.Abs(returns[t]) > narrow*move/2 {
			continue
		}
		still++
		if sd := math.Sqrt(variances[t]); sd <= narrow*move {
			spiked, needled = spiked+1, needled || sd <= needle*move
		}
	}
	days := float64(len(returns))
	if !needled && float64(spiked) < max(fewest, share*days) {
		return ""
	}
	return fmt.Sprintf("the variance collapses on zero returns (the price hardly moves on %.0f%% of the days)", 100*float64(still)/days)
}

// usualMoves gives each day the upper quartile of the sizes of the moves around
// it. It is the least of three spells, so that a calm one is judged by itself.
// A return that repeats the last, as a stale price's does, is no move.
func usualMoves(returns []float64) []float64 {
	const spell = 32
	var quartiles, sizes []float64
	var ends []int
	for t, r := range returns {
		if r != 0 && (t == 0 || r != returns[t-1]) {
			sizes = append(sizes, math.Abs(r))
		}
		if len(sizes) == spell || t == len(returns)-1 && len(sizes) > 0 && ends == nil {
			slices.Sort(sizes)
			quartiles, ends, sizes = append(quartiles, sizes[len(sizes)*3/4]), append(ends, t+1), sizes[:0]
		}
	}
	moves, from := make([]float64, len(returns)), 0
	for k, end := range ends {
		if k == len(ends)-1 {
			end = len(returns)
		}
		for move := slices.Min(quartiles[max(k-1, 0):min(k+2, len(ends))]); from < end; from++ {
			moves[from] = move
		}
	}
	return moves
}
