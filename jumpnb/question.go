package jumpnb

import (
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/sorts"
)

// The periods for a series' Compound, Last and Mean, and for a sort's Every.
const (
	Days     = series.Days
	Weeks    = series.Weeks
	Months   = series.Months
	Quarters = series.Quarters
	Years    = series.Years
)

// Regress fits y on a constant and the series x, lined up by date, with Newey-West errors.
func Regress(y series.Dated, x ...series.Dated) (*regress.Regression, error) {
	return regress.On(y, x...)
}

// Predict fits the sum of y over the next horizon periods on x. Its table has
// p-values that allow for the overlap, and says if a few periods drive a slope.
func Predict(y series.Dated, horizon int, x ...series.Dated) (*regress.Regression, error) {
	return regress.Predict(y, horizon, x...)
}

// Signal is a characteristic of each stock over time. Package sorts has more ways to make one.
type Signal = sorts.Signal

// PastReturn is a stock's return over the last days, leaving out the latest skip of them.
func PastReturn(days, skip int) Signal { return sorts.PastReturn(days, skip) }

// Volatility is the standard deviation of a stock's returns over the last days.
func Volatility(days int) Signal { return sorts.Volatility(days) }

// Size is the logarithm of a stock's market value.
func Size() Signal { return sorts.Size() }

// Sort groups the sample's stocks by a signal: in five equally weighted portfolios each month, unless told otherwise.
func Sort(s *Sample, signal Signal) *sorts.Sort { return sorts.New(s, signal) }

// FamaMacBeth regresses each month's returns, across the sample's stocks, on the signals.
func FamaMacBeth(s *Sample, signals ...Signal) *sorts.FamaMacBeth {
	return sorts.NewFamaMacBeth(s, signals...)
}

// Summary counts the verdicts of a study's Compare, in a row for each of the paper's tables.
func Summary(scorecard *exhibit.Table) *exhibit.Table { return papers.Summary(scorecard) }
