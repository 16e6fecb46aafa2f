// Package cache keeps results on disk, since GoNB runs every cell as a new
// process. JUMPNB_CACHE names its folder, or is "off". It can always be deleted.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"encoding/hex"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"sync"
	"testing"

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

func folder() string {
	switch dir := os.Getenv("JUMPNB_CACHE"); {
	case dir == "off", dir == "" && testing.Testing():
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
	dir := folder()
	if dir == "" {
		return compute()
	}
	name := Key(key, reflect.TypeFor[T]().String())
	path := filepath.Join(dir, name[:2], name[2:])
	// An entry is the checksum of its body, then the body. Anything else is a miss.
	if raw, err := os.ReadFile(path); err == nil && len(raw) > sha256.Size {
		var value T
		body := raw[sha256.Size:]
		if sha256.Sum256(body) == [sha256.Size]byte(raw) && gob.NewDecoder(bytes.NewReader(body)).Decode(&value) == nil {
			return value, nil
		}
	}
	value, err := compute()
	if err != nil {
		return value, err
	}
	var body bytes.Buffer
	if err := gob.NewEncoder(&body).Encode(value); err != nil {
		return value, fmt.Errorf("cannot cache a %T: %w", value, err)
	}
	sum := sha256.Sum256(body.Bytes())
	_ = atomicfile.Write(path, append(sum[:], body.Bytes()...)) // a folder that cannot be written only costs time
	return value, nil
}
