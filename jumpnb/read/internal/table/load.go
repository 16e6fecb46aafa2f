package table

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/spill"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// The limits on what is held in memory.
const (
	MaxValues = 4_000_000
	MaxSeries = 200_000
	budget    = 16 << 20
)

// Loaded is a file's series, in memory or on disk.
type Loaded struct {
	// Zoned says that the dates came from stamps with a zone and a time of day, so that another zone would move them.
	Zoned bool

	table   *Table
	entries []*entry
	lists   spill.Lists
	record  []byte
	// nameless counts the rows of a long file that have no id.
	nameless int
}

// entry is a series while it is read.
type entry struct {
	Column
	place, count, missing int
	// key is its id in a long file, and label its latest ticker.
	key, label          string
	labelDate           series.Date
	divided, multiplied factor
	// nanLine is the first after a value that spells out NaN.
	nanLine int32
}

// Load reads the tracks in one pass. A long file has one track, and gives a
// series for each id, or an error at the second if only one is wanted.
func (t *Table) Load(tracks []Track, onlyOne bool) (*Loaded, error) {
	l := &Loaded{table: t, lists: spill.Lists{Budget: budget}}
	var visit func(*rows.Stamp) error
	switch {
	case !t.Long():
		visit = l.wide(tracks)
	case tracks[0].common:
		visit = l.once(l.add(tracks[0]))
	default:
		visit = l.long(tracks[0], onlyOne)
	}
	if len(l.entries) == 1 && t.tickers == nil {
		l.entries[0].Name = "" // a lone series goes by its ticker or its file, and not by its heading
	}
	if err := t.scan(tracks[0].dating, visit); err != nil {
		l.Close()
		return nil, err
	}
	if l.Len() == 0 {
		return nil, fmt.Errorf("%s has no row with a date and a %s: check the file", t.Path, t.title(t.ids[0]))
	}
	if l.nameless > 0 {
		t.Dropped["no "+t.title(t.ids[0])] = l.nameless
		t.Warnings = append(t.Warnings, fmt.Sprintf("Rows left out because they have no %s: %d. If they belong to the stock above them, fill it in.", t.title(t.ids[0]), l.nameless))
	}
	l.name()
	return l, nil
}

func (l *Loaded) add(track Track) *entry {
	e := &entry{Column: Column{Track: track}, place: len(l.entries)}
	l.entries = append(l.entries, e)
	return e
}

func (l *Loaded) wide(tracks []Track) func(*rows.Stamp) error {
	r := l.table.reader
	for _, track := range tracks {
		l.add(track)
	}
	return func(first *rows.Stamp) error {
		for _, e := range l.entries {
			stamp := first
			if e.dating != tracks[0].dating || stamp == nil {
				own, err := e.dating.read(r.Fields)
				if err != nil {
					if !rows.IsMissing(string(r.Field(e.value))) && e.Fault == nil {
						e.Fault = r.Errorf("%w", err)
					}
					continue
				}
				stamp = &own
			}
			if err := l.take(e, l.day(stamp)); err != nil {
				return err
			}
		}
		return nil
	}
}

func (l *Loaded) long(track Track, onlyOne bool) func(*rows.Stamp) error {
	t, r := l.table, l.table.reader
	byKey := map[string]*entry{}
	var key, lastKey []byte
	var e *entry
	return func(stamp *rows.Stamp) error {
		key = append(key[:0], r.Field(t.ids[0])...)
		for _, i := range t.ids[1:] {
			key = append(append(key, '-'), r.Field(i)...)
		}
		if len(key) == 0 {
			l.nameless++
			return nil
		}
		if !bytes.Equal(key, lastKey) {
			if e = byKey[string(key)]; e == nil {
				// Neither letter case nor the way an accent is encoded makes another stock.
				name := rows.String(key)
				plain := strings.ToUpper(norm.NFKC.String(name))
				if e = byKey[plain]; e == nil {
					e = l.add(track)
					e.key = name
				}
				byKey[string(key)], byKey[plain] = e, e
			}
			key, lastKey = lastKey, key
		}
		switch n := len(l.entries); {
		case n > 1 && onlyOne:
			return fmt.Errorf("%s holds several stocks (%s and %s at least), not one series: put it under stocks/ in a sample folder", t.Path, l.entries[0].key, e.key)
		case n > MaxSeries:
			return r.Errorf("%s has more than %d values, the limit on stocks in a file: split the file, or name the right column with the id column option", t.title(t.ids[0]), MaxSeries)
		}
		return l.take(e, l.day(stamp))
	}
}

// once reads a series that the rows of every stock repeat. A value that differs from the day's first is kept, and so refused.
func (l *Loaded) once(e *entry) func(*rows.Stamp) error {
	seen := map[series.Date]string{}
	return func(stamp *rows.Stamp) error {
		text := l.table.reader.Field(e.value)
		if first, ok := seen[stamp.Date]; ok && (first == string(text) || len(text) == 0) {
			return nil
		}
		seen[stamp.Date] = string(text)
		return l.take(e, l.day(stamp))
	}
}

// day dates a stamp. One at its own zone's midnight is a date and no more.
func (l *Loaded) day(stamp *rows.Stamp) series.Date {
	if !stamp.HasZone || stamp.Second == 0 {
		return stamp.Date
	}
	l.Zoned = true
	if zone := l.table.options.Zone; zone != nil {
		return series.DateOf(stamp.Date.Time().Add(time.Duration(stamp.Second-stamp.Offset) * time.Second).In(zone))
	}
	return stamp.Date
}
