package main

import (
	"crypto/rand"
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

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
			jupyter := exec.Command("jupyter", append([]string{app, "--ip=127.0.0.1"}, args...)...)
			jupyter.Dir, jupyter.Stdin, jupyter.Stdout, jupyter.Stderr = root, c.InOrStdin(), c.OutOrStdout(), c.ErrOrStderr()
			if _, err := os.Stat(filepath.Join(root, workspace.Notebooks)); err == nil {
				jupyter.Dir = filepath.Join(root, workspace.Notebooks)
			}
			// On the command line, the token outranks a configuration file that turns it off.
			// It would show in a process list there, so a private file carries it instead.
			config, err := tokenFile()
			if err != nil {
				return err
			}
			defer os.RemoveAll(filepath.Dir(config))
			jupyter.Args = append(jupyter.Args, "--config="+config)
			return waitFor(jupyter)
		},
	}
}

func tokenFile() (string, error) {
	dir, err := os.MkdirTemp("", "jumpnb-lab-")
	if err != nil {
		return "", err
	}
	path, token := filepath.Join(dir, "jumpnb_lab.json"), `{"token": "`+rand.Text()+`"}`
	return path, os.WriteFile(path, []byte(`{"IdentityProvider": `+token+`, "ServerApp": `+token+`, "NotebookApp": `+token+`}`), 0o600)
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
