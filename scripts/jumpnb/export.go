package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
)

func init() { commands = append(commands, exportCommand) }

func exportCommand(s *settings) *cobra.Command {
	c := &cobra.Command{
		Use:     "export PAPER",
		Short:   "Print the estimated series as CSV, a row per day (xu: per expiry)",
		Long:    "Print the estimated series as CSV, a row per day (xu: per expiry).\nWith --out, also write them as OUT/PAPER/series.csv.",
		Example: "  jumpnb export maheu --data ~/sample > maheu.csv",
		Args:    cobra.ExactArgs(1),
	}
	return studyCommand(c, withShards(c, func(c *cobra.Command, studies []study) error {
		table := studies[0].Export()
		if table.Notice != "" {
			return errors.New(table.Notice)
		}
		csv, err := table.Render("csv")
		if err != nil {
			return err
		}
		if table.Simulated {
			fmt.Fprintln(c.ErrOrStderr(), "These series rest on simulated data.")
		}
		fmt.Fprintln(c.ErrOrStderr(), exhibit.Plain(table.FullNote()))
		for _, d := range table.Diagnostics {
			about := strings.Join(d.About, ", ") + ": "
			fmt.Fprintln(c.ErrOrStderr(), exhibit.Plain(strings.TrimPrefix(about, ": ")+d.Text))
		}
		if _, err := c.OutOrStdout().Write(csv); err != nil || s.out == "" {
			return err
		}
		return table.Save(filepath.Join(s.out, studies[0].name, "series.csv"))
	}))
}
