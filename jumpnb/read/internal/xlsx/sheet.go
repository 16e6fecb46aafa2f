package xlsx

import (
	"bytes"
	"fmt"
	"io"
	"strconv"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// sharedTexts are the texts that cells refer to by number. They are stored in
// the order of first use, so they are read only as far as a cell has asked.
type sharedTexts struct {
	scanner *scanner
	all     []byte
	ends    []uint32
}

func (t *sharedTexts) at(reference []byte) ([]byte, error) {
	i, ok := whole(bytes.TrimSpace(reference))
	for ok && t.scanner != nil && i >= len(t.ends) {
		if err := t.scanner.advance(); err != nil {
			return nil, err
		}
		if name := string(t.scanner.name); name == "sst" && t.scanner.closes {
			t.scanner = nil
		} else if name == "si" && t.scanner.opens {
			text, _, err := t.scanner.value("si")
			if err != nil {
				return nil, err
			}
			t.all = append(t.all, text...)
			t.ends = append(t.ends, uint32(len(t.all)))
		}
	}
	switch {
	case !ok || i >= len(t.ends):
		return nil, fmt.Errorf("a cell refers to the missing text %.20q", reference)
	case i == 0:
		return t.all[:t.ends[0]], nil
	}
	return t.all[t.ends[i-1]:t.ends[i]], nil
}

type sheet struct {
	*scanner
	styles []grid.Style
	texts  *sharedTexts
}

// lastRow is far past Excel's own, which other programs overrun.
const lastRow = 1 << 26

func (s *sheet) next(row *grid.Row) error {
	for column := 0; ; {
		err := s.advance()
		if err != nil {
			return err
		}
		switch string(s.name) {
		case "c":
			if column, err = s.cell(row, column); err != nil {
				return err
			}
		case "row":
			for key, value := s.attribute(); len(key) > 0; key, value = s.attribute() {
				if number, ok := whole(value); string(key) == "r" && ok && number <= lastRow {
					row.Line = number
					break
				}
			}
			if s.closes {
				return nil
			}
		case "sheetData", "worksheet":
			if s.closes {
				// The archive's checksum is tested at the part's end.
				if _, err := io.Copy(io.Discard, s.content); err != nil {
					return err
				}
				return io.EOF
			}
		}
	}
}

// cell writes the cell that has just opened, and returns the column after it. Since
// empty cells are left out, the one that is passed holds only if the cell names none.
func (s *sheet) cell(row *grid.Row, column int) (int, error) {
	const number, shared, failed, text = 0, 1, 2, 3
	kind, style := number, grid.Plain
	for key, value := s.attribute(); len(key) > 0; key, value = s.attribute() {
		switch string(key) {
		case "r":
			column = columnOf(value, column)
		case "s":
			if i, _ := whole(value); i < len(s.styles) {
				style = s.styles[i]
			}
		case "t":
			switch string(value) {
			case "n", "":
			case "s":
				kind = shared
			case "e":
				kind = failed
			default:
				kind = text
			}
		}
	}
	value, formula, err := s.value("c")
	switch {
	case err != nil:
	case len(value) == 0:
		if formula && kind == number {
			row.Uncomputed++
		}
	case kind == shared:
		value, err = s.texts.at(value)
		row.Text(column, value)
	case kind == failed && string(value) == "#N/A":
	case kind == number && style != grid.Plain:
		if v, notNumber := strconv.ParseFloat(string(value), 64); notNumber == nil {
			row.Styled(column, v, style)
			break
		}
		fallthrough
	default:
		row.Text(column, value)
	}
	return column + 1, err
}

// columnOf reads the letters of a reference such as AB12.
func columnOf(reference []byte, otherwise int) int {
	column := 0
	for _, b := range reference {
		if letter := b&^' ' - 'A'; letter < 26 {
			column = min(26*column+int(letter)+1, grid.MaxColumns+1)
		}
	}
	if column == 0 {
		return otherwise
	}
	return column - 1
}
