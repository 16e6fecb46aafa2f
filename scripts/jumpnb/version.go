package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/workspace"
)

func init() { commands = append(commands, versionCommand) }

func versionCommand(*settings) *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version of the command, and of the workspace's library",
		Long: "Print the command's version, and a digest of the library's source, which is the same however it was built.\n" +
			"In a workspace, also say whether its library is that one.",
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			version := "(devel)"
			if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
				version = info.Main.Version
			}
			fmt.Fprintf(c.OutOrStdout(), "jumpnb %s, library %s, %s %s/%s\n", version, workspace.OwnLibrary(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			root, inside := workspace.Root(".")
			if library, found := workspace.Library(root); inside && found {
				verdict := "the same"
				if library != workspace.OwnLibrary() {
					verdict = "another one: 'jumpnb upgrade' replaces it"
				}
				fmt.Fprintf(c.OutOrStdout(), "workspace %s, library %s, %s\n", root, library, verdict)
			}
			return nil
		},
	}
}
