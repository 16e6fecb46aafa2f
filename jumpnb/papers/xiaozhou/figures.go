package xiaozhou

import (
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// paths holds a fit's daily series by name, and its returns as "return".
type paths map[string]series.Series

func fitFigure(title string, fit func() (*fitted.Fit, error), draw func(f *exhibit.Figure, fit *fitted.Fit, path paths)) *exhibit.Figure {
	return exhibit.NewFigure(title, func(f *exhibit.Figure) error {
		fit, err := fit()
		if err == nil {
			_, err = study.Dated(fit.Data, nil)
		}
		if err != nil {
			return err
		}
		all, err := fit.Paths()
		if err != nil {
			return err
		}
		path := paths{"return": fit.Data.Series}
		for _, s := range all {
			path[s.Name] = s
		}
		draw(f, fit, path)
		sample.Describe(&f.Caption, fit.Data)
		f.Notes = append(f.Notes, fit.Doubts()...)
		return nil
	})
}

// Figure1 shows the market's returns, jump intensity and filtered jumps.
func (s *Study) Figure1() *exhibit.Figure {
	return fitFigure("Figure 1. The market's jump intensity and filtered jumps", s.market, func(f *exhibit.Figure, _ *fitted.Fit, path paths) {
		f.AddPanel("(a) Daily return", "", "Percent").Series("", path["return"])
		f.AddPanel("(b) Conditional jump intensity", "", "Jumps a day").Series("", path["intensity"])
		f.AddPanel("(c) Filtered jump component", "", "Percent").Series("", path["jump"])
	})
}

// Figure2 shows the two components of the market's diffusive variance, from
// April 2011 to November 2012 or else over the sample's last 20 months.
func (s *Study) Figure2() *exhibit.Figure {
	return fitFigure("Figure 2. Long-run and short-run components of the market's diffusive variance", s.market, func(f *exhibit.Figure, fit *fitted.Fit, path paths) {
		shown, span := series.Window{From: series.NewDate(2011, 4, 1), To: series.NewDate(2012, 11, 30)}, fit.Data.Span()
		if shown.Intersect(span) != shown {
			shown = series.Window{From: span.To - (shown.To - shown.From), To: span.To}
		}
		f.AddPanel("", "", "Variance (squared % a day)").Series("Long run", path["long_run"].Within(shown)).Series("Short run", path["short_run"].Within(shown))
	})
}

// Figure3 shows the market's equity premium.
func (s *Study) Figure3() *exhibit.Figure {
	return fitFigure("Figure 3. The market's conditional equity premium", s.market, func(f *exhibit.Figure, fit *fitted.Fit, path paths) {
		mean, span := stat.Mean(path["premium"].Values, nil), fit.Data.Span()
		f.AddPanel("", "", "Percent a day").Series("Premium", path["premium"]).Series("Mean", series.Series{Dates: []series.Date{span.From, span.To}, Values: []float64{mean, mean}})
		f.Note("The premium is log E[exp R] (Proposition 1).")
	})
}

func (s *Study) stockFigure(title string, draw func(f *exhibit.Figure, path paths)) *exhibit.Figure {
	chosen := func() (*fitted.Fit, error) {
		if s.ticker != "" {
			return s.Fit(s.ticker)
		}
		p, _, err := s.fitted()
		if err != nil {
			return nil, err
		}
		return p.members[0].fit(nil)
	}
	return fitFigure(title, chosen, func(f *exhibit.Figure, fit *fitted.Fit, path paths) {
		f.Title += " (" + exhibit.Literal(fit.Model[len(family):]) + ")"
		draw(f, path)
	})
}

// Figure4 splits one stock's jump intensity. WithStock chooses the stock.
func (s *Study) Figure4() *exhibit.Figure {
	return s.stockFigure("Figure 4. Decomposition of the jump intensity", func(f *exhibit.Figure, path paths) {
		f.AddPanel("(a) Daily return", "", "Percent").Series("", path["return"])
		f.AddPanel("(b) Idiosyncratic jump intensity", "", "Jumps a day").Series("", path["idiosyncratic_intensity"])
		f.AddPanel("(c) Systematic jump intensity", "", "Jumps a day").Series("", path["systematic_intensity"])
	})
}

func sum(a, b series.Series) series.Series {
	total := a.Scale(1)
	for i, v := range b.Values {
		total.Values[i] += v
	}
	return total
}

// Figure5 splits one stock's conditional variance.
func (s *Study) Figure5() *exhibit.Figure {
	return s.stockFigure("Figure 5. Decomposition of the conditional variance", func(f *exhibit.Figure, path paths) {
		f.AddPanel("(a) Jump part", "", "Squared % a day").Series("", sum(path["variance_sj"], path["variance_ij"]))
		f.AddPanel("(b) Diffusive part", "", "Squared % a day").Series("", sum(path["variance_sd"], path["variance_id"]))
	})
}

// Figure6 shows one stock's four filtered components.
func (s *Study) Figure6() *exhibit.Figure {
	return s.stockFigure("Figure 6. Filtered diffusion and jump components", func(f *exhibit.Figure, path paths) {
		f.Columns = 2
		for i, name := range []string{"filtered_ij", "filtered_id", "filtered_sj", "filtered_sd"} {
			f.AddPanel([]string{"(a) Idiosyncratic jumps", "(a) Idiosyncratic diffusion", "(b) Systematic jumps", "(b) Systematic diffusion"}[i], "", "Percent").Series("", path[name])
		}
		f.Note("The four add up to the return less α.")
	})
}

func (s *Study) sharesFigure(title string, draw func(f *exhibit.Figure, a averages)) *exhibit.Figure {
	return exhibit.NewFigure(title, func(f *exhibit.Figure) error {
		p, _, err := s.fitted()
		if err != nil {
			return err
		}
		a, err := p.averages()
		draw(f, a)
		f.Note(averagesNote)
		p.describe(&f.Caption)
		return err
	})
}

// Figure7 shows the idiosyncratic and the jump share of the stocks' premium.
func (s *Study) Figure7() *exhibit.Figure {
	return s.sharesFigure("Figure 7. Decomposition of the risk premium over time", func(f *exhibit.Figure, a averages) {
		f.AddPanel("(a) Idiosyncratic share", "", "Percent").Series("", a.ownPremium)
		f.AddPanel("(b) Jump share", "", "Percent").Series("", a.jumpPremium)
	})
}

// Figure8 shows the idiosyncratic shares of jump intensity and diffusive variance.
func (s *Study) Figure8() *exhibit.Figure {
	return s.sharesFigure("Figure 8. Decomposition of jump intensity and variance over time", func(f *exhibit.Figure, a averages) {
		f.AddPanel("(a) Idiosyncratic share of jump intensity", "", "Percent").Series("", a.intensity)
		f.AddPanel("(b) Idiosyncratic share of diffusive variance", "", "Percent").Series("", a.variance)
	})
}
