package rows

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Row is a line that is not empty.
type Row struct {
	Line   int
	Fields []string
}

// Reader streams the rows of a file without allocating for each.
type Reader struct {
	Path string
	// Head is the first rows, for finding the layout. Next starts from the first of them.
	Head []Row
	// Line and Fields describe the current row. Fields are trimmed, and valid until Next.
	Line   int
	Fields [][]byte
	// Separator is ' ' for runs of blanks, and 0 for a single column.
	Separator byte

	// Source is the file's text, and what was decided about it.
	Source *Source
	// Whole says that Head holds every row.
	Whole bool

	scanner *bufio.Scanner
	err     error
	// width is that of the last row.
	width int
}

// Open is OpenWith for a file whose sheet and encoding are left to it.
func Open(path string) (*Reader, error) { return OpenWith(path, Choice{}) }

// OpenWith finds the separator and reads the head.
func OpenWith(path string, c Choice) (*Reader, error) {
	source, err := OpenSource(path, c)
	if err != nil {
		return nil, err
	}
	r := &Reader{Path: path, Source: source}
	if hint, _ := source.Peek(6); source.Format != "" {
		r.Separator = '\t'
	} else if len(hint) == 6 && strings.EqualFold(string(hint[:4]), "sep=") && hint[5] <= '\r' {
		r.Separator = hint[4]
		_, _ = source.ReadString('\n') // Excel's hint is no row
	}
	head, rest, ended := readHead(source)
	const mostLines = 3000
	var lines [][]byte
	size := 0
	for len(lines) < mostLines {
		advance, line, _ := splitLines(head[size:], ended)
		if advance == 0 {
			break
		}
		lines, size = append(lines, line), size+advance
	}
	if r.Separator == 0 {
		r.Separator = findSeparator(lines)
	}
	for r.start(bytes.NewReader(head[:size])); r.scanner.Scan(); {
		if r.take() == nil && !r.empty() {
			r.Head = append(r.Head, Row{r.Line, r.Strings()})
		}
	}
	if err := r.Err(); err != nil {
		r.Close()
		return nil, err
	}
	r.Whole = ended && size == len(head)
	r.start(io.MultiReader(bytes.NewReader(head), rest))
	if len(r.Head) == 0 {
		defer r.Close()
		for r.Next() {
		}
		if r.Err() != nil {
			return nil, r.Err()
		}
		return nil, fmt.Errorf("%s is empty: give a file with data", path)
	}
	return r, nil
}

// readHead reads 256 kB, or more if that is under a few lines.
func readHead(text io.Reader) (head []byte, rest io.Reader, ended bool) {
	const chunk = 1 << 18
	for len(head) == 0 || bytes.Count(head, []byte{'\n'}) < 20 && len(head) < 2*MaxLine {
		head = slices.Grow(head, chunk)
		n, err := io.ReadFull(text, head[len(head):len(head)+chunk])
		if head = head[:len(head)+n]; err != nil {
			return head, failing{err, text}, true
		}
	}
	return head, text, false
}

func (r *Reader) start(text io.Reader) {
	r.scanner, r.Line = bufio.NewScanner(text), 0
	r.scanner.Buffer(make([]byte, 1<<16), MaxLine)
	r.scanner.Split(splitLines)
}

// failing keeps an error met while reading the head, such as a cut-off archive, for the end of the rows.
type failing struct {
	err  error
	rest io.Reader
}

func (f failing) Read(p []byte) (int, error) {
	if errors.Is(f.err, io.ErrUnexpectedEOF) {
		return f.rest.Read(p) // a plain file now gives EOF, and a damaged archive repeats its error
	}
	return 0, f.err
}

