package fitted

import (
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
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
	unguarded     bool
}

// Rolling forecasts from the sixth year on, at the 1% level, and re-estimates
// on all earlier returns every year.
func (f *Fit) Rolling() Rolling { return Rolling{fit: f, every: f.daysIn(1), level: 0.01} }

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

// WithoutGuard forecasts by the models alone, as Forecast.WithoutGuard does.
func (r Rolling) WithoutGuard() Rolling {
	r.unguarded = true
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
	// Guarded reports that the guard against explosion changed the day's variance by more than 1%.
	// Excessive warns that the VaR is over three times that of GJR-GARCH with t errors.
	Guarded, Excessive bool
}

// Window is one estimation, on the returns at positions Start up to but not including End.
type Window struct {
	Start, End int
	// Result is nil if the window could not be fitted: Problem then says why,
	// and the previous estimates stay in use.
	Result  *mle.Result
	Problem string
}

// schedule returns the position of each block's first day, and then the number of returns.
func (r Rolling) schedule() ([]int, error) {
	if _, _, err := r.fit.startLawful(); err != nil {
		return nil, err
	}
	if err := r.fit.options.checkLagged(); err != nil {
		return nil, err
	}
	if err := checkLevel(r.level); err != nil {
		return nil, err
	}
	if r.window < 0 || r.every < 0 {
		return nil, fmt.Errorf("the window is %d days, re-estimated every %d: neither can be negative", r.window, r.every)
	}
	data, first := r.fit.Data, r.fit.daysIn(5)
	if r.window > 0 {
		first = r.window
	}
	if r.from != "" {
		span, err := series.ParseWindow(r.from, "")
		if err != nil {
			return nil, err
		}
		if data.Dates == nil {
			return nil, unavailablef("%s has no dates, so the forecasts cannot start from %s: use WithWindow", data.Label, r.from)
		}
		first, _ = slices.BinarySearch(data.Dates, span.From)
		if need := max(r.window, 1); first < need || first == data.Len() {
			return nil, unavailablef("forecasts from %s need returns before and after it, %d or more before, and %s runs from %v",
				r.from, need, data.Label, data.Span())
		}
	}
	if first >= data.Len() {
		return nil, unavailablef("the first window takes %d returns, and %s has %d: use a longer sample, or a shorter window with WithWindow",
			first, data.Label, data.Len())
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

func unavailablef(format string, args ...any) error { return unavailable(fmt.Sprintf(format, args...)) }

func (u unavailable) Error() string { return string(u) }
func (unavailable) Unavailable()    {}

// Tracks returns the forecasts of the model, and those of the plain GARCH(1,1) on the same windows.
func (r Rolling) Tracks() (own, garch Track, err error) {
	tracks, err := r.tracks()
	return tracks[ownTrack], tracks[garchTrack], err
}

// GJR returns the forecasts of the second benchmark, GJR-GARCH with t errors, on the same windows.
func (r Rolling) GJR() (Track, error) {
	tracks, err := r.tracks()
	return tracks[gjrTrack], err
}

// The contenders.
const (
	ownTrack = iota
	garchTrack
	gjrTrack
	contenders
)

// excessive is the multiple of GJR-t's Value at Risk beyond which a forecast gets a warning.
const excessive = 3

func (r Rolling) tracks() (tracks [contenders]Track, err error) {
	edges, err := r.schedule()
	if err != nil {
		return tracks, err
	}
	specs := [contenders]specification{r.fit.specification, {base: garchjump.GARCH{}}, {base: garchjump.GJR{}}}
	progress := exhibit.NewProgress("Rolling windows", len(specs)*(len(edges)-1))
	defer progress.Close()
	for i, s := range specs {
		// The contest can go on without the second benchmark, whose windows say what went wrong.
		if tracks[i], err = r.track(s, edges, progress); err != nil && i != gjrTrack {
			return [contenders]Track{}, err
		}
	}
	for _, track := range tracks {
		for i, day := range track.Days {
			track.Days[i].Excessive = day.VaR > excessive*tracks[gjrTrack].Days[i].VaR
		}
	}
	return tracks, nil
}
