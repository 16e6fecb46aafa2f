package sample

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/read"
)

// readerVersion is part of the key of every parsed file: raise it when a reader's results can change.
const readerVersion = "3"

func missing(role string) error {
	return &MissingError{role, "is not in the sample; add it to the sample folder under that name"}
}

func isMissing(err error) bool {
	_, ok := errors.AsType[*MissingError](err)
	return ok
}

// entries lists what the name stands for in a folder: a subfolder, or data files, in any letter case.
func entries(dir, name string) (paths []string, err error) {
	all, err := os.ReadDir(dir)
	for _, e := range all {
		hidden := strings.HasPrefix(e.Name(), ".") || strings.HasPrefix(e.Name(), "~$") || strings.HasPrefix(strings.ToLower(e.Name()), "readme")
		if stem := read.Stem(e.Name()); !hidden && (name == "" && stem != e.Name() || strings.EqualFold(stem, name)) {
			paths = append(paths, filepath.Join(dir, e.Name()))
		}
	}
	return paths, err
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// files returns the files of a role: one file of that name, or all in a folder of that name.
func (s *Sample) files(role string) ([]string, error) {
	switch _, err := os.Stat(s.path); {
	case s.err != nil:
		return nil, s.err
	case s.bundled || s.memory != nil:
		return nil, missing(role)
	case err != nil:
		return nil, fmt.Errorf("the sample %q cannot be opened: check the path (%w)", s.path, errors.Unwrap(err))
	case !isFolder(s.path) && (role == "market" || role == "index"):
		return []string{s.path}, nil
	}
	paths := []string{s.path}
	for _, name := range append(strings.Split(role, "/"), "") {
		var inside []string
		for _, path := range paths {
			if isFolder(path) {
				found, err := entries(path, name)
				if err != nil {
					return nil, err
				}
				inside = append(inside, found...)
			} else if name == "" {
				inside = append(inside, path)
			}
		}
		paths = inside
	}
	if paths == nil {
		return nil, missing(role)
	}
	slices.Sort(paths)
	return paths, nil
}

func (s *Sample) file(role string) (string, error) {
	paths, err := s.files(role)
	if err != nil {
		return "", err
	}
	if len(paths) > 1 {
		return "", fmt.Errorf("both %s and %s could be the input %s: keep one", paths[0], paths[1], role)
	}
	return paths[0], nil
}

// fileKey digests the files' names and content, and how they are read.
func fileKey(o read.Options, paths ...string) (string, error) {
	parts := []string{"read", readerVersion, fmt.Sprintf("%q", o)}
	for _, path := range paths {
		digest, err := cache.File(path)
		if err != nil {
			return "", err
		}
		parts = append(parts, filepath.Base(path), digest)
	}
	return cache.Key(parts...), nil
}

// parsed returns what the reader makes of a file, from the cache if it is there.
func parsed[T any](path string, o read.Options, reader func(string, read.Options) (T, error)) (value T, err error) {
	key, err := fileKey(o, path)
	if err != nil {
		return value, err
	}
	return cache.Get(key, func() (T, error) { return reader(path, o) })
}
