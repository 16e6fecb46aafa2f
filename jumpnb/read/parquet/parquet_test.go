package parquet

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid/gridtest"
)

func fileOf[T any](t testing.TB, rows []T, options ...parquet.WriterOption) []byte {
	var file bytes.Buffer
	if err := parquet.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func check(t *testing.T, file []byte, want ...string) {
	t.Helper()
	if got, err := gridtest.Lines(sheets, file); err != nil || !slices.Equal(got, want) {
		t.Errorf("%q (%v)\nwant %q", got, err, want)
	}
}

// tokyoMidnight is 2021-03-01 there.
var tokyoMidnight = time.Date(2021, 2, 28, 15, 0, 0, 0, time.UTC)

func TestEveryType(t *testing.T) {
	type row struct {
		Day     int32 `parquet:",date"`
		Local   int64 `parquet:",timestamp(nanosecond:local)"`
		Instant int64 `parquet:",timestamp(millisecond)"`
		Old     deprecated.Int96
		List    []int32
		Clock   int64   `parquet:",time(microsecond)"`
		Cents   int32   `parquet:",decimal(2:9)"`
		Long    [3]byte `parquet:",decimal(1:6)"`
		Single  float32
		Double  *float64
		Name    string `parquet:",dict"`
	}
	nan := math.NaN()
	file := fileOf(t, []row{
		{18687, tokyoMidnight.UnixNano(), tokyoMidnight.UnixMilli(), deprecated.Int96{1e9, 1, 2459275}, []int32{1, 2}, 34200e6, -10082, [3]byte{0xff, 0xff, 0x85}, 100.82, nil, "IBM"},
		{-1, -86400e9, 0, deprecated.Int96{0, 0, 2440588}, nil, 0, 5, [3]byte{0, 1, 0}, 0, &nan, ""},
	}, parquet.KeyValueMetadata("ARROW:schema", base64.StdEncoding.EncodeToString([]byte("\x0a\x00\x00\x00Asia/Tokyo\x00"))))
	check(t, file, "1 Day|Local|Instant|Old|Clock|Cents|Long|Single|Double|Name",
		"2 2021-03-01|2021-02-28 15:00:00|2021-03-01 00:00:00+09:00|2021-03-01 00:00:05.294967296|09:30:00|-100.82|-12.3|100.82||IBM",
		"3 1969-12-31|1969-12-31|1970-01-01 09:00:00+09:00|1970-01-01|00:00:00|0.05|25.6|0||")
}

func TestPandasIndexComesFirst(t *testing.T) {
	type zoned struct {
		Close float64
		Index int64 `parquet:"__index_level_0__,timestamp(nanosecond)"`
	}
	check(t, fileOf(t, []zoned{{1.5, tokyoMidnight.UnixNano()}}, parquet.KeyValueMetadata("pandas",
		`{"index_columns":["__index_level_0__"],"column_indexes":[{"name":null}],"columns":[{"field_name":"__index_level_0__","metadata":{"timezone":"+09:00"}}]}`)),
		"1 |Close", "2 2021-03-01 00:00:00+09:00|1.5")

	schema := parquet.NewSchema("", parquet.Group{"('Close', 'SPY')": parquet.Leaf(parquet.DoubleType), "Month": parquet.Leaf(parquet.Int64Type)})
	check(t, fileOf(t, []any{map[string]any{"('Close', 'SPY')": 1.5, "Month": int64(614)}}, schema, parquet.KeyValueMetadata("pandas",
		`{"index_columns":["Month"],"column_indexes":[{"name":"Price"},{"name":"Ticker"}],"columns":[{"field_name":"Month","numpy_type":"period[M]"}]}`)),
		"1 Price|Close", "2 Ticker|SPY", "3 Month", "4 2021-03-01|1.5")
}

type day struct {
	Date   int32   `parquet:"date,date"`
	Ticker string  `parquet:"ticker,dict"`
	Close  float64 `parquet:"close,optional"`
}

func days(n int) (rows []day) {
	for i := range n {
		rows = append(rows, day{int32(18687 + i), "IBM", 100 + float64(i*i%17)})
	}
	return rows
}

func TestPagesGroupsAndCodecs(t *testing.T) {
	want := []string{"1 date|ticker|close"}
	for i, d := range days(300) {
		want = append(want, fmt.Sprintf("%d %s|IBM|%v", i+2, time.Unix(86400*int64(d.Date), 0).UTC().Format(time.DateOnly), d.Close))
	}
	for i, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Zstd, &parquet.Gzip} {
		file := fileOf(t, days(300), parquet.Compression(codec), parquet.MaxRowsPerRowGroup(130), parquet.PageBufferSize(256), parquet.DataPageVersion(1+i/2))
		check(t, file, want...)
		gridtest.Damage(t, sheets, file, 40)
	}
}

func TestTheImportLetsASampleBeRead(t *testing.T) {
	dir := t.TempDir()
	if read.Imports(dir) != nil {
		t.Error("an empty folder needs an import")
	}
	path := filepath.Join(dir, "Stocks", "IBM.parquet")
	if err := os.Mkdir(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, fileOf(t, days(60)), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{dir, path} {
		if got := read.Imports(path); len(got) != 1 || filepath.Base(got[0]) != "parquet" {
			t.Error(path, got)
		}
	}
	if got, err := read.Returns(path, read.Options{}); err != nil || got.Returns.Len() != 59 || math.Abs(got.Returns.Values[0]-100*math.Log(1.01)) > 1e-12 {
		t.Error(got.Returns.Len(), err)
	}
}

func FuzzSheets(f *testing.F) {
	f.Add(fileOf(f, days(20), parquet.DataPageVersion(1)))
	f.Add(fileOf(f, days(20), parquet.Compression(&parquet.Snappy)))
	f.Fuzz(func(t *testing.T, file []byte) { gridtest.Survives(t, sheets, file) })
}
