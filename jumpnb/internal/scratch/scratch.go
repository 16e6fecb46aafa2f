// Package scratch makes files that no one has to remove.
package scratch

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
)

// File returns an empty file that is gone once it is closed or the process ends, however it ends.
// It lies in the cache's folder if it can, since the folder for temporary files may be in memory.
func File() (*os.File, error) {
	if dir := cache.Folder(); dir != "" && os.MkdirAll(dir, 0o755) == nil {
		if f, err := create(dir); err == nil {
			return f, nil
		}
	}
	f, err := create(os.TempDir())
	if err != nil {
		return nil, fmt.Errorf("there is no room for a temporary file: set TMPDIR or JUMPNB_CACHE to a folder that can be written (%w)", err)
	}
	return f, nil
}

func create(dir string) (*os.File, error) {
	const deleteOnClose = 0x04000000 // Windows cannot remove an open file
	path, flags := filepath.Join(dir, fmt.Sprintf(".scratch-%016x", rand.Uint64())), os.O_RDWR|os.O_CREATE|os.O_EXCL
	if runtime.GOOS == "windows" {
		return os.OpenFile(path, flags|deleteOnClose, 0o600)
	}
	f, err := os.OpenFile(path, flags, 0o600)
	if err != nil {
		return nil, err
	}
	if err := os.Remove(path); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}
