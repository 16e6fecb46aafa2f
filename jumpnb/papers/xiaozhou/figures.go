package xiaozhou

import (
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// paths holds a fit's daily series by name, and its returns as "return".
type paths map[string]series.Series

// drawing draws a figure from a fit.
type drawing func(f *exhibit.Figure, fit *fitted.Fit, path paths)

func fitFigure(title string, fit func() (*fitted.Fit, error), draw drawing) *exhibit.Figure {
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
		fitted.NoteDoubts(&f.Caption, []string{""}, []*mle.Result{fit.Result})
		return nil
	})
}

func (s *Study) marketFigure(title string, draw drawing) *exhibit.Figure {
	return fitFigure(title, s.market, func(f *exhibit.Figure, fit *fitted.Fit, path paths) {
		draw(f, fit, path)
		s.describeMarket(&f.Caption)
	})
}

// Figure1 shows the market's returns, jump intensity and filtered jumps.
func (s *Study) Figure1() *exhibit.Figure {
	return s.marketFigure("Figure 1. The market's jump intensity and filtered jumps", func(f *exhibit.Figure, _ *fitted.Fit, path paths) {
		f.AddPanel("(a) Daily return", "", "Percent").Series("", path["return"])
		f.AddPanel("(b) Conditional jump intensity", "", "Jumps a day").Series("", path["intensity"])
		f.AddPanel("(c) Filtered jump component", "", "Percent").Series("", path["jump"])
	})
}

// Figure2 shows the two components of the market's diffusive variance, from
// April 2011 to November 2012 or else over the sample's last 20 months.
func (s *Study) Figure2() *exhibit.Figure {
	return s.marketFigure("Figure 2. Long-run and short-run components of the market's diffusive variance", func(f *exhibit.Figure, fit *fitted.Fit, path paths) {
		shown := closeUp(fit.Data.Span())
		f.AddPanel("", "", "Variance (squared % a day)").Series("Long run", path["long_run"].Within(shown)).Series("Short run", path["short_run"].Within(shown))
	})
}

func closeUp(span series.Window) series.Window {
	shown := series.Window{From: series.NewDate(2011, 4, 1), To: series.NewDate(2012, 11, 30)}
	if shown.Intersect(span) != shown {
		return series.Window{From: span.To - (shown.To - shown.From), To: span.To}
	}
	return shown
}

// Figure3 shows the market's equity premium.
func (s *Study) Figure3() *exhibit.Figure {
	return s.marketFigure("Figure 3. The market's conditional equity premium", func(f *exhibit.Figure, fit *fitted.Fit, path paths) {
		mean, span := stat.Mean(path["premium"].Values, nil), fit.Data.Span()
		level := series.Series{Dates: []series.Date{span.From, span.To}, Values: []float64{mean, mean}}
		f.AddPanel("", "", "Percent a day").Series("Premium", path["premium"]).Series("Mean", level)
		f.Note("The premium is log E[exp R] (Proposition 1).")
	})
}

// chosen is the stock of WithStock, or else the first that can be fitted.
func (s *Study) chosen() (*fitted.Fit, error) {
	if s.ticker != "" {
		return s.Fit(s.ticker)
	}
	r, err := s.roster()
	if err != nil {
		return nil, err
	}
	var failed []standing
	for i := range r.len() {
		m, err := r.member(i)
		if err != nil {
			return nil, err
		}
		e, err := s.estimateOne(m)
		if err != nil {
			return nil, err
		} else if e.Problem == "" {
			return s.fit(m, e)
		}
		failed = append(failed, standing{Ticker: m.ticker, Problem: e.Problem})
	}
	return nil, someUsable(failed)
}

func (s *Study) stockFigure(title string, draw func(f *exhibit.Figure, path paths)) *exhibit.Figure {
	return fitFigure(title, s.chosen, func(f *exhibit.Figure, fit *fitted.Fit, path paths) {
		f.Title += " (" + exhibit.Literal(strings.TrimPrefix(fit.Model, family)) + ")"
		draw(f, path)
		s.describeMethod(&f.Caption)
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

func (p paths) sum(a, b string) series.Series {
	return series.Combine("", p[a], p[b], func(x, y float64) float64 { return x + y })
}

// Figure5 splits one stock's conditional variance.
func (s *Study) Figure5() *exhibit.Figure {
	return s.stockFigure("Figure 5. Decomposition of the conditional variance", func(f *exhibit.Figure, path paths) {
		f.AddPanel("(a) Jump part", "", "Squared % a day").Series("", path.sum("variance_sj", "variance_ij"))
		f.AddPanel("(b) Diffusive part", "", "Squared % a day").Series("", path.sum("variance_sd", "variance_id"))
	})
}

// Figure6 shows one stock's four filtered components.
func (s *Study) Figure6() *exhibit.Figure {
	return s.stockFigure("Figure 6. Filtered diffusion and jump components", func(f *exhibit.Figure, path paths) {
		f.Columns = 2
		f.AddPanel("(a) Idiosyncratic jumps", "", "Percent").Series("", path["filtered_ij"])
		f.AddPanel("(a) Idiosyncratic diffusion", "", "Percent").Series("", path["filtered_id"])
		f.AddPanel("(b) Systematic jumps", "", "Percent").Series("", path["filtered_sj"])
		f.AddPanel("(b) Systematic diffusion", "", "Percent").Series("", path["filtered_sd"])
		f.Note("The four add up to the return less α.")
	})
}

func (s *Study) sharesFigure(title string, draw func(f *exhibit.Figure, p *panel)) *exhibit.Figure {
	return exhibit.NewFigure(title, func(f *exhibit.Figure) error {
		p, err := s.fitted(withErrors)
		if err != nil {
			return err
		}
		f.Note("Averages over the stocks present each day.")
		draw(f, p)
		p.describe(&f.Caption)
		return nil
	})
}

// Figure7 shows the idiosyncratic and the jump share of the stocks' premium.
func (s *Study) Figure7() *exhibit.Figure {
	return s.sharesFigure("Figure 7. Decomposition of the risk premium over time", func(f *exhibit.Figure, p *panel) {
		f.AddPanel("(a) Idiosyncratic share", "", "Percent").Series("", p.daily(totals.ownPremium))
		f.AddPanel("(b) Jump share", "", "Percent").Series("", p.daily(totals.jumpPremium))
		f.Note(positivePremium)
	})
}

// Figure8 shows the idiosyncratic shares of jump intensity and diffusive variance.
func (s *Study) Figure8() *exhibit.Figure {
	return s.sharesFigure("Figure 8. Decomposition of jump intensity and variance over time", func(f *exhibit.Figure, p *panel) {
		f.AddPanel("(a) Idiosyncratic share of jump intensity", "", "Percent").Series("", p.daily(totals.ownIntensity))
		f.AddPanel("(b) Idiosyncratic share of diffusive variance", "", "Percent").Series("", p.daily(totals.ownVariance))
	})
}
