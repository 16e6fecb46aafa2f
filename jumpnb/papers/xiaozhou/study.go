// Package xiaozhou reproduces Xiao and Zhou, "The Decomposition of Jump Risks
// in Individual Stock Returns", on a sample's index and stocks.
package xiaozhou

import (
	_ "embed"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

const daysPerYear = 252

//go:embed published.csv
var publishedFile string

var published = sync.OnceValue(func() []scorecard.Number { return scorecard.MustParse(publishedFile) })

// Study is the paper run on one sample.
type Study struct {
	sample      *sample.Sample
	twoStep     bool
	correlation float64
	groups      int
	ticker      string
}

// New returns the study of a sample. It does no work.
func New(s *sample.Sample) *Study { return &Study{sample: s, groups: 5} }

// WithTwoStep fits the market once, and each stock given the market. It is the practical way for hundreds of stocks.
func (s Study) WithTwoStep() *Study {
	s.twoStep = true
	return &s
}

// WithCorrelation sets φ, the correlation between the sizes of a market jump
// and the stock's jump that it sets off. It is not estimated, and is 0 by default.
func (s Study) WithCorrelation(phi float64) *Study {
	s.correlation = phi
	return &s
}

// WithGroups sets the number of portfolios in Table 7. The default is 5.
func (s Study) WithGroups(groups int) *Study {
	s.groups = groups
	return &s
}

// WithStock chooses the stock of Figures 4 to 6. The default is the first that could be fitted.
func (s Study) WithStock(ticker string) *Study {
	s.ticker = ticker
	return &s
}

// Exhibits lists every table and figure but the scorecard.
func (s *Study) Exhibits() []papers.Entry {
	table, figure := papers.NewEntry[*exhibit.Table], papers.NewEntry[*exhibit.Figure]
	return []papers.Entry{
		table("table-1", s.Table1), table("table-2", s.Table2), table("table-3", s.Table3), table("table-4", s.Table4),
		table("table-5", s.Table5), table("table-6", s.Table6), table("table-7", s.Table7), table("text", s.Text), table("fits", s.Fits),
		figure("figure-1", s.Figure1), figure("figure-2", s.Figure2), figure("figure-3", s.Figure3), figure("figure-4", s.Figure4),
		figure("figure-5", s.Figure5), figure("figure-6", s.Figure6), figure("figure-7", s.Figure7), figure("figure-8", s.Figure8),
	}
}

// Compare is the scorecard, on the part of the sample from 1963 to 2015.
func (s *Study) Compare() *exhibit.Table {
	const from, to = "1963-01-03", "2015"
	return exhibit.NewTable("Scorecard: Xiao and Zhou", func(t *exhibit.Table) error {
		own := *s
		own.sample, own.groups = s.sample.Between(from, to), 5
		market, err := study.Dated(own.sample.IndexExcess())
		if err != nil {
			return err
		}
		sample.Describe(&t.Caption, market)
		return scorecard.Fill(t, published(), own.Exhibits(), market.Span(), from, to)
	})
}
