package fitted

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// estimation is a window's outcome, with everything that the filter needs from it.
type estimation struct {
	result    *mle.Result
	presample map[string]float64
	// start is the position of the window's first return.
	start int
}

// estimateWindows fits each window afresh, and again from the previous
// estimates. So none ends below a fresh fit, and a maximum once found is kept.
func (r Rolling) estimateWindows(s specification, edges []int, progress *exhibit.Progress) ([]estimation, []error) {
	returns, n := inUnit(s.base, r.fit.Data.Values), len(edges)-1
	estimate := func(b int, starts ...[]float64) (e estimation, err error) {
		if r.window > 0 {
			e.start = edges[b] - r.window
		}
		m, err := s.over(e.start, edges[b])
		if err != nil {
			return e, err
		}
		if e.presample, err = presampleOf(m, returns[e.start:edges[b]]); err != nil {
			return e, err
		}
		e.result, err = s.search(m, returns[e.start:edges[b]], mle.Options{}, starts...)
		return e, err
	}
	windows, errs := crowd(n, func(b int) (estimation, error) {
		defer progress.Step()
		return estimate(b)
	})
	s.options = s.options.without(starting)
	var previous *mle.Result
	for b := range n {
		if previous != nil {
			if warm, err := estimate(b, previous.Values()); err == nil && (errs[b] != nil || higher(warm.result, windows[b].result)) {
				windows[b], errs[b] = warm, nil
			}
		}
		if errs[b] == nil {
			previous = windows[b].result
		}
	}
	return windows, errs
}

func (r Rolling) track(s specification, edges []int, progress *exhibit.Progress) (Track, error) {
	var (
		current estimation
		failure error
	)
	track, data := Track{Model: s.base.Name()}, r.fit.Data
	estimations, errs := r.estimateWindows(s, edges, progress)
	for b, e := range estimations {
		w := Window{Start: e.start, End: edges[b]}
		if errs[b] == nil {
			current, w.Result = e, e.result
		} else {
			w.Problem, failure = errs[b].Error(), errs[b]
		}
		days, err := r.predictBlock(s, current, edges[b], edges[b+1])
		if err != nil {
			w.Problem = err.Error()
		}
		for i, day := range days {
			if day.Return = data.Values[w.End+i]; data.Dates != nil {
				day.Date = data.Dates[w.End+i]
			}
			track.Days = append(track.Days, day)
		}
		track.Windows = append(track.Windows, w)
	}
	if current.result == nil {
		return track, fmt.Errorf("%s could be fitted on no window: %w", track.Model, failure)
	}
	return track, nil
}

// predictBlock forecasts the returns from first up to end. It gives those days even with an error, or without estimates.
func (r Rolling) predictBlock(s specification, e estimation, first, end int) ([]Prediction, error) {
	nan, n := math.NaN(), end-first
	none := slices.Repeat([]Prediction{{
		Mean: nan, Variance: nan, Skewness: nan, JumpProbability: nan, VaR: nan, Shortfall: nan, LogScore: nan, Transform: nan,
	}}, n)
	if e.result == nil {
		return none, nil
	}
	m, err := s.over(e.start, end)
	if err != nil {
		return none, err
	}
	returns := inUnit(m, r.fit.Data.Values[e.start:end])
	key := cache.Key("predictions 2", m.Name(), m.Version(), cache.Floats(e.result.Values(), returns), fmt.Sprintln(e.presample, n, r.level, r.unguarded))
	days, err := remember(m, key, func() ([]Prediction, error) { return r.predict(m, e, returns, n) })
	if err != nil {
		return none, err
	}
	return days, nil
}

// predict forecasts the last n of the returns, each from those before it.
func (r Rolling) predict(m model.Model, e estimation, returns []float64, n int) ([]Prediction, error) {
	plain, err := m.Start(e.result.Values(), e.presample, returns[:m.Warmup()])
	if err != nil {
		return nil, err
	}
	known := len(returns) - n
	guard, _ := forecast.NewGuard(plain.Clone(), returns[m.Warmup():known])
	for _, x := range returns[m.Warmup():known] {
		plain.Observe(x, nil)
	}
	filter, twin := model.Filter(guard), plain
	if r.unguarded {
		filter, twin = twin, filter
	}
	days, k := make([]Prediction, n), toPercent(m)
	for i, x := range returns[known:] {
		law := filter.Moments()
		valueAtRisk, shortfall := forecast.Tail(filter, r.level)
		days[i] = Prediction{
			Mean: k * law.Mean, Variance: k * k * law.Variance, Skewness: law.Skewness, JumpProbability: law.JumpProbability,
			VaR: k * valueAtRisk, Shortfall: k * shortfall, Transform: filter.CDF(x), Guarded: guardMatters(law.Variance, plain.Moments().Variance),
		}
		guard.Admit(x)
		days[i].LogScore = filter.Observe(x, nil).LogDensity - math.Log(k)
		twin.Observe(x, nil)
	}
	return days, nil
}
