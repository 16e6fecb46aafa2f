package maheu

import (
	"maps"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// nested lists, for each model, the largest models that it contains.
var nested = map[string][]string{
	"unrestricted":    {"intercept"},
	"intercept":       {"prudence", "skewness", "kurtosis", "no-feedback", "constant-lambda", "one-component", "no-ar"},
	"skewness":        {"variance"},
	"kurtosis":        {"variance"},
	"variance":        {"constant", "gim2"},
	"no-feedback":     {"gim2"},
	"constant-lambda": {"gim2"},
	"one-component":   {"gim1"},
	"gim2":            {"gim1"},
}

// anchored is the maximum reached from the published estimates, or the highest if there is none.
func (s *Study) anchored(m *garchjump.Model, data sample.Input) (*fitted.Fit, error) {
	fit, err := fitted.Estimate(m, data, publishedStart(m))
	if s.highest || err != nil || !fit.Converged {
		return highestFit(m, data)
	}
	return fit, nil
}

// family fits the nested models, and restarts them from one another until none
// gains. A likelihood ratio is then neither negative, nor inflated by a
// restricted model that is stuck far from the larger one's maximum.
func (s *Study) family(data sample.Input) (map[string]*fitted.Fit, error) {
	// Estimates pass down this many levels, from intercept to gim1. Later rounds only pass them up, so they end.
	const depth = 4
	names := slices.Concat(slices.Collect(maps.Values(nested))...)
	names = slices.Compact(slices.Sorted(slices.Values(append(names, "unrestricted"))))
	fits := map[string]*fitted.Fit{}
	for round, changed := 0, true; changed; round++ {
		next, err := study.Each("Fitting nested models", len(names), func(i int) (*fitted.Fit, error) {
			m, _ := garchjump.Named(names[i])
			if round == 0 {
				return s.anchored(m, data)
			}
			return restarted(m, fits, round <= depth), nil
		})
		if err != nil {
			return nil, err
		}
		changed = false
		for i, name := range names {
			changed, fits[name] = changed || next[i] != fits[name], next[i]
		}
	}
	return fits, nil
}

// restarted searches from each nested model that beats m and, if asked, from each model that contains it.
func restarted(m *garchjump.Model, fits map[string]*fitted.Fit, fromLarger bool) *fitted.Fit {
	name := shortName(m)
	best := fits[name]
	try := func(from string, gain float64) {
		// Another model's estimates may be no valid start, which leaves the fit as it is.
		if fit, err := fitted.Estimate(m, best.Data, m.Embed(fits[from].Params())); err == nil && fit.LogLik > best.LogLik+gain {
			best = fit
		}
	}
	for _, child := range nested[name] {
		if fits[child].LogLik > best.LogLik+1e-4 {
			try(child, 0)
		}
	}
	// Table V tests restrictions of intercept, so that model keeps to the published maximum.
	if fromLarger && name != "intercept" {
		for _, parent := range slices.Sorted(maps.Keys(nested)) {
			if slices.Contains(nested[parent], name) {
				try(parent, 0.01)
			}
		}
	}
	return best
}
