package twostep

import (
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/recent"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// Fit runs both steps on daily log returns in decimals. It searches from the
// given starts or, with none, from starts scaled to the sample and from the
// maximum under a constant intensity, so that it never ends below that. The
// standard errors take the first step's variances as known. The iterated
// estimator has a stopping rule of its own, and takes only the restrictions and the starts from opts.
func (m Model) Fit(returns []float64, opts mle.Options, starts ...[]float64) (*mle.Result, error) {
	for _, x := range starts {
		if err := m.check(x); err != nil {
			return nil, err
		}
	}
	l, err := m.firstStep(returns)
	if err != nil {
		return nil, err
	}
	if opts.Parallel = true; len(starts) > 0 {
		return l.fit(opts, mle.Exploration{}, starts)
	}
	result, err := l.search(opts, recent.On(returns))
	if err != nil {
		return nil, err
	}
	return result.Clone(), nil
}

// search is the full search, whose result callers share.
func (l likelihood) search(opts mle.Options, shared *recent.Results) (*mle.Result, error) {
	return recent.Get(shared, fmt.Sprint(l.Name(), l.Version(), opts), func() (*mle.Result, error) {
		explore := mle.Exploration{Round: 3, Rounds: 2}
		result, err := l.fit(opts, explore, l.starts())
		if err != nil || l.Intensity == Constant {
			return result, err
		}
		inner, innerOpts := l, opts
		inner.Intensity = Constant
		innerOpts.Restrictions = opts.Restrictions.For(inner.Params())
		constant, err := inner.search(innerOpts, shared)
		if err != nil || constant.LogLik <= result.LogLik+1e-4 {
			return result, nil
		}
		x := constant.Values()
		widened := slices.Concat(x[:1], intensities[l.Intensity].fromConstant(x[1], l.year()), x[2:])
		if again, err := l.fit(opts, explore, [][]float64{widened, result.Values()}); err == nil && again.LogLik > result.LogLik {
			return again, nil
		}
		return result, nil
	})
}

func (l likelihood) fit(opts mle.Options, explore mle.Exploration, starts [][]float64) (result *mle.Result, err error) {
	if l.iterates() {
		result, err = l.iterateFrom(opts, starts)
	} else {
		problem := l.problem()
		problem.Explore = explore
		result, err = mle.Maximize(problem, opts, starts...)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", l.Model, err)
	}
	l.remarkOnUnseenJumps(result)
	return result, nil
}

// Evaluate runs the first step, and gives the likelihood and the standard errors at params.
func (m Model) Evaluate(returns, params []float64) (*mle.Result, error) {
	if err := m.check(params); err != nil {
		return nil, err
	}
	l, err := m.firstStep(returns)
	if err != nil {
		return nil, err
	}
	if m.iterates() {
		l, _ = l.holding(mle.Working(m.Params(), params))
	}
	result, err := mle.Evaluate(l.problem(), params)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m, err)
	}
	return result, nil
}

// remarkOnUnseenJumps warns of a maximum at which jumps on one side are larger
// than any return. Such jumps never happen; they serve to make the drift -λZ̄
// follow the intensity, and so mimic autocorrelation.
func (l likelihood) remarkOnUnseenJumps(result *mle.Result) {
	law, ok := l.at(mle.Working(l.Params(), result.Values())).law.(interface{ halves() [2]half })
	if !ok {
		return
	}
	extremes, names := [2]float64{slices.Max(l.returns), -slices.Min(l.returns)}, [2]string{"rise", "fall"}
	for i, h := range law.halves() {
		if h.share > 10*riseParam.Lower && h.moment(1) > extremes[i] {
			const text = "The mean %s, %.3g, is larger than any in the sample: it is fitted to the drift, not to jumps that were seen."
			result.AddDoubt(mle.Doubt{Brief: "jumps larger than any seen", Text: fmt.Sprintf(text, names[i], h.moment(1))})
		}
	}
}
