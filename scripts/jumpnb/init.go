package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/workspace"
)

func init() { commands = append(commands, initCommand) }

func initCommand(*settings) *cobra.Command {
	return &cobra.Command{
		Use:     "init DIR",
		Short:   "Make a workspace outside the checkout, with notebooks to adapt",
		Long:    "Make a workspace: the notebooks, and a copy of the library that they import.\nIt needs no checkout and can be moved. No file in DIR is overwritten.",
		Example: "  jumpnb init ~/jumps && cd ~/jumps && jumpnb run",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			if args[0] == "" {
				return wrongCallf("DIR is empty")
			}
			kept, err := workspace.Create(args[0])
			for _, path := range kept {
				fmt.Fprintln(c.ErrOrStderr(), "Kept your", path)
			}
			if err != nil {
				return err
			}
			fmt.Fprintf(c.OutOrStdout(), "Made a workspace in %s. There, 'jumpnb run' executes its notebooks and 'jumpnb lab' opens them.\n", args[0])
			return nil
		},
	}
}
