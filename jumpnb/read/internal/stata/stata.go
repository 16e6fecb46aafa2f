// Package stata streams a Stata data set (.dta) of release 111 to 121, which is Stata 7 and later.
package stata

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// MaxTexts limits the long strings and the value labels, which are held in memory.
const MaxTexts = 128 << 20

const opening = "<stata_dta><header><release>"

// Is reports whether a file that starts so is a data set.
func Is(head []byte) bool {
	untagged := len(head) > 3 && head[0] >= 102 && head[0] <= 115 && head[1] <= 2 && head[2] == 1
	return untagged || bytes.HasPrefix(head, []byte(opening))
}

// dataset is a file's description of itself.
type dataset struct {
	file      *io.SectionReader
	release   int
	order     binary.ByteOrder
	variables []variable
	rows      int64
	// data is where the rows begin, and width is the length of each.
	data, width int64
	// longStrings are by variable and row, and labels by the name of their set.
	longStrings map[[2]uint64][]byte
	labels      map[string]map[int32][]byte
}

// Sheets returns the data set as one sheet, with the variables' names in its first row.
func Sheets(file io.ReaderAt, size int64) ([]grid.Sheet, error) {
	d := &dataset{file: io.NewSectionReader(file, 0, size), order: binary.LittleEndian}
	c := &cursor{dataset: d}
	describe := d.describeUntagged
	if string(c.take(1)) == "<" {
		describe = d.describeTagged
	}
	if c.at = 0; c.err == nil {
		describe(c)
	}
	return []grid.Sheet{{Rows: d.rows, Open: d.open}}, c.err
}

// cursor reads the fields of a description. After an error, which it keeps, they are zero.
type cursor struct {
	*dataset
	at  int64
	err error
}

func (c *cursor) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

func (c *cursor) take(n int64) []byte {
	switch {
	case n < 0 || c.at < 0 || n > c.file.Size()-c.at:
		c.fail(io.ErrUnexpectedEOF)
	case n > MaxTexts:
		c.fail(fmt.Errorf("its long strings or labels are over the limit of %d MiB", MaxTexts>>20))
	}
	if c.err != nil || n == 0 {
		return nil
	}
	field := make([]byte, n)
	if got, err := c.file.ReadAt(field, c.at); got < len(field) {
		c.fail(err)
	}
	c.at += n
	return field
}

func (c *cursor) number(width int64) int64 { return int64(c.unsigned(c.take(width))) }

func (c *cursor) expect(tags string) {
	if string(c.take(int64(len(tags)))) != tags {
		c.fail(fmt.Errorf("%s is not where it belongs", tags))
	}
}

// list reads a field for each variable.
func (c *cursor) list(width int64, set func(v *variable, field []byte)) {
	for i, all := 0, c.take(width*int64(len(c.variables))); len(all) > 0; i, all = i+1, all[width:] {
		set(&c.variables[i], all[:width])
	}
}

func (c *cursor) setSize(variables, rows int64) {
	if variables < 1 || variables > grid.MaxColumns {
		c.fail(fmt.Errorf("it has %d variables, where 1 to %d are read", variables, grid.MaxColumns))
	} else {
		c.variables, c.rows = make([]variable, variables), rows
	}
}

// skipRows notes where the rows lie.
func (c *cursor) skipRows() {
	for _, v := range c.variables {
		if c.width += int64(v.width()); v.width() < 0 {
			c.fail(fmt.Errorf("the variable %q is of an unknown type", v.name))
		}
	}
	switch {
	case c.width < 1 || c.rows < 0 || c.rows > (c.file.Size()-c.at)/c.width:
		c.fail(io.ErrUnexpectedEOF)
	case c.width > 8*grid.MaxLine:
		c.fail(errors.New("its rows are too long"))
	}
	c.data, c.at = c.at, c.at+c.rows*c.width
}

// unsigned reads a number of up to eight bytes.
func (d *dataset) unsigned(field []byte) (n uint64) {
	for i, b := range field {
		if d.order == binary.BigEndian {
			n = n<<8 | uint64(b)
		} else {
			n |= uint64(b) << (8 * i)
		}
	}
	return n
}

// terminated cuts a fixed-width string at its first zero.
func terminated(field []byte) []byte {
	text, _, _ := bytes.Cut(field, []byte{0})
	return text
}

func setName(v *variable, field []byte)     { v.name = terminated(field) }
func setFormat(v *variable, field []byte)   { v.period = periodOf(terminated(field)) }
func setLabelSet(v *variable, field []byte) { v.labelSet = string(terminated(field)) }

// describeUntagged reads the layout of Stata 12 and earlier.
func (d *dataset) describeUntagged(c *cursor) {
	if d.release = int(c.number(1)); d.release < 111 {
		c.fail(errors.New("it is from Stata 7 or earlier"))
	}
	if c.number(1) == 1 {
		d.order = binary.BigEndian
	}
	c.at = 4
	c.setSize(c.number(2), c.number(4))
	c.at += 81 + 18 // the label and the time of saving
	c.list(1, func(v *variable, field []byte) {
		if v.kind = int(field[0]); v.kind > 250 {
			v.kind = byteKind - (v.kind - 251)
		}
	})
	c.list(33, setName)
	c.at += 2 * int64(len(d.variables)+1) // the sort order
	if d.release < 114 {
		c.list(12, setFormat)
	} else {
		c.list(49, setFormat)
	}
	c.list(33, setLabelSet)
	c.at += 81 * int64(len(d.variables)) // the variables' labels
	for more := true; more; {            // characteristics
		more = c.number(1) != 0
		length := c.number(4)
		c.at += length
	}
	c.skipRows()
	c.fail(d.readLabels(c.take(d.file.Size()-c.at), 33, "", ""))
}

