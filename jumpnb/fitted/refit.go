package fitted

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// With fits the model again, under the fit's options and these. It searches
// from the model's own starts and from the present estimates.
func (f *Fit) With(options ...Option) (*Fit, error) {
	all := slices.Concat(f.options, options)
	refitted, err := f.refitOn(f.Data, all)
	if err != nil {
		return nil, err
	}
	if refitted.capCost != nil && f.options.Key() == refitted.options.without(capping).Key() && !f.borrowed() {
		refitted.priceCap(f)
	}
	return refitted, nil
}

// Fix is With(Fix(name, value)).
func (f *Fit) Fix(name string, value float64) (*Fit, error) { return f.With(Fix(name, value)) }

// Bound is With(Bound(name, lower, upper)).
func (f *Fit) Bound(name string, lower, upper float64) (*Fit, error) {
	return f.With(Bound(name, lower, upper))
}

// Options returns those that the fit was made under.
func (f *Fit) Options() Options { return slices.Clone(f.options) }

// WithRefit returns a fit from FromPaths that can be fitted again. applied are
// the options that it was made under, and refit receives those and any new ones.
func (f *Fit) WithRefit(refit func(all Options) (*Fit, error), applied Options) *Fit {
	changed := *f
	changed.refit, changed.options = refit, applied.settled()
	changed.priceCap(nil)
	return &changed
}

// refitOn fits the model under other options. Only a fit with a model can change its data.
func (f *Fit) refitOn(data sample.Input, options Options) (*Fit, error) {
	if f.model == nil {
		return f.refitWithoutModel(options)
	}
	if _, _, err := f.start(); err != nil {
		return nil, err
	}
	return options.fit(f.base, data, func(s specification, m model.Model, returns []float64) (*mle.Result, error) {
		fresh, err := s.search(m, returns, mle.Options{})
		s.options = s.options.without(starting)
		warm, warmErr := s.search(m, returns, mle.Options{}, order(paramNames(m.Params()), f.Params()))
		switch {
		case warmErr != nil:
			return fresh, err
		case err != nil:
			return warm, nil
		}
		return best(fresh, warm), nil
	})
}

func (f *Fit) refitWithoutModel(options Options) (*Fit, error) {
	if f.refit == nil {
		return nil, f.errNoModel()
	}
	for _, option := range options {
		if err := option.Err(); err != nil {
			return nil, err
		}
	}
	return f.refit(options.settled())
}

// best joins the result of a model's own search to that of one more start.
func best(fresh, warm *mle.Result) *mle.Result {
	if !higher(warm, fresh) {
		return fresh
	}
	r := *warm
	r.Starts, r.Reached, r.Fragile = fresh.Starts+warm.Starts, warm.Reached, true
	if r.Rivals = fresh.Rivals; fresh.Converged {
		r.Rivals = append([]mle.Rival{{LogLik: fresh.LogLik, Values: fresh.Values()}}, fresh.Rivals...)
	}
	return &r
}

// CapCost is the log-likelihood that the cap of MaxIntensity costs: the maximum without it, less this one.
func (f *Fit) CapCost() (float64, error) {
	if f.capCost == nil {
		return 0, fmt.Errorf("%s was not fitted to these returns under a cap: use MaxIntensity", f.Model)
	}
	return f.capCost()
}

// priceCap prepares CapCost, if there is a cap. free is the fit without it, or nil if that is yet to be made.
func (f *Fit) priceCap(free *Fit) {
	uncapped := f.options.without(capping)
	if len(uncapped) == len(f.options) {
		return
	}
	f.capCost = sync.OnceValues(func() (float64, error) {
		again, err := f.refitOn(f.Data, uncapped)
		if err != nil {
			return 0, err
		}
		return max(again.LogLik, cmp.Or(free, f).LogLik, f.LogLik) - f.LogLik, nil
	})
}

// heldAt maximises the likelihood with one more parameter fixed, from the estimates of a fit nearby.
func (f *Fit) heldAt(name string, value float64, near *Fit) (*Fit, error) {
	s := f.specification
	s.options = append(f.options.without(starting), Fix(name, value)).settled()
	if f.model == nil {
		return near.refitWithoutModel(s.options)
	}
	result, err := s.search(f.model, inUnit(f.model, f.Data.Values), mle.Options{}, near.Values())
	if err != nil {
		return nil, err
	}
	return s.assemble(f.model, f.Data, result, f.presample)
}

// at returns the fit at other values, for its paths alone.
func (f *Fit) at(x []float64) (*Fit, error) {
	if f.model == nil {
		var held Options
		for i, name := range f.names() {
			held = append(held, Fix(name, x[i]))
		}
		return f.refitWithoutModel(held)
	}
	return f.assemble(f.model, f.Data, &mle.Result{Estimates: lists.Map(x, func(v float64) mle.Estimate { return mle.Estimate{Value: v} })}, f.presample)
}

func (f *Fit) names() []string {
	return lists.Map(f.Estimates, func(e mle.Estimate) string { return e.Name })
}

// order lists named values. One that is missing is zero.
func order(names []string, named values) []float64 {
	return lists.Map(names, func(name string) float64 { return named[name] })
}

func (f *Fit) order(named values) []float64 { return order(f.names(), named) }

// byName inverts order.
func (f *Fit) byName(x []float64) values {
	named := values{}
	for i, name := range f.names() {
		named[name] = x[i]
	}
	return named
}

// param returns a parameter's declaration, if the fit knows it.
func (f *Fit) param(name string) (mle.Param, bool) {
	if f.model != nil {
		if i := slices.Index(f.names(), name); i >= 0 {
			return f.model.Params()[i], true
		}
	}
	return mle.Param{}, false
}

// exponential reports whether a parameter acts through its exponential.
func (f *Fit) exponential(name string) bool {
	p, _ := f.param(name)
	return p.Link == mle.Exp || p.Link == mle.ExpSum
}

// rangeOf is where the theory and the options let a parameter lie. An end that depends on another parameter is infinite.
func (f *Fit) rangeOf(name string) [2]float64 {
	lower, upper := math.Inf(-1), math.Inf(1)
	if p, ok := f.param(name); ok {
		if p.Limits&mle.LowerEnd == 0 && (p.Link == mle.Identity || p.Link == mle.Ratio && p.Lower == 0) {
			lower = p.Lower
		}
		if p.Limits&mle.UpperEnd == 0 && p.Link == mle.Identity {
			upper = p.Upper
		}
	}
	for _, o := range f.options {
		if o.restricts() && o.name == name {
			lower, upper = max(lower, o.lower), min(upper, o.upper)
		}
	}
	return [2]float64{lower, upper}
}
