package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// listing is a root's options for one expiry, as a file has them.
type listing struct {
	listed  series.Date
	settles settles
	root    string
}

type partKey struct {
	date, expiry series.Date
	listing
	file int
}

const calls, puts = 0, 1

// part is one file's quotes of a listing on a day.
type part struct {
	partKey
	saved download
	sides [2][]chain.Quote
}

// compare puts a day's standard listing first, and a listing's file that was saved nearest the close.
func (a *part) compare(b *part) int {
	// Until 2015 the Saturday's listing was the standard one. Since then it is that of the day itself.
	oddness := func(p *part) int {
		if (p.listed == p.expiry) == (p.listed.Year() <= lastSaturdayYear) {
			return 1
		}
		return 0
	}
	if order := cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(a.expiry, b.expiry), cmp.Compare(a.settles, b.settles)); order != 0 {
		return order
	} else if a.listed != b.listed {
		return cmp.Or(oddness(a)-oddness(b), cmp.Compare(a.listed, b.listed))
	}
	return cmp.Or(strings.Compare(a.root, b.root), a.saved.daysLate-b.saved.daysLate, b.saved.second-a.saved.second, a.file-b.file)
}

// joinFiles leaves one part for each listing, with each strike once.
func (g *gatherer) joinFiles(parts []*part) (joined []*part, err error) {
	for _, p := range parts {
		if strike, clash := p.tidy(); clash {
			return nil, clashError(p, strike, g.paths[p.file], "keep one, or add a root column that tells them apart")
		}
		var first *part
		if n := len(joined); n > 0 && joined[n-1].date == p.date && joined[n-1].listing == p.listing {
			first = joined[n-1]
		}
		switch {
		case first == nil:
			joined = append(joined, p)
		case p.saved != first.saved && (p.saved.daysLate > first.saved.daysLate || first.overlaps(p)):
			g.superseded[p.file] = p.date
		default:
			if strike, clash := first.take(p); clash {
				return nil, clashError(p, strike, g.paths[first.file]+" and "+g.paths[p.file], "keep that day in one file")
			}
		}
	}
	return joined, nil
}

func clashError(p *part, strike float64, files, cure string) error {
	return fmt.Errorf("%s: on %s, for the expiry %s, the strike %v has two different quotes: %s", files, p.date, p.listed, strike, cure)
}

// tidy sorts the quotes and drops repeated ones. It returns a strike that has two different quotes, if one does.
func (p *part) tidy() (strike float64, clash bool) {
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	for i, quotes := range p.sides {
		slices.SortFunc(quotes, func(a, b chain.Quote) int {
			return cmp.Or(cmp.Compare(a.Strike, b.Strike), cmp.Compare(b.Volume, a.Volume))
		})
		p.sides[i] = slices.CompactFunc(quotes, func(a, b chain.Quote) bool {
			if a.Strike == b.Strike && !(same(a.Bid, b.Bid) && same(a.Ask, b.Ask)) {
				strike, clash = a.Strike, true
			}
			return a.Strike == b.Strike
		})
	}
	return strike, clash
}

func (p *part) take(other *part) (strike float64, clash bool) {
	for i := range p.sides {
		p.sides[i] = append(p.sides[i], other.sides[i]...)
	}
	return p.tidy()
}

func quoteAt(quotes []chain.Quote, strike float64) (q chain.Quote, found bool) {
	i, found := slices.BinarySearchFunc(quotes, strike, func(q chain.Quote, k float64) int { return cmp.Compare(q.Strike, k) })
	if found {
		q = quotes[i]
	}
	return q, found
}

func (p *part) overlaps(other *part) bool {
	for i, quotes := range other.sides {
		for _, q := range quotes {
			if _, found := quoteAt(p.sides[i], q.Strike); found {
				return true
			}
		}
	}
	return false
}

// level is the underlying's price, roughly, as K + C - P at the middle strike that has both. It is NaN if none has.
func (p *part) level() float64 {
	var levels []float64
	for _, call := range p.sides[calls] {
		if put, found := quoteAt(p.sides[puts], call.Strike); found && call.Ask > 0 && put.Ask > 0 && call.Bid+put.Bid >= 0 {
			levels = append(levels, call.Strike+call.Mid()-put.Mid())
		}
	}
	if levels == nil {
		return math.NaN()
	}
	slices.Sort(levels)
	return levels[len(levels)/2]
}

// family is the roots that make one chain. Until 2010 a symbol had one letter for the strike, so an index needed several.
type family struct {
	*part
	roots []string
	level float64
}

// mostRoots is far more than an index ever had.
const mostRoots = 100

// admits is false for a root that extends another, as SPXW and AAPL1 do: it settles at another time, or delivers something else.
func (f *family) admits(p *part, level float64) bool {
	const apart = 1.5 // as an option on a tenth of the index is
	extends := func(root string) bool { return strings.HasPrefix(root, p.root) || strings.HasPrefix(p.root, root) }
	return f.listed == p.listed && f.settles == p.settles && !(level > apart*f.level || f.level > apart*level) &&
		!f.overlaps(p) && !slices.ContainsFunc(f.roots, extends)
}

// chainsOf makes chains of one day's listings that settle on one day.
func (g *gatherer) chainsOf(parts []*part) (chains []chain.Chain) {
	var families []*family
	for _, p := range parts {
		level, i := math.NaN(), -1
		if len(parts) > 1 && len(parts) <= mostRoots {
			level = p.level()
			i = slices.IndexFunc(families, func(f *family) bool { return f.admits(p, level) })
		}
		if i < 0 {
			families = append(families, &family{p, []string{p.root}, level})
			continue
		}
		f := families[i]
		if f.roots = append(f.roots, p.root); math.IsNaN(f.level) {
			f.level = level
		}
		f.take(p)
	}
	taken := map[string]bool{}
	for _, f := range families {
		c := chain.Chain{Date: f.date, Expiry: f.expiry, Root: g.nameOf(f), Calls: f.sides[calls], Puts: f.sides[puts]}
		if taken[c.Root] {
			c.Root = f.root
		}
		switch {
		case taken[c.Root] && f.listed != f.expiry && f.listed.Year() > lastSaturdayYear:
			c.Expiry = f.listed // both days have an expiry, as in a market that never closes
		case taken[c.Root], f.settles == atClose && families[0].settles == atOpening && len(c.Root) <= len(chains[0].Root):
			for c.Root += "PM"; taken[c.Root]; { // the papers take the shorter root for the standard one
				c.Root += "'"
			}
		}
		for _, root := range f.roots {
			if key := (listing{f.listed, f.settles, root}); g.names[key] == "" && len(parts) <= mostRoots {
				g.names[key] = c.Root
			}
		}
		taken[c.Root], chains = true, append(chains, c)
	}
	return chains
}

// nameOf returns the name that one of the roots has had, else an index's own root, else the first.
func (g *gatherer) nameOf(f *family) string {
	for _, root := range f.roots {
		if name := g.names[listing{f.listed, f.settles, root}]; name != "" {
			return name
		}
	}
	for _, root := range []string{"SPX", "NDX", "RUT", "OEX", "DJX"} {
		if slices.Contains(f.roots, root) {
			return root
		}
	}
	return f.root
}
