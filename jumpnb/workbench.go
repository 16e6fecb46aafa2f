package jumpnb

import (
	"github.com/jumprisk/jumprisk/jumpnb/custom"
	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Option changes how a model is fitted. Give it to Estimate, or to the With of a fit or a study.
type Option = fitted.Option

// Fix holds a parameter at a value.
func Fix(name string, value float64) Option { return fitted.Fix(name, value) }

// Bound keeps a parameter within a range. An end may be infinite.
func Bound(name string, lower, upper float64) Option { return fitted.Bound(name, lower, upper) }

// MaxIntensity caps the long-run jump intensity, in jumps a day.
func MaxIntensity(jumpsADay float64) Option { return fitted.MaxIntensity(jumpsADay) }

// Starts searches from at least n starting points.
func Starts(n int) Option { return fitted.Starts(n) }

// InMean adds an outside variable to the mean of the return, with its value of lag trading days before.
func InMean(x series.Dated, lag int) Option { return fitted.InMean(x, lag) }

// InIntensity adds an outside variable to the jump intensity, with its value of lag trading days before.
func InIntensity(x series.Dated, lag int) Option { return fitted.InIntensity(x, lag) }

// SideBySide is a table with a column for each fit or regression, which keeps their doubts.
func SideBySide(columns ...estimates.Source) *exhibit.Table { return estimates.SideBySide(columns...) }

// Layout is SideBySide with headings, rows and decimals of one's choice.
type Layout = estimates.Layout

// Model is what a model offers so that it has every verb of a Fit. NewModel makes one from a day's step.
type Model = model.Model

// Params declares the parameters of a model of one's own, and gives their values.
type Params = custom.Params

// Day is a day whose return a Step learns by stating its law.
type Day = custom.Day

// Step takes a model's state from the eve of one day to the eve of the next.
type Step[S any] = custom.Step[S]

// NewModel makes a model of one's own. build declares the parameters, and
// returns the first state and the step. Package custom has an example.
func NewModel[S any](name string, build func(p *Params) (first S, step Step[S])) Model {
	return custom.New(name, build)
}

// Estimate fits a model to the sample's market returns.
func Estimate(m Model, s *Sample, options ...Option) (*Fit, error) {
	data, err := s.Market()
	if err != nil {
		return nil, err
	}
	return fitted.Options(options).Estimate(m, data)
}

// GARCH fits the normal GARCH(1,1) to the sample's market returns.
func GARCH(s *Sample) (*Fit, error) { return Estimate(garchjump.GARCH{}, s) }

// GJR fits GJR-GARCH(1,1) with Student-t errors to the sample's market returns.
func GJR(s *Sample) (*Fit, error) { return Estimate(garchjump.GJR{}, s) }
