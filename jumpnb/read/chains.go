package read

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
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

// rowsInMemory bounds the quotes held at once, at 32 bytes each.
const rowsInMemory = 6_000_000

// Chains gathers the files' quotes into chains and returns what reduce makes of
// each, by date, expiry and root. Reduce returns false to keep nothing, and may
// see a chain twice. Files in which each day's rows lie together are read once,
// with one day in memory; others are read in several passes.
func Chains[T any](paths []string, o Options, keep func(date, expiry series.Date) bool, reduce func(chain.Chain) (T, bool)) ([]T, error) {
	results, open := map[chainKey]T{}, map[chainKey]*chain.Chain{}
	var current *chain.Chain
	add := func(row OptionRow) {
		if current == nil || current.Expiry != row.Expiry || current.Date != row.Date || current.Root != row.Root {
			key := chainKey{row.Date, row.Expiry, row.Root}
			if current = open[key]; current == nil {
				current = &chain.Chain{Date: row.Date, Expiry: row.Expiry, Root: row.Root}
				open[key] = current
			}
		}
		if row.Call {
			current.Calls = append(current.Calls, row.Quote)
		} else {
			current.Puts = append(current.Puts, row.Quote)
		}
	}
	flush := func() error {
		for _, key := range slices.SortedFunc(maps.Keys(open), chainKey.compare) {
			c := open[key]
			if err := errors.Join(byStrike(&c.Calls), byStrike(&c.Puts)); err != nil {
				return fmt.Errorf("%s: on %s, for the expiry %s, %w", strings.Join(paths[:min(len(paths), 3)], ", "), c.Date, c.Expiry, err)
			}
			if result, ok := reduce(*c); ok {
				results[key] = result
			}
		}
		clear(open)
		current = nil
		return nil
	}
	pass := func(wanted func(series.Date) bool, visit func(OptionRow) error) error {
		for _, path := range paths {
			if _, err := Quotes(path, o, func(d, expiry series.Date) bool { return wanted(d) && (keep == nil || keep(d, expiry)) }, visit); err != nil {
				return err
			}
		}
		return flush()
	}

	counts, scattered := map[series.Date]int{}, false
	err := pass(func(series.Date) bool { return true }, func(row OptionRow) error {
		if !scattered && (current == nil || row.Date != current.Date) {
			if err := flush(); err != nil {
				return err
			}
			scattered = counts[row.Date] > 0
		}
		if counts[row.Date]++; !scattered {
			add(row)
		}
		return nil
	})
	if scattered {
		clear(results)
	}
	for days := slices.Sorted(maps.Keys(counts)); scattered && err == nil && len(days) > 0; {
		n := 1
		for held := counts[days[0]]; n < len(days) && held < rowsInMemory; n++ {
			held += counts[days[n]]
		}
		err = pass(series.Window{From: days[0], To: days[n-1]}.Contains, func(row OptionRow) error { add(row); return nil })
		days = days[n:]
	}
	var ordered []T
	for _, key := range slices.SortedFunc(maps.Keys(results), chainKey.compare) {
		ordered = append(ordered, results[key])
	}
	return ordered, err
}

// byStrike sorts quotes and drops repeated ones.
func byStrike(quotes *[]chain.Quote) (err error) {
	slices.SortFunc(*quotes, func(a, b chain.Quote) int {
		return cmp.Or(cmp.Compare(a.Strike, b.Strike), cmp.Compare(b.Volume, a.Volume))
	})
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	*quotes = slices.CompactFunc(*quotes, func(a, b chain.Quote) bool {
		if a.Strike == b.Strike && !(same(a.Bid, b.Bid) && same(a.Ask, b.Ask)) {
			err = fmt.Errorf("the strike %v has two different quotes: keep one, or add a root column that tells them apart", a.Strike)
		}
		return a.Strike == b.Strike
	})
	return err
}
