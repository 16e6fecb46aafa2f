package li

import (
	_ "embed"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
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

func (s *Study) withOptions(m twostep.Model) twostep.Model {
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
	return lists.Map(twostep.Models(), func(m twostep.Model) twostep.Model { return s.withOptions(asPublished(m)) })
}

// best returns R-EG, the model that the paper prefers and takes its premiums from.
func (s *Study) best() twostep.Model {
	return s.withOptions(asPublished(twostep.Model{Intensity: twostep.Autoregressive, Size: twostep.ExponentialExtreme}))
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
	const from, to = "1950", "2014"
	own := *s
	own.sample, own.quotes = s.sample.Between(from, to), s.sample.Between("1996", "2013-01")
	return own.table("Scorecard: Li", func(t *exhibit.Table, in *index) error {
		noteMethod(&t.Caption, own.best())
		numbers := slices.Clone(published())
		for i := range numbers {
			if own.best() != asPublished(own.best()) {
				numbers[i].Cause = "The paper's numbers come from at most two jumps a day and the iterated estimator, and these do not."
			}
		}
		return scorecard.Fill(t, numbers, own.Exhibits(), in.data.Span(), from, to)
	})
}

// Fit estimates a model such as "R-EG" or "li/R-EG" on the index, from several
// starts. The letters are C, A or R for the intensity and NM, DE, EG or GG for the jump size.
func (s *Study) Fit(model string) (*fitted.Fit, error) {
	m, data, err := s.named(model)
	if err != nil {
		return nil, err
	}
	return fitted.Estimate(m, data)
}

// FitFrom estimates a model from one start, given by parameter name.
func (s *Study) FitFrom(model string, start map[string]float64) (*fitted.Fit, error) {
	m, data, err := s.named(model)
	if err != nil {
		return nil, err
	}
	return fitted.EstimateFrom(m, data, start)
}

// At evaluates a model at the given parameters, without searching.
func (s *Study) At(model string, params map[string]float64) (*fitted.Fit, error) {
	m, data, err := s.named(model)
	if err != nil {
		return nil, err
	}
	return fitted.Evaluate(m, data, params)
}

func (s *Study) named(model string) (twostep.Model, sample.Input, error) {
	m, err := twostep.Parse(model)
	if err != nil {
		return m, sample.Input{}, err
	}
	data, err := s.sample.Index()
	return s.withOptions(m), data, err
}
