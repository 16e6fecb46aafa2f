package stockjump

import (
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
)

// marketDay is the market on the eve of a day, and what the day's return then showed.
type marketDay struct {
	state
	// x is the return less α.
	x, jumps, diffusion float64
	density             mixture.Density
}

// observeMarket moves s past the market's return r.
func (l *layer) observeMarket(s *state, r float64, day *record) marketDay {
	today := marketDay{state: *s}
	today.density = l.observe(s, systematic{}, r, day)
	today.x, today.jumps, today.diffusion = day.x, day.jumps, diffusion(today.variance.Total(), day)
	return today
}

// marketPath is the market filtered at one set of values.
type marketPath struct {
	z       [layerSize]float64
	first   state
	returns []float64
	days    func() []marketDay
}

// recentPaths spares a panel's stocks from each filtering the same market. The latest used is first.
var recentPaths struct {
	sync.Mutex
	list []*marketPath
}

// pathDays is how many days recentPaths keeps, at 72 bytes each.
const pathDays = 400_000

// path returns the market's days from the state first on. Callers share them, and must not change them.
func (l *layer) path(first state, returns []float64) []marketDay {
	recentPaths.Lock()
	list := recentPaths.list
	var p *marketPath
	if i := slices.IndexFunc(list, func(p *marketPath) bool { return p.z == l.z && p.first == first && slices.Equal(p.returns, returns) }); i >= 0 {
		p = list[i]
		list = slices.Delete(list, i, i+1)
	} else {
		p = &marketPath{z: l.z, first: first, returns: slices.Clone(returns)}
		p.days = sync.OnceValue(func() []marketDay { return l.filter(first, p.returns) })
	}
	list = slices.Insert(list, 0, p)
	for i, kept := 0, 0; i < len(list); i++ {
		if kept += len(list[i].returns); kept > pathDays {
			list = slices.Delete(list, i, len(list))
		}
	}
	recentPaths.list = list
	recentPaths.Unlock()
	return p.days()
}

func (l *layer) filter(s state, returns []float64) []marketDay {
	days := make([]marketDay, len(returns))
	var day record
	for t, r := range returns {
		days[t] = l.observeMarket(&s, r, &day)
	}
	return days
}
