// Package workspace makes folders in which notebooks run without a checkout.
//
// A workspace is a Go module with a copy of the library inside it, so it needs
// neither the clone that the command was built from nor a hosted address.
package workspace

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk"
	"github.com/jumprisk/jumprisk/jumpnb/host"
)

const (
	module = "github.com/jumprisk/jumprisk"
	// Notebooks is the folder of notebooks, in a workspace as in the checkout.
	Notebooks = "notebooks"
	library   = "library"
)

const readme = `# A jumpnb workspace

    jumpnb run                      # every notebook, into out/
    jumpnb run maheu --data PATH    # one notebook, on your own sample
    jumpnb lab                      # step through them in Jupyter
    jumpnb upgrade                  # take a newer command's library

notebooks/ is yours to change and add to. library/ is a copy of the jumpnb
library, which go.mod points to, so this folder can be moved or shared whole.
To import another Go module in a notebook, run "go get" here first.
`

// files returns a workspace's content by path.
func files() (map[string][]byte, error) {
	all := map[string][]byte{"README.md": []byte(readme), ".gitignore": []byte("/out/\n.ipynb_checkpoints/\n")}
	err := fs.WalkDir(jumprisk.Source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/") {
			return err
		}
		content, err := jumprisk.Source.ReadFile(name)
		if path.Dir(name) != Notebooks {
			name = path.Join(library, name)
		}
		all[name] = content
		return err
	})
	all["go.sum"] = all[library+"/go.sum"]
	all["go.mod"] = fmt.Appendf(bytes.Replace(all[library+"/go.mod"], []byte("module "+module), []byte("module workspace"), 1),
		"\nrequire %s v0.0.0\n\nreplace %[1]s => ./%s\n", module, library)
	return all, err
}

// Create makes a workspace. It changes no file that is there: the folder's own
// README.md, .gitignore and notebooks stay, and are returned as kept.
func Create(dir string) (kept []string, err error) {
	all, err := files()
	if err != nil {
		return nil, err
	}
	for _, name := range []string{"go.mod", "go.sum", library} {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
			return nil, fmt.Errorf("%s exists already, and init overwrites nothing: choose a new folder", filepath.Join(dir, name))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		target := filepath.Join(dir, name)
		if _, err := os.Lstat(target); err == nil {
			kept = append(kept, target)
		} else if err := host.WriteFile(target, all[name]); err != nil {
			return kept, err
		}
	}
	return kept, nil
}

// Root returns the module around dir, if it is the checkout, a workspace, or
// any other module that requires the library.
func Root(dir string) (string, bool) {
	dir, err := filepath.Abs(dir)
	for ; err == nil; dir = filepath.Dir(dir) {
		if text, err := os.ReadFile(filepath.Join(dir, "go.mod")); err == nil {
			return dir, slices.Contains(strings.Fields(string(text)), module)
		}
		if dir == filepath.Dir(dir) {
			break
		}
	}
	return "", false
}

// Builtin returns a workspace in the cache folder, for a command that is run
// outside any. Its path depends on its content alone, so Go's build cache serves it.
func Builtin(cache string) (string, error) {
	all, err := files()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(cache, "workspace-"+digest(all))
	for name, content := range all {
		if old, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !bytes.Equal(old, content) {
			if err := host.WriteFile(filepath.Join(dir, name), content); err != nil {
				return "", errors.Join(err, errors.New("set JUMPNB_CACHE to a folder that can be written, or run in a workspace made by 'jumpnb init'"))
			}
		}
	}
	return dir, nil
}

func digest(files map[string][]byte) string {
	sum := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(sum, "%s %x\n", name, sha256.Sum256(files[name]))
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:8])
}
