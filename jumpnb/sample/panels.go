package sample

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample/internal/simulated"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Stock is one stock's daily log returns in percent, less the risk-free rate
// if the sample has one. A stock that cannot be used has a Problem instead.
type Stock struct {
	Ticker string
	// Input has a delisting return compounded into its day.
	Input
	Problem string
	// MarketValue is the stock's at each close, and empty if the file gives none.
	// It is not cut to the sample's dates, so that a weight can be lagged.
	MarketValue series.Series
	// TotalLoss is the day on which the stock lost everything, or nil. That day has no log return.
	TotalLoss *series.Date
}

// SimpleReturns returns what a holder earned each day, in percent, with -100 on the day of a total loss.
func (s Stock) SimpleReturns() series.Series {
	simple := s.Map(func(r float64) float64 { return 100 * math.Expm1(r/100) })
	if s.TotalLoss != nil {
		simple.Dates, simple.Values = append(slices.Clip(simple.Dates), *s.TotalLoss), append(simple.Values, -100)
	}
	return simple
}

// Panel is a sample's stocks, kept on disk and read one at a time. It is safe for concurrent use.
type Panel struct {
	Source
	// Tickers are sorted, so every process finds a stock at the same position.
	Tickers []string
	// Digest changes with the stocks, the index, the risk-free rate and the window.
	Digest string

	sample *Sample
	record func(i int) (record, error)
	index  series.Series
	rates  rates
}

// Panel returns the stocks, to be taken one at a time however many they are.
func (s *Sample) Panel() (*Panel, error) {
	index, _, err := s.daily("index")
	if err != nil {
		return nil, err
	}
	p := &Panel{sample: s, index: index.Returns, rates: s.rates()}
	if s.IsBundled() {
		p.simulate()
	} else if err := p.open(); err != nil {
		return nil, err
	}
	seen := make(map[string]bool, len(p.Tickers))
	for _, ticker := range p.Tickers {
		if seen[strings.ToUpper(ticker)] {
			return nil, fmt.Errorf("the stock %s is in the sample twice: keep one, or join its rows in one file", ticker)
		}
		seen[strings.ToUpper(ticker)] = true
	}
	p.YearLength = s.yearLength
	p.Digest = cache.Key(p.Digest, s.window.String(), fmt.Sprint(s.yearLength), digest(p.index, p.rates.market, p.rates.bills))
	return p, nil
}

func digest(all ...series.Series) string {
	var numbers [][]float64
	for _, s := range all {
		numbers = append(numbers, s.Values, lists.Map(s.Dates, func(d series.Date) float64 { return float64(d) }))
	}
	return cache.Floats(numbers...)
}

func (p *Panel) simulate() {
	members := simulated.Stocks()
	p.Source, p.Digest = Source{Label: "simulated stocks", Simulated: true}, simulated.Version
	p.Tickers = lists.Map(members, func(m read.Member) string { return m.Name })
	p.record = func(i int) (record, error) {
		m := members[i]
		m.Returns.Synthetic = true
		m.MarketValue = simulated.MarketValue(i, m.Returns)
		return recordOf(m), nil
	}
}

func (p *Panel) open() error {
	paths, err := p.sample.files("stocks")
	if err != nil {
		return err
	}
	o := p.sample.optionsFor("stocks")
	p.Source = Source{Label: filesLabel("stocks", paths)}
	if p.Digest, err = fileKey(o, paths...); err != nil {
		return err
	}
	key := cache.Key("stocks", p.Digest)
	files, _ := cache.Memory(key, func() (*stockFiles, error) { return &stockFiles{key: key, paths: paths, o: o}, nil })
	spool, err := files.open(nil)
	if err != nil {
		return err
	}
	p.Tickers, p.record = slices.Clone(spool.Tickers), files.stock
	if n := len(spool.Readings); n > 0 && n <= mostReadings {
		p.note("The stocks' column is %s.", strings.Join(spool.Readings, "; or "))
	}
	return nil
}

// Stock returns the stock of Tickers[i]. A return counts only if it spans the same
// day as the index's, so a gap in a stock's prices does not become one large return.
// An error is the disk's: what is wrong with a stock is its Problem.
func (p *Panel) Stock(i int) (Stock, error) {
	if i < 0 || i >= len(p.Tickers) {
		return Stock{}, fmt.Errorf("there is no stock number %d: choose from 0 to %d", i, len(p.Tickers)-1)
	}
	r, err := p.record(i)
	stock := Stock{Ticker: p.Tickers[i], Problem: r.Problem, MarketValue: r.marketValue.Named(p.Tickers[i])}
	if err != nil || r.Problem != "" {
		return stock, err
	}
	if r.TotalLoss != nil && p.sample.window.Contains(*r.TotalLoss) {
		stock.TotalLoss = r.TotalLoss
	}
	source := Source{Label: stock.Ticker, Simulated: p.Simulated, YearLength: p.YearLength}
	source.report(r.doubts(), p.sample.window)
	if stock.Input, err = p.sample.cut(r.onDaysOf(p.index.Dates).Named(stock.Ticker), source); !r.Excess {
		stock.Input, err = p.rates.excess(stock.Input, err)
	}
	if err != nil {
		stock.Problem = err.Error()
	}
	return stock, nil
}

// Stocks returns all of Panel's stocks at once, by ticker, and their source.
func (s *Sample) Stocks() ([]Stock, Source, error) {
	p, err := s.Panel()
	if err != nil {
		return nil, Source{}, err
	}
	stocks, err := parallel.Map(len(p.Tickers), p.Stock)
	return stocks, p.Source, err
}
