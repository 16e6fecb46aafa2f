package xiaozhou

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// layOut sets results side by side, without a word on their data.
func layOut(t *exhibit.Table, rows []row, headings []string, results []*mle.Result, logLikDecimals int) error {
	columns := make([]estimates.Column, len(results))
	for i, result := range results {
		c, err := fitted.FromPaths(headings[i], sample.Input{}, result, nil).Column()
		if err != nil {
			return err
		}
		c.Describe, c.Stats = nil, []estimates.Stat{{Label: "Log-likelihood", Cell: exhibit.Number(result.LogLik, logLikDecimals)}}
		columns[i] = c
	}
	t.Note("Returns in percent.")
	t.Detail("", "A parameter at a bound has no t-statistic, and one that is not identified is a dash.")
	return estimates.Layout{Rows: lists.Map(rows, func(r row) string { return r.name })}.Fill(t, estimates.Of(columns)...)
}

// Table2 gives the market's estimates, alone and across the joint fits.
func (s *Study) Table2() *exhibit.Table {
	return exhibit.NewTable("Table 2. Estimates for the market", func(t *exhibit.Table) error {
		market, err := s.market()
		if err != nil {
			return err
		}
		rows := ownRows(stockjump.Market{}.Params())
		if err := layOut(t, rows, []string{"Market alone"}, []*mle.Result{market.Result}, 3); err != nil {
			return err
		}
		var p *panel
		if !s.twoStep {
			p, err = s.fitted(withErrors)
		}
		if s.twoStep || lacking(err) {
			s.describeMarket(&t.Caption)
			sample.Describe(&t.Caption, market.Data)
			return nil
		} else if err != nil {
			return err
		}
		t.Columns = append(t.Columns, "Joint mean", "Joint std", "Joint min", "Joint max")
		for i := range rows {
			joint := study.Summarize(lists.Map(p.members(), func(own *profile) float64 { return own.Market[i].Value }))
			t.Rows[i].Cells = append(t.Rows[i].Cells, exhibit.Numbers(3, joint.Mean, joint.SD, joint.Min, joint.Max)...)
		}
		t.Detail("", "Each joint statistic is over the fits in which that parameter is identified.")
		p.describe(&t.Caption)
		return nil
	})
}

// Table3 gives the estimates for the first half of the stocks. For a large panel it summarises those of all.
func (s *Study) Table3() *exhibit.Table {
	return s.table("Table 3. Estimates for the stocks", func(t *exhibit.Table, p *panel) error {
		if p.listed {
			first, _ := p.halves()
			return p.addEstimates(t, first)
		}
		t.Note("Returns in percent. Each row covers the fits in which that parameter is identified.")
		p.addParameters(t, acrossLabels, func(all []entry) []exhibit.Cell {
			return exhibit.Numbers(3, across(lists.Map(all, func(e entry) float64 { return e.Value }))...)
		})
		return nil
	})
}

// Table4 gives the estimates for the second half of the stocks. For a large panel it summarises the t-statistics of all.
func (s *Study) Table4() *exhibit.Table {
	return s.table("Table 4. Estimates for the stocks, continued", func(t *exhibit.Table, p *panel) error {
		if !p.listed {
			t.Note("Percent of the stocks, by the t-statistic from the Hessian or the reason for having none.")
			p.addParameters(t, precisionLabels, func(all []entry) []exhibit.Cell { return exhibit.Numbers(1, precision(all)...) })
			return nil
		}
		_, second := p.halves()
		if len(second) == 0 {
			return &sample.MissingError{Role: "stocks", Reason: "holds one stock, which is in Table 3"}
		}
		return p.addEstimates(t, second)
	})
}

func (p *panel) halves() (first, second []*profile) {
	members := p.members()
	split := (len(members) + 1) / 2
	return members[:split], members[split:]
}

// widestTable is the most stocks that fit side by side. With more, each gets a row.
const widestTable = 10

func (p *panel) addEstimates(t *exhibit.Table, members []*profile) error {
	tickers := lists.Map(members, func(own *profile) string { return own.Standing.Ticker })
	results := lists.Map(members, func(own *profile) *mle.Result { return own.Result })
	if err := layOut(t, ownRows(p.study.form().Params()), tickers, results, 1); err != nil {
		return err
	}
	if p.study.twoStep {
		t.Note("The log-likelihood is the stock's own.")
	} else {
		t.Note("The log-likelihood is the joint one.")
	}
	if len(members) > widestTable {
		transpose(t, "Stock")
	}
	return nil
}

func transpose(t *exhibit.Table, corner string) {
	headings, rows := t.Columns[1:], t.Rows
	t.Columns, t.Rows = append([]string{corner}, lists.Map(rows, func(r exhibit.Row) string { return r.Label })...), nil
	for j, heading := range headings {
		t.Add(heading, lists.Map(rows, func(r exhibit.Row) exhibit.Cell { return r.Cells[j] })...)
	}
}

// addParameters adds a row for each parameter, made from all the stocks' estimates of it.
func (p *panel) addParameters(t *exhibit.Table, columns []string, cells func([]entry) []exhibit.Cell) {
	t.Columns = slices.Concat([]string{"Parameter"}, columns)
	members := p.members()
	for i, r := range ownRows(p.study.form().Params()) {
		t.Add(r.symbol, cells(lists.Map(members, func(own *profile) entry { return own.Own[i] }))...)
	}
	noteSummary(t, len(members))
}

var precisionLabels = []string{"t below −1.96", "Between", "t above 1.96", "Held or at a bound", "Not identified"}

// precision gives the percent of the estimates in each class of precisionLabels.
func precision(all []entry) []float64 {
	const critical = 1.96
	percent := make([]float64, len(precisionLabels))
	for _, e := range all {
		class := 1
		switch t := e.Value / e.SE; {
		case e.Status == mle.Flat:
			class = 4
		case math.IsNaN(t):
			class = 3
		case t > critical:
			class = 2
		case t < -critical:
			class = 0
		}
		percent[class] += 100 / float64(len(all))
	}
	return percent
}
