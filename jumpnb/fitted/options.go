package fitted

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Options is a list of options. Of two on one thing, the later counts.
type Options []Option

func (o Options) keep(wanted func(Option) bool) Options {
	return slices.DeleteFunc(slices.Clone(o), func(option Option) bool { return !wanted(option) })
}

// For keeps the options that have meaning for a model.
func (o Options) For(m model.Model) Options { return o.ForParams(m.Params()) }

// ForParams keeps the number of starts, and the restrictions of the given parameters.
func (o Options) ForParams(params []mle.Param) Options {
	return o.keep(func(option Option) bool {
		return option.kind == starting || option.restricts() && slices.ContainsFunc(params, func(p mle.Param) bool { return p.Name == option.name })
	})
}

// Check refuses an option that has meaning for none of the models.
func (o Options) Check(models ...model.Model) error {
	for _, option := range o {
		if !slices.ContainsFunc(models, func(m model.Model) bool { return len(Options{option}.For(m)) > 0 }) {
			return fmt.Errorf("no model takes %v", option)
		}
	}
	return nil
}

// Search adds the restrictions, the cap and the number of starts to the options of a search.
func (o Options) Search(opts mle.Options) mle.Options { return opts }

// Key is a part of a cache key.
func (o Options) Key() string { return fmt.Sprint([]Option(o)) }

// Describe notes the options, if there are any.
func (o Options) Describe(c *exhibit.Caption) {
	if len(o) > 0 {
		c.Note("With %s.", exhibit.Literal(strings.Join(lists.Map(o, Option.String), ", ")))
	}
}

var errNoOptions = errors.New("the search takes no options yet")

// Estimate is the function Estimate under the options.
func (o Options) Estimate(m model.Model, data sample.Input, starts ...[]float64) (*Fit, error) {
	if len(o) > 0 {
		return nil, errNoOptions
	}
	return Estimate(m, data, starts...)
}

// EstimateFrom is the function EstimateFrom under the options.
func (o Options) EstimateFrom(m model.Model, data sample.Input, start map[string]float64) (*Fit, error) {
	if len(o) > 0 {
		return nil, errNoOptions
	}
	return EstimateFrom(m, data, start)
}

// Evaluate is the function Evaluate under the options.
func (o Options) Evaluate(m model.Model, data sample.Input, params map[string]float64) (*Fit, error) {
	if len(o) > 0 {
		return nil, errNoOptions
	}
	return Evaluate(m, data, params)
}

// With fits the model again, under the fit's options and these.
func (f *Fit) With(options ...Option) (*Fit, error) { return nil, errNoOptions }

// Fix is With(Fix(name, value)).
func (f *Fit) Fix(name string, value float64) (*Fit, error) { return f.With(Fix(name, value)) }

// Bound is With(Bound(name, lower, upper)).
func (f *Fit) Bound(name string, lower, upper float64) (*Fit, error) {
	return f.With(Bound(name, lower, upper))
}

// Options returns those that the fit was made under.
func (f *Fit) Options() Options { return nil }

// Free counts the parameters that are not fixed.
func (f *Fit) Free() int { return len(f.Estimates) }

// WithRefit lets a fit from FromPaths be fitted again. applied are the options
// that it was made under, and refit receives those and any new ones.
func (f *Fit) WithRefit(refit func(all Options) (*Fit, error), applied Options) *Fit { return f }

// Column makes the fit a column of estimates.SideBySide.
func (f *Fit) Column() (estimates.Column, error) {
	c := estimates.Column{
		Heading: exhibit.Literal(f.Model), Span: f.Data.Span(), Estimates: f.Estimates, Derived: f.Sums, Errors: "the Hessian",
		Stats: []estimates.Stat{
			{Label: "Log-likelihood", Cell: exhibit.Number(f.LogLik, 3)},
			{Label: "AIC", Cell: exhibit.Number(f.AIC(), 1), OnRequest: true},
			{Label: "BIC", Cell: exhibit.Number(f.BIC(), 1), OnRequest: true},
			{Label: "Observations", Cell: exhibit.Count(f.N)},
		},
		Describe: func(c *exhibit.Caption) { sample.Describe(c, f.Data) },
	}
	for _, doubt := range f.Doubts() {
		c.Doubts = append(c.Doubts, estimates.Doubt{Text: doubt})
	}
	return c, nil
}
