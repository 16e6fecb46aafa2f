package cache

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"
)

const (
	// A file under largeFile bytes is quicker to digest than to look up.
	largeFile = 8 << 20
	// settled outlasts the coarsest file clock, so a later edit must change the stamp.
	settled = 3 * time.Second
)

// File digests a file's content. It is read again only if its size, inode or
// time stamps have changed or, if it is small, in a new process.
func File(path string) (string, error) {
	digest := func() (string, error) {
		f, err := os.Open(path)
		if err != nil {
			return "", err
		}
		defer f.Close()
		h := sha256.New()
		_, err = io.Copy(h, f)
		return hex.EncodeToString(h.Sum(nil)), err
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	id, changed := inode(path)
	absolute, err := filepath.Abs(path)
	if err != nil || time.Since(changed) < settled {
		return digest()
	}
	key := Key("file digest", absolute, id, fmt.Sprint(info.Size(), info.ModTime().UnixNano(), changed.UnixNano()))
	if info.Size() < largeFile {
		return Memory(key, digest)
	}
	return Get(key, digest)
}
