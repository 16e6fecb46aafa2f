// Package golden compares the numbers of an exhibit with a reviewed file.
package golden

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
)

// Exhibit is a table or a figure.
type Exhibit interface {
	Render(format string) ([]byte, error)
}

// Tolerance allows a difference of Absolute plus Relative times the expected number.
type Tolerance struct{ Relative, Absolute float64 }

// Usual suits numbers that come from a search, whose last digits depend on the processor.
var Usual = Tolerance{Relative: 5e-3, Absolute: 1e-5}

// Check compares the exhibit with testdata/NAME.csv. With UPDATE_GOLDEN set,
// it writes the file instead: read the change before committing it.
func Check(t testing.TB, name string, e Exhibit, within Tolerance) {
	t.Helper()
	text, err := e.Render("csv")
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	got, path := condensed(parse(t, text)), filepath.Join("testdata", name+".csv")
	if os.Getenv("UPDATE_GOLDEN") != "" {
		if err := atomicfile.Write(path, rounded(got)); err != nil {
			t.Fatal(err)
		}
		return
	}
	if text, err = os.ReadFile(path); err != nil {
		t.Fatalf("%v: write it with UPDATE_GOLDEN=1, and review it", err)
	}
	want := parse(t, text)
	if len(got) != len(want) || len(got[0]) != len(want[0]) {
		t.Fatalf("%s has %d rows and %d columns, want %d and %d", name, len(got), len(got[0]), len(want), len(want[0]))
	}
	reported := 0
	for i := range want {
		for j := range want[i] {
			if !within.agree(got[i][j], want[i][j]) && reported < 5 {
				t.Errorf("%s:%d, column %q: got %s, want %s", path, i+1, want[0][j], got[i][j], want[i][j])
				reported++
			}
		}
	}
}

func parse(t testing.TB, text []byte) [][]string {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || len(records) == 0 {
		t.Fatalf("not a table: %v", err)
	}
	return records
}

func number(field string) (float64, bool) {
	v, err := strconv.ParseFloat(field, 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}

func (within Tolerance) agree(got, want string) bool {
	g, isNumber := number(got)
	w, wasNumber := number(want)
	if !isNumber || !wasNumber {
		return got == want
	}
	const rounding = 1e-6
	return math.Abs(g-w) <= within.Absolute+max(within.Relative, rounding)*math.Abs(w)
}

func rounded(records [][]string) []byte {
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	for _, record := range records {
		for j, field := range record {
			if v, ok := number(field); ok {
				record[j] = strconv.FormatFloat(v, 'g', 8, 64)
			}
		}
		_ = w.Write(record) // a buffer cannot fail
	}
	w.Flush()
	return b.Bytes()
}

// condensed keeps a file short enough to review. Each series of a figure, or a
// long table, becomes five of its rows and each column's root mean square.
func condensed(records [][]string) [][]string {
	header, rows := records[0], records[1:]
	out := [][]string{header}
	figure := slices.Contains(header, "series") && slices.Contains(header, "low")
	for len(rows) > 0 {
		n, longest := len(rows), 150
		if figure {
			longest = 12
			if next := slices.IndexFunc(rows, func(r []string) bool { return !slices.Equal(r[:2], rows[0][:2]) }); next > 0 {
				n = next
			}
		}
		if run := rows[:n]; n <= longest {
			out = append(out, run...)
		} else {
			out = append(out, run[0], run[n/4], run[n/2], run[3*n/4], run[n-1], summary(run))
		}
		rows = rows[n:]
	}
	return out
}

func summary(rows [][]string) []string {
	line := make([]string, len(rows[0]))
	for j := range line {
		var squares, count float64
		for _, row := range rows {
			if v, ok := number(row[j]); ok {
				squares, count = squares+v*v, count+1
			}
		}
		if count > 0 {
			line[j] = fmt.Sprint(math.Sqrt(squares / count))
		}
	}
	line[0] = fmt.Sprintf("root mean square of %d rows", len(rows))
	return line
}