// splitLines ends a line at LF, CRLF or a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for from := 0; from < len(data); from += 256 {
		window := data[from:min(from+256, len(data))]
		end := bytes.IndexByte(window, '\n')
		if end >= 0 {
			window = window[:end]
		}
		if cr := bytes.IndexByte(window, '\r'); cr >= 0 {
			if end = from + cr; end+1 == len(data) && !atEOF {
				return 0, nil, nil
			} else if end+1 < len(data) && data[end+1] == '\n' {
				return end + 2, data[:end], nil
			}
			return end + 1, data[:end], nil
		} else if end >= 0 {
			return from + end + 1, data[:from+end], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// findSeparator takes the first candidate that splits most of the last lines.
// The comma comes late, since it may be a decimal mark.
func findSeparator(lines [][]byte) byte {
	for _, candidate := range []byte("\t;|, ") {
		trial, seen, split := Reader{Separator: candidate}, 0, 0
		for i := len(lines) - 1; i >= 0 && seen < 300; i-- {
			if bytes.ContainsAny(lines[i], "0123456789") {
				if seen++; trial.split(lines[i]) == nil && len(trial.Fields) > 1 || len(trial.Fields) >= MaxColumns {
					split++
				}
			}
		}
		if 2*split > seen {
			return candidate
		}
	}
	return 0
}

var (
	errOpenQuote = errors.New("a quotation mark is not closed: close it, and keep each field on one line")
	errTooWide   = fmt.Errorf("there are more than %d columns: split the file, or use the long layout", MaxColumns)
)

// take splits the scanner's line. A heading may span lines inside quotation
// marks. A row of data may not, since a stray mark would swallow the rows after it.
func (r *Reader) take() error {
	r.Line++
	line := r.scanner.Bytes()
	err := r.split(line)
	if err != errOpenQuote || bytes.ContainsAny(line, "0123456789") {
		return err
	}
	line = slices.Clone(line)
	for more := 1; err == errOpenQuote && more < 50 && r.scanner.Scan(); more++ {
		line = append(append(line, ' '), r.scanner.Bytes()...)
		if err = r.split(line); err == nil {
			r.Line += more
		}
	}
	return err
}

func (r *Reader) split(line []byte) error {
	r.Fields = r.Fields[:0]
	if r.Separator == ' ' || bytes.IndexByte(line, '"') >= 0 {
		return r.splitQuoted(line)
	}
	from := 0
	for i, b := range line {
		if b == r.Separator {
			if r.Fields, from = append(r.Fields, trim(line[from:i])), i+1; len(r.Fields) >= MaxColumns {
				return errTooWide
			}
		}
	}
	r.Fields = append(r.Fields, trim(line[from:]))
	if r.Separator == '\t' && r.Source != nil && r.Source.Format == "" {
		r.mendTabs(line)
	}
	return nil
}

// mendTabs splits a line in which an editor has turned tabs into runs of blanks, if that gives the width of the line above.
func (r *Reader) mendTabs(line []byte) {
	joined := func(field []byte) bool {
		i := bytes.Index(field, []byte("  "))
		return i > 0 && field[i-1]-'0' <= 9 && !bytes.ContainsRune(field, ':')
	}
	if bytes.Contains(line, []byte("  ")) && slices.ContainsFunc(r.Fields, joined) {
		if words := bytes.Fields(line); len(words) == r.width {
			r.Fields = words
		}
	}
	if !r.empty() {
		r.width = len(r.Fields)
	}
}

func (r *Reader) splitQuoted(line []byte) error {
	if r.Separator == ' ' {
		line = bytes.TrimSpace(line)
	}
	for more := true; more; {
		for len(line) > 0 && line[0] == ' ' {
			line = line[1:]
		}
		end := 0
		if len(line) > 0 && line[0] == '"' {
			for end = 1; end < len(line) && (line[end] != '"' || end+1 < len(line) && line[end+1] == '"'); end++ {
				if line[end] == '"' {
					end++
				}
			}
			if end >= len(line) {
				return errOpenQuote
			}
		}
		for end < len(line) && line[end] != r.Separator {
			end++
		}
		field := trim(line[:end])
		if len(field) >= 2 && field[0] == '"' && field[len(field)-1] == '"' {
			field = trim(field[1 : len(field)-1])
		}
		if r.Fields = append(r.Fields, field); len(r.Fields) > MaxColumns {
			return errTooWide
		}
		if more = end < len(line); more {
			line = line[end+1:]
		}
	}
	return nil
}

func trim(field []byte) []byte {
	if n := len(field); n == 0 || field[0]-'!' < 95 && field[n-1]-'!' < 95 { // both ends are visible ASCII
		return field
	}
	return trimSlowly(field)
}

func trimSlowly(field []byte) []byte {
	if field = bytes.Trim(field, " "); len(field) == 0 || field[0]-'!' < 95 && field[len(field)-1]-'!' < 95 {
		return field
	}
	return bytes.Trim(field, " \t\u00a0\u3000\ufeff\u200b\x1a")
}

func (r *Reader) empty() bool {
	for _, f := range r.Fields {
		if len(f) > 0 {
			return false
		}
	}
	return true
}

// Next moves to the next row that is not empty.
func (r *Reader) Next() bool {
	for r.err == nil && r.scanner.Scan() {
		if err := r.take(); err != nil {
			r.err = r.Errorf("%w", err)
		} else if !r.empty() {
			return true
		}
	}
	return false
}

// Err returns the error that ended the rows early, if one did.
func (r *Reader) Err() error {
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return fmt.Errorf("%s, line %d: the line is over the limit of %d MiB: check that this is a table", r.Path, r.Line+1, MaxLine>>20)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s is cut short after line %d: download or pack it again", r.Path, r.Line)
	case err != nil:
		return fmt.Errorf("%s: %w", r.Path, err)
	}
	return r.err
}

// Close releases the file.
func (r *Reader) Close() { r.Source.Close() }

// Errorf returns an error that names the file and the current line.
func (r *Reader) Errorf(format string, args ...any) error {
	if r.scanner.Err() != nil {
		return r.Err() // the row is the stump of a damaged file
	}
	return fmt.Errorf("%s, line %d: %w", r.Path, r.Line, fmt.Errorf(format, args...))
}

// Field returns field i of the current row, or nothing if there is none.
func (r *Reader) Field(i int) []byte {
	if i < 0 || i >= len(r.Fields) {
		return nil
	}
	return r.Fields[i]
}

// Strings copies the current row.
func (r *Reader) Strings() []string {
	fields := make([]string, len(r.Fields))
	for i, f := range r.Fields {
		fields[i] = String(f)
	}
	return fields
}

// String decodes a field as UTF-8 or, if it is not that, as Windows-1252.
func String(field []byte) string {
	if !utf8.Valid(field) {
		field, _ = charmap.Windows1252.NewDecoder().Bytes(field)
	}
	return strings.ReplaceAll(string(field), `""`, `"`)
}
