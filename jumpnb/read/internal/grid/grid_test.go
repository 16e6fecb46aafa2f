package grid

import (
	"math"
	"strings"
	"testing"
	"time"
)

func TestStyles(t *testing.T) {
	for want, codes := range map[Style][]string{
		Plain:   {"General", "0.00", `#,##0.00_);[Red]\(#,##0.00\)`, `0.0"%"`, `0 "days"`, "0.00E+00", "@", `[$-409]0\d`, "[Red]General", `_-* #,##0\ "kr"`},
		Percent: {"0%", "0.00%;[Red]-0.00%"},
		Day1900: {"yyyy-mm-dd", "M/D/YY H:MM", "[$-F800]dddd\\,\\ mmmm\\ dd", `yyyy"年"m"月"d"日";@`, "[h]:mm", "mm:ss.000", "mmm-yy"},
	} {
		for _, code := range codes {
			if got := StyleOf(164, code, false); got != want {
				t.Errorf("%s is %d, not %d", code, got, want)
			}
		}
	}
	for id, want := range map[int]Style{0: Plain, 8: Plain, 9: Percent, 10: Percent, 11: Plain, 13: Plain, 14: Day1904, 22: Day1904, 31: Day1904, 37: Plain, 47: Day1904, 49: Plain, 58: Day1904} {
		if got := StyleOf(id, "", true); got != want {
			t.Errorf("format %d is %d, not %d", id, got, want)
		}
	}
}

func line(write func(*Row)) (string, error) {
	text, err := new(Row).Read(func(r *Row) error { write(r); return nil })
	return string(text), err
}

func TestSpreadsheetDays(t *testing.T) {
	for _, c := range []struct {
		value float64
		style Style
		want  string
	}{
		{44256, Day1900, "2021-03-01"}, {42794, Day1904, "2021-03-01"}, {1, Day1900, "1900-01-01"}, {59, Day1900, "1900-02-28"}, {61, Day1900, "1900-03-01"},
		{44256.395833333, Day1900, "2021-03-01 09:30:00"}, {44256.99999999, Day1900, "2021-03-02"}, {0.395833333, Day1904, "09:30:00"},
		{20210301, Day1900, "20210301"}, {-1, Day1900, "-1"}, {0.0123, Percent, "0.0123"}, {1614556800000, Plain, "1614556800000"}, {1e-12, Plain, "1e-12"},
	} {
		if got, err := line(func(r *Row) { r.Styled(0, c.value, c.style) }); got != c.want || err != nil {
			t.Errorf("%v: %q (%v)", c, got, err)
		}
	}
}

func TestCellsKeepTheirColumns(t *testing.T) {
	got, err := line(func(r *Row) {
		r.Text(1, []byte("a\t\"b\"\n"))
		r.Float(2, math.NaN(), 64)
		r.Int(4, -7)
		r.Instant(5, time.Date(2021, 3, 1, 0, 0, 0, 0, time.FixedZone("", 9*3600)))
	})
	if want := "\ta 'b' \t\t\t-7\t2021-03-01 00:00:00+09:00"; got != want || err != nil {
		t.Errorf("%q (%v)", got, err)
	}
	for want, columns := range map[string][2]int{"out of order": {1, 1}, "has cells out": {2, 1}, "over the limit": {0, MaxColumns}} {
		if _, err := line(func(r *Row) { r.Int(columns[0], 1); r.Int(columns[1], 2) }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v", columns, err)
		}
	}
}
