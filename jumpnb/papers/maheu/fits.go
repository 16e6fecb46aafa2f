package maheu

import (
	"maps"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// publishedVolatility is the standard deviation of the paper's daily returns, in percent.
const publishedVolatility = 1.023

func shortName(m *garchjump.Model) string { return strings.TrimPrefix(m.Name(), "maheu/") }

// named returns a model that is known to exist.
func named(name string) *garchjump.Model {
	m, _ := garchjump.Named(name)
	return m
}

func allModels() []*garchjump.Model { return lists.Map(garchjump.Names(), named) }

// publishedStart is the model's column in the paper, scaled from the paper's
// returns to the data. What the paper does not print comes from the prudence model.
func publishedStart(m *garchjump.Model, data sample.Input) []float64 {
	bySymbol := scorecard.Column(published(), "table-ii", "prudence")
	for _, table := range []string{"table-ii", "table-iii", "table-iv"} {
		maps.Copy(bySymbol, scorecard.Column(published(), table, shortName(m)))
	}
	bySymbol["γ"] = scorecard.Column(published(), "text", "Value")["Risk aversion under power utility"]
	switch shortName(m) {
	case "no-feedback":
		bySymbol["α_{a,1}"] = 0.5 // without the damping by jumps, the published value is explosive
	case "one-component":
		for _, symbol := range []string{"ω", "α_{1}", "β_{1}", "α_{a,1}"} {
			bySymbol[symbol] = scorecard.Column(published(), "table-iv", "gim1")[symbol]
		}
		bySymbol["α_{a,j,1}"] = -1 // the one component also does the short-run one's work, which jumps hardly damp
	}
	start := lists.Map(m.Params(), func(p mle.Param) float64 { return bySymbol[p.Symbol] })
	return m.Rescaled(start, stat.PopStdDev(data.Values, nil)/publishedVolatility)
}

func (s *Study) prepare(model string) (*garchjump.Model, sample.Input, error) {
	m, err := garchjump.Named(model)
	if err != nil {
		return nil, sample.Input{}, err
	}
	data, err := s.sample.Market()
	return m, data, err
}

// Fit returns the highest maximum found: by the model's full search, from the
// published estimates, and from the models nested in it. It is never below
// Reported, nor below the Fit of a nested model. garchjump.Names lists the models.
func (s *Study) Fit(model string) (*fitted.Fit, error) {
	m, data, err := s.prepare(model)
	if err == nil {
		err = s.options().Check(m)
	}
	if err != nil {
		return nil, err
	}
	return newSearch(data, s.options()).highest[m]()
}

// FitFrom searches from the given values alone.
func (s *Study) FitFrom(model string, start map[string]float64) (*fitted.Fit, error) {
	m, data, err := s.prepare(model)
	if err != nil {
		return nil, err
	}
	return s.options().EstimateFrom(m, data, start)
}

// At evaluates a model at the given values.
func (s *Study) At(model string, params map[string]float64) (*fitted.Fit, error) {
	m, data, err := s.prepare(model)
	if err != nil {
		return nil, err
	}
	return s.options().Evaluate(m, data, params)
}

// Reported returns the fit that the exhibits show: the maximum reached from
// the published estimates or, if that is higher, from those of a model just
// inside or around it. Its Rivals hold a higher maximum, if Fit finds one.
func (s *Study) Reported(model string) (*fitted.Fit, error) {
	fits, err := s.reported(model)
	if err != nil {
		return nil, err
	}
	return fits[0], nil
}

func (s *Study) reported(names ...string) (_ []*fitted.Fit, err error) {
	models := make([]*garchjump.Model, len(names))
	for i, name := range names {
		if models[i], err = garchjump.Named(name); err != nil {
			return nil, err
		}
	}
	if err := s.options().Check(lists.Map(allModels(), func(m *garchjump.Model) model.Model { return m })...); err != nil {
		return nil, err
	}
	data, err := s.sample.Market()
	if err != nil {
		return nil, err
	}
	return newSearch(data, s.options()).showAll(models, s.highest)
}

// describe notes the data, and the doubts about the fits.
func describe(c *exhibit.Caption, fits ...*fitted.Fit) {
	sample.Describe(c, fits[0].Data)
	names := lists.Map(fits, func(f *fitted.Fit) string { return strings.TrimPrefix(f.Model, "maheu/") })
	if len(fits) == 1 {
		names[0] = "" // the exhibit names its model
	}
	fitted.NoteDoubts(c, names, lists.Map(fits, func(f *fitted.Fit) *mle.Result { return f.Result }))
}
