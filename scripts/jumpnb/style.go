package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// style is the methods that restyle an exhibit, as flags. The zero value changes nothing.
type style struct {
	exhibits       []string
	caption, label string

	digits                 *pflag.Flag
	decimals               int
	stars                  bool
	brackets               string
	rows, dropped, renamed []string
	textWidth              float64

	grey            bool
	width           float64
	zoom            string
	shaded, colours []string

	bare, document bool

	// matched holds the names of rows that some table had.
	matched sync.Map
}

// articleWidth is the text width of LaTeX's plain article, in inches.
const articleWidth = 4.77

func declareStyle(flags *pflag.FlagSet) *style {
	s := &style{}
	flags.StringSliceVar(&s.exhibits, "exhibit", nil, "write only these `NAMES`, such as table-ii,figure-4")
	flags.StringVar(&s.caption, "caption", "", "the `TITLE` of one exhibit")
	flags.StringVar(&s.label, "label", "", "the LaTeX `LABEL`, in which {paper} and {name} are filled in")
	flags.IntVar(&s.decimals, "digits", 0, "tables: print `N` decimals")
	flags.BoolVar(&s.stars, "stars", false, "tables: mark significance at 10%, 5% and 1%")
	flags.StringVar(&s.brackets, "brackets", "", "tables: put `errors|t` in the brackets")
	flags.StringArrayVar(&s.rows, "row", nil, "tables: keep only the rows named so, in a table that has any; repeat the flag for each `ROW`")
	flags.StringArrayVar(&s.dropped, "drop-row", nil, "tables: leave out `ROW`; repeatable")
	flags.StringArrayVar(&s.renamed, "rename", nil, "tables: relabel a row or column, as `OLD=NEW`; repeatable")
	flags.Float64Var(&s.textWidth, "text-width", 0, "tables: the LaTeX page's text width in `INCHES` (default 4.77)")
	flags.BoolVar(&s.grey, "grey", false, "figures: draw in greys")
	flags.Float64Var(&s.width, "width", 0, "figures: the width in `INCHES` (default 6.5)")
	flags.StringVar(&s.zoom, "zoom", "", "figures: show only the dates `FROM:TO`")
	flags.StringArrayVar(&s.shaded, "shade", nil, "figures: tint the dates `FROM:TO`; repeatable")
	flags.StringSliceVar(&s.colours, "colours", nil, "figures: the series' `COLOURS`, such as 1b9e77,d95f02")
	flags.BoolVar(&s.bare, "bare", false, "figures: leave the title and note to a LaTeX float, written as NAME.tex")
	flags.BoolVar(&s.document, "document", false, "also write OUT/exhibits.tex, an article with every exhibit; implies --bare")
	s.digits = flags.Lookup("digits")
	return s
}

// choose checks the style before any work is done, and returns the exhibits that it names.
func (s *style) choose(jobs []*exhibitJob) ([]*exhibitJob, error) {
	var names []string
	for _, j := range jobs {
		names = append(names, j.Name)
	}
	for i := range s.exhibits {
		if s.exhibits[i] = strings.ToLower(s.exhibits[i]); !slices.Contains(names, s.exhibits[i]) {
			return nil, fmt.Errorf("there is no exhibit %q: choose from %s", s.exhibits[i], strings.Join(names, ", "))
		}
	}
	if s.exhibits != nil {
		jobs = slices.DeleteFunc(jobs, func(j *exhibitJob) bool { return !slices.Contains(s.exhibits, j.Name) })
	}
	labels := map[string]bool{}
	for _, j := range jobs {
		labels[s.labelOf(j)] = true
	}
	if s.document {
		s.bare, s.width = true, cmp.Or(s.width, s.textWidth, articleWidth)
	}
	switch {
	case s.caption != "" && len(jobs) > 1:
		return nil, errors.New("--caption is for one exhibit: name its paper, and give --exhibit")
	case s.label != "" && len(labels) < len(jobs):
		return nil, errors.New("--label would give several exhibits one label: write it like {paper}:{name}")
	case !slices.Contains([]string{"", "errors", "t"}, s.brackets):
		return nil, fmt.Errorf("--brackets is errors or t, not %q", s.brackets)
	case slices.ContainsFunc(s.renamed, func(pair string) bool { return !strings.Contains(pair, "=") }):
		return nil, errors.New("--rename takes OLD=NEW")
	case s.document && s.width > cmp.Or(s.textWidth, articleWidth):
		return nil, fmt.Errorf("figures of %g inches do not fit the document's text: add --text-width %[1]g", s.width)
	}
	for _, period := range append([]string{s.zoom}, s.shaded...) {
		if _, err := series.ParseWindow(ends(period)); err != nil {
			return nil, fmt.Errorf("a period is FROM:TO, as in 2007-12:2009-06, but %w", err)
		}
	}
	trial := &exhibitJob{paper: "paper"}
	table, figure := &exhibit.Table{}, &exhibit.Figure{}
	if err := cmp.Or(s.table(table, trial).Err(), s.figure(figure, trial).Err()); err != nil {
		return nil, errors.Unwrap(err)
	}
	return jobs, nil
}

