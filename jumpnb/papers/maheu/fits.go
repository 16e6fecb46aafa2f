package maheu

import (
	"maps"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func shortName(m *garchjump.Model) string { return strings.TrimPrefix(m.Name(), "maheu/") }

// publishedStart is the model's column in the paper. What the paper does not print comes from the prudence model.
func publishedStart(m *garchjump.Model) []float64 {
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
	}
	return lists.Map(m.Params(), func(p mle.Param) float64 { return bySymbol[p.Symbol] })
}

func (s *Study) prepare(model string) (*garchjump.Model, sample.Input, error) {
	m, err := garchjump.Named(model)
	if err != nil {
		return nil, sample.Input{}, err
	}
	data, err := s.sample.Market()
	return m, data, err
}

// Fit searches from the published estimates, the model's own starts and the
// intercept model's estimates, and returns the highest maximum. garchjump.Names
// lists the models.
func (s *Study) Fit(model string) (*fitted.Fit, error) {
	m, data, err := s.prepare(model)
	if err != nil {
		return nil, err
	}
	return highestFit(m, data)
}

func highestFit(m *garchjump.Model, data sample.Input) (*fitted.Fit, error) {
	starts := append([][]float64{publishedStart(m)}, m.Starts(data.Values)...)
	if shortName(m) != "intercept" {
		full, _ := garchjump.Named("intercept")
		if fit, err := fitted.Estimate(full, data, publishedStart(full)); err == nil {
			starts = append(starts, m.Embed(fit.Params()))
		}
	}
	return fitted.Estimate(m, data, starts...)
}

// FitFrom searches from the given values alone.
func (s *Study) FitFrom(model string, start map[string]float64) (*fitted.Fit, error) {
	m, data, err := s.prepare(model)
	if err != nil {
		return nil, err
	}
	return fitted.EstimateFrom(m, data, start)
}

// At evaluates a model at the given values.
func (s *Study) At(model string, params map[string]float64) (*fitted.Fit, error) {
	m, data, err := s.prepare(model)
	if err != nil {
		return nil, err
	}
	return fitted.Evaluate(m, data, params)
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

func (s *Study) reported(models ...string) ([]*fitted.Fit, error) {
	data, err := s.sample.Market()
	if err != nil {
		return nil, err
	}
	family, err := s.family(data)
	if err != nil {
		return nil, err
	}
	return study.Each("Fitting models", len(models), func(i int) (*fitted.Fit, error) {
		m, err := garchjump.Named(models[i])
		if err != nil {
			return nil, err
		}
		highest, err := highestFit(m, data)
		if err != nil {
			return nil, err
		}
		fit := family[models[i]]
		if fit == nil {
			fit, err = s.anchored(m, data)
		}
		if err != nil || s.highest {
			return fit, err
		}
		shown, result := *fit, *fit.Result
		if shown.Result, result.Rivals = &result, nil; highest.LogLik > fit.LogLik+0.01 {
			if result.Rivals = []mle.Rival{{LogLik: highest.LogLik, Values: highest.Values()}}; !highest.Converged {
				result.Rivals, result.Remarks = nil, append(slices.Clip(result.Remarks), "A search from another start rose higher without finding a maximum.")
			}
		}
		return &shown, nil
	})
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
