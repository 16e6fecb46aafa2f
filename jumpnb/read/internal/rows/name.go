package rows

import (
	"path/filepath"
	"slices"
	"strings"
)

// Stem is a file's name without its folder and its data and archive extensions.
func Stem(path string) string {
	name := filepath.Base(path)
	for slices.Contains([]string{".csv", ".tsv", ".txt", ".dat", ".json", ".xlsx", ".gz", ".zip"}, strings.ToLower(filepath.Ext(name))) {
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return name
}
