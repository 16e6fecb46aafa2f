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
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/runner"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/workspace"
)

func init() { commands = append(commands, runCommand) }

type runFlags struct {
	kernel, overwrite, inPlace bool
	// paperDates runs each paper's notebook and exhibits on that paper's own dates.
	paperDates bool
	out        string
}

func runCommand(s *settings) *cobra.Command {
	var f runFlags
	c := &cobra.Command{
		Use:   "run [PAPER or FILE.ipynb...]",
		Short: "Execute notebooks, and write them as .ipynb and .html with every exhibit",
		Long: "Execute notebooks with Go alone, and write each as OUT/NAME.ipynb and OUT/NAME.html.\n" +
			"A paper's notebook also gives its exhibits, in OUT/PAPER/. OUT/index.html links to all.\n" +
			"OUT is out unless --out says otherwise.\n" +
			"A name stands for notebooks/NAME.ipynb. With none, all of that folder runs.",
		Example: "  jumpnb run\n  jumpnb run maheu --data ~/sample --to 2007\n  jumpnb run notebooks/mine.ipynb --kernel",
		RunE: func(c *cobra.Command, args []string) error {
			f.out = cmp.Or(s.out, "out")
			r := &report{command: c, brief: isTerminal(c.OutOrStdout())}
			if _, err := f.run(r, args); err != nil {
				return err
			}
			return finish(r, f.out)
		},
	}
	f.declare(c)
	c.Flags().BoolVar(&f.paperDates, "paper-dates", false, "run each paper on its own dates")
	return c
}

func (f *runFlags) declare(c *cobra.Command) {
	c.Flags().BoolVar(&f.kernel, "kernel", false, "execute through Jupyter and GoNB")
	c.Flags().BoolVar(&f.overwrite, "overwrite", false, "replace a notebook in OUT even if run did not write it, or it was edited since")
	c.Flags().BoolVar(&f.inPlace, "in-place", false, "also store the outputs in the source notebook, if all its cells succeed")
}

// prepare finds the notebooks, and all that running them takes.
func (f runFlags) prepare(r *report, args []string) ([]source, error) {
	if err := anchorPaths(); err != nil {
		return nil, err
	}
	sources, err := findSources(args, f)
	if err != nil {
		return nil, err
	}
	if _, err := exec.LookPath("go"); err != nil {
		return nil, errors.New("notebooks are compiled as they run, and go is not on the PATH: see https://go.dev/doc/install ('jumpnb figures' needs no Go)")
	}
	if f.kernel {
		if _, err := runner.FindJupyter(r.command.Context(), "nbconvert"); err != nil {
			return nil, err
		}
	}
	if len(sources) > 0 && workspace.Differs(sources[0].module) {
		r.remark("The cells use this workspace's library, which differs from the command's. 'jumpnb upgrade' replaces it.")
	}
	return sources, os.MkdirAll(f.out, 0o755)
}

// run executes the notebooks, writes the exhibits of the papers among them, and returns those papers' studies.
func (f runFlags) run(r *report, args []string) ([]study, error) {
	sources, err := f.prepare(r, args)
	if err != nil {
		return nil, err
	}
	if setting("cache") == "off" {
		// Cells are processes, and share a fit only through the disk.
		scratch, err := os.MkdirTemp("", "jumpnb-cache-")
		if err := errors.Join(err, os.Setenv(variable("cache"), scratch)); err != nil {
			return nil, err
		}
		defer os.Setenv(variable("cache"), "off")
		defer os.RemoveAll(scratch)
	}
	ctx, stop := signal.NotifyContext(r.command.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	opened := make([][]study, len(sources))
	host.Parallel(len(sources), func(i int) {
		if s := sources[i]; ctx.Err() == nil && f.execute(ctx, r, s) && slices.Contains(paperNames(), s.name) {
			flags := declarePapers(nil, nil)
			flags.ownDates = f.paperDates
			opened[i], _ = flags.open([]string{s.name}, jumpnb.DefaultSample()) // the name is known
		}
	})
	studies, written := slices.Concat(opened...), make(chan struct{})
	go func() {
		defer close(written)
		if ctx.Err() == nil {
			writeExhibits(r, exhibitJobs(studies), &style{}, f.out)
		}
	}()
	select {
	case <-written:
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return nil, errors.New("interrupted")
	}
	return studies, nil
}

// datesOf returns the variables that cut the sample to the paper's dates, within any that the user gave.
func (f runFlags) datesOf(notebook string) []string {
	p, err := paperNamed(notebook)
	if err != nil || !f.paperDates {
		return nil
	}
	window := jumpnb.DefaultSample().Between(p.from, p.to).Window()
	return []string{variable("from") + "=" + window.From.String(), variable("to") + "=" + window.To.String()}
}

// execute runs and writes one notebook. It reports whether it could be written.
func (f runFlags) execute(ctx context.Context, r *report, s source) bool {
	started := time.Now()
	job := runner.Job{Notebook: s.notebook, Dir: s.dir, Module: s.module, Env: f.datesOf(s.name)}
	if data := setting("data"); data != "" {
		job.Imports = read.Imports(data)
	}
	job.Progress = func(text string) { r.remark("%s: %s", s.name, text) }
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

// cacheFolder is where the command keeps its own workspace, also when results are not cached.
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
