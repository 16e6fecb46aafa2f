package fitted

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Bootstrap is a likelihood-ratio test whose p-value comes from samples drawn
// from the fitted null model. It is for nulls such as "no jumps" and "constant
// intensity", under which the chi-squared law fails. Each draw is cached, so an
// interrupted or enlarged run resumes. Making one does no work.
type Bootstrap struct {
	null, alternative *Fit
	draws             int
	seed              uint64
}

// Against tests the fit, as the null, against a fit of a model that nests it,
// on the same returns, with 199 draws from seed 1.
func (f *Fit) Against(alternative *Fit) Bootstrap { return Bootstrap{f, alternative, 199, 1} }

// WithDraws sets the number of samples. The smallest possible p-value is 1/(draws+1).
func (b Bootstrap) WithDraws(draws int) Bootstrap {
	b.draws = draws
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
	P float64
	// Draws are the simulated statistics, in the order drawn.
	Draws []float64
	// Replaced counts the samples that exploded or could not be fitted, and were drawn again.
	// Unconverged counts the Draws in which a search stopped short of a maximum.
	Replaced, Unconverged int
}

// ratio is the test on one sample.
type ratio struct {
	Statistic float64
	Null      []float64
	Converged bool
	Replaced  int
}

// ratioOn fits both models. The data and every draw go through the same searches.
func (b Bootstrap) ratioOn(returns []float64, widen widening) (ratio, error) {
	// A statistic needs two decimals, not seven.
	opts := mle.Options{SkipErrors: true, Tolerance: 1e-5}
	null, err := b.null.model.Fit(returns, opts, b.null.Values())
	if err != nil {
		return ratio{}, err
	}
	alternative, err := b.alternative.model.Fit(returns, opts, append(widen(null.Values(), returns), b.alternative.Values())...)
	if err != nil {
		return ratio{}, err
	}
	// The null's maximum is a point of the alternative too, so the ratio is never negative.
	return ratio{Statistic: max(0, 2*(alternative.LogLik-null.LogLik)), Null: null.Values(), Converged: null.Converged && alternative.Converged}, nil
}

// draw tests one sample from the null. The data neither exploded nor defied
// fitting, so a sample that does is drawn again.
func (b Bootstrap) draw(origin model.Filter, seed []float64, days int, rng *rand.Rand, widen widening) (r ratio, err error) {
	const attempts = 12
	for attempt := range attempts {
		var drawn []float64
		if drawn, err = model.Path(origin.Clone(), days, rng); err != nil {
			continue
		}
		if r, err = b.ratioOn(slices.Concat(seed, drawn), widen); err == nil {
			r.Replaced = attempt
			return r, nil
		}
	}
	return r, unavailable(fmt.Sprintf("%d samples in a row from %s could not be used: %v", attempts, b.null.Model, err))
}

func (b Bootstrap) check() (widening, error) {
	const mostDraws = 1_000_000
	if b.alternative == nil {
		return nil, fmt.Errorf("there is no fit to test %s against", b.null.Model)
	}
	for _, f := range []*Fit{b.null, b.alternative} {
		if _, _, err := f.start(); err != nil {
			return nil, err
		}
	}
	if b.draws < 1 || b.draws > mostDraws {
		return nil, fmt.Errorf("cannot make %d draws: give from 1 to %d, such as 199", b.draws, mostDraws)
	}
	widen, err := nesting(b.null.model, b.alternative.model)
	if err == nil && !slices.Equal(b.null.Data.Values, b.alternative.Data.Values) {
		err = fmt.Errorf("%s and %s were fitted to different returns: fit both to one sample", b.null.Model, b.alternative.Model)
	}
	return widen, err
}

// Test runs the bootstrap on all cores. The result depends on the seed, not on their number.
func (b Bootstrap) Test() (BootstrapTest, error) {
	widen, err := b.check()
	if err != nil {
		return BootstrapTest{}, err
	}
	m, key := b.null.model, b.null.key("bootstrap 1", mle.Version, b.alternative.key(""))
	returns := inUnit(m, b.null.Data.Values)
	observed, err := cache.Get(key, func() (ratio, error) { return b.ratioOn(returns, widen) })
	if err != nil {
		return BootstrapTest{}, fmt.Errorf("cannot test %s: %w", m.Name(), err)
	}
	seed := returns[:m.Warmup()]
	origin, err := m.Start(observed.Null, b.null.presample, seed)
	if err != nil {
		return BootstrapTest{}, err
	}
	progress := exhibit.NewProgress("Bootstrap draws", b.draws)
	defer progress.Close()
	ratios, err := parallel.Map(b.draws, func(i int) (ratio, error) {
		defer progress.Step()
		return cache.Get(cache.Key(key, fmt.Sprint(b.seed, i)), func() (ratio, error) {
			return b.draw(origin, seed, len(returns)-len(seed), forecast.Stream(b.seed, i), widen)
		})
	})
	if err != nil {
		return BootstrapTest{}, err
	}
	test := BootstrapTest{Nominal: mle.ChiSquared(observed.Statistic, len(b.alternative.Estimates)-len(b.null.Estimates))}
	extreme := 1.0
	for _, r := range ratios {
		test.Replaced += r.Replaced
		// The slack makes ties of statistics that are zero but for the searches' tolerance.
		if test.Draws = append(test.Draws, r.Statistic); r.Statistic >= observed.Statistic-1e-3 {
			extreme++
		}
		if !r.Converged {
			test.Unconverged++
		}
	}
	test.P = extreme / float64(len(test.Draws)+1)
	return test, nil
}

