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
		Long:    "Print the scorecard: published numbers against ours, on the paper's own dates.\nWith --out, also write it as OUT/PAPER/scorecard.{tex,csv,md}, and its letters' text as scorecard-causes.tex.",
		Example: "  jumpnb compare li --data ~/sample",
	}, func(c *cobra.Command, studies []study) error {
		r := &report{command: c}
		for i, card := range scorecards(studies) {
			text, err := card.Render("txt")
			if err == nil {
				r.result(string(text))
			}
			if err == nil && s.out != "" {
				err = saveScorecard(card, filepath.Join(s.out, studies[i].name), func(string) {})
			}
			if err != nil {
				r.fail(studies[i].name, err)
			}
		}
		return r.err()
	})
}

func scorecards(studies []study) []*exhibit.Table {
	cards := make([]*exhibit.Table, len(studies))
	host.Parallel(len(studies), func(i int) { cards[i] = studies[i].Compare() })
	return cards
}

func saveScorecard(card *exhibit.Table, dir string, wrote func(path string)) error {
	for _, format := range []string{"tex", "csv", "md"} {
		path := filepath.Join(dir, "scorecard."+format)
		if err := card.Save(path); err != nil {
			return err
		}
		wrote(path)
	}
	// LaTeX has no folds, so the text behind the card's letters is a table of its own.
	path := filepath.Join(dir, "scorecard-causes.tex")
	if err := card.DiagnosticsTable().Save(path); err != nil {
		return err
	}
	wrote(path)
	return nil
}
