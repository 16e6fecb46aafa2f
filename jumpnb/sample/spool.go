package sample

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/internal/scratch"
	"github.com/jumprisk/jumprisk/jumpnb/read"
)

// spool is the stocks of some files, parsed once into one file that can be read
// at any stock. It holds their records, then its contents, then the place of those.
type spool struct {
	file *os.File
	contents
}

type contents struct {
	// Tickers are sorted, and Places go with them.
	Tickers []string
	Places  []place
	// Readings are the ways in which the stocks' columns were read.
	Readings []string
}

// place is where a record lies, and its checksum.
type place struct {
	Offset, Size int64
	Sum          uint32
}

var errDamaged = errors.New("the stocks' entry in the cache is damaged: delete the cache")

// stockFiles gives the stocks of some files by position.
type stockFiles struct {
	key   string
	paths []string
	o     read.Options

	lock  sync.Mutex
	spool *spool
}

// open returns the spool. If the caller has found one damaged, it is made anew.
func (f *stockFiles) open(damaged *spool) (*spool, error) {
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.spool != damaged {
		return f.spool, nil
	}
	s, err := f.inCache(damaged != nil)
	if s == nil && err == nil { // the cache is off, or cannot be written
		var file *os.File
		if file, err = scratch.File(); err == nil {
			if err = f.write(file); err == nil {
				s, err = loadSpool(file)
			} else {
				file.Close()
			}
		}
	}
	if err == nil {
		f.spool = s
	}
	return s, err
}

func (f *stockFiles) inCache(anew bool) (*spool, error) {
	path := cache.Place(f.key)
	if path == "" {
		return nil, nil
	}
	load := func() *spool {
		file, err := os.Open(path)
		if err != nil {
			return nil
		}
		s, _ := loadSpool(file) // a damaged one is a miss
		return s
	}
	if !anew {
		if s := load(); s != nil {
			return s, nil
		}
	}
	// The entry appears whole, so processes that start together each write their own and may read any.
	if atomicfile.Stream(path, f.write) != nil {
		return nil, nil
	}
	return load(), nil
}

// write parses the files. One that cannot be understood becomes a stock with a problem.
func (f *stockFiles) write(file io.Writer) error {
	type listing struct {
		ticker, reading string
		path            int
		place
	}
	var (
		lock    sync.Mutex
		all     []listing
		written int64
	)
	w := bufio.NewWriterSize(file, 1<<20)
	put := func(record []byte) (place, error) {
		p := place{written, int64(len(record)), crc32.ChecksumIEEE(record)}
		written += p.Size
		_, err := w.Write(record)
		return p, err
	}
	_, err := parallel.Map(len(f.paths), func(i int) (none struct{}, err error) {
		add := func(m read.Member) error {
			record := recordOf(m).encode()
			lock.Lock()
			defer lock.Unlock()
			p, err := put(record)
			all = append(all, listing{m.Name, reading(m.Report), i, p})
			return err
		}
		err = read.EachMember(f.paths[i], f.o, add)
		if _, ofTheDisk := errors.AsType[*fs.PathError](err); err != nil && !ofTheDisk {
			err = add(read.Member{Name: read.Stem(f.paths[i]), Problem: err.Error()})
		}
		return none, err
	})
	if err != nil {
		return err
	}
	slices.SortStableFunc(all, func(a, b listing) int { return cmp.Or(strings.Compare(a.ticker, b.ticker), a.path-b.path) })
	var c contents
	for _, l := range all {
		c.Tickers, c.Places = append(c.Tickers, l.ticker), append(c.Places, l.place)
		if l.reading != "" && len(c.Readings) <= mostReadings && !slices.Contains(c.Readings, l.reading) {
			c.Readings = append(c.Readings, l.reading)
		}
	}
	text, _ := json.Marshal(c) // it has nothing that could fail
	last, _ := put(text)       // Flush returns the first error
	_ = binary.Write(w, binary.LittleEndian, last)
	return w.Flush()
}

const mostReadings = 3

// reading says which column was read, and as what.
func reading(r read.Report) string {
	if r.Kind == "" {
		return ""
	}
	return fmt.Sprintf("%s, as %s", r.Column, strings.TrimSpace(string(r.Units)+" "+string(r.Kind)))
}

// loadSpool reads the contents, and closes the file if it cannot.
func loadSpool(file *os.File) (_ *spool, err error) {
	defer func() {
		if err != nil {
			file.Close()
		}
	}()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	var last place
	size := int64(binary.Size(last))
	end := info.Size() - size
	if end < 0 || binary.Read(io.NewSectionReader(file, end, size), binary.LittleEndian, &last) != nil || last.Offset < 0 || last.Size < 0 || last.Size != end-last.Offset {
		return nil, errDamaged
	}
	s := &spool{file: file}
	text, err := s.at(last)
	if err != nil {
		return nil, err
	}
	return s, json.Unmarshal(text, &s.contents)
}

func (s *spool) at(p place) ([]byte, error) {
	content := make([]byte, p.Size)
	if _, err := s.file.ReadAt(content, p.Offset); err != nil || crc32.ChecksumIEEE(content) != p.Sum {
		return nil, errDamaged
	}
	return content, nil
}

func (f *stockFiles) stock(i int) (record, error) {
	var s *spool
	for range 2 {
		var err error
		if s, err = f.open(s); err != nil {
			return record{}, err
		}
		if i >= len(s.Places) {
			break
		}
		if content, err := s.at(s.Places[i]); err == nil {
			return decodeRecord(content)
		}
	}
	return record{}, errDamaged
}
