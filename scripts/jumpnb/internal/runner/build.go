package runner

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

const moduleName = "jumpnb.cells"

// builder compiles cells in a scratch module that is joined, as GoNB's is, to the notebook's module.
type builder struct {
	ctx context.Context
	dir string
	// formats imports the readers that the sample's files need.
	formats string
}

func newBuilder(ctx context.Context, dir string, j Job) (builder, error) {
	b := builder{ctx: ctx, dir: dir}
	for _, path := range j.Imports {
		b.formats += fmt.Sprintf("import _ %q\n", path)
	}
	if _, err := b.goCommand("mod", "init", moduleName); err != nil {
		return b, err
	}
	_, err := b.goCommand(append([]string{"work", "init", "."}, modulesAround(ctx, j.Module)...)...)
	return b, err
}

// modulesAround returns the module, and the others of a go.work of the user's own.
func modulesAround(ctx context.Context, module string) []string {
	list := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}")
	list.Dir = module
	found, _ := list.Output() // if that go.work is broken, the module alone will do
	modules := []string{module}
	own, _ := os.Stat(module)
	for dir := range strings.Lines(string(found)) {
		dir = strings.TrimRight(dir, "\r\n")
		if other, err := os.Stat(dir); err == nil && !os.SameFile(own, other) {
			modules = append(modules, dir)
		}
	}
	return modules
}

// goCommand returns what the go command prints. Its complaints are the error.
func (b builder) goCommand(args ...string) (string, error) {
	command := exec.CommandContext(b.ctx, "go", args...)
	var complaints bytes.Buffer
	command.Dir, command.Stderr = b.dir, &complaints
	command.Env = append(command.Environ(), "GOWORK="+filepath.Join(b.dir, "go.work"))
	out, err := command.Output()
	if err != nil && complaints.Len() > 0 {
		err = errors.New(strings.TrimSpace(complaints.String()))
	}
	return string(out), err
}

func (b builder) write(pkg, source string) error {
	dir := filepath.Join(b.dir, pkg)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "cell.go"), []byte(source), 0o644)
}

// link builds a main package and returns the binary. Leaving out the
// debugger's tables halves the time, and keeps stack traces.
func (b builder) link(pkg, source string) (string, error) {
	if err := b.write(pkg, source); err != nil {
		return "", err
	}
	binary := filepath.Join(b.dir, pkg, "cell")
	_, err := b.goCommand("build", "-buildvcs=false", "-ldflags=-s -w", "-o", binary, "./"+pkg)
	return binary, err
}

// standard is the list of Go's own packages, which all notebooks of a run share.
var standard struct {
	sync.Mutex
	paths []string
}

func (b builder) standardPackages() ([]string, error) {
	standard.Lock()
	defer standard.Unlock()
	if standard.paths == nil {
		found, err := b.goCommand("list", "-find", "std")
		if err != nil {
			return nil, err
		}
		standard.paths = strings.Fields(found)
	}
	return standard.paths, nil
}

// importer compiles all that the cells import, and gives their types.
func (b builder) importer(cells []*cell) (types.Importer, error) {
	paths, err := b.standardPackages()
	if err != nil {
		return nil, err
	}
	names, exports := standardNames(paths), map[string]string{}
	for _, c := range cells {
		c.program.addStandardImports(names)
		for _, i := range c.program.imports {
			exports[i.path] = ""
		}
	}
	list := []string{"list", "-e", "-export", "-f", "{{.ImportPath}}\t{{.Export}}", "--", "flag"}
	found, err := b.goCommand(slices.AppendSeq(list, maps.Keys(exports))...)
	for line := range strings.Lines(found) {
		path, file, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "\t")
		exports[path] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }), err
}

// buildShared links into one binary all the cells that can share it. The
// others are left to buildAlone, and so is every report of an error in a cell.
func (b builder) buildShared(cells []*cell) error {
	cells = slices.DeleteFunc(slices.Clone(cells), func(c *cell) bool { return c.program == nil })
	imports, err := b.importer(cells)
	if err != nil {
		return err
	}
	var shared []*cell
	for _, c := range cells {
		c.program.dropUnusedImports(imports)
		if source, ok := c.program.pruned(imports).asPackage(imports); ok {
			if err := b.write(fmt.Sprint("cell", c.number), source); err != nil {
				return err
			}
			shared = append(shared, c)
		}
	}
	for len(shared) > 0 {
		binary, err := b.link("all", dispatcher(shared, b.formats))
		if err == nil {
			for _, c := range shared {
				c.program.argv = []string{binary, strconv.Itoa(c.number)}
			}
			break
		}
		// A variable's type may be one that a cell can hold but not name.
		before := len(shared)
		shared = slices.DeleteFunc(shared, func(c *cell) bool {
			return regexp.MustCompile(fmt.Sprintf(`%s/cell%d\n`, moduleName, c.number)).MatchString(err.Error())
		})
		if len(shared) == before {
			break
		}
	}
	return nil
}

var (
	packageHeading = regexp.MustCompile(`(?m)^# ` + moduleName + `.*\n`)
	undefinedName  = regexp.MustCompile(`undefined: (\w+)(\n|$)`)
)

// buildAlone builds a cell just as GoNB does.
func (b builder) buildAlone(c *cell) error {
	binary, err := b.link(fmt.Sprint("alone", c.number), c.program.source("main", b.formats, c.program.body))
	if err == nil {
		c.program.argv = []string{binary}
		return nil
	}
	message := pointAtCells(packageHeading.ReplaceAllString(err.Error(), ""))
	if m := undefinedName.FindStringSubmatch(message); m != nil && strings.Contains(c.code, m[1]+".") {
		message += "\nIf " + m[1] + " is a package, import it. If an earlier cell sets it below %%, declare it with var above %% instead."
	}
	return errors.New(message)
}
