// Package xls reads the workbooks of Excel 5 to 2003.
package xls

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// MaxSize limits a workbook, which is held in memory.
const MaxSize = 256 << 20

// mostCells fill a sheet.
const mostCells = 65536 * 256

var errPassword = errors.New("it is protected by a password, which must be taken off")

// Is reports whether a file that starts so is a workbook. Some programs write its records with no compound file around them.
func Is(head []byte) bool {
	bare := len(head) > 4 && head[0] == 9 && head[1] <= 8 && head[1]%2 == 0 && head[2] >= 4 && head[2] <= 20 && head[3] == 0
	return bare || bytes.HasPrefix(head, []byte(compoundSignature))
}

// texts are numbered from 0, in one piece of memory.
type texts struct {
	all  []byte
	ends []uint32
}

func (t *texts) read(r *records) {
	t.all = r.appendText(t.all, 2)
	t.ends = append(t.ends, uint32(len(t.all)))
}

func (t *texts) at(i int) []byte {
	if i == 0 {
		return t.all[:t.ends[0]]
	}
	return t.all[t.ends[i-1]:t.ends[i]]
}

type workbook struct {
	stream            []byte
	unicode, from1904 bool
	// styles are by cell format.
	styles []grid.Style
	shared texts
}

// Sheets lists a workbook's worksheets, in the order of their tabs. Charts are left out.
func Sheets(file io.ReaderAt, size int64) (sheets []grid.Sheet, err error) {
	if size > MaxSize {
		return nil, fmt.Errorf("it is over the limit of %d MiB for an .xls file", MaxSize>>20)
	}
	w := &workbook{stream: make([]byte, size)}
	if _, err = io.ReadFull(io.NewSectionReader(file, 0, size), w.stream); err == nil && bytes.HasPrefix(w.stream, []byte(compoundSignature)) {
		w.stream, err = workbookStream(w.stream)
	}
	if err != nil {
		return nil, err
	}
	r := &records{rest: w.stream}
	if r.next() && r.kind != beginRecord {
		return nil, errors.New("it is from Excel 4 or earlier")
	}
	const excel97, worksheet = 0x600, 0x10
	r.unicode = r.number(2) == excel97
	if w.unicode = r.unicode; r.number(2) == worksheet {
		sheets = append(sheets, grid.Sheet{Open: w.opener(0)})
	}
	var formatIDs []int
	codes := map[int]string{}
	for r.next() && r.kind != endRecord {
		switch r.kind {
		case passwordRecord:
			return nil, errPassword
		case dateSystemRecord:
			w.from1904 = r.number(2) == 1
		case formatRecord:
			id, lengthWidth := int(r.number(2)), 1
			if r.unicode {
				lengthWidth = 2
			}
			codes[id] = string(r.appendText(nil, lengthWidth))
		case styleRecord:
			r.skip(2) // the font
			formatIDs = append(formatIDs, int(r.number(2)))
		case textsRecord:
			r.skip(4) // how often they are used
			for n := r.number(4); n > 0 && r.continued(); n-- {
				w.shared.read(r)
			}
		case sheetRecord:
			offset, hidden, isChart := r.number(4), r.number(1)&3 != 0, r.number(1) != 0
			if name := strings.ToValidUTF8(string(r.appendText(nil, 1)), "?"); !isChart && len(sheets) < math.MaxUint16 {
				sheets = append(sheets, grid.Sheet{Name: name, Hidden: hidden, Open: w.opener(offset)})
			}
		}
	}
	for _, id := range formatIDs[:min(len(formatIDs), math.MaxUint16)] {
		w.styles = append(w.styles, grid.StyleOf(id, codes[id], w.from1904))
	}
	return sheets, r.err
}

type cell struct {
	row, column uint16
	style       grid.Style
	// texts is the sheet's or the workbook's, if the value is a text's number there.
	texts textsOf
	value float64
}

type textsOf uint8

const (
	ofSheet textsOf = iota + 1
	ofWorkbook
)

// sheet is held whole, since programs write cells in any order.
type sheet struct {
	*workbook
	cells []cell
	own   texts
}

func (w *workbook) opener(offset uint64) func() (grid.Table, error) {
	return func() (grid.Table, error) {
		s, r := &sheet{workbook: w}, &records{rest: w.stream[min(offset, uint64(len(w.stream))):], unicode: w.unicode}
		if r.next() && r.kind != beginRecord {
			return nil, errors.New("a sheet is not where it belongs")
		}
		for depth := 1; depth > 0 && r.next(); { // a chart on the sheet lies one deeper
			switch {
			case r.kind == beginRecord:
				depth++
			case r.kind == endRecord:
				depth--
			case len(s.cells) > mostCells:
				r.fail(errors.New("a sheet has more cells than it can hold"))
			case depth == 1:
				s.read(r)
			}
		}
		slices.SortStableFunc(s.cells, func(a, b cell) int { return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column)) })
		return s.next, r.err
	}
}

