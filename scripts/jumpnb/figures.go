package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/host"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
)

func init() { commands = append(commands, figuresCommand) }

func figuresCommand(s *settings) *cobra.Command {
	c := &cobra.Command{
		Use:   "figures [PAPER...]",
		Short: "Write every table and figure, without a notebook",
		Long: "Write each table as OUT/PAPER/NAME.{tex,csv,md} and each figure as OUT/PAPER/NAME.{pdf,svg,png}.\n" +
			"OUT is figures unless --out says otherwise. The flags of style apply to every exhibit.",
		Example: "  jumpnb figures maheu --data ~/sample --to 2007 --out paper\n  jumpnb figures li --stars --grey --width 3.3 --document",
	}
	look := declareStyle(c.Flags())
	return studyCommand(c, withShards(c, func(c *cobra.Command, studies []study) error {
		jobs, err := look.choose(exhibitJobs(studies))
		if err != nil {
			return wrongCall{err}
		}
		r, out := &report{command: c}, cmp.Or(s.out, "figures")
		if err := os.MkdirAll(out, 0o755); err != nil {
			return err
		}
		writeExhibits(r, jobs, look, out)
		if err := look.unmatched(); err != nil {
			r.fail("style", err)
		}
		if look.document {
			if err := r.write(filepath.Join(out, "exhibits.tex"), document(jobs, look.textWidth)); err != nil {
				return err
			}
		}
		return r.err()
	}))
}

// exhibitJob is an exhibit to make and write.
type exhibitJob struct {
	paper string
	papers.Entry
	// turn is its place among its paper's exhibits.
	turn int
	// inLaTeX says that it has been written as NAME.tex.
	inLaTeX bool
}

func (j *exhibitJob) path() string { return j.paper + "/" + j.Name }

func exhibitJobs(studies []study) (jobs []*exhibitJob) {
	for _, s := range studies {
		for i, entry := range s.Exhibits() {
			jobs = append(jobs, &exhibitJob{paper: s.name, Entry: entry, turn: i})
		}
	}
	return jobs
}

// writeExhibits takes the papers' exhibits in turns, so that one core does not
// wait for a fit that the other is making.
func writeExhibits(r *report, jobs []*exhibitJob, look *style, out string) {
	jobs = slices.SortedStableFunc(slices.Values(jobs), func(a, b *exhibitJob) int { return a.turn - b.turn })
	host.Parallel(len(jobs), func(i int) {
		if err := jobs[i].write(r, look, out); err != nil {
			r.fail(jobs[i].path(), err)
		}
	})
}

func (j *exhibitJob) write(r *report, look *style, out string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	stem := filepath.Join(out, j.path())
	save := func(e exhibit.Exhibit, formats ...string) error {
		for _, format := range formats {
			if err := e.Save(stem + "." + format); err != nil {
				return err
			}
			r.wrote(stem + "." + format)
		}
		return nil
	}
	notice := func(text string) {
		if text != "" {
			r.remark("%s: %s", j.path(), exhibit.Plain(text))
		}
	}
	made := j.Make()
	if made.Err() != nil {
		return made.Err()
	}
	switch e := made.(type) {
	case *exhibit.Table:
		notice(e.Notice)
		err = save(look.table(e, j), "tex", "csv", "md")
		j.inLaTeX = err == nil
	case *exhibit.Figure:
		e = look.figure(e, j)
		notice(e.Notice)
		image := e
		if look.bare {
			image = e.Bare()
		}
		if err = save(image, "pdf", "svg", "png"); err == nil && len(e.Diagnostics) > 0 {
			err = save(e.DiagnosticsTable(), "diagnostics.md")
		}
		if err == nil && look.bare {
			err = j.writeFloat(r, e, stem)
		}
	case fileExhibit:
		err = save(e, e.Formats()...)
	}
	return err
}

// fileExhibit is too large to show, as the list of a whole market's stocks is.
type fileExhibit interface {
	exhibit.Exhibit
	Formats() []string
}

func (j *exhibitJob) writeFloat(r *report, f *exhibit.Figure, stem string) error {
	float, err := f.LaTeX(j.path() + ".pdf")
	if err == nil {
		err = r.write(stem+".tex", float)
	}
	j.inLaTeX = err == nil
	return err
}

// document is an article that holds every exhibit that was written.
func document(jobs []*exhibitJob, textWidth float64) []byte {
	text := []byte("\\documentclass{article}\n\\usepackage{booktabs,caption,graphicx}\n")
	if textWidth != 0 {
		text = fmt.Appendf(text, "\\usepackage[textwidth=%[1]gin,paperwidth=%[2]gin,textheight=8in]{geometry}\n", textWidth, max(textWidth+1.5, 8.5))
	}
	text = append(text, "\\begin{document}\n"...)
	// LaTeX holds back only so many floats.
	const atOnce = 4
	for _, j := range jobs {
		if j.turn%atOnce == 0 {
			text = append(text, "\\clearpage\n"...)
		}
		if j.inLaTeX {
			text = fmt.Appendf(text, "\\input{%s.tex}\n", j.path())
		}
	}
	return append(text, "\\end{document}\n"...)
}
