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
		// narrow is the spike's greatest width, as a share of the typical move of the days around it.
		narrow = 0.1
		// around is the number of days that set the typical move.
		around = 250
		// fewest days on a spike can be chance.
		fewest = 5
	)
	spiked, still, days := 0, 0, min(len(returns), len(variances))
	for from := 0; from < days; from += around {
		width := narrow * meanSize(returns[max(0, min(from, days-around)):min(from+around, days)])
		for t := from; t < min(from+around, days); t++ {
			if math.Abs(returns[t]) <= width/2 {
				if still++; variances[t] <= width*width {
					spiked++
				}
			}
		}
	}
	switch {
	case spiked < fewest && !slices.ContainsFunc(variances, func(v float64) bool { return v == 0 }):
		return ""
	case spiked < still/20:
		return ""
	}
	return fmt.Sprintf("the variance collapses on zero returns (the price hardly moves on %.0f%% of the days)", 100*float64(still)/float64(days))
}

func meanSize(returns []float64) (mean float64) {
	for _, r := range returns {
		mean += math.Abs(r) / float64(len(returns))
	}
	return mean
}
