package xiaozhou

import (
	"errors"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// table fills a table from the fitted stocks.
func (s *Study) table(title string, fill func(t *exhibit.Table, p *panel) error) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		p, _, err := s.fitted()
		if err != nil {
			return err
		}
		defer p.describe(&t.Caption)
		return fill(t, p)
	})
}

// Table1 gives summary statistics of the stocks' and the market's returns.
func (s *Study) Table1() *exhibit.Table {
	return exhibit.NewTable("Table 1. Descriptive statistics of daily returns", func(t *exhibit.Table) error {
		p, err := s.load()
		if err != nil {
			return err
		}
		t.Columns = []string{"", "Mean", "Std", "Min", "Max", "Skewness", "Kurtosis", "Days", "From"}
		add := func(label string, in sample.Input) {
			r := study.Summarize(in.Values)
			t.Add(label, append(exhibit.Numbers(3, r.Mean, r.SD, r.Min, r.Max, r.Skewness, r.Kurtosis), exhibit.Count(r.N), exhibit.Text(in.Dates[0].String()))...)
		}
		for _, m := range p.members {
			add(exhibit.Literal(m.ticker), m.input)
		}
		add("Market", p.market)
		t.Note("Log returns in percent.")
		p.describe(&t.Caption)
		return nil
	})
}

// ownRows lists the last count estimates, each component's sum after its parts.
func ownRows(r *mle.Result, count int) []mle.Estimate {
	rows := slices.Clone(r.Estimates[len(r.Estimates)-count:])
	for i, name := range []string{"tau13", "tau23"} {
		rows = slices.Insert(rows, slices.IndexFunc(rows, func(e mle.Estimate) bool { return e.Name == name })+1, r.Sums[len(r.Sums)-2+i])
	}
	return rows
}

// Table2 gives the market's estimates, alone and across the joint fits.
func (s *Study) Table2() *exhibit.Table {
	return exhibit.NewTable("Table 2. Estimates for the market", func(t *exhibit.Table) error {
		market, err := s.market()
		if err != nil {
			return err
		}
		p, _, err := s.fitted()
		if _, lacking := errors.AsType[exhibit.Unavailable](err); err != nil && !lacking {
			return err
		}
		joint := err == nil && !s.twoStep
		t.Columns = []string{"Parameter", "Market alone", "Joint mean", "Joint std", "Joint min", "Joint max"}
		for _, e := range ownRows(market.Result, len(market.Estimates)) {
			cells := []exhibit.Cell{study.Estimate(e)}
			if joint {
				r := study.Summarize(lists.Map(p.members, func(m *member) float64 {
					own, _ := m.result.Named("market." + strings.ReplaceAll(e.Name, "+", "+market."))
					return study.Estimate(own).Value
				}))
				cells = append(cells, exhibit.Numbers(3, r.Mean, r.SD, r.Min, r.Max)...)
			}
			t.Add(e.Symbol, cells...)
		}
		t.Add("Log-likelihood", exhibit.Number(market.LogLik, 3))
		if t.Note(study.EstimateNote); joint {
			t.Note("Each joint statistic is over the fits in which that parameter is identified.")
			p.describe(&t.Caption)
		} else {
			t.Columns = t.Columns[:2]
			sample.Describe(&t.Caption, market.Data)
		}
		fitted.NoteDoubts(&t.Caption, []string{"market alone"}, []*mle.Result{market.Result})
		return nil
	})
}

// Table3 gives the estimates for the first half of the stocks.
func (s *Study) Table3() *exhibit.Table { return s.estimates("Table 3. Estimates for the stocks", 0) }

// Table4 gives the estimates for the second half of the stocks.
func (s *Study) Table4() *exhibit.Table {
	return s.estimates("Table 4. Estimates for the stocks, continued", 1)
}

// widestTable is the most stocks that fit side by side. With more, each gets a row.
const widestTable = 10

