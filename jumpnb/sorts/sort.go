package sorts

import (
	"cmp"
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Sort is a sample's stocks, grouped from the lowest signal to the highest.
// Stocks with equal signals share a group. Making one does no work.
type Sort struct {
	load    func() (*inputs, error)
	signal  Signal
	groups  int
	period  series.Period
	byValue bool
}

// New sorts into five equally weighted groups, at the end of each month.
func New(s *sample.Sample, signal Signal) *Sort {
	return &Sort{load: func() (*inputs, error) { return load(s) }, signal: signal, groups: 5, period: series.Months}
}

// WithGroups returns the sort into that many groups.
func (s *Sort) WithGroups(groups int) *Sort {
	changed := *s
	changed.groups = groups
	return &changed
}

// ByValue returns the sort that weights each stock by its market value at the close before the period.
func (s *Sort) ByValue() *Sort {
	changed := *s
	changed.byValue = true
	return &changed
}

// Every returns the sort that rebalances each day, week, month, quarter or year, and holds its stocks in between.
func (s *Sort) Every(p series.Period) *Sort {
	changed := *s
	changed.period = p
	return &changed
}

// sorted is a sort's outcome.
type sorted struct {
	*inputs
	census
	// portfolios ends with the highest less the lowest.
	portfolios []series.Series
	tally      regress.Tally
}

func (s *Sort) run() (*sorted, error) {
	sorter, err := regress.NewSorter(s.groups, regress.TiesTogether)
	if err != nil {
		return nil, err
	}
	in, err := s.load()
	if err != nil {
		return nil, err
	}
	holdings, err := in.holdings(s.period)
	if err != nil {
		return nil, err
	}
	c, err := in.eachSection(holdings, []Signal{s.signal}, func(period int, x section) {
		if !s.byValue {
			x.marketValues = nil
		}
		sorter.Add(period, x.signals[0], x.returns, x.marketValues)
	})
	if err = cmp.Or(err, c.lacksValues(s.byValue || s.signal.needsMarketValue)); err != nil {
		return nil, err
	}
	out, p := &sorted{inputs: in, census: c, tally: sorter.Tally()}, sorter.Portfolios()
	if len(p.Periods) < fewestPeriods {
		need := fmt.Sprintf("a stock for each of %d groups", s.groups)
		if out.tally.Tied > 0 {
			need += ", where equal signals share a group"
		}
		return nil, fmt.Errorf("%w; add stocks or dates, or ask for fewer groups with WithGroups", tooFewPeriods(len(p.Periods), s.period, need))
	}
	dated := series.Series{Synthetic: in.source.Simulated || c.simulated}
	for _, period := range p.Periods {
		dated.Dates = append(dated.Dates, holdings[period].To)
	}
	for g, returns := range p.Returns {
		dated.Name, dated.Values = fmt.Sprint(g+1), returns
		out.portfolios = append(out.portfolios, dated)
	}
	spread := series.Combine("High less low", dated, out.portfolios[0], func(high, low float64) float64 { return high - low })
	out.portfolios = append(out.portfolios, spread)
	return out, nil
}

// Portfolios returns each group's simple returns in percent, less the risk-free
// rate, and last the highest group's less the lowest's. Each is dated by its period's last day.
func (s *Sort) Portfolios() ([]series.Series, error) {
	out, err := s.run()
	if err != nil {
		return nil, err
	}
	return out.portfolios, nil
}

// Alphas regresses each of the Portfolios on the sample's factors, or on its
// index if it has none. The constant is the alpha, in percent a period.
func (s *Sort) Alphas() ([]*regress.Regression, error) {
	out, err := s.run()
	if err != nil {
		return nil, err
	}
	b, err := out.benchmarks(s.period)
	if err != nil {
		return nil, err
	}
	return out.regressOn(b.factors)
}

func (out *sorted) regressOn(factors []series.Series) ([]*regress.Regression, error) {
	var x []series.Dated
	for _, f := range factors {
		x = append(x, f)
	}
	all := make([]*regress.Regression, len(out.portfolios))
	for g, portfolio := range out.portfolios {
		var err error
		if all[g], err = regress.On(portfolio, x...); err != nil {
			return nil, err
		}
	}
	return all, nil
}
