// Package table finds the series in a file of daily data, from the evidence of
// its first rows: where the data start, the dates, the assets, and each one's
// price or return. It then reads them in one pass, in bounded memory.
package table

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// Options are what the user has said. An empty one is left to the file.
type Options struct {
	rows.Choice
	// DateColumn and IDColumn may be "none".
	Column, DateColumn, IDColumn string
	Order                        rows.Order
	Mark                         byte
	// Zone is that in which to date stamps that have a zone of their own.
	Zone *time.Location
}

// none stands for a column that the table lacks.
const none = -1

// Table is an open file whose shape is known.
type Table struct {
	Path   string
	Layout *Layout
	// Reasons say what was decided, and Warnings what may be wrong.
	Reasons, Warnings []string
	// Dropped counts the rows that belong to no series, by reason.
	Dropped map[string]int

	reader  *rows.Reader
	options Options
	numbers *rows.Numbers

	// names has a heading for each column, and tickers a second one if the file has a row of them.
	names, tickers []string
	senses         []heading.Sense
	index          map[string]int
	headed         bool
	// below is the last line before the data, and rows are the head's after it.
	below int
	rows  []rows.Row

	profiles []profile
	// dates is empty in an undated file. It has several if the series have their own.
	dates []*dating
	// ids are the columns that tell a long file's stocks apart, and ticker names them.
	ids    []int
	ticker int
	// skips, unless nil, says that the reader's row is of a field that is not read.
	skips func() bool
}

// Open studies a file's first rows. Of a workbook it takes the first sheet with dated numbers, unless one is named.
func Open(path string, o Options) (*Table, error) {
	r, err := rows.OpenWith(path, o.Choice)
	if err != nil {
		return nil, err
	}
	t, err := study(r, o)
	if err == nil && t.Dated() {
		return t, nil
	}
	for i, sheet := range r.Source.Others {
		o.Sheet = sheet
		if other, fault := Open(path, o); fault == nil && other.Dated() {
			r.Close()
			other.reader.Source.Others = r.Source.Others[i+1:]
			other.because("the sheet %q has no dated numbers", r.Source.Sheet)
			return other, nil
		} else if fault == nil {
			other.Close()
		}
	}
	if err != nil {
		r.Close()
	}
	return t, err
}

func study(r *rows.Reader, o Options) (*Table, error) {
	t := &Table{Path: r.Path, reader: r, options: o, numbers: r.FindNumbers(o.Mark), Dropped: map[string]int{}}
	t.Reasons, t.Warnings = slices.Clone(r.Source.Reasons), slices.Clone(r.Source.Warnings)
	anchor, err := t.findHeadings()
	if err != nil {
		return nil, err
	}
	t.Layout = t.findLayout(anchor)
	t.profileColumns()
	if err := t.findDates(); err != nil {
		return nil, err
	}
	if !t.Dated() {
		t.Layout = undated
	}
	return t, t.findIDs()
}

// Close releases the file.
func (t *Table) Close() { t.reader.Close() }

// Dated reports whether the rows have dates.
func (t *Table) Dated() bool { return len(t.dates) > 0 }

// Long reports whether the stocks lie one below another.
func (t *Table) Long() bool { return len(t.ids) > 0 }

// Sheets returns the workbook's sheet that is read, and the later ones that hold data.
func (t *Table) Sheets() (this string, others []string) {
	return t.reader.Source.Sheet, t.reader.Source.Others
}

func (t *Table) because(format string, args ...any) {
	t.Reasons = append(t.Reasons, fmt.Sprintf(format, args...))
}

// named returns the column that the user means by a heading, or by "column 3".
func (t *Table) named(name string) int {
	if i := slices.Index(t.names, name); i >= 0 {
		return i
	} else if i, ok := t.index[heading.Fold(name)]; ok {
		return i
	}
	var position int
	if _, err := fmt.Sscanf(strings.ToLower(name), "column %d", &position); err == nil && position >= 1 && position <= len(t.names) {
		return position - 1
	}
	return none
}

// title is a column's name in a message, and one that the user can give back.
func (t *Table) title(column int) string {
	if t.names[column] == "" {
		return fmt.Sprint("column ", column+1)
	}
	return t.names[column]
}

// Listing joins names for a message.
func Listing(names []string) string {
	const most = 25
	if len(names) > most {
		names = append(names[:most:most], fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(names, ", ")
}

func (t *Table) noColumn(name string, columns []int) error {
	var names []string
	for _, i := range columns {
		if !slices.Contains(names[:min(len(names), 100)], t.title(i)) {
			names = append(names, t.title(i))
		}
	}
	return fmt.Errorf("%s has no column %q: choose from %s", t.Path, name, Listing(names))
}

// where lists the columns that pass a test.
func (t *Table) where(test func(column int) bool) (columns []int) {
	for i := range t.names {
		if test(i) {
			columns = append(columns, i)
		}
	}
	return columns
}

func field(row rows.Row, column int) string {
	if column < 0 || column >= len(row.Fields) {
		return ""
	}
	return row.Fields[column]
}

// filled is the number of fields up to the last that is not empty.
func filled(fields []string) int {
	n := len(fields)
	for n > 0 && fields[n-1] == "" {
		n--
	}
	return n
}

const digits = "0123456789"

func hasDigit(text string) bool  { return strings.ContainsAny(text, digits) }
func allDigits(text string) bool { return text != "" && strings.Trim(text, digits) == "" }

func count[T any](list []T, test func(T) bool) (n int) {
	for _, item := range list {
		if test(item) {
			n++
		}
	}
	return n
}
