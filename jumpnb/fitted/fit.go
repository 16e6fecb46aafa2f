// Package fitted is a model fitted to a sample, and what can be done with it:
// its estimates and dated paths, refitting under restrictions or with outside
// variables, tests, intervals and bands, forecasts, diagnostics, rolling
// re-estimation, and saving it to a file.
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

	specification
	// model is the specification on all the days. It is nil for a fit from
	// FromPaths, which refit may be able to fit again.
	model     model.Model
	refit     func(Options) (*Fit, error)
	presample map[string]float64
	paths     func() ([]series.Series, error)
	// capCost is nil unless the fit was searched for under a cap.
	capCost func() (float64, error)
	// footprint is that of an editable model when it was fitted.
	footprint string
	// stored reports that the fit was loaded without its model.
	stored bool
}

func inUnit(m model.Model, percent []float64) []float64 {
	if m.Unit() == 100 {
		return percent
	}
	return series.Series{Values: percent}.Scale(m.Unit() / 100).Values
}

// toPercent is the factor that turns a model's returns into percent.
func toPercent(m model.Model) float64 { return 100 / m.Unit() }

// FromPaths wraps a result whose model cannot stand alone, as a stock's cannot
// without the market. Such a fit has estimates and paths, but no forecasts.
func FromPaths(model string, data sample.Input, result *mle.Result, paths func() ([]series.Series, error)) *Fit {
	f := &Fit{Model: model, Result: result, Data: data}
	if f.paths = func() ([]series.Series, error) { return nil, f.errNoModel() }; paths != nil {
		f.paths = sync.OnceValues(paths)
	}
	return f
}

// assemble makes the fit of a model that is the specification on the data. Without a presample it takes the data's.
func (s specification) assemble(m model.Model, data sample.Input, result *mle.Result, presample map[string]float64) (f *Fit, err error) {
	returns := inUnit(m, data.Values)
	if presample == nil {
		if presample, err = presampleOf(m, returns); err != nil {
			return nil, err
		}
	}
	f = &Fit{Model: m.Name(), Result: result, Data: data, specification: s, model: m, presample: presample}
	if f.paths = sync.OnceValues(f.filterPaths); editable(m) {
		f.footprint = footprint(m, presample, returns, f.Values())
	}
	return f, nil
}

func (f *Fit) errNoModel() error {
	if f.stored {
		return fmt.Errorf("%s was loaded with its estimates and paths, but without its model: fit it again, or evaluate the model at this fit's Params", f.Model)
	}
	return fmt.Errorf("%s depends on the market, so it cannot be run on its own: use xiaozhou/market, or fit a market model to the stock", f.Model)
}

// start returns the filter on the eve of the first day that counts, and the returns from then on, in the model's unit.
func (f *Fit) start() (model.Filter, []float64, error) {
	if f.model == nil {
		return nil, nil, f.errNoModel()
	}
	returns, warmup := inUnit(f.model, f.Data.Values), f.model.Warmup()
	if len(returns) <= warmup {
		return nil, nil, &model.TooShortError{Have: len(returns), Need: warmup + 1}
	}
	if editable(f.model) && f.footprint != footprint(f.model, f.presample, returns, f.Values()) {
		return nil, nil, fmt.Errorf("a value that %s uses has changed since it was fitted: fit it again, and give each variant a model of its own", f.Model)
	}
	filter, err := f.model.Start(f.Values(), f.presample, returns[:warmup])
	return filter, returns[warmup:], err
}

// startLawful is start for the verbs that need more than a density.
func (f *Fit) startLawful() (model.Filter, []float64, error) {
	filter, returns, err := f.start()
	if err == nil && math.IsNaN(filter.CDF(0)) {
		err = fmt.Errorf("%s gives a density but no distribution function, so it has no forecasts or simulations: "+
			"state its law with Normal, StudentT or Mixture, or write it to the interface model.Model", f.Model)
	}
	return filter, returns, err
}

// day names the return at a position, by date if it has one.
func (f *Fit) day(position int) string {
	if f.Data.Dates == nil {
		return fmt.Sprint(position + 1)
	}
	return f.Data.Dates[position].String()
}

// countedDay is day for a position among the returns that follow the model's warm-up.
func (f *Fit) countedDay(position int) string { return f.day(f.model.Warmup() + position) }

// daysIn counts the returns in so many years.
func (f *Fit) daysIn(years float64) int { return int(math.Round(years * f.Data.DaysPerYear())) }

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
	names := slices.Concat(f.model.PathNames(), []string{"jumps", "jump_probability", "log_density"})
	paths, row := make([]series.Series, len(names)), make([]float64, len(names))
	for i, name := range names {
		paths[i] = series.Series{Name: name, Dates: f.dates(len(returns)), Values: make([]float64, len(returns)), Synthetic: f.Data.Simulated}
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
	s, m, data, err := f.options.specify(f.base, data)
	if err != nil {
		return nil, err
	}
	result := *f.Result
	filtered, _ := s.assemble(m, data, &result, f.presample) // it cannot fail with a presample
	if result.N, result.LogLik, err = filtered.filteredLogLik(); err != nil {
		return nil, err
	}
	result.Rivals = nil
	origin := fmt.Sprintf("%s %d returns of %s.", borrowedFrom, f.N, f.Data.Label)
	result.AddDoubt(mle.Doubt{Brief: "estimated on other data", Text: exhibit.Literal(origin)})
	return filtered, nil
}

// borrowedFrom opens the remark of a fit that Filter made.
const borrowedFrom = "The estimates come from"

// borrowed reports that the values were given, or estimated on other data, and are no maximum on these.
func (f *Fit) borrowed() bool {
	return !f.Converged && f.Starts == 0 || slices.ContainsFunc(f.Remarks, func(r string) bool { return strings.HasPrefix(r, borrowedFrom) })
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
	return cache.Key(job, f.model.Name(), f.model.Version(), cache.Floats(f.Values(), f.Data.Values),
		f.options.Key(), fmt.Sprintln(f.presample, options))
}

// Free counts the parameters that are not fixed.
func (f *Fit) Free() int { return f.FreeParams() }

// AIC is Akaike's criterion, 2k - 2 LogLik with k free parameters. Lower is better.
func (f *Fit) AIC() float64 { return 2*float64(f.Free()) - 2*f.LogLik }

// BIC is Schwarz's criterion, k log N - 2 LogLik.
func (f *Fit) BIC() float64 { return float64(f.Free())*math.Log(float64(f.N)) - 2*f.LogLik }
