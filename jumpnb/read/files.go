package read

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// Imports lists the packages that a program must import, for their effect alone, to
// read a file or the files of a sample folder. It is empty for all formats but Parquet.
func Imports(path string) (packages []string) {
	var visit func(path string, depth int)
	visit = func(path string, depth int) {
		entries, err := os.ReadDir(path)
		if err != nil && (depth == 0 || Stem(path) != filepath.Base(path)) && rows.IsParquet(path) {
			packages = []string{rows.ParquetImport}
		}
		// A role's files lie no deeper than macro/ID/FILE.
		for i := 0; i < len(entries) && packages == nil && depth < 3; i++ {
			if name := entries[i].Name(); !strings.HasPrefix(name, ".") {
				visit(filepath.Join(path, name), depth+1)
			}
		}
	}
	visit(path, 0)
	return packages
}

// CheckSize refuses a large file that shows from its start that it is over a
// limit. The readers do so too: this is for a caller that would digest it first.
func CheckSize(path string, o Options) error {
	if info, err := os.Stat(path); err != nil || info.Size() <= rows.MaxJSON {
		return nil
	}
	s, err := rows.OpenSource(path, o.choice())
	if err != nil {
		return err
	}
	return s.Close()
}