func (s *Study) estimates(title string, half int) *exhibit.Table {
	return s.table(title, func(t *exhibit.Table, p *panel) error {
		split := (len(p.members) + 1) / 2
		members := [][]*member{p.members[:split], p.members[split:]}[half]
		if len(members) == 0 {
			return &sample.MissingError{Role: "stocks", Reason: "holds one stock, which is in Table 3"}
		}
		count := len(stockjump.StockParams())
		names, symbols := lists.Map(tickers(members), exhibit.Literal), append(lists.Map(ownRows(members[0].result, count), func(e mle.Estimate) string { return e.Symbol }), "Log-likelihood")
		cell := func(m *member, row int) exhibit.Cell {
			if own := ownRows(m.result, count); row < len(own) {
				return study.Estimate(own[row])
			}
			return exhibit.Number(m.result.LogLik, 1)
		}
		t.Note("%s The log-likelihood is %s.", study.EstimateNote, map[bool]string{false: "the joint one", true: "the stock's own"}[s.twoStep])
		if len(members) > widestTable {
			t.Columns = append([]string{"Stock"}, symbols...)
			for i, m := range members {
				cells := make([]exhibit.Cell, len(symbols))
				for row := range cells {
					cells[row] = cell(m, row)
				}
				t.Add(names[i], cells...)
			}
		} else {
			t.Columns = append([]string{"Parameter"}, names...)
			for row, symbol := range symbols {
				t.Add(symbol, lists.Map(members, func(m *member) exhibit.Cell { return cell(m, row) })...)
			}
		}
		t.Note("The table of fits lists each stock's bounds, flat directions and rival maxima.")
		return nil
	})
}

// Fits lists every stock with its span, its verdict, and any doubt about its fit or its data.
func (s *Study) Fits() *exhibit.Table {
	return s.table("The fits, stock by stock", func(t *exhibit.Table, p *panel) error {
		t.Columns = []string{"Stock", "Days", "Log-likelihood", "Verdict", "Doubts"}
		for _, m := range p.all {
			if m.problem != "" {
				t.Add(exhibit.Literal(m.ticker), exhibit.Count(m.input.Len()), exhibit.Cell{}, exhibit.Text("left out"), exhibit.Text(exhibit.Literal(m.problem)))
				continue
			}
			doubts := m.result.Doubts()
			for _, note := range m.input.Notes {
				if !strings.Contains(strings.Join(p.market.Notes, " "), note) {
					doubts = append(doubts, exhibit.Literal(note))
				}
			}
			t.Add(exhibit.Literal(m.ticker), exhibit.Count(m.result.N), exhibit.Number(m.result.LogLik, 2),
				exhibit.Text(map[bool]string{true: "converged", false: "not converged"}[m.result.Converged]), exhibit.Text(strings.Join(doubts, " ")))
		}
		return nil
	})
}

func summary(days []stockjump.Day, of func(stockjump.Day) float64) study.Summary {
	return study.Summarize(lists.Map(days, of))
}

// Table5 summarises each stock's exposures β and p.
func (s *Study) Table5() *exhibit.Table {
	return s.table("Table 5. The time-varying exposures β and p", func(t *exhibit.Table, p *panel) error {
		t.Columns = []string{"Stock", "β mean", "β std", "β min", "β max", "p mean", "p std", "p min", "p max"}
		t.Note("β is the loading on the market's diffusion, and p the chance that a market jump sets off one in the stock.")
		return p.each(func(m *member, days []stockjump.Day) {
			beta, chance := summary(days, func(d stockjump.Day) float64 { return d.Beta }), summary(days, func(d stockjump.Day) float64 { return d.P })
			t.Add(exhibit.Literal(m.ticker), exhibit.Numbers(3, beta.Mean, beta.SD, beta.Min, beta.Max, chance.Mean, chance.SD, chance.Min, chance.Max)...)
		})
	})
}

// Table6 gives each stock's mean intensities and variances, and the shares of its variance.
func (s *Study) Table6() *exhibit.Table {
	return s.table("Table 6. Jump intensities and variances", func(t *exhibit.Table, p *panel) error {
		t.Columns = []string{"Stock", "h_{y}^{m}", "h_{z}^{m}", "h_{y}^{ε}", "h_{z}^{ε}", "Jump share", "Idiosyncratic share", "Idiosyncratic jump share"}
		t.Note("Means over days of the market's (m) and the stock's own (ε) intensity h_{y} and diffusive variance h_{z}, in squared percent, and of the shares in the stock's conditional variance.")
		return p.each(func(m *member, days []stockjump.Day) {
			means := make([]float64, len(t.Columns)-1)
			for _, d := range days {
				v, total := d.Variance, d.Variance.Total()
				for i, x := range []float64{d.MarketIntensity, d.MarketVariance, d.OwnIntensity, v.IdiosyncraticDiffusive,
					(v.SystematicJump + v.IdiosyncraticJump) / total, (v.IdiosyncraticDiffusive + v.IdiosyncraticJump) / total, v.IdiosyncraticJump / total} {
					means[i] += x / float64(len(days))
				}
			}
			t.Add(exhibit.Literal(m.ticker), exhibit.Numbers(3, means...)...)
		})
	})
}
