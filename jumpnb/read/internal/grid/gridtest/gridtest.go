// Package gridtest helps to test a binary format.
package gridtest

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// Unpacked returns the content of a gzip file.
func Unpacked(t testing.TB, path string) []byte {
	t.Helper()
	packed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	z, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	content, err := io.ReadAll(z)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// Lines returns a line for each named sheet, and for each row one such as "2 a|0.015%", where
// the % says that the column is formatted as percent. It stops after 10,000 rows of a sheet.
func Lines(format grid.Format, file []byte) (lines []string, err error) {
	sheets, err := format(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, err
	}
	for _, sheet := range sheets {
		if sheet.Name != "" {
			lines = append(lines, fmt.Sprintf("sheet %s, hidden %v", sheet.Name, sheet.Hidden))
		}
		table, err := sheet.Open()
		var row grid.Row
		for n := 0; err == nil && n < 10_000; n++ {
			var text []byte
			if text, err = row.Read(table); err == nil {
				cells := strings.Split(string(text), "\t")
				for i := range cells {
					if row.Percent(i) {
						cells[i] += "%"
					}
				}
				lines = append(lines, fmt.Sprint(row.Line, " ", strings.Join(cells, "|")))
			}
		}
		if err != nil && err != io.EOF {
			return lines, err
		}
	}
	return lines, nil
}

// Survives reads a file that may be damaged, and fails the test if that takes far more memory than its size explains.
func Survives(t testing.TB, format grid.Format, file []byte) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _ = Lines(format, file)
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 128<<20+1000*uint64(len(file)) {
		t.Errorf("a file of %d bytes took %d MB", len(file), taken>>20)
	}
}

// Damage checks that a file is refused or reads the same when it is cut short, and that it survives when bytes are changed.
func Damage(t *testing.T, format grid.Format, file []byte, trials int) {
	t.Helper()
	whole, err := Lines(format, file)
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, uint64(len(file))))
	for range trials {
		cut := rng.IntN(len(file))
		if lines, err := Lines(format, file[:cut]); err == nil && strings.Join(lines, "\n") != strings.Join(whole, "\n") {
			t.Errorf("cut at %d of %d, it reads differently without an error", cut, len(file))
		}
		damaged := bytes.Clone(file)
		for range 1 + rng.IntN(4) {
			damaged[rng.IntN(len(file))] = []byte{0, 0x7f, 0xff, byte(rng.IntN(256))}[rng.IntN(4)]
		}
		Survives(t, format, damaged)
	}
}
