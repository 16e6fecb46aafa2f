// Package parquet lets package read open Parquet files. Import it for that effect alone:
//
//	import _ "github.com/jumprisk/jumprisk/jumpnb/read/parquet"
//
// It stands apart because its library would lengthen the link of every notebook cell.
package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

func init() { grid.Parquet = sheets }

// maxFooter limits the description of the columns and their groups of rows.
const maxFooter = 64 << 20

// guarded turns the library's panics, which a damaged file can cause, into errors.
func guarded(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("it is damaged: %v", cause)
	}
}

func sheets(file io.ReaderAt, size int64) (_ []grid.Sheet, err error) {
	defer guarded(&err)
	var trailer [8]byte
	if n, _ := file.ReadAt(trailer[:], max(size-8, 0)); n < 8 || string(trailer[4:]) != "PAR1" {
		return nil, io.ErrUnexpectedEOF
	} else if binary.LittleEndian.Uint32(trailer[:]) > maxFooter {
		return nil, fmt.Errorf("its description is over the limit of %d MiB", maxFooter>>20)
	}
	f, err := parquet.OpenFile(file, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.FileCompressionCodecs(checkedCodecs...))
	if err != nil {
		return nil, err
	}
	open := func() (_ grid.Table, err error) {
		defer guarded(&err)
		t := &table{file: f, groups: f.RowGroups()}
		if t.columns, t.headings = describe(f); len(t.columns) == 0 {
			return nil, errors.New("it has no column of plain values")
		}
		return t.next, nil
	}
	return []grid.Sheet{{Rows: f.NumRows(), Open: open}}, nil
}

// table streams a file, with one page of each column in memory.
type table struct {
	file     *parquet.File
	headings [][]string
	columns  []*column
	// groups of rows are those not yet begun, and left counts the rows to come in the current one.
	groups []parquet.RowGroup
	left   int64
}

func (t *table) next(row *grid.Row) (err error) {
	defer guarded(&err)
	if row.Line <= len(t.headings) {
		for i, heading := range t.headings[row.Line-1] {
			row.Text(i, []byte(heading))
		}
		return nil
	}
	for t.left <= 0 {
		if len(t.groups) == 0 {
			return io.EOF
		}
		if err := t.beginGroup(); err != nil {
			return err
		}
	}
	t.left--
	for i, c := range t.columns {
		if len(c.values) == 0 {
			if err := c.refill(); err != nil {
				return fmt.Errorf("column %q: %w", c.name, err)
			}
		}
		if value := c.values[0]; !value.IsNull() {
			c.write(row, i, value)
		}
		c.values = c.values[1:]
	}
	return nil
}

func (t *table) beginGroup() error {
	all := t.file.Metadata().RowGroups
	group, description := t.groups[0], &all[len(all)-len(t.groups)]
	if t.groups, t.left = t.groups[1:], group.NumRows(); t.left == 0 {
		return nil
	}
	if err := checkPages(t.file, description, t.columns); err != nil {
		return err
	}
	for _, c := range t.columns {
		if c.pages != nil {
			c.pages.Close()
		}
		c.pages, c.reader, c.values = group.ColumnChunks()[c.index].Pages(), nil, nil
	}
	return nil
}

type column struct {
	name  string
	index int
	write writer

	pages  parquet.Pages
	page   parquet.Page
	reader parquet.ValueReader
	buffer [64]parquet.Value
	values []parquet.Value
}

func (c *column) refill() error {
	for {
		if c.reader != nil {
			n, err := c.reader.ReadValues(c.buffer[:])
			if c.values = c.buffer[:n]; err != nil && err != io.EOF {
				return err
			} else if n > 0 {
				return nil
			}
		}
		parquet.Release(c.page)
		var err error
		if c.page, err = c.pages.ReadPage(); err != nil {
			return err
		}
		c.reader = c.page.Values()
	}
}
