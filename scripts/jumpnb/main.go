// Command jumpnb runs the notebooks, writes the papers' tables and figures, and
// fits single models. docs/commands.md is its manual.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
)

// The exit codes.
const (
	exitFailure   = 1
	exitWrongCall = 2
)

// commands holds a constructor for each command. Each command's file adds its own.
var commands []func(*settings) *cobra.Command

func main() { os.Exit(execute(os.Args[1:], os.Stdout, os.Stderr)) }

// wrongCall is a mistake in the command line, as against a failure of the work.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

func execute(args []string, stdout, stderr io.Writer) int {
	s, started := &settings{}, false
	root := &cobra.Command{
		Use:           "jumpnb",
		Short:         "Reproduce four papers on jump risk in stock returns, on any sample",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	s.declare(root)
	for _, newCommand := range commands {
		command := newCommand(s)
		work := command.RunE
		command.RunE = func(c *cobra.Command, args []string) error {
			started = true
			if err := s.apply(c); err != nil {
				return err
			}
			return work(c, args)
		}
		root.AddCommand(command)
	}
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	if len(args) == 0 {
		root.SetOut(stderr)
	}
	command, err := root.ExecuteC()
	if _, wrong := errors.AsType[wrongCall](err); wrong || err != nil && !started {
		fmt.Fprintf(stderr, "jumpnb: %v\nSee '%s --help'.\n", err, command.CommandPath())
		return exitWrongCall
	}
	if err != nil {
		fmt.Fprintln(stderr, "jumpnb:", err)
		return exitFailure
	}
	if len(args) == 0 {
		return exitWrongCall
	}
	return 0
}
