package fitted

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Bootstrap is a likelihood-ratio test whose p-value can come from samples drawn
// from the fitted null model. Nulls such as "no jumps" and "constant intensity"
// need that, since the chi-squared law fails under them. Each draw is cached, so
// an interrupted or enlarged run resumes. Making one does no work.
type Bootstrap struct {
	null, alternative *Fit
	// Unless simulated, there are no draws.
	simulated bool
	draws     int
	seed      uint64
}

// Against tests the fit, as the null, against a fit that nests it, on the same
// returns. Two models are tested with 199 draws from seed 1. Fits of one model,
// such as Fix and With make, are tested by the chi-squared law unless WithDraws is called.
func (f *Fit) Against(alternative *Fit) Bootstrap {
	return Bootstrap{null: f, alternative: alternative, simulated: alternative == nil || f.Model != alternative.Model, draws: 199, seed: 1}
}

// WithDraws sets the number of samples. The smallest possible p-value is 1/(draws+1).
func (b Bootstrap) WithDraws(draws int) Bootstrap {
	b.draws, b.simulated = draws, true
	return b
}

// WithoutDraws tests by the chi-squared law alone.
func (b Bootstrap) WithoutDraws() Bootstrap {
	b.simulated = false
	return b
}

// WithSeed sets the seed of the samples.
func (b Bootstrap) WithSeed(seed uint64) Bootstrap {
	b.seed = seed
	return b
}

// BootstrapTest is the outcome of a Bootstrap.
type BootstrapTest struct {
	// Nominal holds the statistic, and its p-value by the chi-squared law.
	Nominal mle.Test
	// P is (1 + the number of Draws at or above the statistic) / (1 + the number of Draws).
	// Without draws it comes from the chi-squared law or, if a restriction is one-sided, from ½χ²(DF-1) + ½χ²(DF).
	P float64
	// Draws are the simulated statistics, in the order drawn.
	Draws []float64
	// Replaced counts the samples that exploded or could not be fitted, and were drawn again.
	// Unconverged counts the Draws in which a search stopped short of a maximum.
	Replaced, Unconverged int
	// OneSided counts the restrictions that hold a parameter on its bound or are inequalities.
	OneSided int
	// Unidentified reports that some parameter has no effect under the null, so that only draws give a valid P.
	Unidentified bool
}

// ratio is the test on one sample.
type ratio struct {
	Statistic float64
	Null      []float64
	Converged bool
	Replaced  int
}

// tie is the gap within which two statistics differ only by the searches' tolerance.
const tie = 1e-3

// pair is a null and an alternative that nests it, on the same returns.
type pair struct {
	null, alternative *Fit
	nest
}

// ratioOn fits both models. The data and every draw go through the same searches.
func (p pair) ratioOn(returns []float64) (ratio, error) {
	search := func(f *Fit, starts ...[]float64) (*mle.Result, error) {
		// A statistic needs two decimals, not seven.
		opts := f.options.without(starting).Search(mle.Options{SkipErrors: true, Tolerance: 1e-5})
		if editable(f.model) {
			return searchEditable(f.model, returns, opts, starts)
		}
		return obedientFit(f.model, returns, opts, starts)
	}
	null, err := search(p.null, p.null.Values())
	if err != nil {
		return ratio{}, err
	}
	starts := lists.Map(p.widen(p.null.byName(null.Values()), returns), p.alternative.order)
	alternative, err := search(p.alternative, append(starts, p.alternative.Values())...)
	if err != nil {
		return ratio{}, err
	}
	// The null's maximum is a point of the alternative too, so the ratio is never negative.
	statistic := mle.LikelihoodRatio(alternative.LogLik, null.LogLik, p.df).Statistic
	return ratio{Statistic: statistic, Null: null.Values(), Converged: null.Converged && alternative.Converged}, nil
}

// given is the statistic of the fits as they stand. It is negative if the null is the higher.
func (p pair) given() float64 { return 2 * (p.alternative.LogLik - p.null.LogLik) }

// draw tests one sample from the null. The data neither exploded nor defied
// fitting, so a sample that does is drawn again.
func (p pair) draw(origin model.Filter, seed []float64, days int, rng *rand.Rand) (r ratio, err error) {
	const attempts = 12
	for attempt := range attempts {
		var drawn []float64
		if drawn, err = model.Path(origin.Clone(), days, rng); err != nil {
			continue
		}
		if r, err = p.ratioOn(slices.Concat(seed, drawn)); err == nil {
			r.Replaced = attempt
			return r, nil
		}
	}
	return r, unavailablef("%d samples in a row from %s could not be used: %v", attempts, p.null.Model, err)
}

