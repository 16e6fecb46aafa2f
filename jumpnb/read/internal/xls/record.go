package xls

import (
	"errors"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// The kinds of record that are read.
const (
	formulaRecord    = 0x0006
	endRecord        = 0x000a
	dateSystemRecord = 0x0022
	passwordRecord   = 0x002f
	continueRecord   = 0x003c
	sheetRecord      = 0x0085
	shortsRecord     = 0x00bd
	richTextRecord   = 0x00d6
	styleRecord      = 0x00e0
	textsRecord      = 0x00fc
	sharedTextRecord = 0x00fd
	numberRecord     = 0x0203
	textRecord       = 0x0204
	booleanRecord    = 0x0205
	resultRecord     = 0x0207
	shortRecord      = 0x027e
	formatRecord     = 0x041e
	beginRecord      = 0x0809
)

// records steps through a stream. After an error, which it keeps, fields are zero.
type records struct {
	// body is what is left of the current record, and rest what follows it.
	body, rest []byte
	kind       uint16
	// unicode says that texts are those of Excel 97 and later. Earlier ones are in a code page.
	unicode bool
	err     error
}

func (r *records) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *records) next() bool {
	if len(r.rest) < 4 || len(r.rest)-4 < int(le.Uint16(r.rest[2:])) {
		r.fail(io.ErrUnexpectedEOF)
	}
	if r.err == nil {
		end := 4 + int(le.Uint16(r.rest[2:]))
		r.kind, r.body, r.rest = le.Uint16(r.rest), r.rest[4:end], r.rest[end:]
	}
	return r.err == nil
}

var errShortRecord = errors.New("a record is too short")

// continued reports whether the record has more, moving on to its continuation if need be.
func (r *records) continued() bool {
	for len(r.body) == 0 && len(r.rest) >= 2 && le.Uint16(r.rest) == continueRecord && r.next() {
	}
	return len(r.body) > 0 && r.err == nil
}

// number reads up to eight bytes.
func (r *records) number(width int) (n uint64) {
	for i := range width {
		if !r.continued() {
			r.fail(errShortRecord)
			return 0
		}
		n, r.body = n|uint64(r.body[0])<<(8*i), r.body[1:]
	}
	return n
}

// take returns up to n bytes, from one record.
func (r *records) take(n uint64) (part []byte) {
	if !r.continued() {
		r.fail(errShortRecord)
	}
	n = min(n, uint64(len(r.body)))
	part, r.body = r.body[:n], r.body[n:]
	return part
}

func (r *records) skip(n uint64) {
	for n > 0 && r.err == nil {
		n -= uint64(len(r.take(n)))
	}
}

// appendText reads a text whose length has the given width.
func (r *records) appendText(text []byte, lengthWidth int) []byte {
	const wide, phonetic, rich = 1, 4, 8
	left, flags := r.number(lengthWidth), uint64(0)
	if !r.unicode {
		for left > 0 && r.err == nil {
			part := r.take(left)
			text, left = append(text, part...), left-uint64(len(part))
		}
		return text
	}
	if left > 0 || len(r.body) > 0 {
		flags = r.number(1)
	}
	var trailer uint64
	if flags&rich != 0 {
		trailer += 4 * r.number(2)
	}
	if flags&phonetic != 0 {
		trailer += r.number(4)
	}
	for left > 0 && r.err == nil {
		if len(r.body) == 0 {
			flags = r.number(1) // a continuation says anew how wide its characters are
		}
		part := r.take(left << (flags & wide))
		if left -= uint64(len(part)) >> (flags & wide); flags&wide != 0 {
			text = appendWide(text, part)
			continue
		}
		for _, b := range part {
			text = utf8.AppendRune(text, rune(b))
		}
	}
	r.skip(trailer)
	return text
}

// appendWide decodes UTF-16.
func appendWide(text, units []byte) []byte {
	for ; len(units) >= 2; units = units[2:] {
		r := rune(le.Uint16(units))
		if utf16.IsSurrogate(r) && len(units) >= 4 {
			r, units = utf16.DecodeRune(r, rune(le.Uint16(units[2:]))), units[2:]
		}
		text = utf8.AppendRune(text, r)
	}
	return text
}
