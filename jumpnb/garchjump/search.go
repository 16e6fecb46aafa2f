package garchjump

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/recent"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// searches makes the full searches on one series. The models that contain another share its search.
//
// On a rugged likelihood, the last digit of a return can decide where a search
// ends. So the starts are tried on the returns in standard deviations, rounded,
// which are the same to the bit in whatever unit they came. Only the last climb is on the returns themselves.
type searches struct {
	returns, standard []float64
	variance          float64
	opts              mle.Options
	results           *recent.Results
}

func newSearches(returns []float64, sampleVariance float64, opts mle.Options) *searches {
	const grid = 1 << 16
	s := &searches{returns: returns, variance: sampleVariance, opts: opts, results: recent.On(returns)}
	for _, r := range returns {
		s.standard = append(s.standard, math.Round(r/math.Sqrt(sampleVariance)*grid)/grid)
	}
	return s
}

// optionsFor keeps the restrictions that have meaning for a model.
func (s *searches) optionsFor(m *Model) mle.Options {
	opts := s.opts
	if opts.Restrictions = opts.Restrictions.For(m.params); !m.HasIntensity() {
		opts.Restrictions = opts.Restrictions.Uncapped()
	}
	return opts
}

// once makes a stage of a model's search, or returns its result from before. Callers share that.
func (s *searches) once(stage string, m *Model, search func(opts mle.Options) (*mle.Result, error)) (*mle.Result, error) {
	opts := s.optionsFor(m)
	return recent.Get(s.results, fmt.Sprint(stage, m.Name(), m.Version(), opts), func() (*mle.Result, error) { return search(opts) })
}

// explored is the search on the standard returns.
func (s *searches) explored(m *Model) (*mle.Result, error) {
	return s.once("explored", m, func(opts mle.Options) (*mle.Result, error) {
		opts.Restrictions, opts.SkipErrors = m.rescaledRestrictions(opts.Restrictions, 1/math.Sqrt(s.variance)), false
		problem := m.problem(s.standard, 1)
		if inner := m.cutTo(opts.Restrictions); inner != nil {
			return fitAs(m, inner, problem, opts, s.explored, 1)
		}
		starts := m.startsFor(1)
		for _, nested := range fitNested(m, s.explored, 1) {
			starts = append(starts, nested.Values)
		}
		problem.Explore = m.exploration(len(s.returns), 1)
		return mle.Maximize(problem, opts, starts...)
	})
}

// fit is the result on the returns themselves.
func (s *searches) fit(m *Model) (*mle.Result, error) {
	return s.once("fit", m, func(opts mle.Options) (*mle.Result, error) {
		sd, problem := math.Sqrt(s.variance), m.problem(s.returns, s.variance)
		if m.form == pricePower { // its prices assume percent
			problem.Explore = m.exploration(len(s.returns), sd)
			return mle.Maximize(problem, opts, m.startsFor(sd)...)
		}
		if inner := m.cutTo(opts.Restrictions); inner != nil {
			return fitAs(m, inner, problem, opts, s.fit, sd)
		}
		explored, err := s.explored(m)
		if err != nil {
			return nil, err
		}
		jacobian := float64(len(s.returns)) * math.Log(sd)
		starts := [][]float64{m.Rescaled(explored.Values(), sd)}
		for _, nested := range fitNested(m, s.fit, sd) {
			if nested.LogLik > explored.LogLik-jacobian-0.01 {
				starts = append(starts, nested.Values)
			}
		}
		result, err := lastClimb(problem, opts, explored, starts)
		if err != nil {
			return nil, err
		}
		for _, rival := range explored.Rivals {
			result.Rivals = append(result.Rivals, mle.Rival{LogLik: rival.LogLik - jacobian, Values: m.Rescaled(rival.Values, sd)})
		}
		return result, nil
	})
}

// lastClimb finishes an earlier search from its end, and takes over what that found out about its starts.
func lastClimb(problem mle.Problem, opts mle.Options, earlier *mle.Result, starts [][]float64) (result *mle.Result, err error) {
	if opts.Starts = 0; earlier.Converged {
		result, err = mle.Maximize(problem, opts, starts...)
	} else {
		result, err = highestOf(problem, opts.Restrictions, starts) // going on would only wander
	}
	if err != nil {
		return nil, err
	}
	if !earlier.Converged && !result.Converged {
		result.Reason = earlier.Reason
	}
	result.Starts, result.Reached, result.Fragile, result.Rivals = earlier.Starts, earlier.Reached, earlier.Fragile, nil
	result.Iterations, result.Evaluations = result.Iterations+earlier.Iterations, result.Evaluations+earlier.Evaluations
	for _, doubt := range earlier.Explained {
		if doubt.Params == nil && !slices.Contains(result.Remarks, doubt.Text) {
			result.AddDoubt(doubt)
		}
	}
	return result, nil
}

// highestOf evaluates some points, and returns the highest.
func highestOf(problem mle.Problem, r mle.Restrictions, points [][]float64) (best *mle.Result, err error) {
	for _, x := range points {
		var at *mle.Result
		if at, err = r.Evaluate(problem, x); err == nil && (best == nil || at.LogLik > best.LogLik) {
			best = at
		}
	}
	if best == nil {
		return nil, err
	}
	return best, nil
}

// stage is explored or fit.
type stage func(m *Model) (*mle.Result, error)

// fitAs fits a model that its restrictions turn into a named one by that one's search, so that the two agree.
func fitAs(m, inner *Model, problem mle.Problem, opts mle.Options, search stage, sd float64) (*mle.Result, error) {
	fit, err := search(inner)
	if err != nil {
		return nil, err
	}
	result, err := lastClimb(problem, opts, fit, [][]float64{m.widen(inner, fit.Values(), sd)})
	if err != nil {
		return nil, err
	}
	for _, rival := range fit.Rivals {
		result.Rivals = append(result.Rivals, mle.Rival{LogLik: rival.LogLik, Values: m.widen(inner, rival.Values, sd)})
	}
	return result, nil
}

// fitNested returns the maxima of the largest models within m, as values of m. It
// searches them all at once, whatever the cores, since their passes share the vector lanes.
func fitNested(m *Model, search stage, sd float64) []mle.Rival {
	nested := m.Nested()
	if m.variables != nil {
		nested = append(nested, m.with(nil))
	}
	maxima := make([]mle.Rival, len(nested))
	var all sync.WaitGroup
	for i, inner := range nested {
		all.Go(func() {
			if fit, err := search(inner); err == nil {
				maxima[i] = mle.Rival{LogLik: fit.LogLik, Values: m.widen(inner, fit.Values(), sd)}
			}
		})
	}
	all.Wait()
	return slices.DeleteFunc(maxima, func(r mle.Rival) bool { return r.Values == nil })
}

// widen turns a nested model's values into m's, for returns with the given standard deviation.
func (m *Model) widen(inner *Model, x []float64, sd float64) []float64 {
	values := inner.named(x)
	if !inner.HasIntensity() {
		values["delta"] = sd
	}
	return m.Embed(values)
}

// rescaledRestrictions says the same of returns that are so many times as large.
func (m *Model) rescaledRestrictions(r mle.Restrictions, factor float64) mle.Restrictions {
	for _, b := range r.Bounds() {
		by := math.Pow(factor, m.dimension(slices.IndexFunc(m.params, func(p mle.Param) bool { return p.Name == b.Name })))
		r = r.Bound(b.Name, b.Lower*by, b.Upper*by)
	}
	return r
}
