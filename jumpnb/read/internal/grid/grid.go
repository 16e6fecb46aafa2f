// Package grid is what a binary format offers the readers: sheets whose rows
// of typed cells are written out as lines of tab-separated text.
package grid

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"
)

// The limits of a row, in any format.
const (
	MaxLine    = 4 << 20
	MaxColumns = 50_000
)

// Format lists the sheets of a file. It reads no more of the file than that takes.
type Format func(file io.ReaderAt, size int64) ([]Sheet, error)

// Parquet is set by importing package read/parquet.
var Parquet Format

// Sheet is one table of a file. Only those of a workbook have names.
type Sheet struct {
	Name   string
	Hidden bool
	// Rows is the number of rows, or 0 if the file does not say.
	Rows int64
	Open func() (Table, error)
}

// Table fills in its next row at each call, and returns io.EOF after the last.
type Table func(*Row) error

// Row collects one row's cells, from left to right. Columns count from 0.
type Row struct {
	// Line is the row's number, from 1. A table that skips rows sets it.
	Line int
	// Numeric says that some cell is a number or a date, typed or written out.
	Numeric bool
	// Uncomputed counts the formulas, in all rows so far, that were saved without a value.
	Uncomputed int

	text    []byte
	column  int
	started bool
	percent []bool
	err     error
}

// Read returns the table's next row, which is valid until the next call.
func (r *Row) Read(next Table) ([]byte, error) {
	previous := r.Line
	r.Line, r.Numeric, r.text, r.column, r.started = previous+1, false, r.text[:0], 0, false
	err := next(r)
	if err == nil && r.Line <= previous {
		err = fmt.Errorf("row %d follows row %d", r.Line, previous)
	}
	if r.err != nil {
		err = fmt.Errorf("row %d %w", r.Line, r.err)
	}
	return r.text, err
}

// Percent reports whether a cell of the column, in the rows so far, was formatted as a percentage.
func (r *Row) Percent(column int) bool {
	return column >= 0 && column < len(r.percent) && r.percent[column]
}

var (
	errWide     = fmt.Errorf("is over the limit of %d columns or %d MiB", MaxColumns, MaxLine>>20)
	errDisorder = errors.New("has cells out of order")
)

// moveTo reports whether a cell can be written in the column.
func (r *Row) moveTo(column int) bool {
	switch {
	case r.err != nil:
	case column >= MaxColumns || len(r.text) >= MaxLine:
		r.err = errWide
	case column < r.column || column == r.column && r.started:
		r.err = errDisorder
	default:
		for r.started = true; r.column < column; r.column++ {
			r.text = append(r.text, '\t')
		}
	}
	return r.err == nil
}

// Text writes a cell of text, less what would end a field or begin a quotation.
func (r *Row) Text(column int, text []byte) {
	if !r.moveTo(column) {
		return
	}
	digits := 0
	for _, b := range text[:min(len(text), MaxLine)] {
		switch {
		case b < ' ':
			b = ' '
		case b == '"':
			b = '\''
		case b-'0' <= 9:
			digits++
		}
		r.text = append(r.text, b)
	}
	r.Numeric = r.Numeric || 2*digits > len(text)
}

// Int writes a whole number.
func (r *Row) Int(column int, v int64) {
	if r.moveTo(column) {
		r.text, r.Numeric = strconv.AppendInt(r.text, v, 10), true
	}
}

// Float writes the shortest number that reads back as v, which has 32 or 64 bits. NaN is an empty cell.
func (r *Row) Float(column int, v float64, bits int) {
	if !math.IsNaN(v) && r.moveTo(column) {
		format := byte('f')
		if size := math.Abs(v); size > 1e21 || size < 1e-9 && size > 0 {
			format = 'e'
		}
		r.text, r.Numeric = strconv.AppendFloat(r.text, v, format, -1, bits), true
	}
}

// Time writes a date, with its time of day unless that is midnight.
func (r *Row) Time(column int, t time.Time) {
	if hour, minute, second := t.Clock(); hour+minute+second == 0 {
		r.stamp(column, t, time.DateOnly)
	} else {
		r.stamp(column, t, "2006-01-02 15:04:05.999999999")
	}
}

// Instant writes a date and a time with the offset of their zone.
func (r *Row) Instant(column int, t time.Time) {
	r.stamp(column, t, "2006-01-02 15:04:05.999999999-07:00")
}

// Clock writes a time of day.
func (r *Row) Clock(column int, sinceMidnight time.Duration) {
	r.stamp(column, time.Time{}.Add(sinceMidnight), "15:04:05.999999999")
}

func (r *Row) stamp(column int, t time.Time, layout string) {
	if r.moveTo(column) {
		r.text, r.Numeric = t.AppendFormat(r.text, layout), true
	}
}
