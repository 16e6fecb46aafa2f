package li

import (
	"maps"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// Fit estimates a model such as "R-EG" or "li/R-EG" on the index. The letters
// are C, A or R for the intensity and NM, DE, EG or GG for the jump size. It
// searches from the model's own starts, from the estimates that the exhibits
// report, and from those with a constant intensity if they are higher.
func (s *Study) Fit(model string) (*fitted.Fit, error) {
	m, data, err := s.named(model)
	if err != nil {
		return nil, err
	}
	fit, err := s.options().Estimate(m, data)
	if err != nil {
		return nil, err
	}
	fit = s.aboveConstant(m, fit)
	// With another cap or estimator, the exhibits may have found another maximum.
	if shown := s.withMethod(asPublished(m)); shown.Version() != m.Version() {
		if reported, err := s.estimate(shown, data); err == nil {
			fit = s.restarted(m, fit, reported.Params())
		}
	}
	return fit, nil
}

// Reported returns the fit that the exhibits show: unless the study was told
// otherwise, with at most two jumps a day and by the iterated estimator.
func (s *Study) Reported(model string) (*fitted.Fit, error) {
	m, data, err := s.named(model)
	if err != nil {
		return nil, err
	}
	return s.reported(s.withMethod(asPublished(m)), data)
}

// FitFrom estimates a model from one start, given by parameter name.
func (s *Study) FitFrom(model string, start map[string]float64) (*fitted.Fit, error) {
	m, data, err := s.named(model)
	if err != nil {
		return nil, err
	}
	return s.options().EstimateFrom(m, data, start)
}

// At evaluates a model at the given parameters, without searching.
func (s *Study) At(model string, params map[string]float64) (*fitted.Fit, error) {
	m, data, err := s.named(model)
	if err != nil {
		return nil, err
	}
	return s.options().Evaluate(m, data, params)
}

func (s *Study) named(model string) (twostep.Model, sample.Input, error) {
	m, err := twostep.Parse(model)
	if err != nil {
		return m, sample.Input{}, err
	}
	data, err := s.sample.Index()
	return onCalendar(s.withMethod(m), data), data, err
}

// onCalendar gives the model the sample's year, in which its parameters are stated.
func onCalendar(m twostep.Model, data sample.Input) twostep.Model {
	m.DaysPerYear = data.DaysPerYear()
	return m
}

func checkOptions(options fitted.Options) error {
	all := append(twostep.Models(), twostep.Model{Intensity: twostep.Autoregressive, Size: twostep.DoubleExtreme})
	return options.Check(lists.Map(all, func(m twostep.Model) model.Model { return m })...)
}

// reported is an exhibit's fit of a model.
func (s *Study) reported(m twostep.Model, data sample.Input) (*fitted.Fit, error) {
	if err := checkOptions(s.options()); err != nil {
		return nil, err
	}
	if s.source != nil {
		return s.source.fit(m, data)
	}
	return s.estimate(m, data)
}

// estimate fits a model under those options that have meaning for it.
func (s *Study) estimate(m twostep.Model, data sample.Input) (*fitted.Fit, error) {
	fit, err := s.options().For(m).Estimate(m, data)
	if err != nil {
		return nil, err
	}
	return s.aboveConstant(m, fit), nil
}

// aboveConstant searches again from the model with a constant intensity, which m contains, if that is the higher.
func (s *Study) aboveConstant(m twostep.Model, fit *fitted.Fit) *fitted.Fit {
	if m.Intensity == twostep.Constant {
		return fit
	}
	inner := m
	inner.Intensity = twostep.Constant
	constant, err := s.estimate(inner, fit.Data)
	if err != nil || !beats(constant, fit) {
		return fit
	}
	start, rate := fit.Params(), constant.Params()["lambda"]
	maps.Copy(start, constant.Params())
	maps.Copy(start, map[string]float64{"lambda0": rate, "lambda1": 0, "theta": rate, "beta": 0})
	if fit = s.restarted(m, fit, start); !beats(constant, fit) {
		return fit
	}
	doubted, result := *fit, *fit.Result
	doubted.Result = &result
	result.Remarks, result.Explained = slices.Clip(result.Remarks), slices.Clip(result.Explained)
	result.AddDoubt(mle.Doubt{Brief: "a constant intensity fits better",
		Text: "The model with a constant intensity has a higher likelihood. The iterated estimator does not maximise it, and an option may restrict one model alone."})
	return &doubted
}

// beats reports whether a is higher than b by more than two searches of one maximum differ.
func beats(a, b *fitted.Fit) bool { return a.LogLik > b.LogLik+1e-3 }

// restarted is the fit, or a higher one that a search from the given values reaches.
func (s *Study) restarted(m twostep.Model, fit *fitted.Fit, start map[string]float64) *fitted.Fit {
	x := lists.Map(m.Params(), func(p mle.Param) float64 { return start[p.Name] })
	// Another model's estimates may be no valid start, which leaves the fit as it is.
	if again, err := s.options().For(m).Estimate(m, fit.Data, x); err == nil && beats(again, fit) {
		return again
	}
	return fit
}
