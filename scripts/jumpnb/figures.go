package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/host"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
)

func init() { commands = append(commands, figuresCommand) }

func figuresCommand(s *settings) *cobra.Command {
	return studyCommand(&cobra.Command{
		Use:     "figures [PAPER...]",
		Short:   "Write every table and figure, without a notebook",
		Long:    "Write each table as OUT/PAPER/NAME.{tex,csv,md} and each figure as OUT/PAPER/NAME.{pdf,svg,png}.\nOUT is figures unless --out says otherwise.",
		Example: "  jumpnb figures maheu --data ~/sample --to 2007 --out paper",
	}, func(c *cobra.Command, studies []study) error {
		r, out := &report{command: c}, cmp.Or(s.out, "figures")
		if err := os.MkdirAll(out, 0o755); err != nil {
			return err
		}
		writeExhibits(r, studies, out)
		return r.err()
	})
}

// report prints for jobs that run side by side, and counts their failures.
type report struct {
	mu       sync.Mutex
	command  *cobra.Command
	failures int
}

func (r *report) result(line string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	fmt.Fprintln(r.command.OutOrStdout(), line)
}

func (r *report) remark(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	fmt.Fprintf(r.command.ErrOrStderr(), format+"\n", args...)
}

func (r *report) fail(what string, err error) {
	r.remark("%s failed: %v", what, err)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.failures++
}

func (r *report) err() error {
	switch r.failures {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("1 failure, reported above")
	}
	return fmt.Errorf("%d failures, reported above", r.failures)
}

// writeExhibits takes the papers' exhibits in turns, so that one core does not
// wait for a fit that the other is making.
func writeExhibits(r *report, studies []study, out string) {
	type job struct {
		paper string
		papers.Entry
	}
	var rounds [][]job
	for _, s := range studies {
		for i, entry := range s.Exhibits() {
			if i == len(rounds) {
				rounds = append(rounds, nil)
			}
			rounds[i] = append(rounds[i], job{s.name, entry})
		}
	}
	var jobs []job
	for _, round := range rounds {
		jobs = append(jobs, round...)
	}
	host.Parallel(len(jobs), func(i int) {
		name := jobs[i].paper + "/" + jobs[i].Name
		if err := writeExhibit(r, name, jobs[i].Make, out); err != nil {
			r.fail(name, err)
		}
	})
}

func writeExhibit(r *report, name string, makeExhibit func() exhibit.Exhibit, out string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	e := makeExhibit()
	if e.Err() != nil {
		return e.Err()
	}
	var formats []string
	var notice string
	switch e := e.(type) {
	case *exhibit.Table:
		formats, notice = []string{"tex", "csv", "md"}, e.Notice
	case *exhibit.Figure:
		formats, notice = []string{"pdf", "svg", "png"}, e.Notice
	}
	if notice != "" {
		r.remark("%s: %s", name, notice)
	}
	for _, format := range formats {
		path := filepath.Join(out, name+"."+format)
		if err := e.Save(path); err != nil {
			return err
		}
		r.result(path)
	}
	return nil
}
