package xiaozhou

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// roster is the study's data: the market and the spread in memory, and the stocks on call.
type roster struct {
	market  sample.Input
	spread  []float64
	stocks  *sample.Panel
	sources []sample.Source
	// marketDigest covers the market and the spread, and digest the stocks too.
	marketDigest, digest string
	// Without a default spread in the sample, spread is all zeros.
	hasSpread bool
	// listed says that the stocks are few enough for a row each.
	listed bool
}

func (s *Study) roster() (*roster, error) {
	market, err := study.Dated(s.sample.IndexExcess())
	if err != nil {
		return nil, err
	}
	stocks, err := s.sample.Panel()
	if err != nil {
		return nil, err
	}
	spread, source, err := s.spread(market.Dates)
	if err != nil {
		return nil, err
	}
	r := &roster{market: market, spread: spread, stocks: stocks, sources: []sample.Source{stocks.Source, source}}
	r.hasSpread, r.listed = source.Label != noSpread, r.len() <= s.mostListed
	r.marketDigest = cache.Floats(market.Values, spread, lists.Map(market.Dates, func(d series.Date) float64 { return float64(d) }))
	r.digest = cache.Key(r.marketDigest, stocks.Digest, fmt.Sprint(r.listed))
	return r, nil
}

func (r *roster) len() int { return len(r.stocks.Tickers) }

const noSpread = "no default spread"

// spread returns BAA less AAA of the month before each day, or NaN where that is unknown.
func (s *Study) spread(days []series.Date) ([]float64, sample.Source, error) {
	values := make([]float64, len(days))
	baa, err := s.sample.Macro("BAA")
	var aaa sample.Input
	if err == nil {
		aaa, err = s.sample.Macro("AAA")
	}
	if _, absent := errors.AsType[*sample.MissingError](err); absent {
		return values, sample.Source{Label: noSpread, Notes: []string{"Without macro/BAA and macro/AAA, β and p are constant."}}, nil
	}
	monthly := series.Align(baa.Monthly(), aaa.Monthly())
	for t, d := range days {
		monthBefore := d.MonthStart(0) - 1
		low, _ := monthly[0].At(monthBefore)
		high, _ := monthly[1].At(monthBefore)
		values[t] = low - high
	}
	return values, sample.Source{Label: baa.Label + " less " + aaa.Label, Simulated: baa.Simulated || aaa.Simulated}, err
}

// member is one stock, lined up with the market.
type member struct {
	*roster
	ticker, problem string
	// input holds the returns that count. returns has them on the market's days, from first up to end, and NaN elsewhere.
	input      sample.Input
	returns    []float64
	first, end int
	// lossDay is the market's day on which the stock lost everything, if that is not 0.
	lossDay int
	// identity covers all that the stock's fits depend on, and no other stock.
	identity string
}

func (r *roster) member(i int) (*member, error) {
	stock, err := r.stocks.Stock(i)
	if err != nil {
		return nil, err
	}
	m := &member{roster: r, ticker: stock.Ticker, problem: stock.Problem, input: sample.Input{Source: stock.Source}}
	m.input.Name, m.input.Synthetic = stock.Name, stock.Synthetic
	if unpriced := m.lineUp(stock.Series); unpriced > 0 {
		m.input.Notes = append(slices.Clip(m.input.Notes), fmt.Sprintf("%d days without a default spread are left out.", unpriced))
	}
	if m.input.Len() == 0 && m.problem == "" {
		m.problem = "it shares no day with the index and the default spread"
	}
	if stock.TotalLoss != nil {
		m.lossDay, _ = slices.BinarySearch(r.market.Dates, *stock.TotalLoss)
	}
	m.identity = cache.Key(r.marketDigest, m.ticker, fmt.Sprint(m.first), cache.Floats(m.returns[m.first:m.end]))
	return m, nil
}

