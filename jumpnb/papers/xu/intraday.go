package xu

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// intraday is the measured variation of the intraday prices.
type intraday struct {
	*realized.Variation
	source      sample.Source
	key         string
	daysPerYear float64
}

func (s *Study) intraday() (*intraday, error) {
	prices, err := s.sample.Intraday()
	if err != nil {
		return nil, err
	}
	key := cache.Key(version, "variation", prices.Digest)
	read, err := cache.Get(key, func() (read withFindings[*realized.Variation], err error) {
		var sessions []realized.Session
		if sessions, read.Findings, err = prices.Read(); err != nil {
			return read, err
		} else if len(sessions) == 0 {
			return read, &sample.MissingError{Role: "intraday", Reason: fmt.Sprint("has no day from ", s.sample.Window())}
		}
		read.Value, err = realized.Measure(sessions)
		return read, err
	})
	if err != nil {
		return nil, err
	}
	in := &intraday{Variation: read.Value, source: prices.Source.With(read.Findings)}
	// The prices may lie outside the index's dates, so the index gives only the user's choice of a year.
	calendar := in.input()
	if index, err := s.sample.Index(); err == nil {
		calendar.YearLength = cmp.Or(calendar.YearLength, index.YearLength)
	}
	in.daysPerYear = calendar.DaysPerYear()
	in.key = cache.Key(key, fmt.Sprint(in.daysPerYear))
	return in, nil
}

// input has the dates and the source, and no values.
func (in *intraday) input() sample.Input {
	dates := lists.Map(in.Days, func(d realized.Day) series.Date { return d.Date })
	return sample.Input{Series: series.Series{Dates: dates}, Source: in.source}
}

func (in *intraday) days(m method) []realized.Day {
	if m.detected {
		return in.DetectedOnly()
	}
	return in.Days
}

// forecaster is a fitted model of the jump index and the continuous variation.
type forecaster interface {
	ForecastPerYear(days []realized.Day, daysPerYear float64) []realized.Forecast
}

func (in *intraday) forecasts(m method) ([]realized.Forecast, error) {
	return cache.Get(cache.Key(in.key, "forecasts", fmt.Sprint(m.detected, m.logLinear)), func() (_ []realized.Forecast, err error) {
		var model forecaster
		days := in.days(m)
		if m.logLinear {
			model, err = realized.FitLogLinear(days)
		} else {
			model, err = realized.FitHAR(days)
		}
		if err != nil {
			return nil, &sample.MissingError{Role: "intraday", Reason: "gives no forecast: " + err.Error()}
		}
		return model.ForecastPerYear(days, in.daysPerYear), nil
	})
}

// rivalForecasts come from leaving out each of ten blocks of the days.
func (in *intraday) rivalForecasts(m method) ([][]realized.Forecast, error) {
	if m.logLinear {
		return jackknifed(in.days(m), in.daysPerYear, realized.JackknifeLogLinear)
	}
	return jackknifed(in.days(m), in.daysPerYear, realized.JackknifeHAR)
}

func jackknifed[F forecaster](days []realized.Day, daysPerYear float64, fit func([]realized.Day, int) ([]F, error)) ([][]realized.Forecast, error) {
	const blocks = 10
	models, err := fit(days, blocks)
	return lists.Map(models, func(model F) []realized.Forecast { return model.ForecastPerYear(days, daysPerYear) }), err
}

func forecastOn(forecasts []realized.Forecast, d series.Date) realized.Forecast {
	if i, ok := slices.BinarySearchFunc(forecasts, d, func(f realized.Forecast, d series.Date) int { return cmp.Compare(f.Date, d) }); ok {
		return forecasts[i]
	}
	return realized.Forecast{CV: math.NaN(), JXUp: math.NaN(), JXDown: math.NaN()}
}
