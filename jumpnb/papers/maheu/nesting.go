package maheu

import (
	"cmp"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// distinct is the gap in log-likelihood at which two maxima differ.
const distinct = 0.01

// higher reports whether a is another and a higher maximum than b.
func higher(a, b *mle.Result) bool { return a.LogLik > b.LogLik+distinct }

// search finds the models' fits on one series. Each step is made once, and only if some fit needs it.
type search struct {
	data    sample.Input
	options fitted.Options

	// own is the model's full search, which knows nothing of the paper. published is the search from the
	// paper's estimates, and anchored is that or what stands in for it. highest is never below any other.
	own, published, anchored, highest fits
	family                            func() (map[*garchjump.Model]*fitted.Fit, error)
}

// fits holds one kind of fit for each model.
type fits map[*garchjump.Model]func() (*fitted.Fit, error)

func newSearch(data sample.Input, options fitted.Options) *search {
	s := &search{data: data, options: options}
	lazily := func(find func(m *garchjump.Model) (*fitted.Fit, error)) fits {
		all := fits{}
		for _, m := range allModels() {
			all[m] = sync.OnceValues(func() (*fitted.Fit, error) { return find(m) })
		}
		return all
	}
	s.own = lazily(func(m *garchjump.Model) (*fitted.Fit, error) { return s.estimate(m, s.options) })
	s.published = lazily(func(m *garchjump.Model) (*fitted.Fit, error) { return s.climb(m, publishedStart(m, s.data)) })
	s.anchored, s.highest, s.family = lazily(s.anchor), lazily(s.findHighest), sync.OnceValues(s.findFamily)
	return s
}

func (s *search) estimate(m *garchjump.Model, options fitted.Options, starts ...[]float64) (*fitted.Fit, error) {
	data := s.data
	// A variable in the intensity may shorten the sample, and a model without jumps must have the same days.
	if full := named("intercept"); !m.HasIntensity() && len(options.For(m)) < len(options.For(full)) {
		fit, err := s.published[full]()
		if err != nil {
			fit, err = s.own[full]()
		}
		if err != nil {
			return nil, err
		}
		data = fit.Data
	}
	return options.For(m).Estimate(m, data, starts...)
}

// climb searches from one start alone.
func (s *search) climb(m *garchjump.Model, start []float64) (*fitted.Fit, error) {
	single := slices.DeleteFunc(slices.Clone(s.options), func(o fitted.Option) bool { return fitted.Options{o}.Search(mle.Options{}).Starts > 0 })
	return s.estimate(m, single, start)
}

// climbFrom searches from another model's estimates, those of outside variables included.
func (s *search) climbFrom(m *garchjump.Model, other *fitted.Fit, like *fitted.Fit) (*fitted.Fit, error) {
	values := other.Params()
	if _, jumps := values["delta"]; !jumps {
		values["delta"] = like.Params()["delta"] // it has no effect, and must suit the returns' scale
	}
	start := m.Embed(values)
	for _, e := range like.Estimates[len(start):] {
		start = append(start, values[e.Name])
	}
	return s.climb(m, start)
}

// anchor falls back on the full search if the published estimates lead to no sound maximum.
func (s *search) anchor(m *garchjump.Model) (*fitted.Fit, error) {
	fit, err := s.published[m]()
	if err != nil || !fit.Converged {
		return s.own[m]()
	}
	if m != named("prudence") {
		return fit, nil
	}
	// Most exhibits need this model alone, so it is restarted here and not with the family.
	if outer, err := s.published[named("intercept")](); err == nil {
		fit = s.below(m, fit, outer)
	}
	return fit, nil
}

// reported is the fit that the exhibits show by default.
func (s *search) reported(m *garchjump.Model) (*fitted.Fit, error) {
	if !slices.Contains(nestedModels(), m) || m == named("prudence") {
		return s.anchored[m]()
	}
	family, err := s.family()
	return family[m], err
}

// nestedModels lists unrestricted and all the models within it.
var nestedModels = sync.OnceValue(func() []*garchjump.Model {
	all := []*garchjump.Model{named("unrestricted")}
	for i := 0; i < len(all); i++ {
		all = append(all, slices.DeleteFunc(all[i].Nested(), func(m *garchjump.Model) bool { return slices.Contains(all, m) })...)
	}
	return all
})

// findFamily restarts the nested models from one another until none gains. A
// likelihood ratio is then neither negative, nor inflated by a restricted model
// that is stuck far from the larger one's maximum.
func (s *search) findFamily() (map[*garchjump.Model]*fitted.Fit, error) {
	// Estimates pass down this many levels, from intercept to gim1. Later rounds only pass them up, so they end.
	const depth = 4
	family := map[*garchjump.Model]*fitted.Fit{}
	for round, changed := 0, true; changed; round++ {
		next, err := together(func(m *garchjump.Model) (*fitted.Fit, error) {
			if round == 0 {
				return s.anchored[m]()
			}
			return s.restarted(m, family, round <= depth), nil
		}, nestedModels()...)
		if err != nil {
			return nil, err
		}
		changed = false
		for i, m := range nestedModels() {
			changed, family[m] = changed || next[i] != family[m], next[i]
		}
	}
	return family, nil
}

// restarted searches from each nested model that beats m and, if asked, from each model that contains it.
func (s *search) restarted(m *garchjump.Model, family map[*garchjump.Model]*fitted.Fit, fromLarger bool) *fitted.Fit {
	best := s.above(m, family[m], lists.Map(m.Nested(), func(inner *garchjump.Model) *fitted.Fit { return family[inner] }))
	// Table V tests restrictions of intercept, so that model keeps to the published maximum.
	if !fromLarger || m == named("intercept") || m == named("prudence") {
		return best
	}
	for _, outer := range nestedModels() {
		if slices.Contains(outer.Nested(), m) {
			best = s.below(m, best, family[outer])
		}
	}
	return best
}

// below returns best, or a higher maximum of m that a larger model's estimates lead to. They may be no valid start.
func (s *search) below(m *garchjump.Model, best, outer *fitted.Fit) *fitted.Fit {
	fit, err := s.climbFrom(m, outer, best)
	if err == nil && fit.Converged && higher(fit.Result, best.Result) && (!swapped(fit) || swapped(outer)) {
		return fit
	}
	return best
}

// swapped reports that the second variance component is the long-run one. A search
// that swaps them has left the larger model's maximum, and the paper's labels, behind.
func swapped(fit *fitted.Fit) bool { return fit.Params()["beta2"] > fit.Params()["beta1"] }

// above returns a fit of m that is as high as best and, unless restrictions forbid it, as the nested models' fits.
func (s *search) above(m *garchjump.Model, best *fitted.Fit, nested []*fitted.Fit) *fitted.Fit {
	for _, inner := range nested {
		if inner.LogLik <= best.LogLik+1e-4 {
			continue
		}
		fit, err := s.climbFrom(m, inner, best)
		if err != nil || higher(inner.Result, fit.Result) {
			fit, err = s.own[m]() // that search collapsed
		}
		if err == nil && fit.LogLik > best.LogLik {
			best = fit
		}
	}
	return best
}

// findHighest takes the higher of the full search and the reported fit, and raises it above the nested models.
func (s *search) findHighest(m *garchjump.Model) (*fitted.Fit, error) {
	jobs := []func() (*fitted.Fit, error){s.own[m], func() (*fitted.Fit, error) { return s.reported(m) }}
	for _, inner := range m.Nested() {
		jobs = append(jobs, s.highest[inner])
	}
	found, _ := together(func(job func() (*fitted.Fit, error)) (*fitted.Fit, error) { return job() }, jobs...)
	own, best := found[0], found[1]
	if best == nil || own != nil && own.LogLik >= best.LogLik {
		best = own
	}
	if best == nil {
		return s.own[m]()
	}
	best = s.above(m, best, slices.DeleteFunc(found[2:], func(f *fitted.Fit) bool { return f == nil }))
	if own == nil || best == own {
		return best, nil
	}
	return amended(best, func(r *mle.Result) { countIn(r, own.Result) }), nil
}

// countIn gives a result from one start what the full search, which ended no higher, shows of its standing.
func countIn(r, full *mle.Result) {
	r.Starts, r.Reached, r.Fragile, r.Rivals = full.Starts+1, full.Reached+1, full.Fragile, full.Rivals
	if higher(r, full) || higher(full, r) {
		r.Reached, r.Fragile = 1, true
		r.Rivals = slices.Concat([]mle.Rival{{LogLik: full.LogLik, Values: full.Values()}}, full.Rivals)
	}
	copyCollapses(r, full)
}

// copyCollapses passes on the warning that some searches collapsed, since it concerns the data.
func copyCollapses(to, from *mle.Result) {
	for _, doubt := range from.Explained {
		if doubt.Brief == mle.SetAside && !slices.Contains(to.Remarks, doubt.Text) {
			to.AddDoubt(doubt)
		}
	}
}

// shown is the reported fit, which names the highest if that is another.
func (s *search) shown(m *garchjump.Model) (*fitted.Fit, error) {
	highest, err := s.highest[m]()
	if err != nil {
		return nil, err
	}
	fit, err := s.reported(m)
	if err != nil {
		return nil, err
	}
	return amended(fit, func(r *mle.Result) {
		copyCollapses(r, highest.Result)
		switch r.Rivals = nil; {
		case !higher(highest.Result, fit.Result):
			r.Starts, r.Reached, r.Fragile = highest.Starts, highest.Reached, highest.Fragile
		case highest.Converged:
			r.Rivals = []mle.Rival{{LogLik: highest.LogLik, Values: highest.Values()}}
		default:
			r.AddDoubt(mle.Doubt{Brief: "a search rose higher", Text: "A search from another start rose higher without finding a maximum."})
		}
	}), nil
}

// amended returns a copy of a fit with a changed result.
func amended(fit *fitted.Fit, change func(r *mle.Result)) *fitted.Fit {
	changed := *fit
	changed.Result = fit.Result.Clone()
	change(changed.Result)
	return &changed
}

// together runs all the jobs at once, whatever the cores, since their passes share the vector lanes. It returns the first error.
func together[T any](job func(T) (*fitted.Fit, error), items ...T) ([]*fitted.Fit, error) {
	found, errs := make([]*fitted.Fit, len(items)), make([]error, len(items))
	var all sync.WaitGroup
	for i, item := range items {
		all.Go(func() { found[i], errs[i] = job(item) })
	}
	all.Wait()
	return found, cmp.Or(errs...)
}

// showAll is shown or highest for several models, with a display of progress.
func (s *search) showAll(models []*garchjump.Model, highest bool) ([]*fitted.Fit, error) {
	progress := exhibit.NewProgress("Fitting models", len(models))
	defer progress.Close()
	return together(func(m *garchjump.Model) (*fitted.Fit, error) {
		defer progress.Step()
		if highest {
			return s.highest[m]()
		}
		return s.shown(m)
	}, models...)
}
