package jumpnb

import (
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Sample is a set of inputs and a span of dates.
type Sample = sample.Sample

// ReadOptions override what is detected in a file: its column, kind, units, date order and so on.
type ReadOptions = read.Options

// Open returns the sample in a folder, or in one file of prices or returns.
func Open(path string) *Sample { return sample.Open(path) }

// Bundled returns the sample that needs no files: the real S&P 500 from 2000
// to April 2020, and everything else simulated around it.
func Bundled() *Sample { return sample.Bundled() }

// DefaultSample returns the sample that JUMPNB_DATA or the command's --data names, or else the bundled one.
func DefaultSample() *Sample { return sample.Default() }

// FromSlices returns a sample of one series of prices or returns. Dates are in
// any spelling that a file may use, or nil.
func FromSlices(name string, dates []string, values []float64, o ReadOptions) (*Sample, error) {
	days, err := read.Dates(name, dates, o)
	if err != nil {
		return nil, err
	}
	s := sample.FromValues(name, days, values, o)
	_, err = s.Index()
	return s, err
}

// FrameColumn is the part of gota's series.Series that FromFrame uses.
type FrameColumn interface {
	Float() []float64
	Records() []string
}

// Frame is the part of gota's DataFrame that FromFrame uses, so gota need not be imported.
type Frame[C FrameColumn] interface {
	Names() []string
	Col(name string) C
}

// FromFrame returns a sample of one column of a gota DataFrame, at full precision.
func FromFrame[C FrameColumn](frame Frame[C], dateColumn, valueColumn string, o ReadOptions) (*Sample, error) {
	for _, name := range []string{dateColumn, valueColumn} {
		if !slices.Contains(frame.Names(), name) {
			return nil, fmt.Errorf("the frame has no column %q: choose from %q", name, frame.Names())
		}
	}
	return FromSlices(valueColumn, frame.Col(dateColumn).Records(), frame.Col(valueColumn).Float(), o)
}
