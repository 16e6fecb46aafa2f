package runner

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
)

// Kernel is the name of GoNB's kernel.
const Kernel = "gonb"

// FindJupyter returns the first of the given Jupyter subcommands that is
// installed. Its error lists all that is missing for GoNB to run there.
func FindJupyter(ctx context.Context, subcommands ...string) (string, error) {
	var found string
	var missing []string
	const gonb = "GoNB's kernel is not installed in Jupyter: see https://github.com/janpfeifer/gonb#installation"
	if _, err := exec.LookPath("jupyter"); err != nil {
		missing = append(missing, "jupyter is not on the PATH: see https://jupyter.org/install, and then install GoNB: https://github.com/janpfeifer/gonb#installation")
	} else {
		if i := slices.IndexFunc(subcommands, func(name string) bool {
			return exec.CommandContext(ctx, "jupyter", name, "--version").Run() == nil
		}); i >= 0 {
			found = subcommands[i]
		} else {
			missing = append(missing, "Jupyter lacks '"+strings.Join(subcommands, "' or '")+"': see https://jupyter.org/install")
		}
		var list struct {
			Kernelspecs map[string]struct{ Spec struct{ Argv []string } }
		}
		out, err := exec.CommandContext(ctx, "jupyter", "kernelspec", "list", "--json").Output()
		if err := errors.Join(err, json.Unmarshal(out, &list)); err != nil {
			missing = append(missing, "'jupyter kernelspec list' fails: install or mend the package jupyter-client, which provides it")
		} else if kernel, ok := list.Kernelspecs[Kernel]; !ok {
			missing = append(missing, gonb)
		} else if argv := kernel.Spec.Argv; len(argv) > 0 {
			if _, err := exec.LookPath(argv[0]); err != nil {
				missing = append(missing, "GoNB's kernel is listed in Jupyter, but its program "+argv[0]+" is gone: install GoNB again, and run 'gonb --install'")
			}
		}
	}
	if _, err := exec.LookPath("goimports"); err != nil {
		missing = append(missing, "goimports, which GoNB needs, is not on the PATH: go install golang.org/x/tools/cmd/goimports@latest")
	}
	if missing != nil {
		return "", errors.New("cannot use Jupyter:\n  " + strings.Join(missing, "\n  ") + "\n'jumpnb run' without --kernel needs none of this.")
	}
	return found, nil
}

// RunOnKernel is Run through Jupyter and GoNB.
func (j Job) RunOnKernel(ctx context.Context) []error {
	j.Notebook.Clear()
	j.Progress(fmt.Sprintf("running %d cells on GoNB", len(j.Notebook.Code())))
	executed, err := j.nbconvert(ctx)
	if err != nil {
		return []error{err}
	}
	var failures []error
	for i, c := range j.Notebook.Code() {
		c.Count, c.Outputs = new(i+1), (&outputs{all: executed[i].Outputs}).list()
		for _, o := range c.Outputs {
			if o.ErrorValue != nil {
				failures = append(failures, withComplaints(fmt.Errorf("cell %d: %s", i+1, strings.TrimSpace(*o.ErrorValue)), c))
			}
		}
	}
	return failures
}

// nbconvert returns the executed code cells.
func (j Job) nbconvert(ctx context.Context) ([]*ipynb.Cell, error) {
	scratch, err := os.MkdirTemp("", "jumpnb-run-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	source, err := j.Notebook.Bytes()
	if err != nil {
		return nil, err
	}
	result := filepath.Join(scratch, "executed.ipynb")
	command := exec.CommandContext(ctx, "jupyter", "nbconvert", "--stdin", "--to=notebook", "--execute", "--allow-errors",
		"--ExecutePreprocessor.kernel_name="+Kernel, "--ExecutePreprocessor.timeout=-1", "--output-dir="+scratch, "--output="+filepath.Base(result))
	command.Dir, command.Stdin = j.Dir, bytes.NewReader(source)
	command.Env = append(command.Environ(), j.Env...)
	command.Cancel, command.WaitDelay = func() error { return command.Process.Signal(os.Interrupt) }, 2*grace
	if log, err := command.CombinedOutput(); ctx.Err() != nil {
		return nil, errors.New("interrupted")
	} else if err != nil {
		return nil, fmt.Errorf("jupyter nbconvert: %w\n%s", err, log[max(0, len(log)-2000):])
	}
	executed, err := ipynb.Read(result)
	if err != nil {
		return nil, err
	}
	if len(executed.Code()) != len(j.Notebook.Code()) {
		return nil, errors.New("jupyter nbconvert returned other cells than it was given")
	}
	return executed.Code(), nil
}
