package fitted

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// values are parameters by name.
type values = map[string]float64

// widening turns a null model's estimates into starts for a model that nests
// it. The first is the null itself. Where the null leaves a parameter
// unidentified, the others cover its range.
type widening func(null values, returns []float64) []values

// nest is how a null lies within an alternative.
type nest struct {
	widen widening
	// df counts the restrictions, of which oneSided can be broken in one direction only.
	df, oneSided int
	// unidentified reports that some parameter has no effect under the null, so that no chi-squared law holds.
	unidentified bool
}

func sameModel(a, b *Fit) bool {
	if a.model == nil || b.model == nil {
		return a.model == nil && b.model == nil && a.Model == b.Model && slices.Equal(a.names(), b.names())
	}
	if a.Model != b.Model || a.base.Version() != b.base.Version() || !slices.Equal(paramNames(a.base.Params()), paramNames(b.base.Params())) {
		return false
	}
	returns := inUnit(a.base, a.Data.Values)
	return !editable(a.base) || footprint(a.base, a.presample, returns, a.Values()) == footprint(b.base, a.presample, returns, a.Values())
}

func nesting(null, alternative *Fit) (n nest, err error) {
	same := sameModel(null, alternative)
	switch {
	case same:
		n.unidentified = null.losesIdentification(alternative)
		n.widen = null.widenRestricted(n.unidentified)
	case null.family().nest != nil && !editable(alternative.base):
		n = null.family().nest(null.base, alternative.base)
	}
	if n.widen == nil {
		return n, notNested(null, alternative, "give the restricted fit first, such as one made by Fix before the free one, "+
			"maheu/gim2 before maheu/intercept, or li/C-NM before li/R-NM with the same cap on jumps")
	}
	for _, o := range null.options.keep(Option.isOutside) {
		if !alternative.options.has(o) {
			return n, notNested(null, alternative, fmt.Sprintf("only the first has %v", o))
		}
	}
	at := alternative.order(n.widen(null.Params(), null.Data.Values)[0])
	for _, o := range alternative.options {
		if !null.obeys(o, alternative.byName(at)) {
			return n, notNested(null, alternative, fmt.Sprintf("only the second has %v, so give the restricted fit first", o))
		}
	}
	n.count(null, alternative, at)
	if same && n.df == 0 {
		return n, notNested(null, alternative, "they have the same restrictions")
	}
	return n, nil
}

func notNested(null, alternative *Fit, why string) error {
	return fmt.Errorf("%s is not a special case of %s: %s", null.label(), alternative.label(), why)
}

// count sets the numbers of restrictions. at is the null's estimate as a point of the alternative.
func (n *nest) count(null, alternative *Fit, at []float64) {
	n.df = alternative.Free() - null.Free()
	for i, e := range alternative.Estimates {
		own, has := null.Named(e.Name)
		held := !has || own.Status == mle.Fixed
		if ends := alternative.rangeOf(e.Name); held && e.Status != mle.Fixed && slices.Contains(ends[:], at[i]) {
			n.oneSided++
		}
	}
	for _, o := range null.options {
		if (o.kind == bounding || o.kind == capping) && !alternative.options.has(o) {
			n.df, n.oneSided = n.df+1, n.oneSided+1
		}
	}
}

// obeys reports whether all that the fit allows meets another fit's option. at has the values of the parameters that it lacks.
func (f *Fit) obeys(o Option, at values) bool {
	switch {
	case o.kind == capping:
		return slices.ContainsFunc(f.options, func(own Option) bool { return own.kind == capping && own.upper <= o.upper })
	case !o.restricts():
		return true
	case !slices.Contains(f.names(), o.name):
		return o.lower <= at[o.name] && at[o.name] <= o.upper
	}
	ends := f.rangeOf(o.name)
	return o.lower <= ends[0] && ends[1] <= o.upper
}

// losesIdentification reports whether an estimate is identified in the larger fit alone.
// An exponential that is zero does not count: it is merely on its bound.
func (f *Fit) losesIdentification(larger *Fit) bool {
	return slices.ContainsFunc(f.Estimates, func(e mle.Estimate) bool {
		free, _ := larger.Named(e.Name)
		return e.Status == mle.Flat && free.Status != mle.Flat && !f.exponential(e.Name)
	})
}

// widenRestricted is the widening of a fit to its own model with fewer restrictions.
func (f *Fit) widenRestricted(unidentified bool) widening {
	return func(null values, returns []float64) []values {
		starts := []values{null}
		m, ok := f.base.(interface{ Starts([]float64) [][]float64 })
		if !ok || !unidentified {
			return starts
		}
		for _, x := range m.Starts(returns) {
			start, own := maps.Clone(null), byName(f.base, x)
			for _, e := range f.Estimates {
				if v, has := own[e.Name]; has && (e.Status == mle.Fixed || e.Status == mle.Flat) {
					start[e.Name] = v
				}
			}
			starts = append(starts, start)
		}
		return starts
	}
}

func byName(m model.Model, x []float64) values {
	named := values{}
	for i, p := range m.Params() {
		named[p.Name] = x[i]
	}
	return named
}

// mixedLogP is the logarithm of the p-value under ½χ²(df-1) + ½χ²(df). That is the
// law of the ratio if one restriction is one-sided, and bounds the p-value from
// above if several are (Kodde and Palm, "Wald Criteria for Jointly Testing
// Equality and Inequality Restrictions").
func mixedLogP(statistic float64, df int) float64 {
	if statistic < tie {
		return 0
	}
	logP := mle.ChiSquared(statistic, df).LogP
	if df > 1 {
		logP += math.Log1p(math.Exp(mle.ChiSquared(statistic, df-1).LogP - logP))
	}
	return logP - math.Ln2
}

// mixedCritical inverts mixedLogP.
func mixedCritical(size float64, df int) float64 {
	critical := 0.0
	for step := 1024.0; step > 1e-9; step /= 2 {
		if mixedLogP(critical+step, df) > math.Log(size) {
			critical += step
		}
	}
	return critical
}
