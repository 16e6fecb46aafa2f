package stata

import (
	"encoding/binary"
	"math"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid/gridtest"
)

// The files in testdata are one invented table, as pandas writes it in each release and byte order.
func TestEveryRelease(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.dta.gz")
	if len(paths) != 6 {
		t.Fatal(paths)
	}
	for _, path := range paths {
		file, name := gridtest.Unpacked(t, path), "Société"
		if filepath.Base(path) < "118" {
			name = "Soci\xe9t\xe9"
		}
		want := []string{
			"1 day|month|stamp|small|permno|single|ret|ticker|name|remark",
			"2 1959-12-31|1959-12-01|2021-03-01 09:30:00|-5|10107|100.82|0.30000000000000004|IBM|" + name + "|first",
			"3 2021-03-01|2021-03-01|2021-03-01 16:00:00.25|100|-2000000||-1e-12|GE||",
			"4 2021-03-02|2021-04-01||3|7|16777216||IBM|a b|second",
		}
		if got, err := gridtest.Lines(Sheets, file); err != nil || !slices.Equal(got, want) || !Is(file) {
			t.Errorf("%s: %q (%v)", path, got, err)
		}
		gridtest.Damage(t, Sheets, file, 60)
	}
}

func TestMissingCodes(t *testing.T) {
	le := binary.LittleEndian
	for _, c := range []struct {
		kind                 int
		largest, first, last uint64 // the bits of the largest number, of . and of .z
		want                 float64
	}{
		{byteKind, 100, 101, 127, 100}, {intKind, 32740, 32741, 32767, 32740}, {longKind, 2147483620, 2147483621, 2147483647, 2147483620},
		{floatKind, 0x7effffff, 0x7f000000, 0x7f00d000, 0x1.fffffep126}, {doubleKind, 0x7fdfffffffffffff, 0x7fe0000000000000, 0x7fe01a0000000000, 0x1.fffffffffffffp1022},
	} {
		read := func(bits uint64) float64 {
			return (&dataset{release: 118, order: le}).number(c.kind, le.AppendUint64(nil, bits))
		}
		if read(c.largest) != c.want || !math.IsNaN(read(c.first)) || !math.IsNaN(read(c.last)) {
			t.Errorf("kind %d: %v, %v, %v", c.kind, read(c.largest), read(c.first), read(c.last))
		}
	}
}

func TestDateFormats(t *testing.T) {
	stamp := time.Date(2021, 3, 1, 9, 30, 0, 0, time.UTC).Sub(epoch).Milliseconds()
	for _, c := range []struct {
		format string
		value  int64
		want   string
	}{
		{"%d", 22340, "2021-03-01"}, {"%-tdCCYY-NN-DD", -1, "1959-12-31"}, {"%tw", 53, "1961-01-08"}, {"%tw", -1, "1959-12-24"}, {"%tq", 245, "2021-04-01"},
		{"%th", 3, "1961-07-01"}, {"%tC", stamp + 27000, "2021-03-01 09:30:00"}, {"%tcHH:MM:SS", 34200000, "09:30:00"}, {"%tbnyse", 5, ""},
	} {
		got, _ := new(grid.Row).Read(func(r *grid.Row) error { writeDate(r, 0, periodOf([]byte(c.format)), c.value); return nil })
		if string(got) != c.want {
			t.Errorf("%v: %s", c, got)
		}
	}
	if periodOf([]byte("%ty")) != 0 || periodOf([]byte("%9.0g")) != 0 {
		t.Error("years and plain numbers stay numbers")
	}
}

func FuzzSheets(f *testing.F) {
	f.Add(gridtest.Unpacked(f, "testdata/114.dta.gz"))
	f.Add(gridtest.Unpacked(f, "testdata/117.dta.gz"))
	f.Fuzz(func(t *testing.T, file []byte) { gridtest.Survives(t, Sheets, file) })
}
