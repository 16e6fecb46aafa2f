package sorts

import (
	"errors"
	"fmt"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Table gives each portfolio's mean excess return, its alphas on the market and on all the factors, and its mean number of stocks.
func (s *Sort) Table() *exhibit.Table {
	return exhibit.NewTable("Portfolios sorted on "+exhibit.Literal(s.signal.Name), func(t *exhibit.Table) error {
		out, err := s.run()
		if err != nil {
			return err
		}
		b, err := out.benchmarks(s.period)
		if err != nil {
			return err
		}
		t.Columns = []string{"Portfolio"}
		for _, p := range out.portfolios {
			t.Add(p.Name)
		}
		err = errors.Join(out.addConstants(t, "Mean", nil), out.addConstants(t, "α, market", b.factors[:1]))
		if len(b.factors) > 1 {
			err = errors.Join(err, out.addConstants(t, fmt.Sprintf("α, %d factors", len(b.factors)), b.factors))
		}
		t.Columns = append(t.Columns, "Stocks")
		periods := out.portfolios[0]
		for g, held := range out.tally.Held {
			t.Rows[g].Cells = append(t.Rows[g].Cells, exhibit.Number(float64(held)/float64(periods.Len()), 1))
		}
		weights := "equal weights"
		if s.byValue {
			weights = "value weights"
		}
		t.Note("Simple excess returns in percent a %s, from the lowest signal to the highest, with %s, rebalanced each %[1]s.", s.period, weights)
		t.Note("In brackets, Newey-West t-statistics.")
		out.describe(&t.Caption, out.census, periods, b.source)
		s.noteMethod(&t.Caption, out, b)
		return err
	})
}

// Show displays Table.
func (s *Sort) Show() { s.Table().Show() }

// addConstants adds a column of each portfolio's constant in a regression on the factors.
func (out *sorted) addConstants(t *exhibit.Table, heading string, factors []series.Series) error {
	fits, err := out.regressOn(factors)
	if errors.Is(err, regress.ErrTooFew) {
		t.Doubt(heading, "the factors miss these dates", "The factors cover too few of the portfolios' dates for an alpha.")
		return nil
	} else if err != nil {
		return err
	}
	t.Columns = append(t.Columns, heading)
	for g, fit := range fits {
		t.Rows[g].Cells = append(t.Rows[g].Cells, exhibit.Number(fit.Coef[0], 3).WithT(fit.T[0]))
	}
	fit, brief := fits[0], ""
	if 10*fit.N() < 9*out.portfolios[0].Len() {
		brief = "the alphas cover fewer dates"
	}
	t.Doubt(heading, brief, "%d %ss, %s, with Newey-West errors on %d lags.", fit.N(), fit.Period, fit.Span(), fit.Lags)
	return nil
}

func (s *Sort) noteMethod(c *exhibit.Caption, out *sorted, b benchmarks) {
	for _, d := range s.signal.doubts {
		c.Doubt("", d.Brief, "%s", d.Text)
	}
	names := lists.Map(b.factors, func(f series.Series) string { return exhibit.Literal(f.Name) })
	c.Detail("", "The factors are: %s.", strings.Join(names, ", "))
	if b.standIn {
		c.Detail("α, market", "The sample has no market factor, so its index serves as one. Add Ken French's daily factors as the input factors.")
	}
	if n := out.usable - out.valued; s.byValue && n > 0 {
		c.Doubt("", "some stocks have no weight", "Stocks left out for want of market values: %d of %d.", n, out.usable)
	}
	if n := out.tally.Tied; n > 0 {
		c.Detail("Stocks", "In %d %ss equal signals lay across a cut. They share a group, so the groups differ in size.", n, s.period)
	}
	if n := out.tally.Skipped; n > 0 {
		c.Doubt("", fmt.Sprintf("some %ss are left out", s.period), "%d %ss are left out, since ties or missing returns emptied a group.", n, s.period)
	}
	if n := out.tally.Missing; n > 0 {
		c.Detail("", "%d times a stock was bought and had no return in the %s. It then earns its group's average.", n, s.period)
	}
}
