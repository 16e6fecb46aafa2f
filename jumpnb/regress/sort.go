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
// ties go by the assets' order. A Sorter has weights, and takes a period at a time.
func Sort(signals, returns [][]float64, groups int) (Portfolios, error) {
	sorter, err := NewSorter(groups, TiesByOrder)
	if err != nil {
		return Portfolios{}, err
	}
	if len(signals) < groups {
		return Portfolios{}, fmt.Errorf("%w: %d assets for %d groups", ErrTooFew, len(signals), groups)
	}
	periods := len(signals[0])
	ragged := func(row []float64) bool { return len(row) != periods }
	if len(returns) != len(signals) || slices.ContainsFunc(signals, ragged) || slices.ContainsFunc(returns, ragged) {
		return Portfolios{}, fmt.Errorf("each asset needs a signal and a return for each of the %d periods", periods)
	}
	signal, earned := make([]float64, len(signals)), make([]float64, len(signals))
	for t := range periods {
		for i := range signals {
			if signal[i], earned[i] = signals[i][t], returns[i][t]; math.IsNaN(earned[i]) {
				signal[i] = math.NaN()
			}
		}
		sorter.Add(t, signal, earned, nil)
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
