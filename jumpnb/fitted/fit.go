// Package fitted is a model fitted to a sample, and what can be done with it:
// its estimates and dated paths, forecasts, diagnostics, rolling re-estimation,
// bootstrap tests, and saving it to a file.
package fitted

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Fit is a model, its estimates, and the returns that it describes. Treat it as read-only.
type Fit struct {
	// Model is the name that the fit command takes, such as "maheu/prudence".
	Model string
	*mle.Result
	// Data holds log returns in percent, whatever the model's own unit.
	Data sample.Input

	// model is nil for a stock, whose law depends on the market.
	model     model.Model
	presample map[string]float64
	paths     func() ([]series.Series, error)
}

func inUnit(m model.Model, percent []float64) []float64 {
	if m.Unit() == 100 {
		return percent
	}
	return series.Series{Values: percent}.Scale(m.Unit() / 100).Values
}

// search is Model.Fit through the cache.
func search(m model.Model, returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	key := cache.Key("fit", mle.Version, m.Name(), m.Version(), fmt.Sprint(opts), cache.Floats(returns), cache.Floats(starts...))
	return cache.Get(key, func() (*mle.Result, error) { return m.Fit(returns, opts, starts...) })
}

// Estimate fits one of the models of packages garchjump, stockjump and twostep
// from the given starts or, with none, from the model's own.
func Estimate(m model.Model, data sample.Input, starts ...[]float64) (*Fit, error) {
	result, err := search(m, inUnit(m, data.Values), mle.Options{}, starts...)
	return assemble(m, data, result, nil, err)
}

// EstimateFrom fits a model from one start, given by parameter name.
func EstimateFrom(m model.Model, data sample.Input, start map[string]float64) (*Fit, error) {
	x, err := mle.Ordered(m.Params(), start)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.Name(), err)
	}
	return Estimate(m, data, x)
}

// Evaluate describes the data by a model at given values, without searching.
func Evaluate(m model.Model, data sample.Input, params map[string]float64) (*Fit, error) {
	x, err := mle.Ordered(m.Params(), params)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.Name(), err)
	}
	result, err := m.Evaluate(inUnit(m, data.Values), x)
	return assemble(m, data, result, nil, err)
}

// FromPaths wraps a result whose model cannot stand alone, as a stock's cannot
// without the market. Such a fit has estimates and paths, but no forecasts.
func FromPaths(model string, data sample.Input, result *mle.Result, paths func() ([]series.Series, error)) *Fit {
	return &Fit{Model: model, Result: result, Data: data, paths: sync.OnceValues(paths)}
}

func assemble(m model.Model, data sample.Input, result *mle.Result, presample map[string]float64, err error) (*Fit, error) {
	if err != nil {
		return nil, fmt.Errorf("%s on %s: %w", m.Name(), data.Label, err)
	}
	if presample == nil {
		key := cache.Key("presample", m.Name(), m.Version(), cache.Floats(data.Values))
		if presample, err = cache.Get(key, func() (map[string]float64, error) { return m.Presample(inUnit(m, data.Values)) }); err != nil {
			return nil, err
		}
	}
	f := &Fit{Model: m.Name(), Result: result, Data: data, model: m, presample: presample}
	f.paths = sync.OnceValues(f.filterPaths)
	return f, nil
}

// start returns the filter on the eve of the first day that counts, and the returns from then on, in the model's unit.
func (f *Fit) start() (model.Filter, []float64, error) {
	if f.model == nil {
		return nil, nil, fmt.Errorf("%s depends on the market, so it cannot be run on its own: use xiaozhou/market, or fit a market model to the stock", f.Model)
	}
	returns, warmup := inUnit(f.model, f.Data.Values), f.model.Warmup()
	if len(returns) <= warmup {
		return nil, nil, &model.TooShortError{Have: len(returns), Need: warmup + 1}
	}
	filter, err := f.model.Start(f.Values(), f.presample, returns[:warmup])
	return filter, returns[warmup:], err
}

