package li

import (
	"cmp"
	_ "embed"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

//go:embed published.csv
var publishedFile string

var published = sync.OnceValue(func() []scorecard.Number { return scorecard.MustParse(publishedFile) })

// Study is the paper run on one sample. Unless told otherwise, its exhibits
// allow two jumps a day and use the iterated estimator, which reproduces the
// paper's numbers, while Fit, FitFrom and At allow all jumps and use the joint one.
type Study struct {
	// quotes is sample, except that the scorecard cuts it to the paper's option dates.
	sample, quotes *sample.Sample
	// jumps and estimator are nil until chosen.
	jumps     *twostep.Cap
	estimator *twostep.Estimator
	weeklies  bool
	// restrictions is a pointer, so that studies stay comparable.
	restrictions *fitted.Options
	// source, unless nil, gives the exhibits their fits in place of the search.
	source fitSource
}

type fitSource interface {
	fit(m twostep.Model, data sample.Input) (*fitted.Fit, error)
}

// New returns the study of a sample. It does no work.
func New(s *sample.Sample) *Study { return &Study{sample: s, quotes: s} }

// WithJumps returns the study with the given cap on a day's jumps, in exhibits and fits alike.
func (s *Study) WithJumps(jumps twostep.Cap) *Study {
	changed := *s
	changed.jumps = &jumps
	return &changed
}

// WithEstimator returns the study with the given estimator, in exhibits and fits alike.
func (s *Study) WithEstimator(estimator twostep.Estimator) *Study {
	changed := *s
	changed.estimator = &estimator
	return &changed
}

// WithWeeklies returns the study that takes each day's nearest option expiry of
// any kind. By default it keeps to third Fridays, if the sample has any: a
// week from expiry, few quotes reach 10% out of the money.
func (s *Study) WithWeeklies() *Study {
	changed := *s
	changed.weeklies = true
	return &changed
}

// With returns the study under restrictions or a harder search, in addition to
// any that it has. The exhibits give each model those options that have meaning
// for it, and say so.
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

// withMethod gives a model the cap and the estimator that were chosen, if any.
func (s *Study) withMethod(m twostep.Model) twostep.Model {
	if s.jumps != nil {
		m.Jumps = *s.jumps
	}
	if s.estimator != nil {
		m.Estimator = *s.estimator
	}
	return m
}

func asPublished(m twostep.Model) twostep.Model {
	m.Jumps, m.Estimator = twostep.TwoJumps, twostep.Iterated
	return m
}

// tableModels returns the nine models as the exhibits fit them.
func (s *Study) tableModels() []twostep.Model {
	return lists.Map(twostep.Models(), func(m twostep.Model) twostep.Model { return s.withMethod(asPublished(m)) })
}

// best returns R-EG, the model that the paper prefers and takes its premiums from.
func (s *Study) best() twostep.Model {
	return s.withMethod(asPublished(twostep.Model{Intensity: twostep.Autoregressive, Size: twostep.ExponentialExtreme}))
}

// Exhibits lists every table and figure but the scorecard.
func (s *Study) Exhibits() []papers.Entry {
	table, figure := papers.NewEntry[*exhibit.Table], papers.NewEntry[*exhibit.Figure]
	return []papers.Entry{
		table("table-1", s.Table1), table("table-2", s.Table2), table("table-3", s.Table3), table("table-4", s.Table4), table("table-5", s.Table5),
		table("text", s.Text), table("estimators", s.Estimators), table("footnote-3", s.Footnote3),
		figure("figure-1", s.Figure1), figure("figure-2", s.Figure2), figure("figure-3", s.Figure3),
		figure("figure-4", s.Figure4), figure("figure-5", s.Figure5), figure("figure-6", s.Figure6),
	}
}

// Compare is the scorecard, on the sample's returns from 1950 to 2014 and its
// option quotes from 1996 to January 2013.
func (s *Study) Compare() *exhibit.Table {
	returns := scorecard.Input{Name: "index", From: "1950", To: "2014"}
	options := scorecard.Input{Name: "options", From: "1996", To: "2013-01"}
	own := *s
	own.sample, own.quotes = s.sample.Between(returns.From, returns.To), s.sample.Between(options.From, options.To)
	return own.table("Scorecard: Li", func(t *exhibit.Table, in *index) error {
		numbers := scorecard.Under(published(), s.options())
		if own.best() != asPublished(own.best()) {
			numbers = scorecard.Because(numbers, "The paper's numbers come from at most two jumps a day and the iterated estimator, and these do not.")
		}
		returns.Have, options.Have = in.data.Span(), cmp.Or(own.quotedDays(), s.quotedDays())
		macro := scorecard.Input{Name: "macro series", From: options.From, To: options.To, Have: s.macroDays()}
		if err := scorecard.Grade(t, numbers, own.Exhibits(), returns, options, macro); err != nil {
			return err
		}
		noteMethod(&t.Caption, own.best())
		return nil
	})
}

// quotedDays is the span of the usable option quotes, or zero.
func (s *Study) quotedDays() series.Window {
	tails, _, err := s.impliedTails()
	if err != nil || tails.Left.Value.Len() == 0 {
		return series.Window{}
	}
	return tails.Left.Value.Span()
}

// macroDays is the span that all the macro series cover, or zero.
func (s *Study) macroDays() series.Window {
	shared := series.Always()
	for _, id := range macroIDs {
		levels, err := s.sample.Macro(id)
		if err != nil {
			return series.Window{}
		}
		shared = shared.Intersect(levels.Span())
	}
	return shared
}
