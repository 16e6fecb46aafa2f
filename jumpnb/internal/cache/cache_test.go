package cache

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
)

func TestEntriesAreReusedUnlessDamagedOrKeyedOtherwise(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("JUMPNB_CACHE", dir)
	calls := 0
	check := func(what string, data []float64, want int) {
		t.Helper()
		if got, err := Disk(Key("count", Floats(data)), func() (int, error) { calls++; return calls, nil }); got != want || err != nil {
			t.Fatalf("%s: got %d, %v, want %d", what, got, err, want)
		}
	}
	check("first", []float64{1, 2}, 1)
	check("again", []float64{1, 2}, 1)
	entries, _ := filepath.Glob(filepath.Join(dir, "*", "*"))
	raw, _ := os.ReadFile(entries[0])
	for i, damaged := range [][]byte{raw[:len(raw)-1], nil, append(raw[:len(raw)-1:len(raw)-1], 99)} {
		if err := os.WriteFile(entries[0], damaged, 0o644); err != nil {
			t.Fatal(err)
		}
		check("damaged", []float64{1, 2}, 2+i)
	}
	check("one bit changed", []float64{1, 2.0000000000000004}, 5)
	t.Setenv("JUMPNB_CACHE", filepath.Join(entries[0], "not a folder"))
	check("unwritable", []float64{1, 2}, 6)
}

func TestOneComputationServesAllAndErrorsAreNotKept(t *testing.T) {
	key := t.TempDir()
	if _, err := Get(key, func() (int64, error) { return 0, errors.New("no") }); err == nil {
		t.Fatal("the error was lost")
	}
	var calls atomic.Int64
	parallel.For(50, func(int) {
		if got, err := Get(key, func() (int64, error) { return calls.Add(1), nil }); got != 1 || err != nil {
			t.Errorf("got %d, %v", got, err)
		}
	})
}

func TestFileDigestSeesAnEditThatKeepsSizeAndTime(t *testing.T) {
	path, content := filepath.Join(t.TempDir(), "large"), make([]byte, largeFile)
	seen := map[string]bool{}
	for i := range 2 {
		content[5] = byte(i)
		parent, _ := os.Stat(filepath.Dir(filepath.Dir(path)))
		if err := errors.Join(os.WriteFile(path, content, 0o644), os.Chtimes(path, parent.ModTime(), parent.ModTime())); err != nil {
			t.Fatal(err)
		}
		digest, err := File(path)
		if err != nil || seen[digest] {
			t.Fatalf("got %s, %v", digest, err)
		}
		seen[digest] = true
	}
}

func TestEntriesAreOursAloneAndOrderedByUse(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("JUMPNB_CACHE", dir)
	old, place := time.Now().Add(-48*time.Hour), Place("panel")
	if err := errors.Join(
		Store("a", 1), Store("b", 2), os.Chtimes(entryOf[int]("a"), old, old.Add(-time.Hour)), os.Chtimes(entryOf[int]("b"), old, old),
		atomicfile.Write(filepath.Join(place, "part"), make([]byte, 1000)),
		atomicfile.Write(filepath.Join(dir, "ab", "thesis.tex"), nil), atomicfile.Write(filepath.Join(dir, "notes.txt"), nil),
	); err != nil {
		t.Fatal(err)
	}
	if got, found := Load[int]("a"); got != 1 || !found {
		t.Fatal(got, found)
	}
	entries, err := Entries()
	if err != nil || len(entries) != 3 || entries[0].Path != entryOf[int]("b") {
		t.Fatal(entries, err)
	}
	if !slices.ContainsFunc(entries, func(e Entry) bool { return e.Path == place && e.Bytes == 1000 }) {
		t.Errorf("the folder is not one entry of 1000 bytes: %v", entries)
	}
}
