package maheu

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// filtered is a fit with its daily series by name, and its pricing function.
type filtered struct {
	*fitted.Fit
	path  map[string]series.Series
	price func(sigma, lambda float64) garchjump.Risk
}

func filter(fit *fitted.Fit) (f filtered, err error) {
	if _, err := study.Dated(fit.Data, nil); err != nil {
		return f, err
	}
	f = filtered{Fit: fit, path: map[string]series.Series{}}
	paths, err := fit.Paths()
	if err != nil {
		return f, err
	}
	for _, p := range paths {
		f.path[p.Name] = p
	}
	f.path["volatility"] = f.path["diffusive_variance"].Map(math.Sqrt)
	m, err := garchjump.Named(fit.Model)
	if err != nil {
		return f, err
	}
	// An outside variable adds parameters that the price of risk does not need.
	params := fit.Params()
	f.price, err = m.Pricing(lists.Map(m.Params(), func(p mle.Param) float64 { return params[p.Name] }))
	return f, err
}

func (f filtered) summary(name string) study.Summary { return study.Summarize(f.path[name].Values) }

// fromFits makes an exhibit's content from some models' fits, and notes their data, options and doubts.
func (s *Study) fromFits(c *exhibit.Caption, models []string, content func(fits []filtered) error) error {
	fits, err := s.fits(models...)
	if err != nil {
		return err
	}
	all := make([]filtered, len(fits))
	for i, fit := range fits {
		if all[i], err = filter(fit); err != nil {
			return err
		}
	}
	if err := content(all); err != nil {
		return err
	}
	s.describe(c, fits...)
	return nil
}

func (s *Study) describe(c *exhibit.Caption, fits ...*fitted.Fit) {
	s.options().Describe(c)
	describe(c, fits...)
}

func (s *Study) table(title string, content func(t *exhibit.Table, fits []filtered), models ...string) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		return s.fromFits(&t.Caption, models, func(fits []filtered) error { content(t, fits); return nil })
	})
}

func (s *Study) figure(title, model string, draw func(figure *exhibit.Figure, f filtered)) *exhibit.Figure {
	return exhibit.NewFigure(title, func(figure *exhibit.Figure) error {
		return s.fromFits(&figure.Caption, []string{model}, func(fits []filtered) error { draw(figure, fits[0]); return nil })
	})
}
