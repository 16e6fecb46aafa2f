// Package papers is what the studies of the four papers have in common.
package papers

import "github.com/jumprisk/jumprisk/jumpnb/exhibit"

// Study is a paper run on a sample.
type Study interface {
	// Exhibits lists every table and figure but the scorecard.
	Exhibits() []Entry
	// Compare is the scorecard: the published numbers against ours, on the paper's dates.
	Compare() *exhibit.Table
	// Export is the estimated series.
	Export() *exhibit.Table
}

// Entry is an exhibit that has not been made yet.
type Entry struct {
	// Name is the exhibit's file name without an extension, such as "table-ii".
	Name string
	Make func() exhibit.Exhibit
}

// NewEntry lists a method such as TableII under a name.
func NewEntry[E exhibit.Exhibit](name string, method func() E) Entry {
	return Entry{name, func() exhibit.Exhibit { return method() }}
}
