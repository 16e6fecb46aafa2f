// Package sample gives a study its inputs by role: the market, stocks, option
// quotes and so on. Each input carries its provenance.
//
// A sample is a folder whose file names give the roles, one file that serves
// as market and index, a series in memory, or the bundled sample.
package sample

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample/internal/simulated"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Sample is a set of inputs and a span of dates. Making one does no work and
// cannot fail: an error comes with the first input that is asked for.
type Sample struct {
	path    string
	bundled bool
	world   simulated.World
	memory  *read.Daily
	window  series.Window
	options map[string]read.Options
	// yearLength is 0 unless the user has set it.
	yearLength float64
	// standIn says why the bundled sample has taken another's place.
	standIn string
	err     error
}

// Open returns the sample in a folder, or in one file. A leading ~ is the home folder.
func Open(path string) *Sample {
	if rest, ok := strings.CutPrefix(path, "~"); ok && (rest == "" || os.IsPathSeparator(rest[0])) {
		if home, err := os.UserHomeDir(); err == nil {
			path = filepath.Join(home, rest)
		}
	}
	return &Sample{path: path, window: series.Always()}
}

// Bundled returns the sample that needs no files: the real S&P 500 from 2000
// to April 2020, and everything else simulated around it.
func Bundled() *Sample { return &Sample{bundled: true, window: series.Always()} }

// FromValues returns a sample of one series in memory, which serves as market
// and index. Prices and returns are told apart as in a file. Dates may be nil.
func FromValues(name string, dates []series.Date, values []float64, o read.Options) *Sample {
	d, err := read.FromValues(name, dates, values, o)
	return &Sample{memory: &d, window: series.Always(), err: err}
}

// Between narrows the sample. Each end is a year, a month (2007-12), a day or
// empty, and is included. A return counts by its own date.
func (s *Sample) Between(from, to string) *Sample {
	narrowed := *s
	w, err := series.ParseWindow(from, to)
	narrowed.window, narrowed.err = s.window.Intersect(w), cmp.Or(s.err, err)
	return &narrowed
}

// Window returns the dates that the sample is limited to.
func (s *Sample) Window() series.Window { return s.window }

// IsBundled reports whether this is the bundled sample, whose simulated inputs have a known truth.
func (s *Sample) IsBundled() bool { return s.bundled && s.world == simulated.World{} }

// Source says where an input came from.
type Source struct {
	// Label names the input in an exhibit's note.
	Label     string
	Simulated bool
	// Notes are sentences on stand-ins, dropped days and suspect data.
	Notes []string
	// Doubts holds a few words for each of the Notes that changes the reading, under that note.
	Doubts map[string]string
	// YearLength, unless zero, is the number of days in a year that the user has set.
	YearLength float64
}

// note adds a sentence, leaving copies of the source as they were.
func (s *Source) note(format string, args ...any) {
	s.Notes = append(slices.Clip(s.Notes), fmt.Sprintf(format, args...))
}

// doubt is note for what changes the reading, which brief says in a few words.
func (s *Source) doubt(brief, format string, args ...any) {
	s.note(format, args...)
	doubts := map[string]string{s.Notes[len(s.Notes)-1]: brief}
	maps.Copy(doubts, s.Doubts)
	s.Doubts = doubts
}

// report notes those of a reader's doubts that concern the window.
func (s *Source) report(doubts []read.Doubt, w series.Window) {
	for _, d := range doubts {
		switch shared := d.Span.Intersect(w); {
		case shared.From > shared.To:
		case d.Brief == "":
			s.note("%s", d.Text)
		default:
			s.doubt(d.Brief, "%s", d.Text)
		}
	}
}

// Input is a series and its source.
type Input struct {
	series.Series
	Source
}

// MissingError says that the sample lacks an input, or has too little of it.
// An exhibit shows it as a notice.
type MissingError struct {
	// Role is the input's name in a sample folder, and Reason what is wrong with it.
	Role, Reason string
}

// Error names the input and what it lacks.
func (e *MissingError) Error() string { return fmt.Sprintf("the input %s %s", e.Role, e.Reason) }

// Unavailable marks the error as a notice.
func (*MissingError) Unavailable() {}
