package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/download"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/runner"
)

func init() { commands = append(commands, replicateCommand) }

type replication struct {
	runFlags
	downloader download.Downloader
	offline    bool
}

func replicateCommand(s *settings) *cobra.Command {
	f := replication{runFlags: runFlags{paperDates: true}}
	c := &cobra.Command{
		Use:   "replicate [PAPER...]",
		Short: "Download the public data, run the papers on their own dates, and write the scorecard",
		Long: "Download the public data that is not there yet, into --data or else OUT/data. Then run each paper's notebook\n" +
			"on that paper's dates, and write its exhibits and its scorecard. OUT is replication unless --out says otherwise.\n" +
			"It goes on with whatever providers answered. This has not been tried against the live providers.",
		Example:   "  jumpnb replicate\n  jumpnb replicate maheu --data ~/sample",
		ValidArgs: paperNames(),
		RunE: func(c *cobra.Command, args []string) error {
			f.out = cmp.Or(s.out, "replication")
			return f.replicate(&report{command: c, brief: isTerminal(c.OutOrStdout())}, args)
		},
	}
	f.declare(c)
	c.Flags().BoolVar(&f.offline, "offline", false, "download nothing, and use what is there")
	c.Flags().StringVar(&f.downloader.Mirror, "mirror", "", "ask `URL`/HOST/PATH in place of https://HOST/PATH")
	return c
}

func (f replication) replicate(r *report, names []string) error {
	if len(names) == 0 {
		names = paperNames()
	}
	for _, name := range names {
		if _, err := paperNamed(name); err != nil {
			return err
		}
	}
	if err := checkMirror(f.downloader.Mirror); err != nil {
		return err
	}
	dir := runner.ExpandHome(cmp.Or(setting("data"), filepath.Join(f.out, "data")))
	if !f.offline {
		if err := f.fill(r, dir); err != nil {
			return err
		}
	}
	if _, err := jumpnb.Open(dir).Index(); err != nil {
		return fmt.Errorf("there is nothing to replicate on: %w", err)
	}
	if err := os.Setenv(variable("data"), dir); err != nil {
		return err
	}
	studies, err := f.run(r, names)
	if err != nil {
		return err
	}
	for i, card := range scorecards(studies) {
		if err := saveScorecard(card, filepath.Join(f.out, studies[i].name), r.wrote); err != nil {
			r.fail(studies[i].name+"/scorecard", err)
			continue
		}
		summary := papers.Summary(card)
		summary.Diagnostics = nil // they are in the files
		r.remark("\n%s", summary)
	}
	return finish(r, f.out)
}

// fill downloads what the folder lacks. A sample of the user's own making gets no additions.
func (f replication) fill(r *report, dir string) error {
	entries, _ := os.ReadDir(dir)
	info, absent := os.Stat(dir)
	if _, err := os.Stat(filepath.Join(dir, "sources.json")); err != nil && absent == nil && (len(entries) > 0 || !info.IsDir()) {
		r.remark("%s is your own sample, so nothing is downloaded into it.", dir)
		return nil
	}
	items, err := download.Items(download.Tickers())
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(r.command.Context(), os.Interrupt)
	defer stop()
	f.downloader.Dir = dir
	lacking, reasons := map[download.Provider][]string{}, map[download.Provider]error{}
	err = f.downloader.Fetch(ctx, f.downloader.Missing(items), func(item download.Item, record download.Record, err error) {
		if err == nil {
			r.remark("Downloaded %s, %s to %s", item.Path, record.First, record.Last)
		} else if !errors.Is(err, download.ErrKept) {
			lacking[item.Provider], reasons[item.Provider] = append(lacking[item.Provider], item.Path), cmp.Or(reasons[item.Provider], err)
		}
	})
	for _, provider := range slices.Sorted(maps.Keys(lacking)) {
		r.remark("Going on without %s, since %s did not deliver: %v\n  Run this again later, or see 'jumpnb download DIR --only %[2]s' for the addresses.",
			strings.Join(lacking[provider], ", "), provider, reasons[provider])
	}
	return err
}
