// Package rows turns a file, as people really save it, into rows of fields.
// It unpacks, decodes, finds the separator, and reads numbers and dates.
package rows

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// The limits lie above real use: a full option history is a few gigabytes.
const (
	MaxFile     = 16 << 30
	MaxUnpacked = 32 << 30
	// MaxWhole limits the formats that are held in memory: workbooks and JSON.
	MaxWhole   = 1 << 30
	MaxLine    = 4 << 20
	MaxColumns = 50_000
	// No table packs this well, so an archive that does is refused early.
	maxPacking = 400
)

// limited is a reader that fails, rather than ends, at its limit.
type limited struct {
	io.Reader
	left int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.Reader.Read(p)
	if l.left -= int64(n); l.left < 0 {
		return n, fmt.Errorf("it unpacks past the limit (%d GiB, %d GiB for a workbook, or %d times its own size): unpack it yourself and split it", MaxUnpacked>>30, MaxWhole>>30, maxPacking)
	}
	return n, err
}

// Text opens a file and returns its content, unpacked and in an encoding that extends ASCII.
func Text(name string) (text *bufio.Reader, file io.Closer, err error) {
	info, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil, fmt.Errorf("%s does not exist: check the path", name)
	case err != nil:
		return nil, nil, err
	case !info.Mode().IsRegular():
		return nil, nil, fmt.Errorf("%s is not a file: name one data file", name)
	case info.Size() > MaxFile:
		return nil, nil, fmt.Errorf("%s is over the limit of %d GiB: split it", name, MaxFile>>30)
	}
	f, err := os.Open(name)
	if err != nil {
		return nil, nil, err
	}
	content, err := unpack(f, info.Size())
	if err == nil {
		text, err = decode(content)
	}
	if err != nil {
		f.Close()
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return text, f, nil
}

func unpack(f *os.File, size int64) (io.Reader, error) {
	magic := make([]byte, 4)
	_, _ = f.ReadAt(magic, 0) // a shorter file is no archive
	limit := min(MaxUnpacked, 32<<20+size*maxPacking)
	switch {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		z, err := gzip.NewReader(f)
		return &limited{z, limit}, err
	case string(magic) == "\xd0\xcf\x11\xe0":
		return nil, errors.New("it is an old or encrypted Excel workbook: save it as .xlsx or .csv")
	case string(magic) != "PK\x03\x04":
		return f, nil
	}
	archive, err := zip.NewReader(f, size)
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged (%w): download or pack it again", err)
	}
	var all, tables []*zip.File
	for _, member := range archive.File {
		if member.Name == "xl/workbook.xml" {
			return workbookText(archive, min(limit, MaxWhole))
		}
		if !member.FileInfo().IsDir() && !strings.HasPrefix(path.Base(member.Name), ".") {
			if all = append(all, member); strings.EqualFold(path.Ext(member.Name), ".csv") {
				tables = append(tables, member)
			}
		}
	}
	if len(tables) == 0 {
		tables = all
	}
	if len(tables) != 1 {
		return nil, fmt.Errorf("the archive holds %d data files, not one: unpack it and name the one you mean", len(tables))
	}
	member, err := tables[0].Open()
	return &limited{member, limit}, err
}

func decode(content io.Reader) (*bufio.Reader, error) {
	const buffer = 1 << 18
	text := bufio.NewReaderSize(content, buffer)
	head, _ := text.Peek(512) // a read error comes back with the rows
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	wide := func(order unicode.Endianness) *bufio.Reader {
		return bufio.NewReaderSize(transform.NewReader(text, unicode.UTF16(order, unicode.UseBOM).NewDecoder()), buffer)
	}
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")), zeros[1] > len(head)/4 && zeros[0] == 0:
		text = wide(unicode.LittleEndian)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), zeros[0] > len(head)/4 && zeros[1] == 0:
		text = wide(unicode.BigEndian)
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		_, _ = text.Discard(3)
	}
	head, _ = text.Peek(512)
	switch start := bytes.ToLower(bytes.TrimSpace(head)); {
	case bytes.IndexByte(head, 0) >= 0:
		return nil, errors.New("it is not text in UTF-8, UTF-16 or a Windows code page: save it as CSV")
	case bytes.HasPrefix(start, []byte("<!doctype")), bytes.HasPrefix(start, []byte("<html")), bytes.HasPrefix(start, []byte("<?xml")):
		return nil, errors.New("it is a web page, not data: download the file again")
	}
	return text, nil
}
