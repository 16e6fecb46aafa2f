package regress

import (
	"fmt"
	"math"
	"slices"
)

// Portfolios are groups of assets, sorted afresh each period.
type Portfolios struct {
	// Periods lists the periods with at least one asset for each group.
	Periods []int
	// Returns holds each group's return in those periods, from the lowest signal to the highest.
	Returns [][]float64
}

// Sort ranks the assets by signals[asset][period], which must be known before
// the period, and averages returns[asset][period] within each group. An asset
// with a NaN sits that period out. Groups differ in size by one at most, and
// ties go by the assets' order. A Sorter has weights, and takes the periods in blocks.
func Sort(signals, returns [][]float64, groups int) (Portfolios, error) {
	sorter, err := NewSorter(groups, TiesByOrder)
	if err != nil {
		return Portfolios{}, err
	}
	if len(signals) < groups {
		return Portfolios{}, fmt.Errorf("%w: %d assets for %d groups", ErrTooFew, len(signals), groups)
	}
	present := make([][]float64, len(signals))
	for i := range signals {
		present[i] = slices.Clone(signals[i])
		for t := 0; i < len(returns) && t < min(len(returns[i]), len(signals[i])); t++ {
			if math.IsNaN(returns[i][t]) {
				present[i][t] = math.NaN()
			}
		}
	}
	if err := sorter.addBlock(0, present, returns, nil); err != nil {
		return Portfolios{}, err
	}
	return sorter.Portfolios(), nil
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
