package fitted

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Estimate fits a model from the given starts or, with none, from the model's own.
func Estimate(m model.Model, data sample.Input, starts ...[]float64) (*Fit, error) {
	return Options(nil).Estimate(m, data, starts...)
}

// EstimateFrom fits a model from one start, given by parameter name.
func EstimateFrom(m model.Model, data sample.Input, start map[string]float64) (*Fit, error) {
	return Options(nil).EstimateFrom(m, data, start)
}

// Evaluate describes the data by a model at given values, without searching.
func Evaluate(m model.Model, data sample.Input, params map[string]float64) (*Fit, error) {
	return Options(nil).Evaluate(m, data, params)
}

// Estimate is the function Estimate under the options, each of which must have
// meaning for the model. A start may leave out the outside variables' coefficients, which then start at zero.
func (o Options) Estimate(m model.Model, data sample.Input, starts ...[]float64) (*Fit, error) {
	return o.fit(m, data, func(s specification, full model.Model, returns []float64) (*mle.Result, error) {
		return s.search(full, returns, mle.Options{}, lists.Map(starts, func(x []float64) []float64 {
			if len(x) != len(m.Params()) {
				return x
			}
			return slices.Concat(x, make([]float64, len(s.outside)))
		})...)
	})
}

// EstimateFrom is the function EstimateFrom under the options. The start may
// leave out fixed parameters and the outside variables' coefficients.
func (o Options) EstimateFrom(m model.Model, data sample.Input, start map[string]float64) (*Fit, error) {
	return o.fit(m, data, func(s specification, full model.Model, returns []float64) (*mle.Result, error) {
		given := values{}
		for _, v := range s.outside {
			given[v.Param()] = 0
		}
		x, err := mle.Ordered(full.Params(), overlaid(overlaid(given, start), s.options.fixedValues()))
		if err != nil {
			return nil, err
		}
		return s.search(full, returns, mle.Options{}, x)
	})
}

// Evaluate is the function Evaluate with outside variables. It refuses the other options, which concern a search.
func (o Options) Evaluate(m model.Model, data sample.Input, params map[string]float64) (*Fit, error) {
	if i := slices.IndexFunc(o, func(option Option) bool { return !option.isOutside() }); i >= 0 {
		return nil, fmt.Errorf("%v does nothing without a search: leave it out, or fit the model from these values", o[i])
	}
	return o.fit(m, data, func(_ specification, full model.Model, returns []float64) (*mle.Result, error) {
		x, err := mle.Ordered(full.Params(), params)
		if err != nil {
			return nil, err
		}
		return full.Evaluate(returns, x)
	})
}

func (o Options) fixedValues() values {
	fixed := values{}
	for _, option := range o {
		if option.kind == fixing {
			fixed[option.name] = option.lower
		}
	}
	return fixed
}

// finder finds the result of a specification, given as a model, on returns in that model's unit.
type finder func(s specification, full model.Model, returns []float64) (*mle.Result, error)

func (o Options) fit(base model.Model, data sample.Input, find finder) (*Fit, error) {
	s, m, data, err := o.specify(base, data)
	if err != nil {
		return nil, err
	}
	result, err := find(s, m, inUnit(m, data.Values))
	if err != nil {
		return nil, fmt.Errorf("%s on %s: %w", m.Name(), data.Label, err)
	}
	f, err := s.assemble(m, data, result, nil)
	if err == nil {
		f.priceCap(nil)
	}
	return f, err
}

// specification is a model under options, on given days.
type specification struct {
	// base is the model without outside variables.
	base    model.Model
	options Options
	// outside has a value for each day, and for any days after the last whose value is known already.
	outside []model.Variable
}

// specify applies the options to a model, and returns it on the part of the data that their outside variables cover.
func (o Options) specify(base model.Model, data sample.Input) (s specification, m model.Model, covered sample.Input, err error) {
	if err := o.Check(base); err != nil {
		return s, nil, data, err
	}
	s = specification{base: base, options: o.settled()}
	if covered, s.outside, err = align(data, s.options.keep(Option.isOutside)); err == nil {
		m, err = s.over(0, math.MaxInt)
	}
	return s, m, covered, err
}

// over returns the model for the days from one position up to another, which knows no outside value of another day.
func (s specification) over(from, to int) (model.Model, error) {
	if s.outside == nil {
		return s.base, nil
	}
	return s.base.(model.Extensible).WithVariables(lists.Map(s.outside, func(v model.Variable) model.Variable {
		v.Values = v.Values[from:min(to, len(v.Values))]
		return v
	})...)
}

// search is Model.Fit under the options, and through the cache.
func (s specification) search(m model.Model, returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	if opts = s.options.Search(opts); editable(m) {
		return searchEditable(m, returns, opts, starts)
	}
	key := cache.Key("fit", mle.Version, m.Name(), m.Version(), fmt.Sprint(opts), cache.Floats(returns), cache.Floats(starts...))
	return cache.Get(key, func() (*mle.Result, error) { return obedientFit(m, returns, opts, starts) })
}

// obedientFit is Model.Fit, and refuses the result of a model that ignores restrictions.
func obedientFit(m model.Model, returns []float64, opts mle.Options, starts [][]float64) (*mle.Result, error) {
	result, err := m.Fit(returns, opts, starts...)
	if err == nil && result.Restrictions != opts.Restrictions {
		return nil, fmt.Errorf("its Fit ignored %v: it must pass its options on to mle.Maximize", opts.Restrictions)
	}
	return result, err
}

func presampleOf(m model.Model, returns []float64) (map[string]float64, error) {
	key := cache.Key("presample", m.Name(), m.Version(), cache.Floats(returns))
	return remember(m, key, func() (map[string]float64, error) { return m.Presample(returns) })
}

// distinct is the gap in log-likelihood at which two maxima differ.
const distinct = 0.01

func higher(a, b *mle.Result) bool { return a.LogLik > b.LogLik+distinct }
