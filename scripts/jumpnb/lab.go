package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/runner"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/workspace"
)

func init() { commands = append(commands, labCommand) }

func labCommand(*settings) *cobra.Command {
	return &cobra.Command{
		Use:     "lab [-- JUPYTER FLAGS]",
		Short:   "Open the notebooks in Jupyter",
		Long:    "Open the notebooks in JupyterLab, or else Jupyter Notebook, on 127.0.0.1 and behind a fresh token.\nThe notebooks use the sample that --data, --from and --to give.",
		Example: "  jumpnb lab --data ~/sample\n  jumpnb lab -- --no-browser --port=8890",
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) > 0 && c.ArgsLenAtDash() != 0 {
				return wrongCallf("lab takes no arguments but flags for Jupyter, after --")
			}
			var nowhere error
			root, ok := workspace.Root(".")
			if !ok {
				nowhere = errors.New("there are no notebooks here: go to the checkout, or make a workspace with 'jumpnb init DIR'")
			}
			app, err := runner.FindJupyter(c.Context(), "lab", "notebook")
			if err := errors.Join(nowhere, err, anchorPaths()); err != nil {
				return err
			}
			folder := filepath.Join(root, workspace.Notebooks)
			if _, err := os.Stat(folder); err != nil {
				folder = root
			}
			flags := []string{app, "--ip=127.0.0.1"}
			// Without the flag, a root_dir in the user's jupyter_lab_config would win. Jupyter refuses it twice.
			if !slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "--notebook-dir") }) {
				flags = append(flags, "--notebook-dir="+folder)
			}
			jupyter := exec.Command("jupyter", append(flags, args...)...)
			jupyter.Dir, jupyter.Stdin, jupyter.Stdout, jupyter.Stderr = folder, c.InOrStdin(), c.OutOrStdout(), c.ErrOrStderr()
			// A configuration file outranks the variable, and the user's may turn the token
			// off. A flag would show it in the process list, so a private file carries it.
			token := rand.Text()
			config, err := tokenFile(token)
			if err != nil {
				return err
			}
			defer os.RemoveAll(filepath.Dir(config))
			jupyter.Args, jupyter.Env = append(jupyter.Args, "--config="+config), append(jupyter.Environ(), "JUPYTER_TOKEN="+token)
			fmt.Fprintln(c.OutOrStdout(), "If the browser asks for a token, it is", token) // Jupyter prints only one of its own making
			if data := setting("data"); data != "" {
				for _, path := range read.Imports(data) {
					fmt.Fprintf(c.OutOrStdout(), "To read this sample, add a line to the notebook's imports: _ %q\n", path)
				}
			}
			return waitFor(jupyter)
		},
	}
}

func tokenFile(token string) (string, error) {
	dir, err := os.MkdirTemp("", "jumpnb-lab-")
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "jumpnb_lab.json")
	return path, os.WriteFile(path, fmt.Appendf(nil, `{"IdentityProvider": {"token": %[1]q}, "NotebookApp": {"token": %[1]q}, "ServerApp": {"token": %[1]q}}`, token), 0o600)
}

// waitFor runs Jupyter to its end. Ctrl-C reaches it from the terminal, and it asks before it stops.
func waitFor(jupyter *exec.Cmd) error {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer close(signals)
	defer signal.Stop(signals)
	if err := jupyter.Start(); err != nil {
		return err
	}
	go func() {
		for s := range signals {
			if s == syscall.SIGTERM {
				_ = jupyter.Process.Signal(s) // it may have ended
			}
		}
	}()
	return jupyter.Wait()
}
