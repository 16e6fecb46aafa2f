package li

import (
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// index is the sample's index after the first step, for one exhibit.
type index struct {
	study *Study
	data  sample.Input
	// year is the number of days by which a daily figure becomes an annual one.
	year float64
	// returns are in decimals, and days are those of them that follow the seed.
	returns  []float64
	days     series.Series
	smoother twostep.Smoother
	// variances apply to each of the days, and then to the day after.
	variances []float64
	// others are the further inputs that the exhibit has used.
	others []sample.Source
}

func (s *Study) index() (*index, error) {
	data, err := study.Dated(s.sample.Index())
	if err != nil {
		return nil, err
	}
	decimals := data.Scale(0.01)
	in := &index{study: s, data: data, year: data.DaysPerYear(), returns: decimals.Values}
	if in.smoother, err = twostep.FitSmoother(in.returns); err != nil {
		return nil, fmt.Errorf("%s: %w", data.Label, err)
	}
	in.days = decimals.Slice(twostep.Window, decimals.Len())
	in.variances, err = in.smoother.Variances(in.returns)
	return in, err
}

// fill makes an exhibit from the index, and ends its notes with the data.
func (s *Study) fill(c *exhibit.Caption, content func(in *index) error) error {
	in, err := s.index()
	if err != nil {
		return err
	}
	if err := content(in); err != nil {
		return err
	}
	sample.Describe(c, in.data, in.others...)
	c.Detail("", "The first %d returns only seed the variance, which leaves %d.", twostep.Window, in.days.Len())
	if in.smoother.AtBound() {
		c.Doubt("", "the smoothing constant is at a bound", "The smoothing constant ψ = %g is at a bound.", in.smoother.Psi)
	}
	return nil
}

func (s *Study) table(title string, content func(t *exhibit.Table, in *index) error) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		return s.fill(&t.Caption, func(in *index) error { return content(t, in) })
	})
}

func (s *Study) figure(title string, content func(f *exhibit.Figure, in *index) error) *exhibit.Figure {
	return exhibit.NewFigure(title, func(f *exhibit.Figure) error {
		return s.fill(&f.Caption, func(in *index) error { return content(f, in) })
	})
}

// dated takes a state that applies to each day and to the day after the last,
// and dates it as the paper does: by the close at which it became known.
func (in *index) dated(name string, state []float64) series.Series {
	return series.Series{Name: name, Dates: in.days.Dates, Values: state[1:]}
}

func (in *index) noteSmoother(c *exhibit.Caption) {
	c.Detail("V", "V is the average of the last %d squared returns, with weights that fall by ψ = %.3f a day, leaving out returns of zero and those beyond %.2f%%.",
		twostep.Window, in.smoother.Psi, 100*in.smoother.Upper)
}

// annual is dated, times the days in a year.
func (in *index) annual(name string, state []float64) series.Series {
	return in.dated(name, state).Scale(in.year)
}

func (in *index) fitAll(models []twostep.Model) ([]*fitted.Fit, error) {
	return study.Each("Fitting Li's models", len(models), func(i int) (*fitted.Fit, error) {
		return in.study.reported(onCalendar(models[i], in.data), in.data)
	})
}

// run is a fitted model's daily series.
type run struct {
	twostep.Paths
	model twostep.Model
	fit   *fitted.Fit
	jump  twostep.Jump
}

// runAll fits and filters the models, and notes the method, the options and any doubts.
func (in *index) runAll(c *exhibit.Caption, models ...twostep.Model) ([]run, error) {
	fits, err := in.fitAll(models)
	if err != nil {
		return nil, err
	}
	noteMethod(c, models[0])
	in.study.options().Describe(c)
	fitted.NoteDoubts(c, lists.Map(models, twostep.Model.String), lists.Map(fits, func(f *fitted.Fit) *mle.Result { return f.Result }))
	return parallel.Map(len(models), func(i int) (r run, err error) {
		m, x := onCalendar(models[i], in.data), fits[i].Values()
		r.model, r.fit = m, fits[i]
		if r.jump, err = m.Jump(x); err != nil {
			return r, err
		}
		key := cache.Key("li paths", m.Name(), m.Version(), cache.Floats(in.returns, x))
		r.Paths, err = cache.Memory(key, func() (twostep.Paths, error) { return m.Filter(in.returns, x, in.smoother) })
		return r, err
	})
}

// noteMethod states the cap and the estimator.
func noteMethod(c *exhibit.Caption, m twostep.Model) {
	jumps := "Any number of jumps a day"
	if m.Jumps == twostep.TwoJumps {
		jumps = "At most two jumps a day"
	}
	c.Note("%s; %s estimator.", jumps, m.Estimator)
}

// notice is an error that an exhibit shows in place of its content, without failing.
type notice string

func (n notice) Error() string { return string(n) }
func (notice) Unavailable()    {}

func unavailable(format string, args ...any) error { return notice(fmt.Sprintf(format, args...)) }
