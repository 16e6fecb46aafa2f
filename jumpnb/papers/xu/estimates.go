package xu

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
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

func (s *Study) variation() (v *realized.Variation, source sample.Source, key string, err error) {
	in, err := s.sample.Intraday()
	if err != nil {
		return nil, source, "", err
	}
	key = cache.Key(version, "variation", in.Digest)
	v, err = cache.Get(key, func() (*realized.Variation, error) {
		sessions, err := in.Sessions()
		if err != nil {
			return nil, err
		} else if len(sessions) == 0 {
			return nil, &sample.MissingError{Role: "intraday", Reason: fmt.Sprint("has no day from ", s.sample.Window())}
		}
		return realized.Measure(sessions)
	})
	return v, in.Source, key, err
}

// estimates is every month's law of jumps, with what the premia need besides. An unknown value is NaN.
type estimates struct {
	*Study
	months []Month
	jumps  []tailrisk.Jumps
	// vix is in decimals. Both are means over the month's quote days.
	vix, expectedCV []float64

	key       string
	variation *realized.Variation
	forecasts []realized.Forecast
	sources   []sample.Source
	// lacks holds the reason why "intraday" or "vix" is of no use, if so.
	lacks map[string]error
}

func (s *Study) estimates() (*estimates, error) {
	all, source, key, err := s.options()
	if err != nil {
		return nil, err
	}
	e := &estimates{Study: s, months: all.Months, sources: []sample.Source{source}, lacks: map[string]error{}}
	variation, source, variationKey, err := s.variation()
	if e.key = cache.Key(key, variationKey, fmt.Sprint(s.index, s.detected)); err == nil {
		e.variation, e.sources = variation, append(e.sources, source)
		e.forecasts, err = cache.Get(cache.Key(e.key, "forecasts"), func() ([]realized.Forecast, error) {
			model, err := realized.FitHAR(e.days())
			if err != nil {
				return nil, &sample.MissingError{Role: "intraday", Reason: "gives no forecast: " + err.Error()}
			}
			return model.Forecast(e.days()), nil
		})
	}
	if e.lacks["intraday"] = err; err != nil && !isMissing(err) {
		return nil, err
	}
	vix, err := s.sample.VIX()
	if e.lacks["vix"] = err; err == nil {
		e.sources = append(e.sources, vix.Source)
	} else if !isMissing(err) {
		return nil, err
	}
	for _, m := range e.months {
		var levels, expected []float64
		for _, day := range m.Quotes {
			level, _ := vix.At(day.Date)
			levels, expected = append(levels, level/100), append(expected, forecastOn(e.forecasts, day.Date).CV)
		}
		e.vix, e.expectedCV = append(e.vix, study.Summarize(levels).Mean), append(e.expectedCV, study.Summarize(expected).Mean)
	}
	e.jumps, err = cache.Get(cache.Key(e.key, "phi"), func() ([]tailrisk.Jumps, error) {
		return study.Each("Estimating intensities", len(e.months), func(i int) (tailrisk.Jumps, error) { return e.withPhi(e.months[i], e.months[i].Jumps), nil })
	})
	return e, err
}

func (e *estimates) days() []realized.Day {
	if e.detected {
		return e.variation.DetectedOnly()
	}
	return e.variation.Days
}

func forecastOn(forecasts []realized.Forecast, d series.Date) realized.Forecast {
	if i, ok := slices.BinarySearchFunc(forecasts, d, func(f realized.Forecast, d series.Date) int { return cmp.Compare(f.Date, d) }); ok {
		return forecasts[i]
	}
	return realized.Forecast{CV: math.NaN(), JXUp: math.NaN(), JXDown: math.NaN()}
}

// expected returns the month's days that have an expected jump index, and those indices.
func (e *estimates) expected(m Month, forecasts []realized.Forecast) (days []tailrisk.Day, indices []tailrisk.Sides) {
	for _, day := range m.Quotes {
		if f := forecastOn(forecasts, day.Date); e.index != nil {
			days, indices = append(days, day), append(indices, *e.index)
		} else if !math.IsNaN(f.JXUp) {
			days, indices = append(days, day), append(indices, tailrisk.Sides{Up: f.JXUp, Down: f.JXDown})
		}
	}
	return days, indices
}

func (e *estimates) withPhi(m Month, j tailrisk.Jumps) tailrisk.Jumps {
	days, indices := e.expected(m, e.forecasts)
	if phi, err := tailrisk.IntensityPremium(days, j.Shapes, indices); err == nil && m.Missing == "" {
		j.Phi = phi
	}
	return j
}

// benchmarks returns the estimates, then ERP* with shapes and γ pooled over the sample, then ERP** with φ = 0 as well.
func (e *estimates) benchmarks() ([3]*estimates, error) {
	pooled, flat := *e, *e
	var err error
	pooled.jumps, err = cache.Get(cache.Key(e.key, "pooled"), func() ([]tailrisk.Jumps, error) {
		shapes, err := tailrisk.EstimateShapes(slices.Concat(lists.Map(e.months, func(m Month) []tailrisk.Day { return m.Quotes })...))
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
		j.Phi *= 0 // a month without φ stays out, so that all three use the same months
		return j
	})
	return [3]*estimates{e, &pooled, &flat}, err
}

