// Package study holds what the studies share in making exhibits.
package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Table returns the table that fill makes, or one that carries fill's error.
func Table(title string, fill func(t *exhibit.Table) error) *exhibit.Table {
	t := &exhibit.Table{Caption: exhibit.Caption{Title: title}}
	t.Fail(fill(t))
	return t
}

// Figure returns the figure that fill makes, or one that carries fill's error.
func Figure(title string, fill func(f *exhibit.Figure) error) *exhibit.Figure {
	f := &exhibit.Figure{Caption: exhibit.Caption{Title: title}}
	f.Fail(fill(f))
	return f
}

// Describe notes an exhibit's data and dates, and marks it if any source is simulated.
func Describe(c *exhibit.Caption, main sample.Input, others ...sample.Source) {
	text := "Data: " + main.Label
	if main.Dates != nil {
		text += fmt.Sprint(", ", main.Span())
	}
	var notes, labels []string
	for i, source := range append([]sample.Source{main.Source}, others...) {
		if c.Simulated = c.Simulated || source.Simulated; i > 0 && !slices.Contains(labels, source.Label) {
			text += "; " + source.Label
		}
		labels = append(labels, source.Label)
		for _, note := range source.Notes {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	c.Notes = append(c.Notes, exhibit.Literal(strings.Join(append([]string{text + "."}, notes...), " ")))
}

// Doubts notes the doubts about several named fits, each doubt once.
func Doubts(c *exhibit.Caption, names []string, results []*mle.Result) {
	var order []string
	holders := map[string][]string{}
	for i, r := range results {
		for _, doubt := range r.Doubts() {
			if holders[doubt] == nil {
				order = append(order, doubt)
			}
			holders[doubt] = append(holders[doubt], exhibit.Literal(names[i]))
		}
	}
	for _, doubt := range order {
		who := strings.Join(holders[doubt], ", ")
		if len(holders[doubt]) == len(names) && len(names) > 2 {
			who = "all"
		}
		if who == "" {
			c.Notes = append(c.Notes, doubt)
		} else {
			c.Note("%s (%s).", strings.TrimSuffix(doubt, "."), who)
		}
	}
}

// Estimate is an estimate with its t-statistic. One that is not identified has no value to print.
func Estimate(e mle.Estimate) exhibit.Cell {
	if e.Status == mle.Flat {
		return exhibit.Number(math.NaN(), 3)
	}
	return exhibit.Number(e.Value, 3).WithT(e.T())
}

// EstimateNote explains the cells of Estimate.
const EstimateNote = "Returns in percent. In brackets, t-statistics from the Hessian. A parameter at a bound has none, and one that is not identified is a dash."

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

// Numbers makes a cell of each value.
func Numbers(decimals int, values ...float64) []exhibit.Cell {
	cells := make([]exhibit.Cell, len(values))
	for i, v := range values {
		cells[i] = exhibit.Number(v, decimals)
	}
	return cells
}

// Map applies f to each item.
func Map[A, B any](items []A, f func(A) B) []B {
	out := make([]B, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

// Dated refuses an input without dates, which the studies need.
func Dated(in sample.Input, err error) (sample.Input, error) {
	if err == nil && in.Dates == nil && in.Len() > 0 {
		err = &sample.MissingError{Role: in.Label, Reason: "has no dates; add a column of dates"}
	}
	return in, err
}
