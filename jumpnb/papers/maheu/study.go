// Package maheu reproduces Maheu, McCurdy and Zhao, "Do Jumps Contribute to
// the Dynamics of the Equity Premium?", on a sample's market returns.
package maheu

import (
	_ "embed"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

//go:embed published.csv
var publishedFile string

var published = sync.OnceValue(func() []scorecard.Number { return scorecard.MustParse(publishedFile) })

// Study is the paper run on one sample.
type Study struct {
	sample  *sample.Sample
	highest bool
	// restrictions is a pointer, so that studies stay comparable.
	restrictions *fitted.Options
	// source, unless nil, gives the exhibits their fits in place of the search.
	source fitSource
}

type fitSource interface {
	fits(s *Study, models []string) ([]*fitted.Fit, error)
}

// fits returns the fits that the exhibits show.
func (s *Study) fits(models ...string) ([]*fitted.Fit, error) {
	if s.source != nil {
		return s.source.fits(s, models)
	}
	return s.reported(models...)
}

// New returns the study of a sample. It does no work.
func New(s *sample.Sample) *Study { return &Study{sample: s} }

// WithHighestMaxima makes the exhibits report the highest maximum found. By
// default they report the one reached from the published estimates, and name a
// higher one in the note.
func (s *Study) WithHighestMaxima() *Study {
	changed := *s
	changed.highest = true
	return &changed
}

// With returns the study under restrictions, outside variables or a harder
// search, in addition to any that it has. The exhibits give each model those
// options that have meaning for it, and say so.
func (s *Study) With(options ...fitted.Option) *Study {
	changed, all := *s, slices.Concat(s.options(), options)
	changed.restrictions = &all
	return &changed
}

func (s *Study) options() fitted.Options {
	if s.restrictions == nil {
		return nil
	}
	return *s.restrictions
}

func (s *Study) between(from, to string) *Study {
	changed := *s
	changed.sample = s.sample.Between(from, to)
	return &changed
}

// Exhibits lists every table and figure but the scorecard.
func (s *Study) Exhibits() []papers.Entry {
	table, figure := papers.NewEntry[*exhibit.Table], papers.NewEntry[*exhibit.Figure]
	return []papers.Entry{
		table("table-i", s.TableI), table("table-ii", s.TableII), table("table-iii", s.TableIII), table("table-iv", s.TableIV), table("table-v", s.TableV),
		table("table-vi", s.TableVI), table("table-vii", s.TableVII), table("table-viii", s.TableVIII), table("table-ix", s.TableIX),
		table("text", s.Text), table("jump-days", s.JumpDays),
		figure("figure-1", s.Figure1), figure("figure-2", s.Figure2), figure("figure-3", s.Figure3), figure("figure-4", s.Figure4),
		figure("figure-5", s.Figure5), figure("figure-6", s.Figure6), figure("figure-7", s.Figure7), figure("jump-probability", s.JumpProbability),
	}
}

// Compare is the scorecard, on the part of the sample from 1926 to 2007.
func (s *Study) Compare() *exhibit.Table {
	const from, to = "1926", "2007"
	return exhibit.NewTable("Scorecard: Maheu, McCurdy and Zhao", func(t *exhibit.Table) error {
		own := s.between(from, to)
		data, err := study.Dated(own.sample.Market())
		if err != nil {
			return err
		}
		market := scorecard.Input{Name: "market", Have: data.Span(), From: from, To: to}
		if err := scorecard.Grade(t, scorecard.Under(published(), s.options()), own.Exhibits(), market); err != nil {
			return err
		}
		s.options().Describe(&t.Caption)
		sample.Describe(&t.Caption, data)
		return nil
	})
}

// Export returns the prudence model's daily series.
func (s *Study) Export() *exhibit.Table {
	fits, err := s.fits("prudence")
	if err != nil {
		return exhibit.NewTable("Daily series", func(*exhibit.Table) error { return err })
	}
	return fits[0].Export()
}
