package xiaozhou

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// counterpart is the study under the other likelihood, in two steps.
func (s Study) counterpart() *Study {
	if s.twoStep = true; s.likelihood == stockjump.Marginal {
		s.likelihood = stockjump.Conditional
		return &s
	}
	s.likelihood = stockjump.Marginal
	options := s.options().ForParams(s.form().JointParams()) // it has no φ to restrict
	s.restrictions = &options
	return &s
}

// comparison is one stock's fit by each likelihood.
type comparison struct {
	marginal, conditional *profile
	phi                   float64
}

var comparisonColumns = []string{"β LS", "β M", "β C", "p M", "p C", "φ C", "Jumps M", "Jumps C", "Var. LS", "Var. M", "Var. C"}

func (c comparison) numbers() []float64 {
	m, k := c.marginal, c.conditional
	return []float64{
		m.Slope, m.Beta.Mean, k.Beta.Mean, m.P.Mean, k.P.Mean, c.phi,
		m.OwnIntensity, k.OwnIntensity, m.Unexplained, m.OwnVariance, k.OwnVariance,
	}
}

// compare pairs the stocks that both likelihoods could fit.
func compare(marginal, conditional *panel) (all []comparison) {
	form := conditional.study.form()
	for i, m := range marginal.Profiles {
		c := comparison{m, conditional.Profiles[i], form.Correlation}
		if m.Joint == nil || c.conditional.Joint == nil {
			continue
		}
		if form.EstimateCorrelation {
			c.phi = c.conditional.Joint[len(c.conditional.Joint)-1]
		}
		all = append(all, c)
	}
	return all
}

// withLeastSquares gives each column's correlation, across stocks, with its least-squares column, if it has one.
func withLeastSquares(rows [][]float64) []exhibit.Cell {
	const beta, variance = 0, 8
	cells := make([]exhibit.Cell, len(comparisonColumns))
	for j, reference := range map[int]int{1: beta, 2: beta, 9: variance, 10: variance} {
		if cells[j] = exhibit.Number(math.NaN(), 2); len(rows) > 2 {
			cells[j].Value = stat.Correlation(column(rows, j), column(rows, reference), nil)
		}
	}
	return cells
}

const likelihoodsTitle = "The two likelihoods beside least squares"

// Likelihoods sets each stock's β, p and idiosyncratic shares by the paper's
// likelihood beside those by the likelihood given the market's return, and by least squares.
func (s *Study) Likelihoods() *exhibit.Table {
	return exhibit.NewTable(likelihoodsTitle, func(t *exhibit.Table) error {
		own, err := s.fitted(withErrors)
		if err != nil {
			return err
		}
		other, err := s.counterpart().fitted(valuesOnly)
		if err != nil {
			return err
		}
		marginal, conditional := own, other
		if s.likelihood == stockjump.Conditional {
			marginal, conditional = other, own
		}
		all := compare(marginal, conditional)
		if len(all) == 0 {
			return &sample.MissingError{Role: "stocks", Reason: "holds no stock that both likelihoods can fit"}
		}
		t.Columns = append([]string{"Stock"}, comparisonColumns...)
		t.Note("Means over days, by the paper's marginal likelihood (M), the conditional one (C) and least squares (LS). " +
			"Jumps and Var. are the idiosyncratic shares of intensity and diffusive variance; by least squares, 1 − R^{2}.")
		addComparisons(t, all, own.listed)
		t.Detail("", "M is fitted %s, and C %s. φ is the correlation of the sizes of a market jump and the jump that it sets off.", marginal.study.steps(), conditional.study.steps())
		s.options().Describe(&t.Caption)
		own.roster.describe(&t.Caption, own.standings())
		doubtAbout(&t.Caption, all, func(c comparison) (string, bool) {
			return c.marginal.Standing.Ticker, !c.marginal.Converged || !c.conditional.Converged
		}, "stocks not converged", "Not converged under one likelihood or both: %s.")
		return nil
	})
}

func addComparisons(t *exhibit.Table, all []comparison, listed bool) {
	rows := lists.Map(all, comparison.numbers)
	if listed {
		means := make([]float64, len(comparisonColumns))
		for j := range means {
			means[j] = across(column(rows, j))[0]
		}
		for i, c := range all {
			t.Add(exhibit.Literal(c.marginal.Standing.Ticker), exhibit.Numbers(2, rows[i]...)...)
		}
		t.Add("Mean", exhibit.Numbers(2, means...)...)
	} else {
		addSummary(t, rows)
	}
	t.Add("Corr. with LS", withLeastSquares(rows)...)
}