func (b Bootstrap) title() string {
	if b.alternative == nil {
		return b.null.title("Bootstrap test")
	}
	return b.null.title("Bootstrap test") + " against " + exhibit.Literal(b.alternative.Model)
}

func (b Bootstrap) describe(c *exhibit.Caption, test BootstrapTest) {
	n := len(test.Draws)
	c.Note("Both models are refitted to %d samples simulated from the fitted null, seed %d, so the p-value cannot fall below %.3g.", n, b.seed, 1/float64(n+1))
	if test.Replaced > 0 {
		c.Note("Samples drawn again because they exploded or could not be fitted: %d.", test.Replaced)
	}
	if test.Unconverged > 0 {
		c.Note("Samples in which a search stopped short of a maximum, so that its best value counts: %d.", test.Unconverged)
	}
	if given := 2 * (b.alternative.LogLik - b.null.LogLik); math.Abs(given-test.Nominal.Statistic) > 0.05 {
		c.Note("The fits as given have a ratio of %.2f; searching the data as the samples are searched gave the one shown.", given)
	}
	sample.Describe(c, b.null.Data)
	NoteDoubts(c, []string{b.null.Model, b.alternative.Model}, []*mle.Result{b.null.Result, b.alternative.Result})
}

// critical returns the draw that a statistic must exceed for a p-value of at most size, or NaN if there are too few.
func (t BootstrapTest) critical(size float64) float64 {
	above := int(size*float64(len(t.Draws)+1) + 1e-9)
	if above < 1 {
		return math.NaN()
	}
	return slices.Sorted(slices.Values(t.Draws))[len(t.Draws)-above]
}

// Table sets the bootstrap's p-value and critical values beside those of the chi-squared law.
func (b Bootstrap) Table() *exhibit.Table {
	return exhibit.NewTable(b.title(), func(t *exhibit.Table) error {
		test, err := b.Test()
		if err != nil {
			return err
		}
		t.Columns = []string{"Reference law", "LR (p)", "10% critical value", "5% critical value", "1% critical value"}
		row := func(label string, logP float64, critical func(size float64) float64) {
			cells := []exhibit.Cell{exhibit.Number(test.Nominal.Statistic, 2).WithLogP(logP)}
			t.Add(label, append(cells, exhibit.Numbers(2, critical(0.1), critical(0.05), critical(0.01))...)...)
		}
		row("Bootstrap", math.Log(test.P), test.critical)
		if df := test.Nominal.DF; df > 0 {
			row(fmt.Sprintf("χ^{2}(%d)", df), test.Nominal.LogP, func(size float64) float64 { return distuv.ChiSquared{K: float64(df)}.Quantile(1 - size) })
		}
		b.describe(&t.Caption, test)
		return nil
	})
}

// Figure draws the p-value that any statistic would get, from the draws and from the chi-squared law.
func (b Bootstrap) Figure() *exhibit.Figure {
	return exhibit.NewFigure(b.title(), func(f *exhibit.Figure) error {
		test, err := b.Test()
		if err != nil {
			return err
		}
		sorted, n := slices.Sorted(slices.Values(test.Draws)), float64(len(test.Draws))
		p := make([]float64, len(sorted))
		for i := range p {
			p[i] = (1 + n - float64(i)) / (1 + n)
		}
		panel := f.AddPanel(fmt.Sprintf("The data's statistic is %.2f", test.Nominal.Statistic), "Likelihood-ratio statistic", "Chance of a larger one").LogY()
		panel.Points("Draws from the null", sorted, p)
		if df := test.Nominal.DF; df > 0 {
			end := distuv.ChiSquared{K: float64(df)}.Quantile(n / (1 + n))
			panel.Curve(fmt.Sprintf("χ^{2}(%d)", df), 0, end, func(x float64) float64 { return mle.ChiSquared(x, df).P() })
		}
		b.describe(&f.Caption, test)
		return nil
	})
}

// Show displays Table.
func (b Bootstrap) Show() { b.Table().Show() }
