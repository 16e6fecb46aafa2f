package workspace

import (
	"errors"
	"fmt"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/semver"

	"github.com/jumprisk/jumprisk/jumpnb/host"
)

// ownLibrary returns the command's library by path within it.
func ownLibrary() map[string][]byte {
	all, _ := files() // what is embedded can be read
	own := map[string][]byte{}
	for name, content := range all {
		if within, ok := strings.CutPrefix(name, library+"/"); ok {
			own[within] = content
		}
	}
	return own
}

// OwnLibrary digests the source of the command's library.
func OwnLibrary() string { return digest(ownLibrary()) }

// Library digests a workspace's library. It reports false if root is no workspace.
func Library(root string) (string, bool) {
	dir := os.DirFS(filepath.Join(root, library))
	if text, err := fs.ReadFile(dir, "go.mod"); err != nil || modfile.ModulePath(text) != module {
		return "", false
	}
	found := map[string][]byte{}
	err := fs.WalkDir(dir, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			found[name], err = fs.ReadFile(dir, name)
		}
		return err
	})
	return digest(found), err == nil
}

// Differs reports whether root is a workspace with another library than the command's.
func Differs(root string) bool {
	theirs, found := Library(root)
	return found && theirs != OwnLibrary()
}

// Upgrade gives the workspace around dir the command's library. The old one,
// which the user may have edited, moves to the folder that is returned, with
// copies of go.mod and go.sum. That is "" if there was nothing to do.
func Upgrade(dir string) (kept string, err error) {
	if _, err := os.ReadDir(dir); err != nil {
		return "", err
	}
	root, _ := Root(dir)
	old, found := Library(root)
	if !found {
		return "", fmt.Errorf("%s is not in a workspace that 'jumpnb init' made: name one", dir)
	}
	own := ownLibrary()
	if old == digest(own) {
		return "", nil
	}
	before, after, err := moduleFiles(root, own)
	if err != nil {
		return "", err
	}
	fresh, err := os.MkdirTemp(root, ".upgrade-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(fresh)
	kept = filepath.Join(root, "_before-"+old[:8])
	for n := 2; exists(kept); n++ {
		kept = filepath.Join(root, fmt.Sprintf("_before-%s-%d", old[:8], n))
	}
	// The library changes last, and the new requirements serve the old one too, so an interrupted upgrade can be repeated.
	for _, step := range []struct {
		dir   string
		files map[string][]byte
	}{{filepath.Join(fresh, library), own}, {kept, before}, {root, after}} {
		for name, content := range step.files {
			if err := host.WriteFile(filepath.Join(step.dir, name), content); err != nil {
				return "", err
			}
		}
	}
	current := filepath.Join(root, library)
	if err := os.Rename(current, filepath.Join(kept, library)); err != nil {
		return "", err
	}
	if err := os.Rename(filepath.Join(fresh, library), current); err != nil {
		return "", errors.Join(err, os.Rename(filepath.Join(kept, library), current))
	}
	return kept, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// moduleFiles returns the workspace's go.mod and go.sum, as they are and with what the library needs.
func moduleFiles(root string, own map[string][]byte) (before, after map[string][]byte, err error) {
	before, after = map[string][]byte{}, map[string][]byte{}
	for _, name := range []string{"go.mod", "go.sum"} {
		if before[name], err = os.ReadFile(filepath.Join(root, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, nil, err
		}
	}
	sums := slices.Sorted(strings.Lines(strings.TrimSpace(string(own["go.sum"])+string(before["go.sum"])) + "\n"))
	after["go.sum"] = []byte(strings.Join(slices.Compact(sums), ""))
	after["go.mod"], err = withRequirements(filepath.Join(root, "go.mod"), before["go.mod"], own["go.mod"])
	return before, after, err
}

// withRequirements raises the user's requirements to the library's, and lowers none.
func withRequirements(path string, users, librarys []byte) ([]byte, error) {
	file, err := modfile.Parse(path, users, nil)
	if err != nil {
		return nil, err
	}
	needs, err := modfile.Parse("go.mod", librarys, nil)
	if err != nil {
		return nil, err
	}
	if file.Go == nil || version.Compare("go"+file.Go.Version, "go"+needs.Go.Version) < 0 {
		err = file.AddGoStmt(needs.Go.Version)
	}
	for _, need := range needs.Require {
		i := slices.IndexFunc(file.Require, func(r *modfile.Require) bool { return r.Mod.Path == need.Mod.Path })
		if i < 0 {
			file.AddNewRequire(need.Mod.Path, need.Mod.Version, need.Indirect)
		} else if semver.Compare(file.Require[i].Mod.Version, need.Mod.Version) < 0 {
			err = errors.Join(err, file.AddRequire(need.Mod.Path, need.Mod.Version))
		}
	}
	file.SortBlocks()
	text, formatting := file.Format()
	return text, errors.Join(err, formatting)
}