func (b Bootstrap) pair() (p pair, err error) {
	const mostDraws = 1_000_000
	if b.alternative == nil {
		return p, fmt.Errorf("there is no fit to test %s against", b.null.Model)
	}
	if b.draws < 1 || b.draws > mostDraws {
		return p, fmt.Errorf("cannot make %d draws: give from 1 to %d, such as 199", b.draws, mostDraws)
	}
	for _, f := range []*Fit{b.null, b.alternative} {
		if b.simulated {
			_, _, err = f.startLawful()
		} else if f.model != nil {
			_, _, err = f.start()
		}
		if err != nil {
			return p, err
		}
	}
	p = pair{null: b.null, alternative: b.alternative}
	if p.alternative.outside != nil && p.null.model != nil && p.null.Data.Len() > p.alternative.Data.Len() && p.null.covers(p.alternative.Data) {
		if p.null, err = p.null.refitOn(p.alternative.Data, p.null.options); err != nil {
			return p, err
		}
	}
	if p.nest, err = nesting(p.null, p.alternative); err == nil && !slices.Equal(p.null.Data.Values, p.alternative.Data.Values) {
		err = fmt.Errorf("%s and %s were fitted to different returns: fit both to one sample", b.null.label(), b.alternative.label())
	}
	return p, err
}

// covers reports whether the data are a span of the fit's.
func (f *Fit) covers(data sample.Input) bool {
	return f.Data.Dates != nil && slices.Equal(f.Data.Within(data.Span()).Values, data.Values)
}

// Test runs the test, and any draws on all cores. The result depends on the seed, not on their number.
func (b Bootstrap) Test() (BootstrapTest, error) {
	_, test, err := b.test()
	return test, err
}

// AsGiven is the chi-squared test of the two log-likelihoods as they stand, with no new search.
func (b Bootstrap) AsGiven() (mle.Test, error) {
	p, err := b.WithoutDraws().pair()
	if err != nil {
		return mle.Test{}, err
	}
	return mle.LikelihoodRatio(p.alternative.LogLik, p.null.LogLik, p.df), nil
}

func (b Bootstrap) test() (p pair, test BootstrapTest, err error) {
	if p, err = b.pair(); err != nil {
		return p, test, err
	}
	observed, err := p.observe()
	if err != nil {
		return p, test, fmt.Errorf("cannot test %s: %w", p.null.Model, err)
	}
	test = BootstrapTest{Nominal: mle.ChiSquared(observed.Statistic, p.df), OneSided: p.oneSided, Unidentified: p.unidentified}
	if b.simulated {
		err = b.simulate(p, observed, &test)
		return p, test, err
	}
	if test.P = test.Nominal.P(); p.oneSided > 0 {
		test.P = math.Exp(mixedLogP(observed.Statistic, p.df))
	}
	return p, test, nil
}

// observe tests the data. Without a model, only the alternative is searched again, from the null.
func (p pair) observe() (ratio, error) {
	if m := p.null.model; m != nil {
		return remember(m, p.key(), func() (ratio, error) { return p.ratioOn(inUnit(m, p.null.Data.Values)) })
	}
	highest := p.alternative.LogLik
	if again, err := p.null.refitWithoutModel(p.alternative.options); err == nil {
		highest = max(highest, again.LogLik)
	}
	return ratio{Statistic: mle.LikelihoodRatio(highest, p.null.LogLik, p.df).Statistic}, nil
}

func (p pair) key() string { return p.null.key("bootstrap 2", mle.Version, p.alternative.key("")) }

func (b Bootstrap) simulate(p pair, observed ratio, test *BootstrapTest) error {
	m, key := p.null.model, p.key()
	returns := inUnit(m, p.null.Data.Values)
	seed, days := returns[:m.Warmup()], len(returns[m.Warmup():])
	origin, err := m.Start(observed.Null, p.null.presample, seed)
	if err != nil {
		return err
	}
	progress := exhibit.NewProgress("Bootstrap draws", b.draws)
	defer progress.Close()
	ratios, errs := crowd(b.draws, func(i int) (ratio, error) {
		defer progress.Step()
		return remember(m, cache.Key(key, fmt.Sprint(b.seed, i)), func() (ratio, error) {
			return p.draw(origin, seed, days, forecast.Stream(b.seed, i))
		})
	})
	extreme := 1.0
	for _, r := range ratios {
		test.Replaced += r.Replaced
		if test.Draws = append(test.Draws, r.Statistic); r.Statistic >= observed.Statistic-tie {
			extreme++
		}
		if !r.Converged {
			test.Unconverged++
		}
	}
	test.P = extreme / float64(len(test.Draws)+1)
	return cmp.Or(errs...)
}

// critical returns the draw that a statistic must exceed for a p-value of at most size, or NaN if there are too few.
func (t BootstrapTest) critical(size float64) float64 {
	above := int(size*float64(len(t.Draws)+1) + 1e-9)
	if above < 1 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(t.Draws))[len(t.Draws)-above]
}
