package xiaozhou

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// asLog and asSimple turn a log return in percent into the return that a portfolio averages, in percent.
func asLog(r float64) float64 {
	if math.IsInf(r, -1) {
		return math.NaN()
	}
	return r
}

func asSimple(r float64) float64 { return 100 * math.Expm1(r/100) }

// sort ranks the spilled stocks each day, and returns the portfolios of each signal.
func (s *spill) sort(groups int, earned func(logReturn float64) float64) ([]regress.Portfolios, error) {
	sorters, ranked := make([]*regress.Sorter, len(signals)), make([][]float64, len(signals))
	for i := range sorters {
		var err error
		if sorters[i], err = regress.NewSorter(groups, regress.TiesByOrder); err != nil {
			return nil, err
		}
	}
	returns := make([][]float64, blockDays)
	err := s.eachBlock(func(days [][]stockDay) {
		for t, stocks := range days {
			returns[t] = returns[t][:0]
			for _, d := range stocks {
				returns[t] = append(returns[t], earned(d.logReturn))
			}
		}
		parallel.For(len(signals), func(i int) {
			for t, stocks := range days {
				ranked[i] = ranked[i][:0]
				for k := range stocks {
					ranked[i] = append(ranked[i], stocks[k].signal(i))
				}
				if len(stocks) > 0 {
					sorters[i].Add(stocks[0].day, ranked[i], returns[t], nil)
				}
			}
		})
	})
	return lists.Map(sorters, (*regress.Sorter).Portfolios), err
}

// sort makes the paper's sorts, on log returns.
func (r *roster) sort(groups int, of filter) ([]regress.Portfolios, error) {
	store := newSpill(r.market.Len())
	defer store.close()
	if err := eachStock(r, "Filtering stocks", of, store.add); err != nil {
		return nil, err
	}
	return store.sort(groups, asLog)
}

// outcome is a column of Table 7. Returns are a year, in decimals.
type outcome struct {
	Means     []float64
	Spread, T float64
	// Days counts the days of the sort, of which the market's day First is the first.
	Days, First int
}

// yearly turns percent a day into decimals a year.
func (r *roster) yearly(daily float64) float64 { return daily * r.market.DaysPerYear() / 100 }

func (r *roster) outcome(p regress.Portfolios) (outcome, error) {
	spread, t, err := p.Spread()
	if errors.Is(err, regress.ErrTooFew) {
		reason := fmt.Sprintf("never has %d stocks on one day; add stocks, or ask for fewer portfolios with WithGroups", len(p.Returns))
		return outcome{}, &sample.MissingError{Role: "stocks", Reason: reason}
	} else if err != nil {
		return outcome{}, err
	}
	means := lists.Map(p.Returns, func(returns []float64) float64 { return r.yearly(stat.Mean(returns, nil)) })
	return outcome{means, r.yearly(spread), t, len(p.Periods), p.Periods[0]}, nil
}

func (r *roster) outcomes(sorts []regress.Portfolios, err error) (all []outcome, _ error) {
	for i := 0; err == nil && i < len(sorts); i++ {
		var o outcome
		o, err = r.outcome(sorts[i])
		all = append(all, o)
	}
	return all, err
}

// sortsInSample gives the columns of Table 7.
func (p *panel) sortsInSample() ([]outcome, error) {
	s := p.study
	return cache.Get(s.key("sorts", p.digest, s.groups, p.market.DaysPerYear()), func() ([]outcome, error) {
		return p.outcomes(p.sort(s.groups, p.inSample))
	})
}

// oneSided is the chance that a standard normal exceeds t.
func oneSided(t float64) float64 { return math.Erfc(t/math.Sqrt2) / 2 }

func signalColumns(corner string) []string {
	return append([]string{corner}, lists.Map(signals, func(s Signal) string { return string(s) })...)
}

// addRow adds one number of each signal's result.
func addRow[T any](t *exhibit.Table, label string, results []T, number func(T) float64) {
	t.Add(label, exhibit.Numbers(3, lists.Map(results, number)...)...)
}

func (r *roster) addOutcomes(t *exhibit.Table, all []outcome) {
	t.Columns = signalColumns("Portfolio")
	for g := range all[0].Means {
		addRow(t, fmt.Sprint(g+1), all, func(o outcome) float64 { return o.Means[g] })
	}
	addRow(t, "High less low", all, func(o outcome) float64 { return o.Spread })
	addRow(t, "t", all, func(o outcome) float64 { return o.T })
	addRow(t, "p, one-sided", all, func(o outcome) float64 { return oneSided(o.T) })
	t.Detail("", "The portfolios are equally weighted, on the %d days from %s that have a stock for each. Newey-West errors on %d lags.",
		all[0].Days, r.market.Dates[all[0].First], regress.DefaultLags(all[0].Days))
}

const (
	inSampleBrief = "in sample, so the t-statistics are not valid"
	inSampleText  = "Each stock's Λ is estimated from its own mean return, and the sort is judged on those same returns, so noise alone gives large t-statistics. " +
		"Read the sorts out of sample and the placebo p-values instead."
)

// Table7 sorts the stocks each day on their total premium, on its four parts, and on their OLS beta.
// As in the paper, the parameters have seen the returns that judge them: see OutOfSample and Placebo.
func (s *Study) Table7() *exhibit.Table {
	return s.table("Table 7. Portfolios sorted on the risk premia", func(t *exhibit.Table, p *panel) error {
		all, err := p.sortsInSample()
		if err != nil {
			return err
		}
		t.Note("Mean log returns a year, in decimals, of stocks sorted each evening on a premium: systematic (S) or idiosyncratic (I), diffusive (D) or jump (J).")
		mark := t.Doubt("", inSampleBrief, inSampleText)
		p.addOutcomes(t, all)
		for _, row := range t.Rows[len(t.Rows)-2:] {
			for j, cell := range row.Cells {
				row.Cells[j] = cell.Marked(mark)
			}
		}
		p.doubtLosses(&t.Caption)
		return nil
	})
}

func (p *panel) doubtLosses(c *exhibit.Caption) {
	doubtAbout(c, p.members(), func(own *profile) (string, bool) { return own.Standing.Ticker, own.Standing.TotalLoss },
		"stocks' total losses not counted", "A total loss has no log return, so these count only up to the day before: %s.")
}
