package fitted

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func (b Bootstrap) title() string {
	kind := "Likelihood-ratio test"
	if b.simulated {
		kind = "Bootstrap test"
	}
	if b.alternative == nil {
		return b.null.title(kind)
	}
	if b.null.Model != b.alternative.Model {
		return b.null.title(kind) + " against " + exhibit.Literal(b.alternative.Model)
	}
	return b.null.title(kind)
}

// noteOptions says what sets the two fits apart, and what they share.
func (p pair) noteOptions(c *exhibit.Caption) {
	null, alternative := p.null.options.without(starting), p.alternative.options.without(starting)
	if own := null.keep(func(o Option) bool { return !alternative.has(o) }); len(own) > 0 {
		c.Note("The null has %s.", exhibit.Literal(own.String()))
	}
	if own := alternative.keep(func(o Option) bool { return !null.has(o) }); len(own) > 0 {
		c.Note("The alternative has %s.", exhibit.Literal(own.String()))
	}
	if shared := null.keep(alternative.has); len(shared) > 0 {
		c.Detail("", "Both fits have %s.", exhibit.Literal(shared.String()))
	}
}

// referenceLaw is a law that the statistic is referred to.
type referenceLaw struct {
	name     string
	logP     func(statistic float64) float64
	critical func(size float64) float64
}

// laws are the chi-squared laws that apply, the nominal one first.
func (t BootstrapTest) laws() (laws []referenceLaw) {
	df := t.Nominal.DF
	if df > 0 {
		laws = append(laws, referenceLaw{
			name:     fmt.Sprintf("χ^{2}(%d)", df),
			logP:     func(statistic float64) float64 { return mle.ChiSquared(statistic, df).LogP },
			critical: func(size float64) float64 { return distuv.ChiSquared{K: float64(df)}.Quantile(1 - size) },
		})
	}
	if t.OneSided > 0 && !t.Unidentified {
		laws = append(laws, referenceLaw{
			name:     fmt.Sprintf("(χ^{2}(%d) + χ^{2}(%d))/2", df-1, df),
			logP:     func(statistic float64) float64 { return mixedLogP(statistic, df) },
			critical: func(size float64) float64 { return mixedCritical(size, df) },
		})
	}
	return laws
}

func (b Bootstrap) describe(c *exhibit.Caption, p pair, test BootstrapTest) {
	p.noteOptions(c)
	if b.simulated {
		b.noteDraws(c, p, test)
	} else {
		p.alternative.noteFixedPoint(c)
	}
	cure := " WithDraws allows for that."
	if p.null.model == nil {
		cure = ""
	}
	switch {
	case test.Unidentified && !b.simulated:
		c.Doubt("", "the chi-squared law fails here", "Under the null some parameter has no effect, so the p-value is only nominal.%s", cure)
	case test.Unidentified:
	case test.OneSided == 1:
		c.Note("A restriction is one-sided, so read the mixed law.")
	case test.OneSided > 1:
		c.Note("%d restrictions are one-sided, so even the mixed law overstates the p-value.", test.OneSided)
	}
	if !b.simulated && slices.ContainsFunc(p.null.Estimates, func(e mle.Estimate) bool { return e.Status == mle.AtBound }) {
		c.Detail("", "Other estimates lie on their bounds, which makes a chi-squared law approximate.%s", cure)
	}
	if p.null != b.null {
		c.Detail("", "The null was fitted again on the %d returns that the outside variables cover.", p.null.Data.Len())
	}
	switch given := p.given(); {
	case given < -distinct:
		c.Doubt("", "the larger fit missed its maximum",
			"The restricted fit is the higher by %.2f: fit the other again with more Starts.", p.null.LogLik-p.alternative.LogLik)
	case math.Abs(given-test.Nominal.Statistic) > 0.05:
		c.Doubt("", "a fit was not at its maximum", "The fits as given have a ratio of %.2f; searching again from both gave the one shown.", given)
	}
	sample.Describe(c, p.alternative.Data)
	NoteDoubts(c, []string{"null", "alternative"}, []*mle.Result{p.null.Result, p.alternative.Result})
}

// leastP is the smallest p-value that the draws allow.
func (t BootstrapTest) leastP() float64 { return 1 / float64(len(t.Draws)+1) }

func (b Bootstrap) noteDraws(c *exhibit.Caption, p pair, test BootstrapTest) {
	c.Note("With %d draws, the p-value cannot fall below %.3g.", len(test.Draws), test.leastP())
	c.Detail("", "Both models are refitted to samples simulated from the fitted null, seed %d.", b.seed)
	if test.Replaced > 0 {
		c.Detail("", "Samples drawn again because they exploded or could not be fitted: %d.", test.Replaced)
	}
	if test.Unconverged > 0 {
		c.Detail("", "Samples in which a search stopped short of a maximum, so that its best value counts: %d.", test.Unconverged)
	}
	if p.alternative.outside != nil {
		c.Doubt("", "outside variables do not answer the draws",
			"The outside variables keep their real values in every sample. That is right for a calendar, and only approximate for one that returns move, such as the VIX.")
	}
}

// Table sets the bootstrap's p-value and critical values beside those of the chi-squared laws.
func (b Bootstrap) Table() *exhibit.Table {
	return exhibit.NewTable(b.title(), func(t *exhibit.Table) error {
		p, test, err := b.test()
		if err != nil {
			return err
		}
		laws := test.laws()
		if b.simulated {
			laws = slices.Insert(laws, 0, referenceLaw{"Bootstrap", func(float64) float64 { return math.Log(test.P) }, test.critical})
		}
		if laws == nil {
			return errors.New("the two fits have as many parameters, so no chi-squared law applies: use WithDraws")
		}
		t.Columns = []string{"Reference law", "LR (p)", "10% critical value", "5% critical value", "1% critical value"}
		for _, law := range laws {
			statistic := exhibit.Number(test.Nominal.Statistic, 2).WithLogP(law.logP(test.Nominal.Statistic))
			t.Add(law.name, append([]exhibit.Cell{statistic}, exhibit.Numbers(2, law.critical(0.1), law.critical(0.05), law.critical(0.01))...)...)
		}
		b.describe(&t.Caption, p, test)
		return nil
	})
}

// Figure draws the p-value that any statistic would get, from the draws and from the chi-squared laws.
func (b Bootstrap) Figure() *exhibit.Figure {
	return exhibit.NewFigure(b.title(), func(f *exhibit.Figure) error {
		p, test, err := b.test()
		if err != nil {
			return err
		}
		title, least := fmt.Sprintf("The data's statistic is %.2f", test.Nominal.Statistic), 0.001
		panel := f.AddPanel(title, "Likelihood-ratio statistic", "Chance of a larger one").LogY()
		if b.simulated {
			least = test.leastP()
			chances := make([]float64, len(test.Draws))
			for i := range chances {
				chances[i] = 1 - float64(i)*least
			}
			panel.Points("Draws from the null", slices.Sorted(slices.Values(test.Draws)), chances)
		}
		for _, law := range test.laws() {
			panel.Curve(law.name, 0, law.critical(least), func(x float64) float64 { return math.Exp(law.logP(x)) })
		}
		b.describe(&f.Caption, p, test)
		return nil
	})
}

// Show displays Table.
func (b Bootstrap) Show() { b.Table().Show() }
