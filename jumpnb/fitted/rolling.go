package fitted

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Rolling re-estimates a fit's model as its data arrive, and forecasts each day
// from the days before it alone. The fit's own estimates, which saw the whole
// sample, are never used. Each window is cached, so an interrupted or extended
// run resumes. Making one does no work.
type Rolling struct {
	fit           *Fit
	from          string
	window, every int
	level         float64
}

// firstWindow is five years.
const firstWindow = 1260

// Rolling forecasts from the sixth year on, at the 1% level, and re-estimates
// on all earlier returns every 252 days.
func (f *Fit) Rolling() Rolling { return Rolling{fit: f, every: 252, level: 0.01} }

// From sets the first day to forecast: a year, a month (2007-12) or a day.
func (r Rolling) From(date string) Rolling {
	r.from = date
	return r
}

// WithWindow estimates on the given number of latest days. Zero means all earlier days.
func (r Rolling) WithWindow(days int) Rolling {
	r.window = days
	return r
}

// Every sets the number of days between estimations. Zero estimates once.
func (r Rolling) Every(days int) Rolling {
	r.every = days
	return r
}

// WithLevel sets the tail probability of Value at Risk and expected shortfall, such as 0.05.
func (r Rolling) WithLevel(level float64) Rolling {
	r.level = level
	return r
}

// Track is one model's record of one-day forecasts.
type Track struct {
	Model   string
	Days    []Prediction
	Windows []Window
}

// Prediction is what was forecast for a day on the evening before, and how it
// turned out, in percent. Where there was no forecast, all but Date and Return are NaN.
type Prediction struct {
	// Date is zero if the data have no dates.
	Date series.Date
	// Mean, Variance, Skewness, JumpProbability, VaR and Shortfall are as in Horizon.
	Mean, Variance, Skewness, JumpProbability, VaR, Shortfall float64
	// LogScore is the forecast's log density at Return, and Transform its distribution function there.
	Return, LogScore, Transform float64
}

// Window is one estimation, on the returns at positions Start up to but not including End.
type Window struct {
	Start, End int
	// Result has no standard errors. It is nil if the window could not be
	// fitted: Problem then says why, and the previous estimates stay in use.
	Result  *mle.Result
	Problem string
}

// schedule returns the position of each block's first day, and then the number of returns.
func (r Rolling) schedule() ([]int, error) {
	if _, _, err := r.fit.start(); err != nil {
		return nil, err
	}
	if err := checkLevel(r.level); err != nil {
		return nil, err
	}
	if r.window < 0 || r.every < 0 {
		return nil, fmt.Errorf("the window is %d days, re-estimated every %d: neither can be negative", r.window, r.every)
	}
	data, first := r.fit.Data, firstWindow
	if r.window > 0 {
		first = r.window
	}
	if r.from != "" {
		span, err := series.ParseWindow(r.from, "")
		if err != nil {
			return nil, err
		}
		if data.Dates == nil {
			return nil, unavailable(fmt.Sprintf("%s has no dates, so the forecasts cannot start from %s: use WithWindow", data.Label, r.from))
		}
		first, _ = slices.BinarySearch(data.Dates, span.From)
		if need := max(r.window, 1); first < need || first == data.Len() {
			return nil, unavailable(fmt.Sprintf("forecasts from %s need returns before and after it, %d or more before, and %s runs from %v", r.from, need, data.Label, data.Span()))
		}
	}
	if first >= data.Len() {
		return nil, unavailable(fmt.Sprintf("the first window takes %d returns, and %s has %d: use a longer sample, or a shorter window with WithWindow", first, data.Label, data.Len()))
	}
	starts := []int{first}
	for r.every > 0 && data.Len()-first > r.every {
		first += r.every
		starts = append(starts, first)
	}
	return append(starts, data.Len()), nil
}

// unavailable is an error that an exhibit shows as a notice.
type unavailable string

func (u unavailable) Error() string { return string(u) }
func (unavailable) Unavailable()    {}

