package read

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

type chainKey struct {
	date, expiry series.Date
	root         string
}

func (a chainKey) compare(b chainKey) int {
	return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(a.expiry, b.expiry), strings.Compare(a.root, b.root))
}

// The bounds on the quotes held at once, at 32 bytes each, and on those of one day. The S&P 500 has some 30,000 a day.
const rowsInMemory, mostQuotesADay = 6_000_000, 1_000_000

// Chains gathers the files' quotes into chains and returns what reduce makes of
// each, by date, expiry and root. Reduce returns false to keep nothing, and may
// see a chain twice. Files in which each day's rows lie together are read once,
// with one day in memory; others are read in several passes.
//
// A chain's expiry is its day of settlement. Roots that settle together and share no strike are one chain.
func Chains[T any](paths []string, o Options, keep func(date, expiry series.Date) bool, reduce func(chain.Chain) (T, bool)) ([]T, error) {
	results, _, err := ChainsWithWarnings(paths, o, keep, reduce)
	return results, err
}

// ChainsWithWarnings is Chains, and also says what may be wrong with the files.
func ChainsWithWarnings[T any](paths []string, o Options, keep func(date, expiry series.Date) bool, reduce func(chain.Chain) (T, bool)) ([]T, []string, error) {
	results := map[chainKey]T{}
	g := &gatherer{paths: paths, options: o, keep: keep, open: map[partKey]*part{}, names: map[listing]string{}, superseded: map[int]series.Date{}}
	g.emit = func(c chain.Chain) {
		if result, ok := reduce(c); ok {
			results[chainKey{c.Date, c.Expiry, c.Root}] = result
		}
	}
	counts, scattered, err := g.firstPass()
	if scattered {
		clear(results)
		clear(g.names)
	}
	for days := slices.Sorted(maps.Keys(counts)); scattered && err == nil && len(days) > 0; {
		n := 1
		for held := counts[days[0]]; n < len(days) && held < rowsInMemory; n++ {
			held += counts[days[n]]
		}
		err = g.pass(series.Window{From: days[0], To: days[n-1]}.Contains, g.add)
		days = days[n:]
	}
	var ordered []T
	for _, key := range slices.SortedFunc(maps.Keys(results), chainKey.compare) {
		ordered = append(ordered, results[key])
	}
	return ordered, g.warnings(), err
}

// gatherer collects quotes into parts, and emits the chains that those make.
type gatherer struct {
	paths   []string
	options Options
	keep    func(date, expiry series.Date) bool
	emit    func(chain.Chain)

	file    int
	open    map[partKey]*part
	current *part
	// names are those under which roots have been emitted, so that a chain keeps its name from day to day.
	names map[listing]string
	// superseded are the files that repeat a day, with that day.
	superseded map[int]series.Date
	report     Report
}

// firstPass counts each day's quotes, and emits the days as they end, unless one turns out to be scattered.
func (g *gatherer) firstPass() (counts map[series.Date]int, scattered bool, err error) {
	counts = map[series.Date]int{}
	err = g.pass(func(series.Date) bool { return true }, func(p *optionParser) error {
		date := p.row.Date
		if !scattered && (g.current == nil || date != g.current.date) {
			if err := g.flush(); err != nil {
				return err
			}
			scattered = counts[date] > 0
		}
		if counts[date]++; counts[date] > mostQuotesADay {
			return p.r.Errorf("%s is over the limit of %d quotes a day: keep the closing quotes on one underlying", date, mostQuotesADay)
		} else if scattered {
			return nil
		}
		return g.add(p)
	})
	return counts, scattered, err
}

func (g *gatherer) pass(wanted func(series.Date) bool, visit func(*optionParser) error) error {
	keep := func(date, expiry series.Date) bool { return wanted(date) && (g.keep == nil || g.keep(date, expiry)) }
	for g.file = 0; g.file < len(g.paths); g.file++ {
		report, err := readQuotes(g.paths[g.file], g.options, keep, visit)
		if err != nil {
			return err
		}
		for _, warning := range report.Warnings {
			if !slices.Contains(g.report.Warnings, warning) {
				g.report.Warnings = append(g.report.Warnings, warning)
			}
		}
	}
	return g.flush()
}

func (g *gatherer) add(p *optionParser) error {
	key := partKey{p.row.Date, p.row.Expiry, listing{p.listed, p.settles, p.row.Root}, g.file}
	if g.current == nil || g.current.partKey != key {
		if g.current = g.open[key]; g.current == nil {
			g.current = &part{partKey: key, saved: p.saved}
			g.open[key] = g.current
		}
	}
	side := &g.current.sides[puts]
	if p.row.Call {
		side = &g.current.sides[calls]
	}
	*side = append(*side, p.row.Quote)
	return nil
}

func (g *gatherer) flush() error {
	parts := slices.SortedFunc(maps.Values(g.open), (*part).compare)
	clear(g.open)
	g.current = nil
	parts, err := g.joinFiles(parts)
	for err == nil && len(parts) > 0 {
		n := 1
		for n < len(parts) && parts[n].date == parts[0].date && parts[n].expiry == parts[0].expiry {
			n++
		}
		for _, c := range g.chainsOf(parts[:n]) {
			g.emit(c)
		}
		parts = parts[n:]
	}
	return err
}

func (g *gatherer) warnings() []string {
	const named = 3
	var list []string
	for _, file := range slices.Sorted(maps.Keys(g.superseded)) {
		list = append(list, fmt.Sprintf("%s (%s)", filepath.Base(g.paths[file]), g.superseded[file]))
	}
	if len(list) > named {
		list = append(list[:named], fmt.Sprintf("and %d more", len(list)-named))
	}
	if list != nil {
		g.report.flag("Repeated downloads are left out", "another file, saved nearer the close, has the quotes in %s", strings.Join(list, ", "))
	}
	return g.report.Warnings
}
