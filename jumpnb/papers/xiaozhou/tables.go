package xiaozhou

import (
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

var acrossLabels = []string{"Mean", "Std", "Min", "5%", "Median", "95%", "Max"}

// across summarises one number of many stocks, in the order of acrossLabels.
func across(values []float64) []float64 {
	s := study.Summarize(values)
	return []float64{s.Mean, s.SD, s.Min, s.Quantile(0.05), s.Median, s.Quantile(0.95), s.Max}
}

func column(rows [][]float64, j int) []float64 {
	return lists.Map(rows, func(row []float64) float64 { return row[j] })
}

// addSummary stands in for a row per stock.
func addSummary(t *exhibit.Table, rows [][]float64) {
	var summaries [][]float64
	for j := range rows[0] {
		summaries = append(summaries, across(column(rows, j)))
	}
	for i, label := range acrossLabels {
		t.Add(label, exhibit.Numbers(3, column(summaries, i)...)...)
	}
	noteSummary(t, len(rows))
}

func noteSummary(t *exhibit.Table, stocks int) {
	t.Note("Across %d stocks; stocks.csv lists each.", stocks)
}

// addStocks adds a row of numbers for each stock or, in a large panel, their summary.
func (p *panel) addStocks(t *exhibit.Table, numbers func(*profile) []float64) {
	if !p.listed {
		addSummary(t, lists.Map(p.members(), numbers))
		return
	}
	for _, own := range p.members() {
		t.Add(exhibit.Literal(own.Standing.Ticker), exhibit.Numbers(3, numbers(own)...)...)
	}
}

// description is a row of Table 1.
type description struct {
	Standing standing
	Moments  [6]float64
	Span     series.Window
}

var momentColumns = []string{"Mean", "Std", "Min", "Max", "Skewness", "Kurtosis"}

func describeReturns(own standing, in sample.Input) description {
	r := study.Summarize(in.Values)
	return description{own, [6]float64{r.Mean, r.SD, r.Min, r.Max, r.Skewness, r.Kurtosis}, in.Span()}
}

// descriptions needs no fit.
func (r *roster) descriptions() ([]description, error) {
	return cache.Get(cache.Key("xiaozhou", "descriptions", version, r.digest), func() (all []description, err error) {
		err = eachStock(r, "Reading stocks", func(_ int, m *member) (description, error) {
			return describeReturns(m.standing(), m.input), nil
		}, func(d description) error {
			all = append(all, d)
			return nil
		})
		return all, err
	})
}

// Table1 gives summary statistics of the stocks' and the market's returns.
func (s *Study) Table1() *exhibit.Table {
	return exhibit.NewTable("Table 1. Descriptive statistics of daily returns", func(t *exhibit.Table) error {
		r, err := s.roster()
		if err != nil {
			return err
		}
		all, err := r.descriptions()
		if err != nil {
			return err
		}
		standings := lists.Map(all, func(d description) standing { return d.Standing })
		if err := someUsable(standings); err != nil {
			return err
		}
		t.Columns = slices.Concat([]string{""}, momentColumns, []string{"Days", "From"})
		t.Note("Log returns in percent.")
		rows := slices.DeleteFunc(slices.Clone(all), func(d description) bool { return d.Standing.Problem != "" })
		if !r.listed {
			addSummary(t, lists.Map(rows, func(d description) []float64 { return append(d.Moments[:], float64(d.Standing.Days)) }))
			for _, summary := range t.Rows {
				days := &summary.Cells[len(momentColumns)]
				*days = exhibit.Number(days.Value, 0)
			}
			rows = nil
		}
		for _, d := range append(rows, describeReturns(standing{Ticker: "Market", Days: r.market.Len()}, r.market)) {
			cells := append(exhibit.Numbers(3, d.Moments[:]...), exhibit.Count(d.Standing.Days), exhibit.Text(d.Span.From.String()))
			t.Add(exhibit.Literal(d.Standing.Ticker), cells...)
		}
		r.describe(&t.Caption, standings)
		return nil
	})
}

var exposureColumns = []string{"β mean", "β std", "β min", "β max", "p mean", "p std", "p min", "p max"}

func (p *profile) exposures() []float64 { return append(p.Beta.list(), p.P.list()...) }

// Table5 summarises each stock's exposures β and p.
func (s *Study) Table5() *exhibit.Table {
	return s.table("Table 5. The time-varying exposures β and p", func(t *exhibit.Table, p *panel) error {
		t.Columns = append([]string{"Stock"}, exposureColumns...)
		t.Note("β is the loading on the market's diffusion, and p the chance that a market jump sets off one in the stock.")
		p.addStocks(t, (*profile).exposures)
		return nil
	})
}

var riskColumns = []string{"h_{y}^{m}", "h_{z}^{m}", "h_{y}^{ε}", "h_{z}^{ε}", "Jump share", "Idiosyncratic share", "Idiosyncratic jump share"}

// Table6 gives each stock's mean intensities and variances, and the shares of its variance.
func (s *Study) Table6() *exhibit.Table {
	return s.table("Table 6. Jump intensities and variances", func(t *exhibit.Table, p *panel) error {
		t.Columns = append([]string{"Stock"}, riskColumns...)
		t.Note("Means over days of the market's (m) and the stock's own (ε) intensity h_{y} and diffusive variance h_{z}, " +
			"in squared percent, and of the shares in the stock's conditional variance.")
		p.addStocks(t, func(own *profile) []float64 { return own.Risks[:] })
		return nil
	})
}

var verdicts = []string{"converged", "not converged", "left out"}

func (p *profile) verdict() string {
	switch {
	case p.Standing.Problem != "":
		return verdicts[2]
	case !p.Converged:
		return verdicts[1]
	}
	return verdicts[0]
}

var fitColumns = []string{"Days", "Log-likelihood", "Verdict", "Doubts"}

func (p *profile) fitCells() []exhibit.Cell {
	logLik, doubts := exhibit.Number(p.LogLik, 2), p.Doubts
	if p.Standing.Problem != "" {
		logLik, doubts = exhibit.Cell{}, exhibit.Literal(p.Standing.Problem)
	}
	return []exhibit.Cell{exhibit.Count(p.Standing.Days), logLik, exhibit.Text(p.verdict()), exhibit.Text(doubts)}
}

// Fits lists every stock with its span, its verdict, and any doubt about its fit or its data.
// For a large panel it counts the verdicts.
func (s *Study) Fits() *exhibit.Table {
	return s.table("The fits, stock by stock", func(t *exhibit.Table, p *panel) error {
		if p.listed {
			t.Columns = append([]string{"Stock"}, fitColumns...)
			for _, own := range p.Profiles {
				t.Add(exhibit.Literal(own.Standing.Ticker), own.fitCells()...)
			}
			return nil
		}
		stocks, days := map[string]int{}, map[string]int{}
		for _, own := range p.Profiles {
			stocks[own.verdict()]++
			days[own.verdict()] += own.Standing.Days
		}
		t.Columns = []string{"Verdict", "Stocks", "Days"}
		for _, verdict := range verdicts {
			t.Add(verdict, exhibit.Count(stocks[verdict]), exhibit.Count(days[verdict]))
		}
		noteSummary(t, len(p.Profiles))
		return nil
	})
}
