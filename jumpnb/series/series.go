package series

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Series is one value per date, oldest first, with no date twice. Methods
// never change a series, and their results may share its memory.
type Series struct {
	Name   string
	Dates  []Date
	Values []float64
	// Synthetic says that the values rest on simulated data. What is derived from the series inherits it.
	Synthetic bool

	history history
}

// history is what a series remembers of how it was derived.
type history struct {
	// period is set by the methods that fix it, and is otherwise inferred from the dates.
	period *Period
	// A daily series that was moved by shift days keeps the dates along which it moved.
	shift    int
	calendar []Date
	remarks  []string
}

// Dated is a Series, or anything that embeds one, such as a sample's input.
type Dated interface{ AsSeries() Series }

// AsSeries returns the series itself.
func (s Series) AsSeries() Series { return s }

// Named returns the series under another name, which tables print.
func (s Series) Named(name string) Series {
	s.Name = name
	return s
}

// Remarks says what was left out, or assumed, in deriving the series. A regression's table repeats them.
func (s Series) Remarks() []string { return slices.Clone(s.history.remarks) }

func (s *Series) remark(format string, args ...any) {
	s.history.remarks = append(slices.Clip(s.history.remarks), fmt.Sprintf(format, args...))
}

func (s Series) label() string { return cmp.Or(s.Name, "the series") }

// New checks that the dates rise strictly and that every value is finite.
func New(name string, dates []Date, values []float64) (Series, error) {
	if len(dates) != len(values) {
		return Series{}, fmt.Errorf("%s has %d dates and %d values: give one date for each value", name, len(dates), len(values))
	}
	for i, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return Series{}, fmt.Errorf("%s is %v on %s: remove that day or mend its value", name, v, dates[i])
		}
		if i > 0 && dates[i] <= dates[i-1] {
			return Series{}, fmt.Errorf("%s has %s after %s: sort it oldest first, with each date once", name, dates[i], dates[i-1])
		}
	}
	return Series{Name: name, Dates: dates, Values: values}, nil
}

// Len returns the number of values.
func (s Series) Len() int { return len(s.Values) }

// Span returns the first and last date. It contains no day if the series is empty.
func (s Series) Span() Window {
	if len(s.Dates) == 0 {
		return Window{From: 1, To: 0}
	}
	return Window{s.Dates[0], s.Dates[len(s.Dates)-1]}
}

// Slice returns the values from position i up to, but not including, j.
func (s Series) Slice(i, j int) Series {
	s.Dates, s.Values = s.Dates[i:j:j], s.Values[i:j:j]
	return s
}

// Within returns the part of the series that lies in the window.
func (s Series) Within(w Window) Series {
	i, _ := slices.BinarySearch(s.Dates, w.From)
	return s.Slice(i, max(i, s.countThrough(w.To)))
}

func (s Series) countThrough(d Date) int {
	i, found := slices.BinarySearch(s.Dates, d)
	if found {
		i++
	}
	return i
}

// At returns the value dated d, if there is one.
func (s Series) At(d Date) (float64, bool) {
	if i, found := slices.BinarySearch(s.Dates, d); found {
		return s.Values[i], true
	}
	return math.NaN(), false
}

// Map returns the series of f(value).
func (s Series) Map(f func(float64) float64) Series {
	values := make([]float64, len(s.Values))
	for i, v := range s.Values {
		values[i] = f(v)
	}
	s.Values = values
	return s
}

// Scale returns the series times a factor.
func (s Series) Scale(factor float64) Series {
	return s.Map(func(v float64) float64 { return factor * v })
}

// emptied is ready for some of the series' own dates.
func (s Series) emptied() Series {
	s.Dates, s.Values = nil, nil
	return s
}

// redated is ready for other dates.
func (s Series) redated() Series {
	return Series{Name: s.Name, Synthetic: s.Synthetic, history: history{remarks: s.history.remarks}}
}

func (s *Series) push(d Date, v float64) {
	s.Dates, s.Values = append(s.Dates, d), append(s.Values, v)
}
