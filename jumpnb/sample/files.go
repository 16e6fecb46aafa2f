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
const readerVersion = "4"

// missing says that the sample has no file for the role, and where it was looked for.
func (s *Sample) missing(role string) error {
	place, _ := filepath.Abs(s.path)
	switch {
	case s.bundled || s.memory != nil:
		return &MissingError{role, "is not in the sample; open a sample folder that holds it under that name"}
	case !isFolder(s.path):
		return &MissingError{role, fmt.Sprintf("is not in the sample; in place of the one file %s, open a sample folder that holds it under that name", place)}
	}
	return &MissingError{role, fmt.Sprintf("is not in the sample; add it to the folder %s under that name", place)}
}

// absent is the error for a sample that cannot be opened. A notebook's cells run in the notebook's folder, so it names the folder.
func absent(path string, cause error) error {
	place, _ := filepath.Abs(path)
	return fmt.Errorf("the sample %q cannot be opened: check the path, which was looked for in %s (%w)", path, filepath.Dir(place), errors.Unwrap(cause))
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
		return nil, s.missing(role)
	case err != nil:
		return nil, absent(s.path, err)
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
		return nil, s.missing(role)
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
		if err := read.CheckSize(path, o); err != nil {
			return "", err
		}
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
