package rows

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/codepage"
)

// evidence is how much of a text's start decides its encoding.
const evidence = 1 << 18

// sticky repeats a reader's first error, which a bufio.Reader reports only once.
type sticky struct {
	io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.Reader.Read(p)
	}
	return n, s.err
}

// decode sets the source's text, and refuses what is no table.
func (s *Source) decode(content io.Reader, encoding string) error {
	s.Reader = bufio.NewReaderSize(&sticky{Reader: content}, evidence)
	head, err := s.Peek(evidence)
	if s.Format != "" && err != nil && err != io.EOF {
		return err // in text, a read error comes back with the rows, which give its line
	}
	page, err := s.pageOf(head, encoding)
	if err != nil {
		return err
	}
	if page != nil {
		s.Reader = bufio.NewReaderSize(&sticky{Reader: transform.NewReader(s.Reader, page.NewDecoder())}, evidence)
	} else if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		_, _ = s.Discard(len(byteOrderMark))
	}
	if s.Format != "" {
		return nil
	}
	head, _ = s.Peek(512)
	starts := func(prefixes ...string) bool { return startsWith(prefixes...)(bytes.ToLower(bytes.TrimSpace(head))) }
	switch markup := starts("<!doctype", "<html", "<?xml", "<table", "<meta", "<head>", "<style", "<div"); {
	case bytes.IndexByte(head, 0) >= 0:
		return errors.New("it is not text, nor in a format that is read: save it as CSV")
	case markup && strings.HasSuffix(strings.ToLower(s.file.Name()), ".xls"):
		return errors.New("it is a web page or XML under the name of a workbook: if a spreadsheet shows the data, save it as .xlsx or .csv; if not, download it again")
	case markup:
		return errors.New("it is a web page, not data: download the file again")
	case starts("{") && s.size > MaxJSON:
		return ErrLargeJSON
	}
	return nil
}

// ErrLargeJSON says that a file is over MaxJSON.
var ErrLargeJSON = fmt.Errorf("it is JSON over the limit of %d MiB: save the data as CSV", MaxJSON>>20)

const byteOrderMark = "\ufeff"

// pageOf returns nil for text that is passed on as it is. A file that states
// its encoding is believed, since one option may cover a folder of files.
func (s *Source) pageOf(head []byte, encoding string) (chosen *codepage.Page, err error) {
	if encoding != "" {
		if chosen, err = codepage.Named(encoding); err != nil {
			return nil, err
		}
	}
	var zeros [2]int
	start := head[:min(len(head), 512)]
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	if len(head) == evidence { // it may end within a character
		head = head[:max(bytes.LastIndexAny(head, "\r\n\t ,;"), 0)]
	}
	switch {
	case bytes.HasPrefix(head, []byte(byteOrderMark)), s.Format != "" && utf8.Valid(head) && (chosen == nil || s.Format != "Stata"):
		return nil, nil
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > len(start)/4 && zeros[0] < zeros[1]/16+1:
		return codepage.Named("utf-16le")
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > len(start)/4 && zeros[1] < zeros[0]/16+1:
		return codepage.Named("utf-16be")
	case chosen != nil:
		return chosen, nil
	case utf8.Valid(head) || mostlyUTF8(head):
		return nil, nil
	}
	pages := codepage.Guess(head)
	if len(pages) > 1 {
		var names []string
		for _, p := range pages {
			names = append(names, p.Name)
		}
		s.Warnings = append(s.Warnings, fmt.Sprintf("The text is too short to tell its encoding (%s), and is read as the first. If names look garbled, set the encoding option (--encoding).", strings.Join(names, " or ")))
	} else if pages[0] != codepage.Western {
		s.Reasons = append(s.Reasons, "the encoding is "+pages[0].Name+", by its characters")
	}
	if pages[0] == codepage.Western {
		return nil, nil // String decodes each field, so parts of the file may be UTF-8
	}
	return pages[0], nil
}

// mostlyUTF8 reports whether a text is UTF-8 but for a stray byte, as after pasting or cutting.
func mostlyUTF8(text []byte) bool {
	valid, invalid := 0, 0
	for _, r := range string(text) {
		if r == utf8.RuneError {
			invalid++
		} else if r >= utf8.RuneSelf {
			valid++
		}
	}
	return valid >= 4*invalid
}
