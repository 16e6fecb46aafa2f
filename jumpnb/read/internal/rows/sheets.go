package rows

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// render returns the text of the named sheet, or of the one that is meant.
func (s *Source) render(format string, c Choice, list func() ([]grid.Sheet, error)) (io.Reader, error) {
	if c.onlyText {
		return nil, errors.ErrUnsupported
	}
	s.Format, s.size = format, 0
	sheets, err := list()
	if err != nil {
		return nil, s.unreadable(err)
	}
	if len(sheets) == 0 {
		return nil, errors.New("the workbook has no sheet of cells: give one with data")
	}
	sheet := sheets[0]
	if c.Sheet != "" && sheet.Name != "" {
		sheet, err = namedSheet(sheets, c.Sheet)
	} else if len(sheets) > 1 {
		sheet, err = s.firstWithData(sheets)
	}
	if err != nil {
		return nil, err
	}
	table, err := sheet.Open()
	if err != nil {
		return nil, s.unreadable(err)
	}
	s.Sheet, s.cells = sheet.Name, &rendering{table: table, rows: sheet.Rows, source: s}
	return s.cells, nil
}

func (s *Source) unreadable(err error) error {
	if errors.Is(err, ErrNoParquet) {
		return err
	}
	cause := err.Error()
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		cause = "it is cut short"
	}
	kind := s.Format + " file"
	if strings.HasPrefix(s.Format, "xls") {
		kind = "workbook"
	}
	return fmt.Errorf("the %s cannot be read (%s): save it again, or as CSV", kind, cause)
}

// namedSheet finds a sheet by its name, in any letter case, or else by its place from 1.
func namedSheet(sheets []grid.Sheet, name string) (grid.Sheet, error) {
	var names []string
	for _, sheet := range sheets {
		if strings.EqualFold(strings.TrimSpace(sheet.Name), strings.TrimSpace(name)) {
			return sheet, nil
		}
		names = append(names, strconv.Quote(sheet.Name))
	}
	if place, err := strconv.Atoi(name); err == nil && place >= 1 && place <= len(sheets) {
		return sheets[place-1], nil
	}
	if len(names) > 20 {
		names = append(names[:20], "...")
	}
	return grid.Sheet{}, fmt.Errorf("the workbook has no sheet %q: set the sheet option (--sheet) to one of %s", name, strings.Join(names, ", "))
}

// A sheet is a table if tableRows of its first probedRows hold a number or a date, and more than a note if noteRows do.
const probedRows, tableRows, noteRows = 300, 20, 5

// firstWithData returns the first visible sheet that is a table or, if none is, that comes closest.
func (s *Source) firstWithData(all []grid.Sheet) (grid.Sheet, error) {
	visible := slices.DeleteFunc(slices.Clone(all), func(sheet grid.Sheet) bool { return sheet.Hidden })
	counts, err := s.countNumericRows(visible)
	if err != nil {
		return grid.Sheet{}, err
	}
	if len(visible) == 0 || slices.Max(counts) == 0 {
		if i := slices.IndexFunc(all, func(sheet grid.Sheet) bool { return sheet.Hidden }); i >= 0 {
			return grid.Sheet{}, fmt.Errorf("no visible sheet holds numbers: to read a hidden one, such as %q, name it with the sheet option (--sheet)", all[i].Name)
		}
		return all[0], nil
	}
	most := slices.Max(counts)
	first := slices.Index(counts, most)
	for i, sheet := range visible {
		if i != first && counts[i] >= min(noteRows, most) {
			s.Others = append(s.Others, sheet.Name)
		}
	}
	s.Reasons = append(s.Reasons, fmt.Sprintf("sheet %q, the first visible one with a table", visible[first].Name))
	return visible[first], nil
}

// countNumericRows counts up to tableRows for each sheet.
func (s *Source) countNumericRows(sheets []grid.Sheet) ([]int, error) {
	counts := make([]int, len(sheets))
	for i, sheet := range sheets {
		table, err := sheet.Open()
		var row grid.Row
		for n := 0; err == nil && n < probedRows && counts[i] < tableRows; n++ {
			if _, err = row.Read(table); err == nil && row.Numeric {
				counts[i]++
			}
		}
		if err != nil && err != io.EOF {
			return nil, s.unreadable(fmt.Errorf("sheet %q: %w", sheet.Name, err))
		}
	}
	return counts, nil
}

// rendering reads a table as text, with an empty line for each row that it skips.
type rendering struct {
	table  grid.Table
	rows   int64
	source *Source

	row grid.Row
	// pending is the rest of the current row, which follows so many line ends.
	pending  []byte
	lineEnds int
	written  int64
	err      error
}

func (r *rendering) Read(p []byte) (n int, err error) {
	for n < len(p) {
		switch {
		case r.lineEnds > 0:
			p[n] = '\n'
			n, r.lineEnds = n+1, r.lineEnds-1
		case len(r.pending) > 0:
			copied := copy(p[n:], r.pending)
			n, r.pending = n+copied, r.pending[copied:]
		case r.err != nil:
			return n, r.err
		default:
			r.advance()
		}
	}
	return n, nil
}

func (r *rendering) advance() {
	previous := r.row.Line
	text, err := r.row.Read(r.table)
	r.written += int64(len(text) + 1)
	r.source.size = int64(float64(r.written) / float64(max(r.row.Line, 1)) * float64(r.rows))
	switch {
	case err == io.EOF:
		r.lineEnds, r.err = min(previous, 1), io.EOF
	case err != nil:
		r.lineEnds, r.err = min(previous, 1), r.source.unreadable(err)
	case r.written > MaxUnpacked || r.written > packingGrace && r.source.size > MaxUnpacked:
		r.err = fmt.Errorf("as text it is over the limit of %d GiB: split it", MaxUnpacked>>30)
	default:
		r.pending, r.lineEnds = text, r.row.Line-max(previous, 1)
	}
}
