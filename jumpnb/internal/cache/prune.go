package cache

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"
)

// Entry is one stored result.
type Entry struct {
	Path     string
	Bytes    int64
	LastUsed time.Time
}

// The folder may be one that holds a user's files too, so only these names count as ours.
var (
	shelfName     = regexp.MustCompile(`^[0-9a-f]{2}$`)
	entryName     = regexp.MustCompile(`^([0-9a-f]{62}|\.writing-\d+$)`)
	workspaceName = regexp.MustCompile(`^workspace-[0-9a-f]{16}$`)
)

// Entries lists what the cache holds, the least recently used first.
func Entries() ([]Entry, error) {
	dir := Folder()
	top, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var entries []Entry
	for _, e := range top {
		switch path := filepath.Join(dir, e.Name()); {
		case e.IsDir() && workspaceName.MatchString(e.Name()):
			entries = append(entries, measured(path))
		case e.IsDir() && shelfName.MatchString(e.Name()):
			shelf, unreadable := os.ReadDir(path)
			err = errors.Join(err, unreadable)
			for _, e := range shelf {
				if entryName.MatchString(e.Name()) {
					entries = append(entries, measured(filepath.Join(path, e.Name())))
				}
			}
		}
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return a.LastUsed.Compare(b.LastUsed) })
	return entries, err
}

func measured(path string) Entry {
	entry := Entry{Path: path}
	_ = filepath.WalkDir(path, func(_ string, d fs.DirEntry, err error) error {
		if err != nil {
			return nil // another process may have replaced it
		}
		if info, err := d.Info(); err == nil {
			if !d.IsDir() {
				entry.Bytes += info.Size()
			}
			if info.ModTime().After(entry.LastUsed) {
				entry.LastUsed = info.ModTime()
			}
		}
		return nil
	})
	return entry
}
