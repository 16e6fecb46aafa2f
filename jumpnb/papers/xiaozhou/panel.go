package xiaozhou

import (
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// panel is what one pass over the fitted stocks leaves.
type panel struct {
	*roster
	study *Study
	survey
}

// survey has a profile for each stock, and totals for each of the market's days.
type survey struct {
	Profiles []*profile
	Totals   []totals
}

// fitted fits every stock. One that fails is set aside with its reason.
func (s *Study) fitted(d depth) (*panel, error) {
	r, err := s.roster()
	if err != nil {
		return nil, err
	}
	market, err := s.market()
	if err != nil {
		return nil, err
	}
	p := &panel{roster: r, study: s}
	key := s.key("survey", r.digest, d == withErrors && s.defersErrors())
	if p.survey, err = cache.Get(key, func() (survey, error) { return s.survey(r, market.Values(), d) }); err != nil {
		return nil, err
	}
	return p, someUsable(p.standings())
}

func (s *Study) survey(r *roster, market []float64, d depth) (survey, error) {
	type part struct {
		profile *profile
		days    []contribution
	}
	all := survey{Totals: make([]totals, r.market.Len())}
	err := eachStock(r, "Fitting stocks", func(_ int, m *member) (part, error) {
		p := &profile{Standing: m.standing()}
		e, err := s.estimate(m, market, d)
		if p.Standing.Problem = e.Problem; err != nil || e.Problem != "" {
			return part{profile: p}, err
		}
		stock, offset := s.model(m)
		days, err := stock.Decompose(e.Joint)
		if err != nil {
			return part{}, fmt.Errorf("%s: %w", m.ticker, err)
		}
		p.addEstimate(m, e, stock)
		p.addDays(days)
		p.Slope, p.Unexplained = leastSquares(stock)
		return part{p, contributions(days, offset)}, nil
	}, func(own part) error {
		all.Profiles = append(all.Profiles, own.profile)
		for _, c := range own.days {
			all.Totals[c.day].add(c.totals)
		}
		return nil
	})
	return all, err
}

func (p *panel) standings() []standing {
	return lists.Map(p.Profiles, func(own *profile) standing { return own.Standing })
}

// members are the stocks that could be fitted.
func (p *panel) members() []*profile {
	return slices.DeleteFunc(slices.Clone(p.Profiles), func(own *profile) bool { return own.Standing.Problem != "" })
}

// someUsable is an error unless a stock has no problem.
func someUsable(all []standing) error {
	if slices.ContainsFunc(all, func(s standing) bool { return s.Problem == "" }) {
		return nil
	}
	reason := "holds no stock that can be used"
	if len(all) > 0 {
		reason += fmt.Sprintf(" (%s: %s)", all[0].Ticker, all[0].Problem)
	}
	return &sample.MissingError{Role: "stocks", Reason: reason}
}

// doubtAbout warns of the stocks that are chosen, if there are any. Their tickers take the place of %s in the text.
func doubtAbout[T any](c *exhibit.Caption, all []T, chosen func(T) (ticker string, yes bool), brief, text string) {
	var tickers []string
	for _, one := range all {
		if ticker, yes := chosen(one); yes {
			tickers = append(tickers, ticker)
		}
	}
	if tickers != nil {
		c.Doubt("", fmt.Sprintf("%d of %d %s", len(tickers), len(all), brief), text, exhibit.Literal(some(tickers)))
	}
}

const seeWhy = " The table of fits and stocks.csv say why."

// describe notes the data, and the stocks that are left out or in doubt.
func (r *roster) describe(c *exhibit.Caption, all []standing) {
	sample.Describe(c, r.market, r.sources...)
	doubtAbout(c, all, func(s standing) (string, bool) { return s.Ticker, s.Problem != "" }, "stocks left out", "Left out: %s."+seeWhy)
	doubtAbout(c, all, func(s standing) (string, bool) { return s.Ticker, s.Suspect }, "stocks have doubtful data", "Doubtful data: %s."+seeWhy)
}

// describe notes the method too, and the fits that did not converge.
func (p *panel) describe(c *exhibit.Caption) {
	p.study.describeMethod(c)
	p.roster.describe(c, p.standings())
	unsettled := func(own *profile) (string, bool) { return own.Standing.Ticker, !own.Converged }
	doubtAbout(c, p.members(), unsettled, "fits not converged", "Not converged: %s."+seeWhy)
}

func (s *Study) describeMethod(c *exhibit.Caption) {
	if s.likelihood == stockjump.Conditional {
		c.Note("By the conditional likelihood.")
	}
	s.options().Describe(c)
	c.Detail("", "Each stock is fitted %s.", s.steps())
	if s.correlated {
		c.Detail("", "The correlation φ of the jumps' sizes is set to %g.", s.correlation)
	}
}

func (s *Study) steps() string {
	if s.twoStep {
		return "in two steps, given the market's estimates"
	}
	return "jointly with the market, on its own span"
}

// table fills a table from the fitted stocks.
func (s *Study) table(title string, fill func(t *exhibit.Table, p *panel) error) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		p, err := s.fitted(withErrors)
		if err != nil {
			return err
		}
		defer p.describe(&t.Caption)
		return fill(t, p)
	})
}
