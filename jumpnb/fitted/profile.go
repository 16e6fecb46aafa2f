package fitted

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/profile"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// Profile gives intervals of the values that a likelihood-ratio test would not
// reject. Unlike estimate ± 1.96 s.e., they respect bounds and need no
// standard error, so they suit a price of risk near zero. Making one does no work.
type Profile struct {
	fit   *Fit
	names []string
	level float64
}

// Profile returns the 95% profile-likelihood intervals of the named parameters or, with none, of all that are free to move.
func (f *Fit) Profile(names ...string) Profile { return Profile{f, names, 0.95} }

// WithLevel sets the confidence level, such as 0.9.
func (p Profile) WithLevel(level float64) Profile {
	p.level = level
	return p
}

// Interval is a parameter's profile-likelihood interval.
type Interval struct {
	Name         string
	Estimate     float64
	Lower, Upper float64
	// LowerAtBound and UpperAtBound report that the parameter's range ended
	// before the likelihood had fallen enough. An end is infinite if it never did.
	LowerAtBound, UpperAtBound bool
	// Values are those tried, in rising order. LogLiks has the maximum with the parameter held at each.
	Values, LogLiks []float64
}

func checkConfidence(level float64) error {
	if !(0.5 <= level && level <= 0.9999) {
		return fmt.Errorf("the level is %g: give a confidence level from 0.5 to 0.9999, such as 0.95", level)
	}
	return nil
}

// reach is the number of standard deviations either way that hold a share of a normal law.
func reach(level float64) float64 { return distuv.UnitNormal.Quantile((1 + level) / 2) }

// Intervals refits the model with each parameter held at a run of values, outward from its estimate.
func (p Profile) Intervals() ([]Interval, error) {
	traces, err := p.traces()
	return lists.Map(traces, func(t trace) Interval { return t.Interval }), err
}

// trace is an interval with the fits behind it.
type trace struct {
	Interval
	estimate mle.Estimate
	sides    [2]profile.Side[*Fit]
}

func (p Profile) traces() ([]trace, error) {
	if err := checkConfidence(p.level); err != nil {
		return nil, err
	}
	chosen, err := p.chosen()
	if err != nil {
		return nil, err
	}
	progress := exhibit.NewProgress("Profiling", 2*len(chosen))
	defer progress.Close()
	sides, _ := crowd(2*len(chosen), func(i int) (profile.Side[*Fit], error) {
		defer progress.Step()
		return p.fit.walk(chosen[i/2], i%2, reach(p.level)), nil
	})
	traces := make([]trace, len(chosen))
	for i, e := range chosen {
		t := &traces[i]
		t.estimate, t.sides = e, [2]profile.Side[*Fit](sides[2*i:])
		if t.summarize(p.fit.LogLik); t.LowerAtBound && p.fit.exponential(t.Name) && math.IsInf(p.fit.rangeOf(t.Name)[0], 0) {
			t.Lower = math.Inf(-1) // its exponential has underflowed
		}
	}
	return traces, nil
}

func (p Profile) chosen() (chosen []mle.Estimate, err error) {
	f := p.fit
	if f.model == nil && f.refit == nil {
		return nil, f.errNoModel()
	}
	if f.borrowed() {
		return nil, fmt.Errorf("the values of %s were not estimated on these returns, so they have no profile: fit the model to them", f.Model)
	}
	if p.names == nil {
		return slices.DeleteFunc(slices.Clone(f.Estimates), func(e mle.Estimate) bool { return e.Status == mle.Fixed || e.Status == mle.Flat }), nil
	}
	for _, name := range p.names {
		i := slices.Index(f.names(), name)
		if i < 0 {
			return nil, noParameter(f.Model, name, f.names())
		}
		if f.Estimates[i].Status == mle.Fixed {
			return nil, fmt.Errorf("%s is fixed in this fit: profile it in the fit that leaves it free", name)
		}
		chosen = append(chosen, f.Estimates[i])
	}
	return chosen, nil
}

// walk follows the profile down (side 0) or up (side 1) until √(2 × its fall) is the target.
func (f *Fit) walk(e mle.Estimate, side int, target float64) profile.Side[*Fit] {
	ends := f.rangeOf(e.Name)
	return profile.Walk(profile.Point[*Fit]{Value: e.Value, LogLik: f.LogLik, State: f}, ends[side], f.stepOf(e), target,
		func(value float64, near *Fit) (float64, *Fit, error) {
			held, err := f.heldAt(e.Name, value, near)
			if err != nil {
				return 0, nil, err
			}
			return held.LogLik, held, nil
		})
}

// stepOf is a parameter's standard error or, if it has none, a small change in it.
func (f *Fit) stepOf(e mle.Estimate) float64 {
	const small = 0.02
	if e.SE > 0 {
		return e.SE
	}
	if p, ok := f.param(e.Name); ok && p.Scale > 0 {
		return small * p.Scale
	}
	return small * max(math.Abs(e.Value), small)
}

