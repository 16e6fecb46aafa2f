package realized

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// fewestJumpDays is the least, on each side, from which the jump index is forecast.
const fewestJumpDays = 3

// LogLinear forecasts the mean over the next 22 days of each of JX⁺, JX⁻ and CV with the nights, as
//
//	exp(b₀ + b₅ log mean(CV(t-4..t)) + b₂₂ log mean(CV(t-21..t))).
//
// Unlike [HAR]'s, such a forecast is positive and needs no floor.
type LogLinear struct{ cv, up, down logMean }

// logMean holds b₀, b₅ and b₂₂, or the terms that they multiply.
type logMean [3]float64

func (b *logMean) at(terms *logMean) float64 { return math.Exp(floats.Dot(b[:], terms[:])) }

// FitLogLinear estimates the model by Poisson quasi-likelihood, which needs only
// the mean to be right. Give it the days of [Variation.DetectedOnly].
func FitLogLinear(days []Day) (*LogLinear, error) {
	ys := vectors(days)
	return fitLogLinear(ys, origins(ys))
}

// JackknifeLogLinear is [JackknifeHAR] for this model.
func JackknifeLogLinear(days []Day, blocks int) ([]*LogLinear, error) {
	ys := vectors(days)
	return jackknife(origins(ys), blocks, func(rows []int) (*LogLinear, error) { return fitLogLinear(ys, rows) })
}

func meanOf(ys []vector, variable int) (mean float64) {
	for _, y := range ys {
		mean += y[variable] / float64(len(ys))
	}
	return mean
}

// termsAt returns the right-hand side at the close of day t. It fails unless that ends 22 unbroken days whose prices moved.
func termsAt(ys []vector, t int) (terms logMean, ok bool) {
	if t < month-1 {
		return terms, false
	}
	past := ys[t+1-month : t+1]
	recent := meanOf(past[month-week:], cv)
	return logMean{1, math.Log(recent), math.Log(meanOf(past, cv))}, recent > 0 && !math.IsNaN(meanOf(past, overnight))
}

// origins returns the days that have a right-hand side, and 22 unbroken days after them.
func origins(ys []vector) (rows []int) {
	for _, last := range usableRows(ys) {
		if _, ok := termsAt(ys, last-month); ok {
			rows = append(rows, last-month)
		}
	}
	return rows
}

func fitLogLinear(ys []vector, rows []int) (*LogLinear, error) {
	if len(rows) < fewestRows {
		return nil, fmt.Errorf("%w: the forecast needs %d with %d unbroken days on each side, and there are %d", ErrTooFewDays, fewestRows, month, len(rows))
	}
	terms := make([]logMean, len(rows))
	for i, t := range rows {
		terms[i], _ = termsAt(ys, t)
	}
	var err error
	fit := func(variables ...int) logMean {
		targets, seen := make([]float64, len(rows)), 0
		for i, t := range rows {
			for _, v := range variables {
				targets[i] += meanOf(ys[t+1:t+1+month], v)
			}
			if ys[t+1][variables[0]] > 0 {
				seen++
			}
		}
		b, found := poisson(targets, terms)
		if seen < fewestJumpDays || !found {
			err = fmt.Errorf("%w: only %d have a jump beyond %g%% on one side, which cannot fix the forecast", ErrTooFewDays, seen, 100*Medium)
		}
		return b
	}
	model := &LogLinear{cv: fit(cv, overnight), up: fit(jxUp), down: fit(jxDown)}
	if err != nil {
		return nil, err
	}
	return model, nil
}

// poisson solves Σ (y - exp(x'b)) x = 0 by Newton's method.
func poisson(y []float64, x []logMean) (b logMean, found bool) {
	const k = len(b)
	b[0] = math.Log(floats.Sum(y) / float64(len(y)))
	for range 100 {
		var score logMean
		var information [k * k]float64
		for t := range x {
			mean := b.at(&x[t])
			for i, term := range x[t] {
				score[i] += (y[t] - mean) * term
				floats.AddScaled(information[k*i:k*(i+1)], mean*term, x[t][:])
			}
		}
		var step logMean
		if mat.NewVecDense(k, step[:]).SolveVec(mat.NewDense(k, k, information[:]), mat.NewVecDense(k, score[:])) != nil {
			break
		}
		// No day's mean may change by more than a factor of e² in one step.
		var largest float64
		for t := range x {
			largest = max(largest, math.Abs(floats.Dot(step[:], x[t][:])))
		}
		if floats.AddScaled(b[:], min(1, 2/largest), step[:]); largest < 1e-9 {
			return b, true
		}
	}
	return b, false
}

// ForecastPerYear is [HAR.ForecastPerYear] for this model.
func (l *LogLinear) ForecastPerYear(days []Day, daysPerYear float64) (out []Forecast) {
	ys := vectors(days)
	for t, day := range days {
		if terms, ok := termsAt(ys, t); ok {
			out = append(out, Forecast{Date: day.Date, CV: daysPerYear * l.cv.at(&terms), JXUp: daysPerYear * l.up.at(&terms), JXDown: daysPerYear * l.down.at(&terms)})
		}
	}
	return out
}
