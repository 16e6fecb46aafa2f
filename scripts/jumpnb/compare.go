package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/host"
)

func init() { commands = append(commands, compareCommand) }

func compareCommand(s *settings) *cobra.Command {
	return studyCommand(&cobra.Command{
		Use:     "compare [PAPER...]",
		Short:   "Print the scorecard: published numbers against ours, on the paper's own dates",
		Long:    "Print the scorecard: published numbers against ours, on the paper's own dates.\nWith --out, also write it as OUT/PAPER/scorecard.{tex,csv,md}.",
		Example: "  jumpnb compare li --data ~/sample",
	}, func(c *cobra.Command, studies []study) error {
		r, cards := &report{command: c}, make([]*exhibit.Table, len(studies))
		host.Parallel(len(studies), func(i int) { cards[i] = studies[i].Compare() })
		for i, card := range cards {
			text, err := card.Render("txt")
			if err == nil {
				r.result(string(text))
			}
			for _, format := range []string{"tex", "csv", "md"} {
				if err == nil && s.out != "" {
					err = card.Save(filepath.Join(s.out, studies[i].name, "scorecard."+format))
				}
			}
			if err != nil {
				r.fail(studies[i].name, err)
			}
		}
		return r.err()
	})
}
