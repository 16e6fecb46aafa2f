// Package cache keeps results on disk, since GoNB runs every cell as a new
// process. JUMPNB_CACHE names its folder, or is "off". It can always be deleted.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"encoding/hex"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"sync"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
)

// Key digests its parts: a name with the computation's version, the options, and digests of the data.
func Key(parts ...string) string {
	h := sha256.New()
	for _, p := range parts {
		fmt.Fprintf(h, "%d:%s", len(p), p)
	}
	return hex.EncodeToString(h.Sum(nil))
}

// Floats digests numbers, bit for bit.
func Floats(lists ...[]float64) string {
	var raw []byte
	for _, list := range lists {
		raw = binary.LittleEndian.AppendUint64(raw, uint64(len(list)))
		for _, v := range list {
			raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(v))
		}
	}
	sum := sha256.Sum256(raw)
	return hex.EncodeToString(sum[:])
}

// underTest goes by a flag of package testing, since importing that would slow every cell's link.
func underTest() bool { return flag.Lookup("test.run") != nil }

// Folder returns the cache's folder, or "" if the cache is off.
func Folder() string {
	switch dir := os.Getenv("JUMPNB_CACHE"); {
	case dir == "off", dir == "" && underTest():
		return ""
	case dir != "":
		return dir
	}
	base, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(base, "jumpnb")
}

// shared holds a function per key that computes its result once in this process.
var shared sync.Map

// Get returns the result stored under key, or computes and stores it. Callers
// share the value and must not change it. Errors are not stored.
func Get[T any](key string, compute func() (T, error)) (T, error) {
	return Memory(key, func() (T, error) { return Disk(key, compute) })
}

// Memory is Get without the disk, for what is quicker to compute than to load.
func Memory[T any](key string, compute func() (T, error)) (T, error) {
	key += reflect.TypeFor[T]().String()
	once, _ := shared.LoadOrStore(key, sync.OnceValues(compute))
	value, err := once.(func() (T, error))()
	if err != nil {
		shared.Delete(key)
	}
	return value, err
}

// Disk is Get without keeping the value in memory, for many or large results.
func Disk[T any](key string, compute func() (T, error)) (T, error) {
	if value, found := Load[T](key); found {
		return value, nil
	}
	value, err := compute()
	if err != nil {
		return value, err
	}
	if err := Store(key, value); errors.Is(err, errEncoding) {
		return value, err
	}
	return value, nil // a folder that cannot be written only costs time
}

// entry is where a name is kept, or "" if the cache is off.
func entry(name string) string {
	dir := Folder()
	if dir == "" {
		return ""
	}
	return filepath.Join(dir, name[:2], name[2:])
}

func entryOf[T any](key string) string { return entry(Key(key, reflect.TypeFor[T]().String())) }

// Load returns what is on the disk under key. An entry is the checksum of its
// body, then the body. Anything else is a miss.
func Load[T any](key string) (value T, found bool) {
	path := entryOf[T](key)
	raw, err := os.ReadFile(path)
	if err != nil || len(raw) <= sha256.Size {
		return value, false
	}
	var decoded T
	body := raw[sha256.Size:]
	if sha256.Sum256(body) != [sha256.Size]byte(raw) || gob.NewDecoder(bytes.NewReader(body)).Decode(&decoded) != nil {
		return value, false
	}
	markUsed(path)
	return decoded, true
}

var errEncoding = errors.New("cannot be cached")

// Store puts a value on the disk, unless the cache is off.
func Store[T any](key string, value T) error {
	path := entryOf[T](key)
	if path == "" {
		return nil
	}
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(value); err != nil {
		return fmt.Errorf("a %T %w: %w", value, errEncoding, err)
	}
	sum := sha256.Sum256(body.Bytes())
	return atomicfile.WriteDisposable(path, append(sum[:], body.Bytes()...))
}

// Place returns the path of an entry in a format of the caller's own, a file
// or a folder, or "" if the cache is off. Pruning takes it whole. Write it
// under a name that starts with this one, and rename it when it is complete.
func Place(key string) string {
	path := entry(Key(key, "place"))
	markUsed(path)
	return path
}

// markUsed renews an entry's time, by which pruning goes, at most once an hour.
func markUsed(path string) {
	if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > time.Hour {
		_ = os.Chtimes(path, time.Time{}, time.Now()) // another user's entry only ages sooner
	}
}