// dates returns the dates of the last n returns, or nil if the data have none.
func (f *Fit) dates(n int) []series.Date {
	if f.Data.Dates == nil {
		return nil
	}
	return f.Data.Dates[f.Data.Len()-n:]
}

func (f *Fit) filterPaths() ([]series.Series, error) {
	filter, returns, err := f.start()
	if err != nil {
		return nil, err
	}
	own := len(f.model.PathNames())
	names := append(f.model.PathNames(), "jumps", "jump_probability", "log_density")
	paths, row := make([]series.Series, len(names)), make([]float64, len(names))
	for i, name := range names {
		paths[i] = series.Series{Name: name, Dates: f.dates(len(returns)), Values: make([]float64, len(returns))}
	}
	for t, r := range returns {
		day := filter.Observe(r, row[:own])
		row[own], row[own+1], row[own+2] = day.Jumps, day.JumpProbability, day.LogDensity
		for i, v := range row {
			paths[i].Values[t] = v
		}
	}
	return paths, nil
}

// Paths returns every daily series of the fit, in the model's own unit.
func (f *Fit) Paths() ([]series.Series, error) { return f.paths() }

// Path returns one daily series by name, such as "intensity" or "jump_probability".
func (f *Fit) Path(name string) (series.Series, error) {
	paths, err := f.paths()
	if err != nil {
		return series.Series{}, err
	}
	names := lists.Map(paths, func(s series.Series) string { return s.Name })
	if i := slices.Index(names, name); i >= 0 {
		return paths[i], nil
	}
	return series.Series{}, fmt.Errorf("%s has no path %q: choose from %s", f.Model, name, strings.Join(names, ", "))
}

// Params returns the estimates by name.
func (f *Fit) Params() map[string]float64 {
	params := map[string]float64{}
	for _, e := range f.Estimates {
		params[e.Name] = e.Value
	}
	return params
}

// Presample returns the constants that the filter took from the estimation sample.
func (f *Fit) Presample() map[string]float64 { return maps.Clone(f.presample) }

// Filter runs the fitted model over other returns, such as a longer sample's.
// The estimates and presample constants stay, so no day's path depends on a
// later day. N and LogLik are those of the new returns.
func (f *Fit) Filter(data sample.Input) (*Fit, error) {
	if _, _, err := f.start(); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(data.Values, func(r float64) bool { return math.IsNaN(r) || math.IsInf(r, 0) }); i >= 0 {
		return nil, fmt.Errorf("return number %d of %s is %v: remove that day or mend its value", i+1, data.Label, data.Values[i])
	}
	result := *f.Result
	filtered, _ := assemble(f.model, data, &result, f.presample, nil)
	var err error
	if result.N, result.LogLik, err = filtered.filteredLogLik(); err != nil {
		return nil, err
	}
	result.Rivals = nil
	result.Remarks = append(slices.Clip(result.Remarks), exhibit.Literal(fmt.Sprintf("The estimates come from %d returns of %s.", f.N, f.Data.Label)))
	return filtered, nil
}

func (f *Fit) filteredLogLik() (n int, logLik float64, err error) {
	density, err := f.Path("log_density")
	for _, v := range density.Values {
		logLik += v
	}
	return density.Len(), logLik, err
}

// key is the cache key of a job that depends on the fit and the given options alone.
func (f *Fit) key(job string, options ...any) string {
	return cache.Key(job, f.model.Name(), f.model.Version(), cache.Floats(f.Values(), f.Data.Values), fmt.Sprintln(f.presample, options))
}

// AIC is Akaike's criterion, 2k - 2 LogLik with k free parameters. Lower is better.
func (f *Fit) AIC() float64 { return 2*float64(f.Free()) - 2*f.LogLik }

// BIC is Schwarz's criterion, k log N - 2 LogLik.
func (f *Fit) BIC() float64 { return float64(f.Free())*math.Log(float64(f.N)) - 2*f.LogLik }
