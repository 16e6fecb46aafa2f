package xiaozhou

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// member is one stock, lined up with the market from its day number offset on.
type member struct {
	stockjump.Stock
	ticker string
	offset int
	// input holds the returns that count.
	input   sample.Input
	problem string

	result *mle.Result
	joint  []float64
}

type panel struct {
	market  sample.Input
	sources []sample.Source
	all     []*member
	// members are the stocks with no problem.
	members []*member
	twoStep bool
}

// spread returns BAA less AAA of the month before each day, or NaN where that is unknown.
func (s *Study) spread(days []series.Date) ([]float64, sample.Source, error) {
	values := make([]float64, len(days))
	baa, err := s.sample.Macro("BAA")
	var aaa sample.Input
	if err == nil {
		aaa, err = s.sample.Macro("AAA")
	}
	if _, absent := errors.AsType[*sample.MissingError](err); absent {
		return values, sample.Source{Label: "no default spread", Notes: []string{"Without macro/BAA and macro/AAA, β and p are constant."}}, nil
	}
	monthly := series.Align(baa.Monthly(), aaa.Monthly())
	for t, d := range days {
		low, _ := monthly[0].At(d.MonthStart(0) - 1)
		high, _ := monthly[1].At(d.MonthStart(0) - 1)
		values[t] = low - high
	}
	return values, sample.Source{Label: baa.Label + " less " + aaa.Label, Simulated: baa.Simulated}, err
}

// load lines the stocks up with the market, without fitting them.
func (s *Study) load() (*panel, error) {
	market, err := study.Dated(s.sample.IndexExcess())
	if err != nil {
		return nil, err
	}
	stocks, source, err := s.sample.Stocks()
	if err != nil {
		return nil, err
	}
	spread, spreadSource, err := s.spread(market.Dates)
	if err != nil {
		return nil, err
	}
	p := &panel{market: market, sources: []sample.Source{source, spreadSource}, twoStep: s.twoStep}
	for _, stock := range stocks {
		m := &member{ticker: stock.Ticker, problem: stock.Problem, input: sample.Input{Source: stock.Source}}
		returns, first, last, unpriced := make([]float64, market.Len()), market.Len(), 0, 0
		for t, d := range market.Dates {
			r, traded := stock.At(d)
			if traded && math.IsNaN(spread[t]) {
				r, unpriced = math.NaN(), unpriced+1
			} else if traded {
				m.input.Dates, m.input.Values = append(m.input.Dates, d), append(m.input.Values, r)
				first, last = min(first, t), t+1
			}
			returns[t] = r
		}
		if unpriced > 0 {
			m.input.Notes = append(slices.Clip(m.input.Notes), fmt.Sprintf("%d days without a default spread are left out.", unpriced))
		}
		if last == 0 && m.problem == "" {
			m.problem = "it shares no day with the index and the default spread"
		}
		if s.twoStep || last == 0 { // the market's paths then come from its whole sample
			first, last = 0, market.Len()
		}
		m.offset, m.Stock = first, stockjump.Stock{Market: market.Values[first:last], Returns: returns[first:last], Spread: spread[first:last], Correlation: s.correlation}
		p.all = append(p.all, m)
	}
	return p, p.sift()
}

// sift lists the stocks that have no problem.
func (p *panel) sift() error {
	if p.members = slices.DeleteFunc(slices.Clone(p.all), func(m *member) bool { return m.problem != "" }); len(p.members) > 0 {
		return nil
	}
	reason := "holds no stock that can be used"
	if len(p.all) > 0 {
		reason += fmt.Sprintf(" (%s: %s)", p.all[0].ticker, p.all[0].problem)
	}
	return &sample.MissingError{Role: "stocks", Reason: reason}
}

func (p *panel) find(ticker string) (*member, error) {
	ticker = strings.TrimPrefix(ticker, family)
	i := slices.IndexFunc(p.all, func(m *member) bool { return strings.EqualFold(m.ticker, ticker) })
	switch {
	case i < 0:
		return nil, fmt.Errorf("the sample has no stock %q: choose market, or one of %s", ticker, strings.Join(tickers(p.all[:min(len(p.all), 20)]), ", "))
	case p.all[i].problem != "":
		return nil, fmt.Errorf("%s cannot be used: %s", p.all[i].ticker, p.all[i].problem)
	}
	return p.all[i], nil
}

func tickers(members []*member) []string {
	return lists.Map(members, func(m *member) string { return m.ticker })
}

func (s *Study) member(ticker string) (*member, error) {
	p, err := s.load()
	if err != nil {
		return nil, err
	}
	return p.find(ticker)
}

// fitted fits every stock, on all cores. One that fails is set aside with its reason.
func (s *Study) fitted() (*panel, *fitted.Fit, error) {
	p, err := s.load()
	if err != nil {
		return nil, nil, err
	}
	market, err := s.market()
	if err != nil {
		return nil, nil, err
	}
	_, _ = study.Each("Fitting stocks", len(p.members), func(i int) (struct{}, error) {
		if err := s.estimate(p.members[i], market); err != nil {
			p.members[i].problem = err.Error()
		}
		return struct{}{}, nil
	})
	return p, market, p.sift()
}

// each hands over every stock's days in turn, so that only one stock's are in memory.
func (p *panel) each(visit func(m *member, days []stockjump.Day)) error {
	for _, m := range p.members {
		days, err := m.Decompose(m.joint)
		if err != nil {
			return err
		}
		visit(m, days)
	}
	return nil
}

// describe notes the data, and the stocks that were left out or did not converge.
func (p *panel) describe(c *exhibit.Caption) {
	sample.Describe(c, p.market, p.sources...)
	var failed, unsettled []*member
	for _, m := range p.all {
		if m.problem != "" {
			failed = append(failed, m)
		} else if m.result != nil && !m.result.Converged {
			unsettled = append(unsettled, m)
		}
	}
	if p.members[0].result != nil {
		c.Note("Each stock is fitted %s.", map[bool]string{false: "jointly with the market, on its own span", true: "in two steps, given the market's estimates"}[p.twoStep])
	}
	for i, members := range [][]*member{failed, unsettled} {
		if members != nil {
			c.Note("%s: %s; the table of fits says why.", []string{"Left out", "Not converged"}[i], exhibit.Literal(strings.Join(tickers(members), ", ")))
		}
	}
}
