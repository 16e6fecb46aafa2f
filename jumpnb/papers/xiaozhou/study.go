// Package xiaozhou reproduces Xiao and Zhou, "The Decomposition of Jump Risks
// in Individual Stock Returns", on a sample's index and stocks.
//
// Stocks are read, fitted and filtered one at a time. Memory holds a few
// numbers for each stock and for each day, and never the panel.
package xiaozhou

import (
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// version is part of every cache key. It changes when a result can.
const version = "6"

// Study is the paper run on one sample.
type Study struct {
	sample     *sample.Sample
	twoStep    bool
	likelihood stockjump.Likelihood
	// correlation counts as given only if correlated is set.
	correlation float64
	correlated  bool
	groups      int
	ticker      string
	placebos    int
	// mostListed is the largest panel whose tables have a row for each stock.
	mostListed int
	// The lists are behind pointers so that studies can be compared. Nil means the default.
	restrictions *fitted.Options
	checks       *[]Check
}

const paperGroups = 5

// New returns the study of a sample. It does no work.
func New(s *sample.Sample) *Study {
	return &Study{sample: s, groups: paperGroups, placebos: defaultPlacebos, mostListed: 100}
}

// WithTwoStep fits the market once, and each stock given the market. It is the practical way for hundreds of stocks.
func (s Study) WithTwoStep() *Study {
	s.twoStep = true
	return &s
}

// WithLikelihood chooses the density that the stocks' fits maximise. The default is the paper's, stockjump.Marginal.
func (s Study) WithLikelihood(l stockjump.Likelihood) *Study {
	s.likelihood = l
	return &s
}

// WithCorrelation sets φ, the correlation between the sizes of a market jump and the stock's
// jump that it sets off. By default the paper's likelihood takes it as 0, and the conditional one estimates it.
func (s Study) WithCorrelation(phi float64) *Study {
	s.correlation, s.correlated = phi, true
	return &s
}

// WithGroups sets the number of portfolios in the sorts. The default is 5.
func (s Study) WithGroups(groups int) *Study {
	s.groups = groups
	return &s
}

// WithStock chooses the stock of Figures 4 to 6. The default is the first that could be fitted.
func (s Study) WithStock(ticker string) *Study {
	s.ticker = ticker
	return &s
}

// With makes every fit under these options too. A name such as "Lambda" is a
// stock's own parameter, and "market.Lambda" is the market's.
func (s Study) With(options ...fitted.Option) *Study {
	all := slices.Concat(s.options(), options)
	s.restrictions = &all
	return &s
}

// key names a result that depends on how the stocks are fitted, and on the given parts.
func (s *Study) key(what string, parts ...any) string {
	method := fmt.Sprintln(version, mle.Version, stockjump.Market{}.Version(), s.form().Version(), s.twoStep)
	return cache.Key("xiaozhou", what, method, s.options().Key(), fmt.Sprintln(parts...))
}

// Exhibits lists every table and figure but the scorecard.
func (s *Study) Exhibits() []papers.Entry {
	table, figure := papers.NewEntry[*exhibit.Table], papers.NewEntry[*exhibit.Figure]
	return append([]papers.Entry{
		table("table-1", s.Table1), table("table-2", s.Table2), table("table-3", s.Table3), table("table-4", s.Table4),
		table("table-5", s.Table5), table("table-6", s.Table6), table("table-7", s.Table7), table("text", s.Text), table("fits", s.Fits),
		figure("figure-1", s.Figure1), figure("figure-2", s.Figure2), figure("figure-3", s.Figure3), figure("figure-4", s.Figure4),
		figure("figure-5", s.Figure5), figure("figure-6", s.Figure6), figure("figure-7", s.Figure7), figure("figure-8", s.Figure8),
		papers.NewEntry("stocks", s.Stocks),
	}, s.checkEntries()...)
}
