package table

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Observation is a value, where it came from, and what its row says beside it.
type Observation struct {
	Date  series.Date
	Line  int32
	Value float64
	// Size is the market value, and Witness the value under Track.Witness. Either is 0 or NaN if unknown.
	Size, Witness float64
	// Idle says that the volume was zero.
	Idle bool
}

// Column is one series as the file has it, with the vendor's adjustments made.
type Column struct {
	Track
	// Values are in the file's order, without the missing ones.
	Values  []Observation
	Dropped map[string]int
	// Fault is what ended the reading of this series, if anything did.
	Fault error
	// PercentSign says that the numbers had one. PercentCells says that a workbook showed decimals as percent.
	PercentSign, PercentCells bool
	ShortYear                 bool
	// NaNLine is the first that spells out NaN between two values, or 0.
	NaNLine int32
	// Delisting is the return after the last trade, or nil.
	Delisting *Observation
	// Former is an earlier ticker, if the series has had another.
	Former string
	// Adjustments say how the values differ from those under the heading.
	Adjustments []string
}

func (k *Track) sized() bool { return k.size != none || k.shares != none }

// encode appends what the track has of an observation. The line's sign carries Idle.
func (k *Track) encode(record []byte, o Observation) []byte {
	if o.Idle {
		o.Line = -o.Line
	}
	record = binary.LittleEndian.AppendUint32(record, uint32(o.Date))
	record = binary.LittleEndian.AppendUint32(record, uint32(o.Line))
	record = binary.LittleEndian.AppendUint64(record, math.Float64bits(o.Value))
	if k.sized() {
		record = binary.LittleEndian.AppendUint64(record, math.Float64bits(o.Size))
	}
	if k.witness != none {
		record = binary.LittleEndian.AppendUint64(record, math.Float64bits(o.Witness))
	}
	return record
}

func (k *Track) decode(records []byte) (o Observation, rest []byte) {
	float := func() float64 {
		v := math.Float64frombits(binary.LittleEndian.Uint64(rest))
		rest = rest[8:]
		return v
	}
	line := int32(binary.LittleEndian.Uint32(records[4:]))
	o.Date, o.Line, o.Idle, rest = series.Date(binary.LittleEndian.Uint32(records)), max(line, -line), line < 0, records[8:]
	if o.Value = float(); k.sized() {
		o.Size = float()
	}
	if k.witness != none {
		o.Witness = float()
	}
	return o, rest
}

// name gives each series its latest ticker, with its id if two companies have had that ticker.
func (l *Loaded) name() {
	uses := map[string]int{}
	for _, e := range l.entries {
		if e.Name == "" || e.key != "" {
			e.Name = cmp.Or(rows.String([]byte(e.label)), e.key)
		}
		uses[strings.ToUpper(e.Name)]++
	}
	for _, e := range l.entries {
		if uses[strings.ToUpper(e.Name)] > 1 && e.key != "" {
			e.Name += "-" + e.key
		}
	}
}

// Len returns the number of series.
func (l *Loaded) Len() int { return len(l.entries) }

// Count returns the number of values in series i.
func (l *Loaded) Count(i int) int { return l.entries[i].count }

// Column returns series i. It is safe for concurrent use.
func (l *Loaded) Column(i int) (Column, error) {
	t, e := l.table, l.entries[i]
	c := e.Column
	records, err := l.lists.Read(i)
	if err != nil {
		return c, err
	}
	c.Values = make([]Observation, e.count)
	for k := range c.Values {
		c.Values[k], records = c.decode(records)
	}
	if c.Dropped = maps.Clone(t.Dropped); e.missing > 0 {
		c.Dropped["no value"] = e.missing
	}
	c.PercentCells = t.reader.Source.Percent(c.value)
	c.ShortYear = c.dating != nil && c.dating.parser.ShortYear
	if c.divisor != none {
		c.Adjustments = append(c.Adjustments, "divided by "+t.title(c.divisor))
	}
	if c.multiplier != none {
		c.Adjustments = append(c.Adjustments, "multiplied by "+t.title(c.multiplier))
	}
	if c.Delisting != nil {
		c.Adjustments = append(c.Adjustments, "compounded with the delisting return "+t.title(c.delisting))
	}
	return c, nil
}

// Close frees the disk.
func (l *Loaded) Close() { l.lists.Close() }
