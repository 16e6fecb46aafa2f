package parquet

import (
	"encoding/base64"
	"encoding/json"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// frame is what pandas records of the data frame that it saved.
type frame struct {
	// Index names the columns that hold the index. One that only counts rows is described instead, and not stored.
	Index   []json.RawMessage       `json:"index_columns"`
	Levels  []struct{ Name string } `json:"column_indexes"`
	Columns []frameColumn
}

type frameColumn struct {
	Field    string `json:"field_name"`
	Type     string `json:"numpy_type"`
	Metadata struct{ Timezone string }
}

// describe returns the columns of plain values and their rows of headings,
// laid out as pandas' to_csv would: the index first, and a row for each level of the names.
func describe(file *parquet.File) (columns []*column, headings [][]string) {
	var f frame
	text, _ := file.Lookup("pandas")
	_ = json.Unmarshal([]byte(text), &f) // what is not understood is left empty
	known, places := map[string]frameColumn{}, map[string]int{}
	for _, c := range f.Columns {
		known[c.Field] = c
	}
	for i, entry := range f.Index {
		if name := ""; json.Unmarshal(entry, &name) == nil {
			places[name] = i - len(f.Index)
		}
	}
	zone := arrowZone(file)
	for _, c := range file.Root().Columns() {
		if c.Leaf() && !c.Repeated() {
			columns = append(columns, &column{name: c.Name(), index: c.Index(), write: writerOf(c.Type(), known[c.Name()], zone)})
		}
	}
	slices.SortStableFunc(columns, func(a, b *column) int { return places[a.name] - places[b.name] })

	const mostLevels = 10
	levels := min(max(len(f.Levels), 1), mostLevels)
	headings = make([][]string, levels, levels+1)
	var indexNames []string
	for i, c := range columns {
		parts := []string{c.name}
		if strings.HasPrefix(c.name, "__index_level_") {
			parts[0] = ""
		}
		if levels > 1 && places[c.name] < 0 {
			indexNames, parts = append(indexNames, parts[0]), nil
			for _, level := range f.Levels {
				if i == 0 {
					parts = append(parts, level.Name)
				}
			}
		} else if levels > 1 {
			parts = strings.Split(strings.Trim(c.name, "()"), ", ") // as Python prints a tuple
		}
		parts = append(parts, make([]string, levels)...)
		for level := range levels {
			headings[level] = append(headings[level], strings.Trim(parts[level], "'"))
		}
	}
	if indexNames != nil {
		headings = append(headings, indexNames)
	}
	return columns, headings
}

var zoneName = regexp.MustCompile(`(Africa|America|Asia|Atlantic|Australia|Europe|Pacific|US)/[A-Za-z_/-]+`)

// arrowZone returns the zone that Arrow's own schema names, if it names just one. Parquet
// stores instants, and the midnight that begins a day in Tokyo falls on the day before in UTC.
func arrowZone(file *parquet.File) *time.Location {
	text, _ := file.Lookup("ARROW:schema")
	schema, _ := base64.StdEncoding.DecodeString(text)
	if names := slices.Compact(zoneName.FindAllString(string(schema), -1)); len(names) == 1 {
		return zoneOf(names[0], time.UTC)
	}
	return time.UTC
}

func zoneOf(name string, otherwise *time.Location) *time.Location {
	if zone, err := time.LoadLocation(name); err == nil && name != "" && name != "Local" {
		return zone
	}
	if t, err := time.Parse("-07:00", strings.TrimPrefix(name, "UTC")); err == nil {
		_, offset := t.Zone()
		return time.FixedZone(name, offset)
	}
	return otherwise
}

// writer puts a value that is not null in a row.
type writer func(row *grid.Row, column int, v parquet.Value)

func whole(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func writerOf(t parquet.Type, known frameColumn, zone *time.Location) writer {
	var logical format.LogicalTypeValue
	if l := t.LogicalType(); l != nil {
		logical = l.Value
	}
	switch l := logical.(type) {
	case *format.DateType:
		return periods(0, 1)
	case *format.TimeType:
		return func(row *grid.Row, i int, v parquet.Value) {
			row.Clock(i, time.Duration(whole(v))*l.Unit.Value.Duration())
		}
	case *format.TimestampType:
		if !l.IsAdjustedToUTC {
			return stamps(l.Unit.Value.Duration(), nil)
		}
		return stamps(l.Unit.Value.Duration(), zoneOf(known.Metadata.Timezone, zone))
	case *format.DecimalType:
		return decimals(int(l.Scale))
	}
	switch {
	case t.Kind() == parquet.Int96 && known.Metadata.Timezone != "":
		return stamps(time.Nanosecond, zoneOf(known.Metadata.Timezone, zone))
	case t.Kind() == parquet.Int96:
		return stamps(time.Nanosecond, nil)
	case known.Type == "period[D]":
		return periods(0, 1)
	case known.Type == "period[M]":
		return periods(1, 0)
	case known.Type == "period[Q-DEC]":
		return periods(3, 0)
	}
	return plain
}

func plain(row *grid.Row, i int, v parquet.Value) {
	switch v.Kind() {
	case parquet.Boolean:
		row.Text(i, strconv.AppendBool(nil, v.Boolean()))
	case parquet.Int32, parquet.Int64:
		row.Int(i, whole(v))
	case parquet.Float:
		row.Float(i, float64(v.Float()), 32)
	case parquet.Double:
		row.Float(i, v.Double(), 64)
	case parquet.ByteArray:
		row.Text(i, v.ByteArray())
	}
}

// periods writes the first day of periods of so many months and days, counted from 1970.
func periods(months, days int) writer {
	return func(row *grid.Row, i int, v parquet.Value) {
		n := int(whole(v))
		row.Time(i, time.Date(1970, time.Month(1+n*months), 1+n*days, 0, 0, 0, 0, time.UTC))
	}
}

// stamps writes instants in a zone or, if that is nil, as the clock read.
func stamps(unit time.Duration, zone *time.Location) writer {
	perSecond := int64(time.Second / unit)
	return func(row *grid.Row, i int, v parquet.Value) {
		var t time.Time
		if v.Kind() == parquet.Int96 { // nanoseconds, then a Julian day
			const julian1970 = 2440588
			parts := v.Int96()
			t = time.Unix((int64(parts[2])-julian1970)*86400, int64(parts[1])<<32|int64(parts[0]))
		} else {
			t = time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*int64(unit))
		}
		if zone == nil {
			row.Time(i, t.UTC())
		} else {
			row.Instant(i, t.In(zone))
		}
	}
}

// decimals writes whole numbers of 10^-scale. Long ones are bytes in two's complement.
func decimals(scale int) writer {
	return func(row *grid.Row, i int, v parquet.Value) {
		n := big.NewInt(whole(v))
		if v.Kind() == parquet.ByteArray || v.Kind() == parquet.FixedLenByteArray {
			data := v.ByteArray()
			if n.SetBytes(data[:min(len(data), 32)]); len(data) > 0 && data[0] >= 0x80 {
				n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*min(len(data), 32))))
			}
		}
		value, _ := strconv.ParseFloat(n.String()+"e"+strconv.Itoa(-scale), 64) // correctly rounded, or else infinite
		row.Float(i, value, 64)
	}
}
