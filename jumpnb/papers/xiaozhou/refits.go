package xiaozhou

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// shortestHistory is the number of earlier returns that the market or a stock needs to be fitted out of sample.
const shortestHistory = 500

// quickSearch suits estimates that only rank stocks. It stops once a step
// promises under 0.01 in log-likelihood, and does not crawl along a flat ridge.
var quickSearch = mle.Options{SkipErrors: true, Tolerance: 0.01, MaxIterations: 60}

// refit holds parameters for the market's days from First up to End, estimated on the days before First.
type refit struct {
	First, End int
	Values     []float64
	// CutShort says that the search used up its iterations.
	CutShort bool
}

func (year refit) at(held []float64, result *mle.Result) refit {
	return refit{year.First, year.End, slices.Concat(held, result.Values()), result.Iterations >= quickSearch.MaxIterations}
}

// chain makes the starts of yearly fits. Each continues from the last, and
// searches afresh too whenever the history has doubled, lest it stick.
// No start is a published estimate, since those have seen later days.
type chain struct {
	last     []float64
	searched int
}

func (c *chain) starts(history int, fresh func() [][]float64) (starts [][]float64) {
	if c.last != nil {
		starts = append(starts, c.last)
	}
	if c.last == nil || history >= 2*c.searched {
		starts, c.searched = append(starts, fresh()...), history
	}
	return starts
}

// fit makes a year's fit. If last year's values cannot describe the new days, it searches afresh.
func (c *chain) fit(history int, fresh func() [][]float64, search func(starts ...[]float64) (*mle.Result, error)) (*mle.Result, error) {
	result, err := search(c.starts(history, fresh)...)
	if err != nil && c.searched != history {
		c.last = nil
		result, err = search(c.starts(history, fresh)...)
	}
	if err == nil {
		c.last = result.Values()
	}
	return result, err
}

// walk moves through a sample a year at a time, with the market fitted on the days before each.
type walk struct {
	*roster
	study *Study
	years []refit
}

func (s *Study) walk() (*walk, error) {
	if err := s.checkOptions(); err != nil {
		return nil, err
	}
	r, err := s.roster()
	if err != nil {
		return nil, err
	}
	w := &walk{roster: r, study: s.WithTwoStep()}
	key := cache.Key("xiaozhou", "market years", version, mle.Version, stockjump.Market{}.Version(), s.marketOptions().Key(), r.marketDigest)
	w.years, err = cache.Get(key, func() ([]refit, error) { return w.fitMarket(), nil })
	return w, err
}

// calendar returns the calendar years that have enough days before them.
func (r *roster) calendar() (years []refit) {
	days := r.market.Dates
	for t := shortestHistory; t < len(days); t++ {
		if days[t].Year() != days[t-1].Year() {
			years = append(years, refit{First: t})
		}
		if years != nil {
			years[len(years)-1].End = t + 1
		}
	}
	return years
}

// fitMarket leaves out a year whose history cannot be fitted.
func (w *walk) fitMarket() (years []refit) {
	var c chain
	opts := w.study.marketOptions().Search(quickSearch)
	for _, year := range w.calendar() {
		past := w.market.Values[:year.First]
		fresh := func() [][]float64 { return stockjump.Market{}.Starts(past) }
		result, err := c.fit(len(past), fresh, func(starts ...[]float64) (*mle.Result, error) { return stockjump.Market{}.Fit(past, opts, starts...) })
		if err == nil {
			years = append(years, year.at(nil, result))
		}
	}
	return years
}

// history is a stock's yearly fits, each of all the parameters, and the number that failed, with the first one's reason.
type history struct {
	Years  []refit
	Failed int
	Reason string
}

func (s *Study) historyKey(m *member) string { return s.WithTwoStep().key("history", m.identity) }

// history fits a stock for each year in which it trades, and caches the fits at once.
func (w *walk) history(m *member) (history, error) {
	if m.problem != "" {
		return history{}, nil
	}
	return cache.Disk(w.study.historyKey(m), func() (h history, _ error) {
		stock, _ := w.study.model(m)
		opts := w.study.search(stock.Params(), quickSearch)
		var c chain
		for _, year := range w.years {
			known, _ := slices.BinarySearch(m.input.Dates, w.market.Dates[year.First])
			if known < shortestHistory || known == m.input.Len() || m.input.Dates[known] > w.market.Dates[year.End-1] {
				continue
			}
			past := stock.Before(year.First)
			result, err := c.fit(known, past.Starts, func(starts ...[]float64) (*mle.Result, error) { return past.FitGiven(year.Values, opts, starts...) })
			if err != nil {
				h.Failed, h.Reason = h.Failed+1, cmp.Or(h.Reason, fmt.Sprintf("before %s, %v", w.market.Dates[year.First], err))
				continue
			}
			h.Years = append(h.Years, year.at(year.Values, result))
		}
		return h, nil
	})
}

// filter gives a stock's days, each at the parameters of its year.
func (w *walk) filter(m *member) (all []stockDay, h history, err error) {
	if h, err = w.history(m); err != nil {
		return nil, h, err
	}
	stock, _ := w.study.model(m)
	for _, year := range h.Years {
		days, err := stock.Before(year.End).DecomposeFrom(year.Values, year.First)
		if err != nil {
			return nil, h, err
		}
		beta, _ := leastSquares(stock.Before(year.First))
		all = append(all, stockDays(stock, 0, days, beta)...)
	}
	return all, h, nil
}