// Tracks returns the forecasts of the model, and those of the plain GARCH(1,1) on the same windows.
func (r Rolling) Tracks() (own, garch Track, err error) {
	edges, err := r.schedule()
	if err != nil {
		return own, garch, err
	}
	models := []model.Model{r.fit.model, garchjump.GARCH{}}
	progress := exhibit.NewProgress("Rolling windows", len(models)*(len(edges)-1))
	defer progress.Close()
	tracks, err := parallel.Map(len(models), func(i int) (Track, error) { return r.track(models[i], edges, progress) })
	if err != nil {
		return own, garch, err
	}
	return tracks[0], tracks[1], nil
}

// estimation is a window's outcome, with everything that the filter needs from it.
type estimation struct {
	Result    *mle.Result
	Presample map[string]float64
}

// reestimate climbs from the previous estimates, and from the model's own starts if there are none or that fails.
func reestimate(m model.Model, returns []float64, previous *mle.Result) (estimation, error) {
	var warm [][]float64
	if previous != nil {
		warm = append(warm, previous.Values())
	}
	key := cache.Key("window 1", mle.Version, m.Name(), m.Version(), cache.Floats(returns), cache.Floats(warm...))
	return cache.Get(key, func() (estimation, error) {
		presample, err := m.Presample(returns)
		if err != nil {
			return estimation{}, err
		}
		opts := mle.Options{SkipErrors: true}
		result, err := m.Fit(returns, opts, warm...)
		if warm != nil && (err != nil || !result.Converged) {
			if cold, coldErr := m.Fit(returns, opts); coldErr == nil && (err != nil || cold.LogLik > result.LogLik) {
				result, err = cold, nil
			}
		}
		return estimation{result, presample}, err
	})
}

func (r Rolling) track(m model.Model, edges []int, progress *exhibit.Progress) (Track, error) {
	track, returns := Track{Model: m.Name()}, inUnit(m, r.fit.Data.Values)
	var (
		current estimation
		origin  int // where the current estimates' window starts
		failure error
	)
	for b, first := range edges[:len(edges)-1] {
		w, end := Window{End: first}, edges[b+1]
		if r.window > 0 {
			w.Start = first - r.window
		}
		if next, err := reestimate(m, returns[w.Start:first], current.Result); err == nil {
			current, origin, w.Result = next, w.Start, next.Result
		} else {
			w.Problem, failure = err.Error(), err
		}
		days, err := predict(m, current, returns[origin:end], end-first, r.level)
		if err != nil {
			w.Problem, failure = err.Error(), err
		}
		for i, day := range days {
			if day.Return = r.fit.Data.Values[first+i]; r.fit.Data.Dates != nil {
				day.Date = r.fit.Data.Dates[first+i]
			}
			track.Days = append(track.Days, day)
		}
		track.Windows = append(track.Windows, w)
		progress.Step()
	}
	if current.Result == nil {
		return Track{}, fmt.Errorf("%s could be fitted on no window: %w", m.Name(), failure)
	}
	return track, nil
}

// predict forecasts the last n of the returns. It gives n days even with an error, or without estimates.
func predict(m model.Model, e estimation, returns []float64, n int, level float64) ([]Prediction, error) {
	nan := math.NaN()
	none := slices.Repeat([]Prediction{{0, nan, nan, nan, nan, nan, nan, nan, nan, nan}}, n)
	if e.Result == nil {
		return none, nil
	}
	key := cache.Key("predictions 1", m.Name(), m.Version(), cache.Floats(e.Result.Values(), returns), fmt.Sprintln(e.Presample, n, level))
	days, err := cache.Get(key, func() ([]Prediction, error) {
		filter, err := m.Start(e.Result.Values(), e.Presample, returns[:m.Warmup()])
		if err != nil {
			return nil, err
		}
		for _, r := range returns[m.Warmup() : len(returns)-n] {
			filter.Observe(r, nil)
		}
		days, k := make([]Prediction, n), 100/m.Unit()
		for i, r := range returns[len(returns)-n:] {
			law, transform := filter.Moments(), filter.CDF(r)
			valueAtRisk, shortfall := forecast.Tail(filter, level)
			days[i] = Prediction{Mean: k * law.Mean, Variance: k * k * law.Variance, Skewness: law.Skewness, JumpProbability: law.JumpProbability,
				VaR: k * valueAtRisk, Shortfall: k * shortfall, Transform: transform, LogScore: filter.Observe(r, nil).LogDensity - math.Log(k)}
		}
		return days, nil
	})
	if err != nil {
		return none, err
	}
	return days, nil
}