// ends splits FROM:TO. One date alone is both.
func ends(period string) (from, to string) {
	if from, to, found := strings.Cut(period, ":"); found {
		return from, to
	}
	return period, period
}

func (s *style) labelOf(j *exhibitJob) string {
	return strings.NewReplacer("{paper}", j.paper, "{name}", j.Name).Replace(s.label)
}

func (s *style) table(t *exhibit.Table, j *exhibitJob) *exhibit.Table {
	if rows := s.among(t, s.rows); rows != nil {
		t = t.Only(rows...)
	}
	if rows := s.among(t, s.dropped); rows != nil {
		t = t.Without(rows...)
	}
	for _, pair := range s.renamed {
		at := strings.LastIndex(pair, "=")
		if renamed := t.Renamed(pair[:at], pair[at+1:]); renamed.Err() == nil && t.Notice == "" {
			s.matched.Store(pair, true)
			t = renamed
		}
	}
	switch s.brackets {
	case "errors":
		t = t.WithErrors()
	case "t":
		t = t.WithTStatistics()
	}
	if s.digits != nil && s.digits.Changed {
		t = t.WithDigits(s.decimals)
	}
	if s.stars {
		t = t.WithStars()
	}
	if s.textWidth != 0 {
		t = t.WithWidth(s.textWidth)
	}
	if s.caption != "" {
		t = t.WithCaption(s.caption)
	}
	if s.label != "" {
		t = t.WithLabel(s.labelOf(j))
	}
	return t
}

// among returns those of the rows that the table has.
func (s *style) among(t *exhibit.Table, rows []string) (found []string) {
	for _, row := range rows {
		if t.Notice == "" && t.Only(row).Err() == nil {
			s.matched.Store(row, true)
			found = append(found, row)
		}
	}
	return found
}

// unmatched reports the names that no table had, which are likely misspelt.
func (s *style) unmatched() error {
	names := slices.DeleteFunc(slices.Concat(s.rows, s.dropped, s.renamed), func(name string) bool {
		_, found := s.matched.Load(name)
		return found
	})
	if len(names) == 0 {
		return nil
	}
	return fmt.Errorf("no table has a row for %q: write a label as the table's .csv does", names)
}

func (s *style) figure(f *exhibit.Figure, j *exhibitJob) *exhibit.Figure {
	if s.grey {
		f = f.InGrey()
	}
	if s.colours != nil {
		f = f.WithColours(s.colours...)
	}
	if s.width != 0 {
		f = f.WithWidth(s.width)
	}
	if s.zoom != "" {
		f = f.Between(ends(s.zoom))
	}
	for _, period := range s.shaded {
		f = f.Shaded(ends(period))
	}
	if s.caption != "" {
		f = f.WithCaption(s.caption)
	}
	if s.label != "" {
		f = f.WithLabel(s.labelOf(j))
	}
	return f
}