// logLambdaErrors returns the standard error of each month's log λ.
func (e *estimates) logLambdaErrors() ([]float64, error) {
	return cache.Get(cache.Key(e.key, "errors"), func() ([]float64, error) {
		const blocks = 10
		var rivals [][]realized.Forecast
		if e.index == nil {
			models, err := realized.JackknifeHAR(e.days(), blocks)
			if err != nil {
				return slices.Repeat([]float64{math.NaN()}, len(e.months)), nil
			}
			rivals = lists.Map(models, func(model *realized.HAR) []realized.Forecast { return model.Forecast(e.days()) })
		}
		return study.Each("Estimating errors", len(e.months), func(i int) (float64, error) {
			if math.IsNaN(e.jumps[i].Phi) {
				return math.NaN(), nil
			}
			days, indices := e.expected(e.months[i], e.forecasts)
			return tailrisk.LogLambdaError(days, indices, lists.Map(rivals, func(f []realized.Forecast) []tailrisk.Sides {
				_, indices := e.expected(e.months[i], f)
				return indices
			})), nil
		})
	})
}

func (e *estimates) expiries() []series.Date {
	return lists.Map(e.months, func(m Month) series.Date { return m.Expiry })
}

// monthly returns a value for each month.
func (e *estimates) monthly(of func(i int, j tailrisk.Jumps) float64) series.Series {
	s := series.Series{Dates: e.expiries()}
	for i, j := range e.jumps {
		s.Values = append(s.Values, of(i, j))
	}
	return s
}

// A need is the last input in the chain that an exhibit depends on.
type need int

const (
	needOptions need = iota
	needPhi
	needVIX
)

// enough names the first input that leaves fewer than the given number of months.
func (e *estimates) enough(level need, months int) error {
	for _, check := range []struct {
		level need
		role  string
		of    func(i int, j tailrisk.Jumps) float64
	}{
		{needOptions, "options", func(_ int, j tailrisk.Jumps) float64 { return j.LambdaQ }},
		{needPhi, "intraday", func(_ int, j tailrisk.Jumps) float64 { return j.Phi }},
		{needVIX, "intraday", func(i int, j tailrisk.Jumps) float64 { return j.Phi + e.expectedCV[i] }},
		{needVIX, "vix", func(i int, j tailrisk.Jumps) float64 { return j.Phi + e.expectedCV[i] + e.vix[i] }},
	} {
		if n := study.Summarize(e.monthly(check.of).Values).N; check.level <= level && n < months {
			return cmp.Or(e.lacks[check.role], error(&sample.MissingError{Role: check.role, Reason: fmt.Sprintf("is too short: it gives %d monthly estimates, and this needs %d", n, months)}))
		}
	}
	return nil
}

// describe notes the data, the missing months, and how often the forecast was floored.
func (e *estimates) describe(c *exhibit.Caption, level need) {
	sources := e.sources[1:]
	if level == needOptions {
		sources = nil
	}
	sample.Describe(c, sample.Input{Series: series.Series{Dates: e.expiries()}, Source: e.sources[0]}, sources...)
	missing, floored, days := 0, 0, 0
	for _, m := range e.months {
		if m.Missing != "" {
			missing++
		}
		for _, day := range m.Quotes {
			if days++; forecastOn(e.forecasts, day.Date).FlooredUp || forecastOn(e.forecasts, day.Date).FlooredDown {
				floored++
			}
		}
	}
	if missing > 0 {
		c.Note("%d of %d months have no estimate; the exported series say why.", missing, len(e.months))
	}
	switch {
	case level == needOptions:
	case e.index != nil:
		c.Note("The expected jump index is fixed at %v up and %v down.", e.index.Up, e.index.Down)
	case floored > 0:
		c.Note("On %d of %d quote days, a forecast of the jump index was raised to %v of its sample mean.", floored, days, realized.FloorShare)
	}
}

// table fills a table from at least the given number of monthly estimates.
func (s *Study) table(title string, level need, months int, fill func(t *exhibit.Table, e *estimates) error) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		return s.with(&t.Caption, level, months, func(e *estimates) error { return fill(t, e) })
	})
}

func (s *Study) figure(title string, level need, months int, draw func(f *exhibit.Figure, e *estimates) error) *exhibit.Figure {
	return exhibit.NewFigure(title, func(f *exhibit.Figure) error {
		return s.with(&f.Caption, level, months, func(e *estimates) error { return draw(f, e) })
	})
}

func (s *Study) with(c *exhibit.Caption, level need, months int, work func(e *estimates) error) error {
	e, err := s.estimates()
	if err == nil {
		err = e.enough(level, months)
	}
	if err != nil {
		return err
	}
	defer e.describe(c, level)
	return work(e)
}
