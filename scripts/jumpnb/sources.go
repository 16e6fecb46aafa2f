package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/page"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/runner"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/workspace"
)

const extension = ".ipynb"

// source is a notebook to run.
type source struct {
	name, path string
	// dir is where its cells run, and module the root of the module that they import from.
	dir, module string
	notebook    *ipynb.Notebook
}

// findSources reads the notebooks that the arguments name, and checks that their results have a place.
func findSources(args []string, f runFlags) ([]source, error) {
	// Outside the checkout and any workspace, the command's own copy serves.
	here, inside := workspace.Root(".")
	home := sync.OnceValues(func() (string, error) {
		if inside {
			return here, nil
		}
		cache, err := cacheFolder()
		if err != nil {
			return "", err
		}
		return workspace.Builtin(cache)
	})
	paths, err := notebookPaths(args, home)
	if err != nil {
		return nil, err
	}
	var sources []source
	for _, path := range paths {
		s := source{name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))}
		if s.path, err = filepath.Abs(path); err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(sources, func(other source) bool { return strings.EqualFold(other.name, s.name) }); i >= 0 {
			if sources[i].path == s.path {
				continue
			}
			return nil, wrongCallf("%s and %s would be written under one name: run them apart, with different --out", sources[i].path, s.path)
		}
		if s.notebook, err = ipynb.Read(path); err != nil {
			return nil, err
		}
		if kernel := s.notebook.Kernel(); kernel != "" && kernel != runner.Kernel {
			if len(args) == 0 {
				continue
			}
			return nil, fmt.Errorf("%s is for the kernel %s, and only Go notebooks (%s) run here", path, kernel, runner.Kernel)
		}
		var found bool
		s.dir = filepath.Dir(s.path)
		if s.module, found = workspace.Root(s.dir); !found {
			if f.kernel {
				return nil, fmt.Errorf("on GoNB, %s must lie in the checkout or a workspace to find the library: move it there, or leave out --kernel", path)
			}
			if s.module, err = home(); err != nil {
				return nil, err
			}
		}
		if !f.overwrite {
			if err := s.checkTarget(f.out); err != nil {
				return nil, err
			}
		}
		sources = append(sources, s)
	}
	return sources, nil
}

// notebookPaths resolves names in the notebooks folder. With none, the papers come first, as they take longest.
func notebookPaths(args []string, home func() (string, error)) ([]string, error) {
	isFile := func(arg string) bool { return strings.EqualFold(filepath.Ext(arg), extension) }
	if len(args) > 0 && !slices.ContainsFunc(args, func(arg string) bool { return !isFile(arg) }) {
		return args, nil
	}
	root, err := home()
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(root, workspace.Notebooks)
	entries, _ := os.ReadDir(dir) // a folder that is missing has no notebooks
	var names, others, paths []string
	for _, e := range entries {
		if name, ok := strings.CutSuffix(e.Name(), extension); ok && slices.Contains(paperNames(), name) {
			names = append(names, name)
		} else if ok && !strings.HasPrefix(name, ".") {
			others = append(others, name)
		}
	}
	if names = append(names, others...); names == nil {
		return nil, fmt.Errorf("there are no notebooks in %s: name a FILE.ipynb, or make a workspace with 'jumpnb init DIR'", dir)
	}
	if len(args) == 0 {
		args = names
	}
	for _, arg := range args {
		if !isFile(arg) {
			i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, arg) })
			if i < 0 {
				return nil, wrongCallf("there is no notebook %q: give a FILE.ipynb, or choose from %s", arg, strings.Join(names, ", "))
			}
			arg = filepath.Join(dir, names[i]+extension)
		}
		paths = append(paths, arg)
	}
	return paths, nil
}

// stamp is the metadata by which run knows a notebook that it wrote and nobody has edited.
type stamp struct {
	Version int    `json:"version"`
	Cells   string `json:"cells_sha256"`
}

const stampKey = "jumpnb"

func stampOf(n *ipynb.Notebook) stamp { return stamp{1, n.Digest()} }

func (s source) checkTarget(out string) error {
	target := filepath.Join(out, s.name+extension)
	existing, err := os.Stat(target)
	if err != nil {
		return nil // writing will report any fault but absence
	}
	own, err := os.Stat(s.path)
	if err == nil && !os.SameFile(existing, own) {
		var found stamp
		if old, err := ipynb.Read(target); err == nil && json.Unmarshal(old.Metadata[stampKey], &found) == nil && found == stampOf(old) {
			return nil
		}
	}
	return fmt.Errorf("%s may hold your own work, so it stays as it is: choose another --out, or add --overwrite", target)
}

// write stores the executed notebook and its page.
func (s source) write(r *report, out string) (err error) {
	if s.notebook.Metadata[stampKey], err = json.Marshal(stampOf(s.notebook)); err != nil {
		return err
	}
	if err := writeNotebook(r, s.notebook, filepath.Join(out, s.name+extension)); err != nil {
		return err
	}
	html, warnings := page.Render(s.notebook, s.name, s.dir)
	for _, warning := range warnings {
		r.remark("%s: %s", s.name, warning)
	}
	return r.write(filepath.Join(out, s.name+".html"), html)
}

func (s source) writeInPlace(r *report) error {
	if now, err := ipynb.Read(s.path); err != nil && !errors.Is(err, fs.ErrNotExist) || err == nil && now.Digest() != s.notebook.Digest() {
		return fmt.Errorf("%s was edited while it ran, so it stays as it is", s.path)
	}
	delete(s.notebook.Metadata, stampKey)
	return writeNotebook(r, s.notebook, s.path)
}

func writeNotebook(r *report, n *ipynb.Notebook, path string) error {
	content, err := n.Bytes()
	if err != nil {
		return err
	}
	return r.write(path, content)
}
