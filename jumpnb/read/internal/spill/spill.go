// Package spill sorts a stream of records into lists, in memory that does not grow with the stream.
package spill

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"os"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/scratch"
)

// Lists holds numbered lists of bytes. Past its budget it moves them to a
// scratch file, where each piece of a list begins with the place of the one before.
type Lists struct {
	// Budget is the number of bytes to hold in memory.
	Budget int

	lists   []list
	held    int
	file    *os.File
	written int64
}

type list struct {
	tail []byte
	last piece
	// spilled counts the bytes in the file.
	spilled int
}

type piece struct{ offset, size int64 }

const linkSize = 16

// Append adds a record to list i.
func (l *Lists) Append(i int, record []byte) error {
	for i >= len(l.lists) {
		l.lists = append(l.lists, list{})
	}
	l.lists[i].tail = append(l.lists[i].tail, record...)
	if l.held += len(record); l.held > l.Budget {
		return l.flush()
	}
	return nil
}

func (l *Lists) flush() (err error) {
	if l.file == nil {
		if l.file, err = scratch.File(); err != nil {
			return err
		}
	}
	w := bufio.NewWriterSize(l.file, 1<<20)
	var link [linkSize]byte
	for i := range l.lists {
		if one := &l.lists[i]; len(one.tail) == 0 {
			one.tail = nil // only a list that still grows keeps its room
		} else {
			binary.LittleEndian.PutUint64(link[:], uint64(one.last.offset))
			binary.LittleEndian.PutUint64(link[8:], uint64(one.last.size))
			_, _ = w.Write(link[:]) // Flush returns the first error
			_, _ = w.Write(one.tail)
			*one = list{tail: one.tail[:0], last: piece{l.written, int64(linkSize + len(one.tail))}, spilled: one.spilled + len(one.tail)}
			l.written += one.last.size
		}
	}
	l.held = 0
	if err := w.Flush(); err != nil {
		return fmt.Errorf("the disk has no room for the rows: free some, or set JUMPNB_CACHE to a folder on another (%w)", err)
	}
	return nil
}

// Read returns list i. Once the appending is done, it is safe for concurrent use.
func (l *Lists) Read(i int) ([]byte, error) {
	if i >= len(l.lists) {
		return nil, nil
	}
	one := l.lists[i]
	if one.spilled == 0 {
		return one.tail, nil
	}
	// The pieces are read last first, each over the link of the one after it.
	all := slices.Grow(make([]byte, linkSize+one.spilled), len(one.tail))
	for p, end := one.last, int64(len(all)); p.size > 0; {
		part := all[end-p.size : end]
		if _, err := l.file.ReadAt(part, p.offset); err != nil {
			return nil, err
		}
		end -= p.size - linkSize
		p = piece{int64(binary.LittleEndian.Uint64(part)), int64(binary.LittleEndian.Uint64(part[8:]))}
	}
	return append(all[linkSize:], one.tail...), nil
}

// Close frees the disk.
func (l *Lists) Close() {
	if l.file != nil {
		l.file.Close()
	}
}