func (t *trace) summarize(logLik float64) {
	below, above := t.sides[0], t.sides[1]
	t.Interval = Interval{
		Name: t.estimate.Name, Estimate: t.estimate.Value,
		Lower: below.End.Value, Upper: above.End.Value, LowerAtBound: below.AtBound, UpperAtBound: above.AtBound,
	}
	points := slices.Concat(below.Points, above.Points, []profile.Point[*Fit]{{Value: t.estimate.Value, LogLik: logLik}})
	slices.SortFunc(points, func(a, b profile.Point[*Fit]) int { return cmp.Compare(a.Value, b.Value) })
	for _, point := range points {
		t.Values, t.LogLiks = append(t.Values, point.Value), append(t.LogLiks, point.LogLik)
	}
}

func (t trace) symbol() string { return cmp.Or(t.estimate.Symbol, exhibit.Literal(t.Name)) }

// noteDoubts notes what weakens an interval, and returns the marks of its two ends.
func (p Profile) noteDoubts(c *exhibit.Caption, t trace) (marks [2][]exhibit.Mark) {
	both := func(m exhibit.Mark) { marks = [2][]exhibit.Mark{append(marks[0], m), append(marks[1], m)} }
	if best := slices.Max(t.LogLiks); best > p.fit.LogLik+distinct {
		both(c.Doubt(t.symbol(), "the fit is not the highest maximum",
			"Held at %.4g, it gives the higher log-likelihood %.2f. Search harder with Starts, and profile that fit.", t.Values[slices.Index(t.LogLiks, best)], best))
	}
	at := slices.Index(p.fit.names(), t.Name)
	for _, rival := range p.fit.Rivals {
		if v := rival.Values[at]; rival.LogLik-p.fit.LogLik > p.cutoff() && (v < t.Lower || v > t.Upper) {
			both(c.Doubt(t.symbol(), "a plausible value lies outside an interval", "At another maximum, which the test does not reject, it is %.4g.", v))
		}
	}
	for i, side := range t.sides {
		switch {
		case side.AtBound:
			marks[i] = append(marks[i], c.Detail(t.symbol(), "The interval runs to the end of the parameter's range."))
		case side.Rough:
			marks[i] = append(marks[i], c.Doubt(t.symbol(), "an end is rough", "The profile jumps or a search did not converge there, so this end is rough."))
		case side.End.State != nil && !side.End.State.Converged:
			marks[i] = append(marks[i], c.Doubt(t.symbol(), "an end is rough", "The search did not converge at this end, so the interval may be wider."))
		}
	}
	return marks
}

// cutoff is the change in log-likelihood at the ends of an interval.
func (p Profile) cutoff() float64 { return -math.Pow(reach(p.level), 2) / 2 }

// wald is the estimate plus and minus so many standard errors.
func wald(e mle.Estimate, level float64) (lower, upper float64) {
	margin := reach(level) * e.SE
	return e.Value - margin, e.Value + margin
}

// Table sets each interval beside the one from the Hessian.
func (p Profile) Table() *exhibit.Table {
	return exhibit.NewTable(p.fit.title("Profile-likelihood intervals"), func(t *exhibit.Table) error {
		traces, err := p.traces()
		if err != nil {
			return err
		}
		t.Columns = []string{"Parameter", "Estimate", "Lower", "Upper", "Hessian lower", "Hessian upper"}
		for _, trace := range traces {
			lower, upper := wald(trace.estimate, p.level)
			cells := lists.Map([]float64{trace.Estimate, trace.Lower, trace.Upper, lower, upper}, func(v float64) exhibit.Cell { return exhibit.Significant(v, 4) })
			ends := cells[1:3]
			for side, marks := range p.noteDoubts(&t.Caption, trace) {
				for _, mark := range marks {
					ends[side] = ends[side].Marked(mark)
				}
			}
			t.Add(trace.symbol(), cells...)
		}
		t.Note("%s intervals: the values that a likelihood-ratio test does not reject, beside the estimate ± %.2f standard errors.", percent(p.level), reach(p.level))
		p.fit.noteFixedPoint(&t.Caption)
		p.fit.describe(&t.Caption)
		return nil
	})
}

// Figure draws each parameter's profile.
func (p Profile) Figure() *exhibit.Figure {
	return exhibit.NewFigure(p.fit.title("Profile likelihood"), func(f *exhibit.Figure) error {
		traces, err := p.traces()
		if err != nil {
			return err
		}
		f.Columns = min(len(traces), 2)
		for _, t := range traces {
			falls := lists.Map(t.LogLiks, func(logLik float64) float64 { return logLik - p.fit.LogLik })
			f.AddPanel("", t.symbol(), "Change in log-likelihood").Line("", t.Values, falls).Level(p.cutoff())
			p.noteDoubts(&f.Caption, t)
		}
		f.Note("The highest log-likelihood with the parameter held at each value. Above the rule lies the %s interval.", percent(p.level))
		p.fit.noteFixedPoint(&f.Caption)
		p.fit.describe(&f.Caption)
		return nil
	})
}

// Show displays Table.
func (p Profile) Show() { p.Table().Show() }
