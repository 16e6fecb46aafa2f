// Package estimates sets fits and regressions side by side in one table, which
// keeps their doubts:
//
//	estimates.SideBySide(free, tied).Show()
//	estimates.Layout{Headings: []string{"Before", "After"}, StandardErrors: true}.Table(early, late).Show()
package estimates

import (
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Source is anything that can be a column, such as a fit or a regression.
type Source interface {
	Column() (Column, error)
}

// Of lists fits or regressions of one type as sources.
func Of[S Source](sources []S) []Source {
	return lists.Map(sources, func(s S) Source { return s })
}

// Column is what a table needs to know of one set of estimates.
type Column struct {
	// Heading stands above the column. Pass a user's text through exhibit.Literal.
	Heading string
	// Options say how the estimates were restricted or extended, as in "psi_s = 0".
	Options []string
	// Span is the data's first and last day. Options and Span tell apart columns with one heading.
	Span series.Window
	// Estimates need their Name, Value and SE, and may have a Symbol and a Status.
	Estimates []mle.Estimate
	// Derived are estimates that appear only in a Layout whose Rows name them.
	Derived []mle.Estimate
	// P holds, by name, any p-values that stars should use in place of those from the normal law.
	P map[string]float64
	// Stats follow the estimates.
	Stats []Stat
	// Unit is that of the returns behind a likelihood, such as "percent". It may be empty.
	Unit string
	// Errors says where the standard errors come from, as in "the Hessian".
	Errors string
	Doubts []Doubt
	// Describe, unless nil, notes the data and marks the caption if they are simulated.
	Describe func(*exhibit.Caption)
}

// Column makes a column its own source, so that one can be edited or written by hand.
func (c Column) Column() (Column, error) { return c, nil }

// Stat is a figure below the estimates, such as the log-likelihood.
type Stat struct {
	Label string
	Cell  exhibit.Cell
	// OnRequest keeps it out of a Layout whose Stats do not name it.
	OnRequest bool
}

// Doubt is a reason to read a column with care.
type Doubt struct {
	// Brief is a few words for the table's note. Without them, Text is a mere detail.
	Brief, Text string
	// Params names the estimates that it marks. With none, it marks the column's first Stat.
	Params []string
}