// lineUp takes the returns of the market's days, and counts those that lack a spread.
func (m *member) lineUp(stock series.Series) (unpriced int) {
	days := m.market.Dates
	m.returns = slices.Repeat([]float64{math.NaN()}, len(days))
	m.input.Dates, m.input.Values = make([]series.Date, 0, stock.Len()), make([]float64, 0, stock.Len())
	t := 0
	for i, date := range stock.Dates {
		for t < len(days) && days[t] < date {
			t++
		}
		switch {
		case t == len(days) || days[t] != date:
		case math.IsNaN(m.spread[t]):
			unpriced++
		default:
			if m.input.Len() == 0 {
				m.first = t
			}
			m.returns[t], m.end = stock.Values[i], t+1
			m.input.Dates, m.input.Values = append(m.input.Dates, date), append(m.input.Values, stock.Values[i])
		}
	}
	return unpriced
}

// form is the model of a stock without its data.
func (s *Study) form() stockjump.Stock {
	estimated := s.likelihood == stockjump.Conditional && !s.correlated
	return stockjump.Stock{Correlation: s.correlation, Likelihood: s.likelihood, EstimateCorrelation: estimated}
}

// model gives the stock to the estimator, from the market's day offset on. A
// joint fit sees the market on the stock's own span, and a two-step fit all of it.
func (s *Study) model(m *member) (stock stockjump.Stock, offset int) {
	first, end := m.first, m.end
	if s.twoStep {
		first, end = 0, len(m.returns)
	}
	stock = s.form()
	stock.Market, stock.Returns, stock.Spread = m.market.Values[first:end], m.returns[first:end], m.spread[first:end]
	return stock, first
}

func (r *roster) find(ticker string) (*member, error) {
	ticker = strings.TrimPrefix(ticker, family)
	i := slices.IndexFunc(r.stocks.Tickers, func(own string) bool { return strings.EqualFold(own, ticker) })
	if i < 0 {
		return nil, fmt.Errorf("the sample has no stock %q: choose market, or one of %s", ticker, some(r.stocks.Tickers))
	}
	m, err := r.member(i)
	if err == nil && m.problem != "" {
		return nil, fmt.Errorf("%s cannot be used: %s", m.ticker, m.problem)
	}
	return m, err
}

// some lists the first twenty tickers, and counts the rest.
func some(tickers []string) string {
	const most = 20
	if len(tickers) <= most {
		return strings.Join(tickers, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(tickers[:most], ", "), len(tickers)-most)
}

// inOrder runs work(0) to work(n-1), many at once, and hands their results to
// use in that order, so that no sum depends on timing. Only a few wait in memory.
func inOrder[T any](label string, n int, work func(i int) (T, error), use func(T) error) (err error) {
	type outcome struct {
		value T
		err   error
	}
	progress := exhibit.NewProgress(label, n)
	defer progress.Close()
	// The others go on this far past a slow stock, so that the vector lanes stay full.
	const lead = 64
	running, waiting := make(chan struct{}, stockjump.InFlight()), make(chan chan outcome, 2*stockjump.InFlight()+lead)
	var failed atomic.Bool
	go func() {
		defer close(waiting)
		for i := 0; i < n && !failed.Load(); i++ {
			result := make(chan outcome, 1)
			waiting <- result
			running <- struct{}{}
			go func() {
				value, err := work(i)
				<-running
				result <- outcome{value, err}
			}()
		}
	}()
	for result := range waiting {
		if o := <-result; err == nil {
			if err = o.err; err == nil {
				err = use(o.value)
			}
			failed.Store(err != nil)
			progress.Step()
		}
	}
	return err
}

// eachStock is inOrder over the stocks, each read when its turn comes.
func eachStock[T any](r *roster, label string, work func(i int, m *member) (T, error), use func(T) error) error {
	return inOrder(label, r.len(), func(i int) (none T, err error) {
		m, err := r.member(i)
		if err != nil {
			return none, err
		}
		return work(i, m)
	}, use)
}
