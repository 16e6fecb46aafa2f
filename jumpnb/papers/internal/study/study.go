// Package study holds what the studies share in making exhibits.
package study

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Each runs the jobs on all cores, with a progress bar.
func Each[T any](label string, n int, job func(i int) (T, error)) ([]T, error) {
	progress := exhibit.NewProgress(label, n)
	defer progress.Close()
	return parallel.Map(n, func(i int) (T, error) {
		defer progress.Step()
		return job(i)
	})
}

// Summary describes a list of numbers. SD is the sample standard deviation;
// skewness and kurtosis come from population moments. NaNs are left out.
type Summary struct {
	N                                              int
	Mean, SD, Skewness, Kurtosis, Min, Median, Max float64

	sorted []float64
}

// Summarize describes the values.
func Summarize(values []float64) Summary {
	x := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	slices.Sort(x)
	nan := math.NaN()
	s := Summary{len(x), nan, nan, nan, nan, nan, nan, nan, x}
	if s.N > 0 {
		v := stat.Moment(2, x, nil)
		s.Mean, s.SD = stat.MeanStdDev(x, nil)
		s.Skewness, s.Kurtosis = stat.Moment(3, x, nil)/math.Pow(v, 1.5), stat.Moment(4, x, nil)/(v*v)
		s.Min, s.Median, s.Max = x[0], s.Quantile(0.5), x[s.N-1]
	}
	return s
}

// Quantile interpolates linearly between the order statistics.
func (s Summary) Quantile(p float64) float64 {
	if s.N == 0 {
		return math.NaN()
	}
	at := p * float64(s.N-1)
	low, high := s.sorted[int(at)], s.sorted[int(math.Ceil(at))]
	return low + (at-math.Floor(at))*(high-low)
}

// Dated refuses an input without dates, which the studies need.
func Dated(in sample.Input, err error) (sample.Input, error) {
	if err == nil && in.Dates == nil && in.Len() > 0 {
		err = &sample.MissingError{Role: in.Label, Reason: "has no dates; add a column of dates"}
	}
	return in, err
}
