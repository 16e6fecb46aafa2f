package regress

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Portfolios are equally weighted groups of assets, sorted afresh each period.
type Portfolios struct {
	// Periods lists the periods with at least one asset for each group.
	Periods []int
	// Returns holds each group's return in those periods, from the lowest signal to the highest.
	Returns [][]float64
}

// Sort ranks the assets by signals[asset][period], which must be known before
// the period, and averages returns[asset][period] within each group. An asset
// with a NaN sits that period out. Groups differ in size by one at most, and
// ties go by the assets' order.
func Sort(signals, returns [][]float64, groups int) (Portfolios, error) {
	if groups < 2 {
		return Portfolios{}, fmt.Errorf("a sort needs two groups or more, not %d", groups)
	}
	if len(signals) < groups {
		return Portfolios{}, fmt.Errorf("%w: %d assets for %d groups", ErrTooFew, len(signals), groups)
	}
	periods := len(signals[0])
	if len(returns) != len(signals) || slices.ContainsFunc(slices.Concat(signals, returns), func(x []float64) bool { return len(x) != periods }) {
		return Portfolios{}, fmt.Errorf("each asset needs a signal and a return for each of the %d periods", periods)
	}
	p := Portfolios{Returns: make([][]float64, groups)}
	var present []int
	for t := range periods {
		present = present[:0]
		for i := range signals {
			if !math.IsNaN(signals[i][t] + returns[i][t]) {
				present = append(present, i)
			}
		}
		if len(present) < groups {
			continue
		}
		slices.SortFunc(present, func(a, b int) int { return cmp.Or(cmp.Compare(signals[a][t], signals[b][t]), a-b) })
		p.Periods = append(p.Periods, t)
		for g := range groups {
			// Rounding the cuts keeps the two ends of like size.
			cut := func(g int) int { return (2*g*len(present) + groups) / (2 * groups) }
			members, sum := present[cut(g):cut(g+1)], 0.0
			for _, i := range members {
				sum += returns[i][t]
			}
			p.Returns[g] = append(p.Returns[g], sum/float64(len(members)))
		}
	}
	return p, nil
}

// Spread returns the mean return of the highest group less the lowest, and its
// Newey-West t-statistic on DefaultLags.
func (p Portfolios) Spread() (mean, t float64, err error) {
	spread := make([]float64, len(p.Periods))
	for i := range spread {
		spread[i] = p.Returns[len(p.Returns)-1][i] - p.Returns[0][i]
	}
	fit, err := OLS(spread)
	if err != nil {
		return 0, 0, err
	}
	return fit.Coef[0], fit.NeweyWest(DefaultLags(len(spread))).T[0], nil
}
