package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/host"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/runner"
)

func init() { commands = append(commands, runCommand) }

type runFlags struct {
	kernel, overwrite, inPlace bool
	out                        string
}

func runCommand(s *settings) *cobra.Command {
	var f runFlags
	c := &cobra.Command{
		Use:   "run [PAPER or FILE.ipynb...]",
		Short: "Execute notebooks, and write them as .ipynb and .html with every exhibit",
		Long: "Execute notebooks with Go alone, and write each as OUT/NAME.ipynb and OUT/NAME.html.\n" +
			"A paper's notebook also gives its exhibits, in OUT/PAPER/. OUT is out unless --out says otherwise.\n" +
			"A name stands for notebooks/NAME.ipynb. With none, all of that folder runs.",
		Example: "  jumpnb run\n  jumpnb run maheu --data ~/sample --to 2007\n  jumpnb run notebooks/mine.ipynb --kernel",
		RunE: func(c *cobra.Command, args []string) error {
			f.out = cmp.Or(s.out, "out")
			return f.run(c, args)
		},
	}
	c.Flags().BoolVar(&f.kernel, "kernel", false, "execute through Jupyter and GoNB")
	c.Flags().BoolVar(&f.overwrite, "overwrite", false, "replace a notebook in OUT even if run did not write it, or it was edited since")
	c.Flags().BoolVar(&f.inPlace, "in-place", false, "also store the outputs in the source notebook, if all its cells succeed")
	return c
}

func (f runFlags) run(c *cobra.Command, args []string) error {
	if err := anchorPaths(); err != nil {
		return err
	}
	sources, err := findSources(args, f)
	if err != nil {
		return err
	}
	if _, err := exec.LookPath("go"); err != nil {
		return errors.New("notebooks are compiled as they run, and go is not on the PATH: see https://go.dev/doc/install ('jumpnb figures' needs no Go)")
	}
	if f.kernel {
		if _, err := runner.FindJupyter(c.Context(), "nbconvert"); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(f.out, 0o755); err != nil {
		return err
	}
	if setting("cache") == "off" {
		// Cells are processes, and share a fit only through the disk.
		scratch, err := os.MkdirTemp("", "jumpnb-cache-")
		if err := errors.Join(err, os.Setenv(variable("cache"), scratch)); err != nil {
			return err
		}
		defer os.RemoveAll(scratch)
	}
	ctx, stop := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	r, studies := &report{command: c}, make([][]study, len(sources))
	host.Parallel(len(sources), func(i int) {
		if s := sources[i]; ctx.Err() == nil && f.execute(ctx, r, s) && slices.Contains(paperNames(), s.name) {
			studies[i], _ = declarePapers(nil, nil).open([]string{s.name}, jumpnb.DefaultSample()) // the name is known
		}
	})
	written := make(chan struct{})
	go func() {
		defer close(written)
		if ctx.Err() == nil {
			writeExhibits(r, slices.Concat(studies...), f.out)
		}
	}()
	select {
	case <-written:
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return r.err()
}

// execute runs and writes one notebook. It reports whether it could be written.
func (f runFlags) execute(ctx context.Context, r *report, s source) bool {
	started := time.Now()
	job := runner.Job{Notebook: s.notebook, Dir: s.dir, Module: s.module, Progress: func(text string) { r.remark("%s: %s", s.name, text) }}
	run := job.Run
	if f.kernel {
		run = job.RunOnKernel
	}
	failures := run(ctx)
	if ctx.Err() != nil {
		return false // an earlier, whole result is worth more than a part
	}
	// A bad sample fails every cell in the same words, which are worth reading once.
	var seen []string
	for _, err := range failures {
		if where, why, ok := strings.Cut(err.Error(), "\n"); ok && slices.Contains(seen, why) {
			err = errors.New(where + ", for a reason given above")
		} else {
			seen = append(seen, why)
		}
		r.fail(s.name, err)
	}
	err := s.write(r, f.out)
	if err == nil && f.inPlace && failures == nil {
		err = s.writeInPlace(r)
	}
	if err != nil {
		r.fail(s.name, err)
		return false
	}
	if failures == nil {
		r.remark("%s: ran %d cells in %.1f s", s.name, len(s.notebook.Code()), time.Since(started).Seconds())
	}
	return true
}

func cacheFolder() (string, error) {
	if dir := setting("cache"); dir != "" && dir != "off" {
		return dir, nil
	}
	base, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("set JUMPNB_CACHE to a folder: %w", err)
	}
	return filepath.Join(base, "jumpnb"), nil
}
