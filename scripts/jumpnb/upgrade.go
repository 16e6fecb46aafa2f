package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/workspace"
)

func init() { commands = append(commands, upgradeCommand) }

func upgradeCommand(*settings) *cobra.Command {
	return &cobra.Command{
		Use:   "upgrade [DIR]",
		Short: "Bring a workspace up to this command's library",
		Long: "Replace the library of the workspace in or around DIR with this command's, and add what it requires to go.mod.\n" +
			"No notebook is touched. The old library is kept beside the new, with go.mod and go.sum as they were.",
		Example: "  jumpnb upgrade ~/jumps",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			dir := append(args, ".")[0]
			kept, err := workspace.Upgrade(dir)
			switch {
			case err != nil:
				return err
			case kept == "":
				fmt.Fprintln(c.OutOrStdout(), "The workspace has this library already.")
			default:
				fmt.Fprintf(c.OutOrStdout(), "The workspace has library %s. The one that it had is in %s, which you may delete.\n", workspace.OwnLibrary(), kept)
			}
			return nil
		},
	}
}
