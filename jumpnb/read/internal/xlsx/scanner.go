package xlsx

import (
	"bufio"
	"bytes"
	"errors"
	"html"
	"io"
)

// scanner steps through the tags of a sheet without allocating. It is over
// ten times as fast as encoding/xml, which it can be by checking no nesting.
type scanner struct {
	content *bufio.Reader
	// name has no namespace. It and attributes are valid until the next call.
	name, attributes []byte
	// A tag opens an element, closes one or, like <v/>, does both.
	opens, closes bool
	// text collects character data while collecting is set.
	text       []byte
	collecting bool
}

// longestText is above what a cell's 32,767 characters take when escaped.
const longestText = 1 << 19

func newScanner(content io.Reader) *scanner {
	return &scanner{content: bufio.NewReaderSize(content, longestText)}
}

var errLongText = errors.New("a cell is longer than a spreadsheet allows")

func (s *scanner) until(delimiter byte) ([]byte, error) {
	data, err := s.content.ReadSlice(delimiter)
	switch {
	case err == io.EOF:
		return nil, io.ErrUnexpectedEOF // callers stop at a closing tag
	case err == bufio.ErrBufferFull || len(s.text) > longestText:
		return nil, errLongText
	case err != nil:
		return nil, err
	}
	return data[:len(data)-1], nil
}

// advance moves to the next tag.
func (s *scanner) advance() error {
	for {
		text, err := s.until('<')
		if err != nil {
			return err
		}
		if s.collecting {
			if bytes.IndexByte(text, '&') >= 0 {
				text = []byte(html.UnescapeString(string(text)))
			}
			s.text = append(s.text, text...)
		}
		tag, err := s.until('>')
		switch {
		case err != nil:
			return err
		case len(tag) == 0:
			return errors.New("a tag is empty")
		case tag[0] != '!':
			s.split(tag)
			return nil
		}
		if err := s.special(tag); err != nil {
			return err
		}
	}
}

func (s *scanner) split(tag []byte) {
	if s.opens, s.closes = tag[0] != '/', tag[0] == '/' || tag[len(tag)-1] == '/'; !s.opens {
		tag = tag[1:]
	}
	start, end := 0, 0
	for ; end < len(tag) && tag[end] > ' ' && tag[end] != '/'; end++ {
		if tag[end] == ':' {
			start = end + 1
		}
	}
	s.name, s.attributes = tag[start:end], tag[end:]
}

// special reads on to the end of a comment or a CDATA section, either of which may hold a '>'.
func (s *scanner) special(start []byte) error {
	body, isData := bytes.CutPrefix(bytes.Clone(start), []byte("![CDATA["))
	var ending []byte
	if isData {
		ending = []byte("]]")
	} else if bytes.HasPrefix(body, []byte("!--")) {
		ending = []byte("--")
	}
	for !bytes.HasSuffix(body, ending) {
		more, err := s.until('>')
		if err != nil {
			return err
		}
		if body = append(append(body, '>'), more...); len(body) > longestText {
			return errLongText
		}
	}
	if isData && s.collecting {
		s.text = append(s.text, body[:len(body)-len(ending)]...)
	}
	return nil
}

// attribute takes the tag's next attribute. The key is empty after the last.
func (s *scanner) attribute() (key, value []byte) {
	rest, start := s.attributes, 0
	for start < len(rest) && rest[start] <= ' ' {
		start++
	}
	end := start
	for end < len(rest) && rest[end] != '=' && rest[end] > ' ' {
		end++
	}
	open := end
	for open < len(rest) && rest[open] != '"' && rest[open] != '\'' {
		open++
	}
	for shut := open + 1; shut < len(rest); shut++ {
		if rest[shut] == rest[open] {
			s.attributes = rest[shut+1:]
			return rest[start:end], rest[open+1 : shut]
		}
	}
	return nil, nil
}

// value reads to the end of the cell or shared text that has just opened, and returns what its
// <v> and <t> elements hold. It leaves out the <rPh> that spell out how Japanese is pronounced.
// The formula =NA() is empty, whatever its stored value: FRED writes it for a holiday, with a 0.
func (s *scanner) value(element string) (text []byte, formula bool, err error) {
	s.text = s.text[:0]
	absent := false
	for phonetic := false; !s.closes || string(s.name) != element; {
		if err := s.advance(); err != nil {
			return nil, false, err
		}
		switch string(s.name) {
		case "v", "t":
			s.collecting = !s.closes && !phonetic
		case "rPh":
			phonetic = !s.closes
		case "f":
			next, _ := s.content.Peek(len("NA()<")) // which may overwrite the name
			formula, absent, s.name = true, absent || string(next) == "NA()<", nil
		}
	}
	if absent {
		return nil, false, nil
	}
	return s.text, formula, nil
}

// whole reads a number of up to nine digits.
func whole(digits []byte) (n int, ok bool) {
	for _, b := range digits {
		if b-'0' > 9 || len(digits) > 9 {
			return 0, false
		}
		n = 10*n + int(b-'0')
	}
	return n, len(digits) > 0
}
