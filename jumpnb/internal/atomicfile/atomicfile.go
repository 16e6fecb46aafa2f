// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path, making its folder if need be. A reader sees
// the old content or the new, never a part.
func Write(path string, content []byte) error { return Stream(path, writing(content)) }

// Stream is Write for content that fill makes a piece at a time.
func Stream(path string, fill func(io.Writer) error) error {
	return explained(path, replace(path, fill, (*os.File).Sync))
}

// WriteDisposable is Write without waiting for the disk, so a power cut may
// damage the file. It is for content that carries its own checksum.
func WriteDisposable(path string, content []byte) error {
	return explained(path, replace(path, writing(content), func(*os.File) error { return nil }))
}

func writing(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

func explained(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func replace(path string, fill func(io.Writer) error, settle func(*os.File) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o644)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return errors.New("it exists and is not an ordinary file")
		}
		mode = old.Mode().Perm()
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".writing-*")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	w := bufio.NewWriter(f)
	if err := errors.Join(fill(w), w.Flush(), f.Chmod(mode), settle(f), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}
