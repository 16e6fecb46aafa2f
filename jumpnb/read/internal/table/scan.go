package table

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// scan calls visit at each row of the file's first table, with its stamp by
// the dating d. The stamp is nil where series that have dates of their own have run out.
func (t *Table) scan(d *dating, visit func(*rows.Stamp) error) error {
	r := t.reader
	var stray error // a line of text is a footer only if no data follow it
	var stamp rows.Stamp
	for r.Next() {
		if r.Line <= t.below || t.skips != nil && t.skips() {
			continue
		}
		var err error
		if d != nil {
			stamp, err = d.read(r.Fields)
		}
		dated := &stamp
		if err != nil && len(t.dates) > 1 && rows.IsMissing(string(r.Field(d.columns[0]))) {
			dated = nil
		} else if err != nil {
			switch t.classify(d) {
			case repeatedHeadings:
				t.Dropped["repeated header"]++
			case nextTable:
				t.because("only the file's first table is read")
				return nil
			case faultyDate:
				return r.Errorf("%w", err)
			case total:
				return r.Errorf("%w, or delete the row if it is a total", err)
			case remark:
				stray = cmp.Or(stray, r.Errorf("%w", err))
			}
			continue
		}
		if stray != nil {
			return stray
		}
		for i := len(t.names); i < len(r.Fields); i++ {
			if len(r.Fields[i]) > 0 {
				return r.Errorf("there are %d fields under %d headings: quote numbers that hold a comma, or separate the columns with semicolons", len(r.Fields), len(t.names))
			}
		}
		if err := visit(dated); err != nil {
			return err
		}
	}
	return r.Err()
}

// undatedRow is what a row without a date can be.
type undatedRow int

const (
	remark undatedRow = iota
	repeatedHeadings
	nextTable
	faultyDate
	total
)

func (t *Table) classify(d *dating) undatedRow {
	r := t.reader
	fields, date := r.Strings(), r.Field(d.columns[0])
	numbers, width := slices.ContainsFunc(fields, rows.IsNumber), filled(fields)
	switch {
	case t.Layout.Stacked && !numbers:
		headings := width >= filled(t.names)-1 && width <= len(t.names) && (fields[0] == "" || r.Separator == ' ')
		if headings && !strings.HasPrefix(fields[0], "Copyright") || slices.Equal(fields, t.names) && fields[0] == "" {
			return nextTable
		}
	case slices.Equal(fields, t.names):
		return repeatedHeadings
	case !numbers, r.Separator == ' ' && !rows.IsNumber(fields[0]):
	case bytes.ContainsRune(date, ':') && !hasDigit(string(date[:1])): // as in "Highest: 113.5"
	case hasDigit(string(date)):
		return faultyDate
	default:
		return total
	}
	return remark
}