// describeTagged reads the layout of Stata 13 and later.
func (d *dataset) describeTagged(c *cursor) {
	c.expect(opening)
	if d.release, _ = strconv.Atoi(string(c.take(3))); d.release < 117 || d.release > 121 {
		c.fail(fmt.Errorf("its release, %d, is not known: in Stata, use saveold", d.release))
	}
	var variablesWidth, rowsWidth, labelWidth, nameWidth, formatWidth int64 = 2, 8, 2, 129, 57
	if d.release == 117 {
		rowsWidth, labelWidth, nameWidth, formatWidth = 4, 1, 33, 49
	} else if d.release%2 == 1 {
		variablesWidth = 4
	}
	c.expect("</release><byteorder>")
	if string(c.take(3)) == "MSF" {
		d.order = binary.BigEndian
	}
	c.expect("</byteorder><K>")
	variables := c.number(variablesWidth)
	c.expect("</K><N>")
	c.setSize(variables, c.number(rowsWidth))
	c.expect("</N><label>")
	c.take(c.number(labelWidth))
	c.expect("</label><timestamp>")
	c.take(c.number(1))
	c.expect("</timestamp></header><map>")
	var starts [14]int64
	for i := range starts {
		starts[i] = c.number(8)
	}
	section := func(i int, tag string) {
		c.at = starts[i]
		c.expect(tag)
	}
	section(2, "<variable_types>")
	c.list(2, func(v *variable, field []byte) { v.kind = int(d.unsigned(field)) })
	section(3, "<varnames>")
	c.list(nameWidth, setName)
	section(5, "<formats>")
	c.list(formatWidth, setFormat)
	section(6, "<value_label_names>")
	c.list(nameWidth, setLabelSet)
	section(9, "<data>")
	c.skipRows()
	c.expect("</data><strls>")
	c.fail(d.readLongStrings(c.take(starts[11]-c.at), int(rowsWidth)))
	c.expect("<value_labels>")
	c.fail(d.readLabels(bytes.TrimSuffix(c.take(starts[12]-c.at), []byte("</value_labels>")), int(nameWidth), "<lbl>", "</lbl>"))
}

func (d *dataset) readLongStrings(section []byte, rowWidth int) error {
	d.longStrings = map[[2]uint64][]byte{}
	for header := 12 + rowWidth; bytes.HasPrefix(section, []byte("GSO")); {
		if len(section) < header || d.unsigned(section[header-4:header]) > uint64(len(section)-header) {
			return errors.New("its long strings are damaged")
		}
		end := header + int(d.unsigned(section[header-4:header]))
		d.longStrings[[2]uint64{d.unsigned(section[3:7]), d.unsigned(section[7 : 7+rowWidth])}] = terminated(section[header:end])
		section = section[end:]
	}
	return nil
}

// readLabels reads the sets that a variable uses. Each is a length, a name, three
// bytes of padding, a count, the length of the texts, their offsets, the values and the texts.
func (d *dataset) readLabels(section []byte, nameWidth int, before, after string) error {
	damaged, used := errors.New("its value labels are damaged"), map[string]bool{}
	for _, v := range d.variables {
		used[v.labelSet] = v.labelSet != ""
	}
	d.labels = map[string]map[int32][]byte{}
	for header := len(before) + 4 + nameWidth + 3; len(section) >= header; {
		name := string(terminated(section[len(before)+4 : header-3]))
		length := int64(d.unsigned(section[len(before):][:4]))
		if length < 8 || length > int64(len(section)-header-len(after)) {
			return damaged
		}
		table := section[header:][:length]
		count := int64(d.unsigned(table[:4]))
		if section = section[header+len(table)+len(after):]; 8+8*count > length {
			return damaged
		} else if !used[name] {
			continue
		}
		offsets, values, texts := table[8:], table[8+4*count:], table[8+8*count:]
		d.labels[name] = map[int32][]byte{}
		for i := range count {
			offset := d.order.Uint32(offsets[4*i:])
			if int64(offset) >= int64(len(texts)) {
				return damaged
			}
			const longest = 32000
			text := texts[offset:]
			d.labels[name][int32(d.order.Uint32(values[4*i:]))] = terminated(text[:min(len(text), longest)])
		}
	}
	if len(bytes.Trim(section, "\x00\x1a")) > 0 {
		return io.ErrUnexpectedEOF
	}
	return nil
}

func (d *dataset) open() (grid.Table, error) {
	rows := bufio.NewReaderSize(io.NewSectionReader(d.file, d.data, d.rows*d.width), 1<<18)
	record := make([]byte, d.width)
	return func(row *grid.Row) error {
		if row.Line == 1 {
			for i, v := range d.variables {
				row.Text(i, v.name)
			}
			return nil
		}
		if _, err := io.ReadFull(rows, record); err != nil {
			return err
		}
		rest := record
		for i := range d.variables {
			v := &d.variables[i]
			d.write(row, i, v, rest[:v.width()])
			rest = rest[v.width():]
		}
		return nil
	}, nil
}
