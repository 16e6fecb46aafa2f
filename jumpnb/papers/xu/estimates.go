package xu

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

func isMissing(err error) bool {
	_, ok := errors.AsType[*sample.MissingError](err)
	return ok
}

// monthlies is every month's law of jumps, with what the premia need besides. An unknown value is NaN.
type monthlies struct {
	*Study
	quoted quoted
	months []Month
	jumps  []tailrisk.Jumps
	// vix is in decimals. Both are means over the month's quote days.
	vix, expectedCV []float64

	key       string
	intraday  *intraday
	forecasts []realized.Forecast
	// others are the sources besides the options.
	others []sample.Source
	// lacks holds the reason why "intraday" or "vix" is of no use, if so.
	lacks map[string]error
}

func (s *Study) estimates() (e *monthlies, err error) {
	e = &monthlies{Study: s, lacks: map[string]error{}}
	if e.quoted, err = s.quoted(); err != nil {
		return nil, err
	}
	if e.months, err = s.monthsOf(e.quoted); err != nil {
		return nil, err
	}
	e.key = cache.Key(e.quoted.key, fmt.Sprint(s.index, s.method))
	if e.intraday, err = s.intraday(); err == nil {
		e.key, e.others = cache.Key(e.key, e.intraday.key), append(e.others, e.intraday.source)
		e.forecasts, err = e.intraday.forecasts(s.method)
	}
	if e.lacks["intraday"] = err; err != nil && !isMissing(err) {
		return nil, err
	}
	vix, err := s.sample.VIX()
	if e.lacks["vix"] = err; err == nil {
		e.others = append(e.others, vix.Source)
	} else if !isMissing(err) {
		return nil, err
	}
	e.vix = e.overQuoteDays(func(d series.Date) float64 { level, _ := vix.At(d); return level / 100 })
	e.expectedCV = e.overQuoteDays(func(d series.Date) float64 { return forecastOn(e.forecasts, d).CV })
	e.jumps, err = cache.Get(cache.Key(e.key, "phi"), func() ([]tailrisk.Jumps, error) {
		return study.Each("Estimating intensities", len(e.months), func(i int) (tailrisk.Jumps, error) {
			return e.withPhi(e.months[i], e.months[i].Jumps), nil
		})
	})
	return e, err
}

// overQuoteDays returns each month's mean of a daily value, over the days that have one.
func (e *monthlies) overQuoteDays(value func(series.Date) float64) []float64 {
	return lists.Map(e.months, func(m Month) float64 {
		return study.Summarize(lists.Map(m.Quotes, func(d tailrisk.Day) float64 { return value(d.Date) })).Mean
	})
}

// expected returns the month's days that have an expected jump index, and those indices.
func (e *monthlies) expected(quotes []tailrisk.Day, forecasts []realized.Forecast) (days []tailrisk.Day, indices []tailrisk.Sides) {
	for _, day := range quotes {
		if f := forecastOn(forecasts, day.Date); e.index != nil {
			days, indices = append(days, day), append(indices, *e.index)
		} else if !math.IsNaN(f.JXUp) {
			days, indices = append(days, day), append(indices, tailrisk.Sides{Up: f.JXUp, Down: f.JXDown})
		}
	}
	return days, indices
}

func (e *monthlies) withPhi(m Month, j tailrisk.Jumps) tailrisk.Jumps {
	days, indices := e.expected(m.Quotes, e.forecasts)
	if phi, err := tailrisk.IntensityPremium(days, j.Shapes, indices); err == nil && m.Missing == "" {
		j.Phi = phi
	}
	return j
}

// benchmarks returns the estimates, then ERP* with shapes and γ pooled over the sample, then ERP** with φ = 0 as well.
func (e *monthlies) benchmarks() ([3]*monthlies, error) {
	pooled, flat := *e, *e
	var err error
	pooled.jumps, err = cache.Get(cache.Key(e.key, "pooled"), func() ([]tailrisk.Jumps, error) {
		var days []tailrisk.Day
		for _, m := range e.months {
			if m.Missing == "" || !e.fittedCalls { // a month without a fit has its calls as quoted
				days = append(days, m.Quotes...)
			}
		}
		shapes, err := tailrisk.EstimateShapes(days)
		if err != nil {
			return nil, &sample.MissingError{Role: "options", Reason: "gives no pooled shapes: " + err.Error()}
		}
		return study.Each("Estimating benchmarks", len(e.months), func(i int) (tailrisk.Jumps, error) {
			j, err := tailrisk.EstimateIntensity(e.months[i].Quotes, shapes)
			if err != nil || e.months[i].Missing != "" {
				return unknown(), nil
			}
			return e.withPhi(e.months[i], j), nil
		})
	})
	flat.jumps = lists.Map(pooled.jumps, func(j tailrisk.Jumps) tailrisk.Jumps {
		if !math.IsNaN(j.Phi) { // a month without φ stays out, so that all three use the same months
			j.Phi = 0
		}
		return j
	})
	return [3]*monthlies{e, &pooled, &flat}, err
}

// logLambdaErrors returns the standard error of each month's log λ.
func (e *monthlies) logLambdaErrors() ([]float64, error) {
	return cache.Get(cache.Key(e.key, "errors"), func() (_ []float64, err error) {
		var rivals [][]realized.Forecast
		if e.index == nil {
			if rivals, err = e.intraday.rivalForecasts(e.method); err != nil {
				return slices.Repeat([]float64{math.NaN()}, len(e.months)), nil
			}
		}
		errorOf := tailrisk.LogLambdaError
		if e.fittedCalls {
			errorOf = tailrisk.FittedLogLambdaError
		}
		return study.Each("Estimating errors", len(e.months), func(i int) (float64, error) {
			if math.IsNaN(e.jumps[i].Phi) {
				return math.NaN(), nil
			}
			days, indices := e.expected(e.quoted.months[i].Days, e.forecasts)
			return errorOf(days, indices, lists.Map(rivals, func(f []realized.Forecast) []tailrisk.Sides {
				_, indices := e.expected(days, f)
				return indices
			})), nil
		})
	})
}

// floored counts the quote days, and those on which a forecast was raised to its floor.
func (e *monthlies) floored() (floored, days int) {
	for _, m := range e.months {
		for _, day := range m.Quotes {
			if f := forecastOn(e.forecasts, day.Date); f.FlooredUp || f.FlooredDown || f.FlooredCV {
				floored++
			}
		}
		days += len(m.Quotes)
	}
	return floored, days
}

func (e *monthlies) expiries() []series.Date {
	return lists.Map(e.months, func(m Month) series.Date { return m.Expiry })
}

// monthly returns a value for each month.
func (e *monthlies) monthly(of func(i int, j tailrisk.Jumps) float64) series.Series {
	s := series.Series{Dates: e.expiries(), Synthetic: e.quoted.source.Simulated}
	for i, j := range e.jumps {
		s.Values = append(s.Values, of(i, j))
	}
	return s
}
