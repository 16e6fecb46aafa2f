package forecast

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Guard is a filter whose variance cannot explode. A return may not lift the
// next day's variance above 2V + e², where V is its own day's variance and e its
// surprise, nor above the square of the largest real return so far. Where it
// would, the filter is shown only the part of e that reaches that limit.
type Guard struct {
	model.Filter
	moments model.Moments
	ceiling float64
	// Acted reports whether the latest return was cut.
	Acted bool
}

// NewGuard guards a filter, and runs it over real returns. last is the position of the last that it cut, or -1.
func NewGuard(f model.Filter, history []float64) (g *Guard, last int) {
	g, last = &Guard{Filter: f, moments: f.Moments()}, -1
	for _, r := range history {
		g.Admit(r)
	}
	for t, r := range history {
		if g.Observe(r, nil); g.Acted {
			last = t
		}
	}
	return g, last
}

// Admit lets a real return raise the ceiling. A simulated one must not.
func (g *Guard) Admit(r float64) { g.ceiling = max(g.ceiling, r*r) }

// Moments returns those of the coming day.
func (g *Guard) Moments() model.Moments { return g.moments }

// Clone copies the guard and its filter.
func (g *Guard) Clone() model.Filter {
	clone := *g
	clone.Filter = g.Filter.Clone()
	return &clone
}

// Observe describes the return itself, and moves the filter by as much of it as the limits allow.
func (g *Guard) Observe(r float64, paths []float64) model.Day {
	eve, before := g.Filter.Clone(), g.moments
	day, surprise := g.Filter.Observe(r, paths), r-before.Mean
	g.moments, g.Acted = g.Filter.Moments(), false
	limitAt := func(variance float64) float64 { return min(2*variance+surprise*surprise, g.ceiling) }
	if g.moments.Variance <= limitAt(before.Variance) || math.IsNaN(before.Variance) {
		return day
	}
	after := func(share float64) model.Filter {
		next := eve.Clone()
		next.Observe(before.Mean+share*surprise, nil)
		return next
	}
	// A rise that would come without any surprise, as from an outside variable, is not the return's doing.
	calm := after(0).Moments().Variance
	limit := max(calm, limitAt(max(before.Variance, calm)))
	if g.moments.Variance <= limit || math.IsNaN(calm) {
		return day
	}
	share := 0.0
	for step := 0.5; step > 1e-6; step /= 2 {
		if after(share+step).Moments().Variance <= limit {
			share += step
		}
	}
	g.Filter = after(share)
	g.moments, g.Acted = g.Filter.Moments(), true
	return day
}
