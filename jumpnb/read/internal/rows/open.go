// Package rows turns a file, as people really save it, into rows of fields.
// It unpacks, decodes, finds the separator, and reads numbers and dates.
package rows

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// The limits lie above real use: a full option history is a few gigabytes.
const (
	MaxFile     = 16 << 30
	MaxUnpacked = 32 << 30
	// MaxJSON is ten times a century of daily bars.
	MaxJSON    = 32 << 20
	MaxLine    = grid.MaxLine
	MaxColumns = grid.MaxColumns
)

// Choice settles what a file leaves open. An empty field is decided from the file.
type Choice struct {
	Sheet, Encoding string
	onlyText        bool
}

// Source is a file's content as text, in UTF-8 or, if its first lines are not
// that and show no other code page, Windows-1252.
//
// A binary format gives a line for each row, with tabs between fields and no
// quotation marks. Numbers have a decimal point, and dates are in ISO order.
type Source struct {
	*bufio.Reader
	// Format is "xlsx", "xls", "Stata" or "Parquet", and empty for text.
	Format string
	// Sheet is the one being read. If none was chosen, Others are the other visible sheets that hold data.
	Sheet  string
	Others []string
	// Reasons say what was decided, and Warnings what may be wrong.
	Reasons, Warnings []string

	file     *os.File
	unpacked []io.Closer
	// size is that of the text, exactly or as projected from its start, and 0 if unknown.
	size  int64
	cells *rendering
}

// OpenSource unpacks and decodes a file, having checked every size that it states.
func OpenSource(path string, c Choice) (*Source, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s does not exist: check the path", path)
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a file: name one data file", path)
	case info.Size() > MaxFile:
		return nil, fmt.Errorf("%s is over the limit of %d GiB: split it", path, MaxFile>>30)
	}
	s := &Source{}
	if s.file, err = os.Open(path); err != nil {
		return nil, err
	}
	content, err := s.unpack(s.file, info.Size(), c, 0)
	if err == nil {
		err = s.decode(content, c.Encoding)
	}
	if err != nil {
		s.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if s.cells != nil && s.cells.row.Uncomputed > 0 {
		s.Warnings = append(s.Warnings, "Some formulas were saved without their values, and are read as empty: open the workbook in a spreadsheet and save it.")
	}
	return s, nil
}

// Close releases the file.
func (s *Source) Close() error {
	for _, f := range s.unpacked {
		f.Close()
	}
	return s.file.Close()
}

// Percent reports whether cells of a column, counted from 0, were formatted as percentages
// in the rows so far. The text has the values as they are stored, in decimals.
func (s *Source) Percent(column int) bool { return s.cells != nil && s.cells.row.Percent(column) }

// OpenJSON returns nil unless the file opens and is JSON. It parses no binary format to find out.
func OpenJSON(path string) *Source {
	s, err := OpenSource(path, Choice{onlyText: true})
	if err != nil {
		return nil
	}
	if head, _ := s.Peek(512); !bytes.HasPrefix(bytes.TrimSpace(head), []byte("{")) {
		s.Close()
		return nil
	}
	return s
}
