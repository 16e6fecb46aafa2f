// Package runner executes GoNB notebooks with Go alone.
//
// It follows GoNB: declarations persist and are replaced by name, and each cell
// is a process of its own that runs every initialiser again and displays through
// the same pipes. What it cannot run as GoNB would, it refuses by name. It is not a kernel.
package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
)

// Job is a notebook and the place where it runs.
type Job struct {
	Notebook *ipynb.Notebook
	// Dir is the cells' working folder, and Module the root of the Go module whose packages they may import.
	Dir, Module string
	// Env adds to the cells' environment, and Imports to what each links, as by a blank import.
	Env, Imports []string
	// Progress receives a line for each step.
	Progress func(string)
}

// Run fills in the notebook's outputs, and returns an error for each cell that
// failed. A cell that fails as it runs does not stop the next. One that does not
// compile does, since the next may need its declarations.
func (j Job) Run(ctx context.Context) []error {
	j.Notebook.Clear()
	code := j.Notebook.Code()
	cells := plan(code)
	if len(cells) == 0 {
		return nil
	}
	// What is refused or does not parse is reported before any cell has had an effect.
	if last := cells[len(cells)-1]; last.err != nil {
		code[last.number-1].Outputs = []*ipynb.Output{ipynb.Error(last.err.Error())}
		return []error{last.err}
	}
	scratch, err := os.MkdirTemp("", "jumpnb-run-")
	if err != nil {
		return []error{err}
	}
	defer os.RemoveAll(scratch)
	j.Progress(fmt.Sprintf("building %d cells", len(cells)))
	b, err := newBuilder(ctx, scratch, j)
	if err == nil {
		err = b.buildShared(cells)
	}
	if err != nil {
		return []error{err}
	}
	var failures []error
	s := &session{ctx: ctx, scratch: scratch, dir: j.Dir, env: slices.Clone(j.Env)}
	for i, c := range cells {
		s.progress = func(text string) { j.Progress(fmt.Sprintf("cell %d of %d: %s", c.number, len(cells), text)) }
		var notBuilt error
		if c.program != nil && c.program.argv == nil {
			notBuilt = b.buildAlone(c)
		}
		out, err := &outputs{}, notBuilt
		if err == nil {
			err = s.run(c, out)
		}
		if ctx.Err() != nil {
			err = fmt.Errorf("cell %d: interrupted", c.number)
		}
		code[i].Count, code[i].Outputs = &c.number, out.list()
		if err != nil {
			code[i].Outputs = append(code[i].Outputs, ipynb.Error(err.Error()))
			failures = append(failures, withComplaints(err, code[i]))
		}
		if notBuilt != nil || ctx.Err() != nil {
			break
		}
	}
	return failures
}

// plan gives each cell its program. It ends at the first cell that cannot have one.
func plan(code []*ipynb.Cell) (cells []*cell) {
	declared := newScope()
	for i, source := range code {
		c := parseCell(i+1, string(source.Source))
		for _, command := range c.commands {
			switch command.name {
			case "reset":
				declared = newScope()
			case "rm", "remove":
				for _, name := range command.args {
					declared.forget(name)
				}
			}
		}
		if c.code != "" {
			c.program, c.err = declared.take(c)
		}
		if cells = append(cells, c); c.err != nil {
			break
		}
	}
	return cells
}

// withComplaints adds the end of what a failed cell wrote to standard error.
func withComplaints(err error, c *ipynb.Cell) error {
	var text string
	for _, o := range c.Outputs {
		if o.Stream == "stderr" && o.Text != nil {
			text += string(*o.Text)
		}
	}
	if text = strings.TrimSpace(text); text == "" {
		return err
	}
	const most = 30
	lines := strings.Split(text, "\n")
	return fmt.Errorf("%w\n  %s", err, strings.Join(lines[max(0, len(lines)-most):], "\n  "))
}

// session is the state that % lines carry from cell to cell.
type session struct {
	ctx          context.Context
	scratch, dir string
	env          []string
	cell         int
	progress     func(string)
}

func (s *session) run(c *cell, out *outputs) error {
	s.cell = c.number
	for _, command := range c.commands {
		if err := s.obey(command, out); err != nil {
			return fmt.Errorf("cell %d, line %d: %w", c.number, command.line, err)
		}
	}
	if c.program == nil {
		return nil
	}
	if err := s.execute(append(c.program.argv, c.args...), out); err != nil {
		return fmt.Errorf("cell %d: %w", c.number, err)
	}
	return nil
}

func (s *session) obey(c command, out *outputs) error {
	switch c.name {
	case "env":
		s.env = append(s.env, c.args[0]+"="+c.args[1])
	case "cd":
		dir := ExpandHome(c.args[0])
		if !filepath.IsAbs(dir) {
			dir = filepath.Join(s.dir, dir)
		}
		if _, err := os.ReadDir(dir); err != nil {
			return err
		}
		s.dir = dir
	case "!":
		// As in GoNB, a shell line that fails does not fail its cell.
		err := s.execute([]string{"bash", "-c", c.args[0]}, out)
		if _, failed := errors.AsType[*exec.ExitError](err); !failed {
			return err
		}
		out.write("stderr", err.Error()+"\n")
	}
	return nil
}

// ExpandHome does for a leading ~ what a shell would, had it not been quoted.
func ExpandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
		return filepath.Join(home, path[1:])
	}
	return path
}
