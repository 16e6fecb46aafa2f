package realized

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// The variables of the vector Y.
const (
	cv = iota
	jvDown
	jvUp
	jxDown
	jxUp
	overnight
	variables
)

const (
	week, month = 5, 22 // trading days; the month is the longest lag, and the horizon
	fewestRows  = 100

	// FloorShare is the share of its sample mean below which a forecast is not
	// allowed to fall. A linear forecast can be negative, and its log is needed.
	FloorShare = 0.1
)

// spans are the lengths of the averages on the right-hand side.
var spans = [...]int{1, week, month}

// ErrTooFewDays reports that there are too few days to fit the forecasting model.
var ErrTooFewDays = errors.New("too few days of intraday prices")

type vector [variables]float64

func (d Day) vector() vector {
	return vector{cv: d.CV, jvDown: d.JVDown, jvUp: d.JVUp, jxDown: d.JXDown, jxUp: d.JXUp, overnight: d.Overnight}
}

// linear is a linear function of the state: the last 22 vectors, latest first.
type linear struct {
	constant float64
	weights  [month]vector
}

func (l *linear) add(factor float64, other *linear) {
	l.constant += factor * other.constant
	for lag := range l.weights {
		for v := range variables {
			l.weights[lag][v] += factor * other.weights[lag][v]
		}
	}
}

// at evaluates the function at the end of the history.
func (l *linear) at(history []vector) float64 {
	sum := l.constant
	for lag := range l.weights {
		y := &history[len(history)-1-lag]
		for v, w := range &l.weights[lag] {
			sum += w * y[v]
		}
	}
	return sum
}

// HAR is the heterogeneous vector autoregression
//
//	E Y(t+1) = c + C₁ Y(t) + C₅ mean(Y(t-4..t)) + C₂₂ mean(Y(t-21..t))
//
// of Y = (CV, JV⁻, JV⁺, JX⁻, JX⁺, overnight²), eq. C.7.
type HAR struct {
	next [variables]linear // the transition: tomorrow's expected Y
	mean vector
}

// FitHAR estimates the model by least squares on every day that has 22
// unbroken days before it. A variable that never changes is left out of the
// right-hand side.
func FitHAR(days []Day) (*HAR, error) {
	ys := vectors(days)
	return fitRows(ys, usableRows(ys))
}

// JackknifeHAR fits the model once for each of the given number of equal runs
// of days, leaving that run out. The spread of what follows from the fits
// measures the sampling error of the forecasts.
func JackknifeHAR(days []Day, blocks int) ([]*HAR, error) {
	ys := vectors(days)
	return jackknife(usableRows(ys), blocks, func(rows []int) (*HAR, error) { return fitRows(ys, rows) })
}

func jackknife[M any](rows []int, blocks int, fitOn func(rows []int) (M, error)) (fits []M, err error) {
	for b := range blocks {
		fit, err := fitOn(slices.Concat(rows[:b*len(rows)/blocks], rows[(b+1)*len(rows)/blocks:]))
		if err != nil {
			return nil, err
		}
		fits = append(fits, fit)
	}
	return fits, nil
}

func vectors(days []Day) []vector {
	ys := make([]vector, len(days))
	for t, d := range days {
		ys[t] = d.vector()
	}
	return ys
}

// usableRows returns the days that are complete, like the 22 before them.
func usableRows(ys []vector) (rows []int) {
	run := 0
	for t, y := range ys {
		if run++; slices.ContainsFunc(y[:], math.IsNaN) {
			run = 0
		} else if run > month {
			rows = append(rows, t)
		}
	}
	return rows
}

func fitRows(ys []vector, rows []int) (*HAR, error) {
	if len(rows) < fewestRows {
		return nil, fmt.Errorf("%w: the forecast needs %d that follow %d unbroken days, and there are %d", ErrTooFewDays, fewestRows, month, len(rows))
	}
	type term struct{ variable, span int }
	var terms []term
	var columns [][]float64
	for v := range variables {
		for _, span := range spans {
			column := make([]float64, len(rows))
			for i, t := range rows {
				for lag := 1; lag <= span; lag++ {
					column[i] += ys[t-lag][v]
				}
				column[i] /= float64(span)
			}
			if slices.Min(column) < slices.Max(column) {
				terms, columns = append(terms, term{v, span}), append(columns, column)
			}
		}
	}
	h := &HAR{}
	y := make([]float64, len(rows))
	for v := range variables {
		for i, t := range rows {
			y[i] = ys[t][v]
			h.mean[v] += y[i] / float64(len(rows))
		}
		fit, err := regress.OLS(y, columns...)
		if errors.Is(err, regress.ErrCollinear) {
			return nil, fmt.Errorf("%w: they hold too few jumps to tell the forecast's %d terms apart", ErrTooFewDays, len(terms))
		} else if err != nil {
			return nil, err
		}
		h.next[v].constant = fit.Coef[0]
		for i, term := range terms {
			for lag := range term.span {
				h.next[v].weights[lag][term.variable] += fit.Coef[i+1] / float64(term.span)
			}
		}
	}
	return h, nil
}

// monthAhead returns E[Y(t+1) + … + Y(t+22)] as functions of the state at t.
// The state is observed, so the Kalman filter comes down to this recursion.
func (h *HAR) monthAhead() (sum [variables]linear) {
	path := make([][variables]linear, 2*month) // Y(t-21) to Y(t+22)
	for lag := range month {
		for v := range variables {
			path[month-1-lag][v].weights[lag][v] = 1
		}
	}
	for t := month; t < len(path); t++ {
		for v := range variables {
			path[t][v].constant = h.next[v].constant
			for lag, weights := range h.next[v].weights {
				for u, w := range weights {
					path[t][v].add(w, &path[t-1-lag][u])
				}
			}
			sum[v].add(1, &path[t][v])
		}
	}
	return sum
}

// Forecast is the expectation, at the close of one day, of the next 22 trading
// days, as a rate per year.
type Forecast struct {
	Date         series.Date
	CV           float64 // continuous variation, the nights included
	JXUp, JXDown float64

	// Whether each forecast was raised to FloorShare of its sample mean.
	FlooredCV, FlooredUp, FlooredDown bool
}

// Forecast is ForecastPerYear with the year of the days' own calendar.
func (h *HAR) Forecast(days []Day) []Forecast {
	return h.ForecastPerYear(days, series.DaysPerYear(lists.Map(days, func(d Day) series.Date { return d.Date })))
}

// ForecastPerYear returns a forecast for each day that ends 22 unbroken days. With
// the model's coefficients given, it uses no later day.
func (h *HAR) ForecastPerYear(days []Day, daysPerYear float64) []Forecast {
	sum, ys := h.monthAhead(), vectors(days)
	sum[cv].add(1, &sum[overnight])
	annual := func(l *linear, history []vector, mean float64) (float64, bool) {
		value, floor := l.at(history)/month, FloorShare*mean
		return daysPerYear * max(value, floor), value < floor
	}
	var out []Forecast
	for t := month; t <= len(days); t++ {
		f := Forecast{Date: days[t-1].Date}
		f.CV, f.FlooredCV = annual(&sum[cv], ys[:t], h.mean[cv]+h.mean[overnight])
		f.JXUp, f.FlooredUp = annual(&sum[jxUp], ys[:t], h.mean[jxUp])
		f.JXDown, f.FlooredDown = annual(&sum[jxDown], ys[:t], h.mean[jxDown])
		if !math.IsNaN(f.CV) {
			out = append(out, f)
		}
	}
	return out
}