func (s *sheet) read(r *records) {
	switch r.kind {
	case numberRecord, shortRecord, shortsRecord, sharedTextRecord, textRecord, richTextRecord, booleanRecord, formulaRecord:
	default:
		return
	}
	c := cell{row: uint16(r.number(2)), column: uint16(r.number(2)), style: s.style(r)}
	switch r.kind {
	case numberRecord:
		c.value = math.Float64frombits(r.number(8))
	case shortRecord, shortsRecord:
		// A run of them ends with its last column.
		for c.value = expand(r.number(4)); len(r.body) >= 6 && r.err == nil; c.value = expand(r.number(4)) {
			s.cells = append(s.cells, c)
			c.column, c.style = c.column+1, s.style(r)
		}
	case sharedTextRecord:
		if c.texts, c.value = ofWorkbook, float64(r.number(4)); c.value >= float64(len(s.shared.ends)) {
			r.fail(errors.New("a cell refers to a missing text"))
		}
	case textRecord, richTextRecord:
		s.readText(r, &c)
	case booleanRecord:
		if c.value, c.style = float64(r.number(1)), grid.Plain; r.number(1) != 0 {
			s.setError(&c)
		}
	case formulaRecord:
		s.readResult(r, &c)
	}
	s.cells = append(s.cells, c)
}

func (s *sheet) style(r *records) grid.Style {
	if i := r.number(2); i < uint64(len(s.styles)) {
		return s.styles[i]
	}
	return grid.Plain
}

// expand reads a number of 30 bits: a whole one or the top of a float, and perhaps in hundredths.
func expand(short uint64) float64 {
	value := math.Float64frombits(short &^ 3 << 32)
	if short&2 != 0 {
		value = float64(int32(short) >> 2)
	}
	if short&1 != 0 {
		value /= 100
	}
	return value
}

func (s *sheet) readText(r *records, c *cell) {
	c.texts, c.value = ofSheet, float64(len(s.own.ends))
	s.own.read(r)
}

// setError turns an error's code into its text. #N/A is an empty cell.
func (s *sheet) setError(c *cell) {
	name := map[float64]string{0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}[c.value]
	c.texts, c.value = ofSheet, float64(len(s.own.ends))
	s.own.all = append(s.own.all, name...)
	s.own.ends = append(s.own.ends, uint32(len(s.own.all)))
}

// readResult reads a formula's stored value. What is not a number is coded as a NaN.
func (s *sheet) readResult(r *records, c *cell) {
	const text, boolean, failure = 0, 1, 2
	bits := r.number(8)
	if c.value = math.Float64frombits(bits); callsNA(r.body) {
		c.value = math.NaN()
		return
	} else if bits>>48 != 0xffff {
		return
	}
	switch bits & 0xff {
	case text:
		for r.next() && r.kind != resultRecord { // the formula's own records come between
		}
		s.readText(r, c)
	case boolean:
		c.value, c.style = float64(bits>>16&1), grid.Plain
	case failure:
		c.value = float64(bits >> 16 & 0xff)
		s.setError(c)
	}
}

// callsNA reports whether the rest of a formula's record is =NA(). FRED writes that for a holiday, with a stored value of 0.
func callsNA(rest []byte) bool {
	const beforeTokens, call, callWithCount = 8, 1, 2
	if len(rest) <= beforeTokens || rest[beforeTokens] < 0x20 {
		return false
	}
	token, operand := rest[beforeTokens]&0x1f, string(rest[beforeTokens+1:])
	return token == call && operand == "\x0a\x00" || token == callWithCount && operand == "\x00\x0a\x00"
}

func (s *sheet) next(row *grid.Row) error {
	if len(s.cells) == 0 {
		return io.EOF
	}
	for row.Line = int(s.cells[0].row) + 1; len(s.cells) > 0 && int(s.cells[0].row) < row.Line; s.cells = s.cells[1:] {
		switch c := s.cells[0]; {
		case len(s.cells) > 1 && s.cells[1].row == c.row && s.cells[1].column == c.column: // written over
		case c.texts == ofWorkbook:
			row.Text(int(c.column), s.shared.at(int(c.value)))
		case c.texts == ofSheet:
			row.Text(int(c.column), s.own.at(int(c.value)))
		default:
			row.Styled(int(c.column), c.value, c.style)
		}
	}
	return nil
}
