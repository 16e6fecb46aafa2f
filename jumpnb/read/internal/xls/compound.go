package xls

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
)

var le = binary.LittleEndian

// compoundSignature starts a compound file: a small file system of sectors that are chained by a table.
const compoundSignature = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

var errChain = errors.New("its sectors are out of order")

// volume is sectors of one size, with the table that gives each one's successor.
type volume struct {
	data  []byte
	size  int
	table []byte
}

// lastSector is the highest number that is no marker, such as that of a chain's end.
const lastSector = 0xfffffffa

func (v volume) sector(n uint32) []byte {
	start := min(int64(n)*int64(v.size), int64(len(v.data)))
	return v.data[start:min(int(start)+v.size, len(v.data))]
}

// chain returns a stream of the given length or, if that is -1, all its sectors.
func (v volume) chain(first uint32, length int64) ([]byte, error) {
	stream := make([]byte, 0, min(max(length, 0), int64(len(v.data)))+int64(v.size))
	for n := first; n <= lastSector && (length < 0 || int64(len(stream)) < length); n = le.Uint32(v.table[4*int(n):]) {
		switch {
		case len(v.sector(n)) == 0:
			return nil, io.ErrUnexpectedEOF
		case int64(n) >= int64(len(v.table)/4) || len(stream) >= len(v.data):
			return nil, errChain
		}
		stream = append(stream, v.sector(n)...)
	}
	if length < 0 {
		return stream, nil
	} else if int64(len(stream)) < length {
		return nil, io.ErrUnexpectedEOF
	}
	return stream[:length], nil
}

func openVolume(file []byte) (v volume, err error) {
	if len(file) < 512 {
		return v, io.ErrUnexpectedEOF
	}
	if v.size = 1 << min(le.Uint16(file[30:]), 13); v.size != 512 && v.size != 4096 || len(file) < v.size {
		return v, errChain
	}
	v.data = file[v.size:]
	// The header lists the table's first sectors, and chains to further lists.
	for list, next := file[76:512], le.Uint32(file[68:]); len(v.table)/4*v.size < len(v.data); list = list[4:] {
		if len(list) == 0 {
			more := v.sector(next)
			if len(more) < v.size {
				break
			}
			list, next = more[:v.size-4], le.Uint32(more[v.size-4:])
		}
		if le.Uint32(list) > lastSector {
			break
		} else if len(v.sector(le.Uint32(list))) == 0 {
			return v, io.ErrUnexpectedEOF
		}
		v.table = append(v.table, v.sector(le.Uint32(list))...)
	}
	return v, nil
}

// workbookStream returns the records of the workbook in a compound file.
func workbookStream(file []byte) ([]byte, error) {
	v, err := openVolume(file)
	if err != nil {
		return nil, err
	}
	directory, err := v.chain(le.Uint32(file[48:]), -1)
	if err != nil {
		return nil, err
	}
	const entrySize = 128
	var book []byte
	for rest := directory; len(rest) >= entrySize; rest = rest[entrySize:] {
		name, _, _ := strings.Cut(strings.ToLower(string(appendWide(nil, rest[:64]))), "\x00")
		switch {
		case name == "encryptedpackage":
			return nil, errPassword
		case name == "book" && book == nil, name == "workbook" && (book == nil || book[0]&^' ' == 'B'):
			book = rest[:entrySize]
		}
	}
	if book == nil {
		return nil, errors.New("it is an Office document with no workbook")
	}
	place := func(entry []byte) (uint32, int64) { return le.Uint32(entry[116:]), int64(le.Uint32(entry[120:])) }
	if _, length := place(book); length >= int64(le.Uint32(file[56:])) {
		return v.chain(place(book))
	}
	// A short stream lies in a volume of its own, which is the first entry's stream.
	small := volume{size: 64}
	if small.data, err = v.chain(place(directory)); err == nil {
		small.table, err = v.chain(le.Uint32(file[60:]), -1)
	}
	if err != nil {
		return nil, err
	}
	return small.chain(place(book))
}
