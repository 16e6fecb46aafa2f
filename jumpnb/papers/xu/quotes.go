package xu

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// bins are the ranges of Table B.1: four of K/F, then four of log moneyness in standard deviations.
var bins = [8]struct {
	label     string
	low, high float64
}{
	{"K/F < 0.9", 0, 0.9}, {"0.9 to 0.925", 0.9, 0.925}, {"1.025 to 1.075", 1.025, 1.075}, {"K/F > 1.075", 1.075, math.Inf(1)},
	{"k/σ√τ < −3", math.Inf(-1), -3}, {"−3 to −2", -3, -2}, {"1 to 1.75", 1, 1.75}, {"k/σ√τ > 1.75", 1.75, math.Inf(1)},
}

// census counts the quotes in each bin.
type census [len(bins)]struct{ Number, Volume float64 }

func (c *census) add(other census) {
	for i := range c {
		c[i].Number += other[i].Number
		c[i].Volume += other[i].Volume
	}
}

// quotedMonth is a month's cleaned quotes, as far in as any estimator needs them.
type quotedMonth struct {
	Expiry series.Date
	Root   string
	Days   []tailrisk.Day
	Counts census
}

// quoted is the result of reading the options. The months have no gap.
type quoted struct {
	months []quotedMonth
	source sample.Source
	key    string
}

// withFindings keeps a reader's warnings in the cache, beside what was made of the files.
type withFindings[T any] struct {
	Value    T
	Findings sample.Findings
}

type cleanedDay struct {
	expiry series.Date
	root   string
	day    tailrisk.Day
	counts census
}

func clean(c chain.Chain, rate float64) (cleanedDay, bool) {
	w, err := c.Wings(rate)
	out := cleanedDay{expiry: tailrisk.ThirdFriday(c.Expiry, 0), root: c.Root}
	scaled := func(p chain.Point) tailrisk.Quote {
		for i, bin := range bins {
			if x := [2]float64{math.Exp(p.K), p.K / w.SD}[i/4]; bin.low <= x && x < bin.high {
				out.counts[i].Number++
				out.counts[i].Volume += p.Volume
			}
		}
		return tailrisk.Quote{K: p.K, Price: p.Price / w.Years}
	}
	out.day = tailrisk.Day{Date: c.Date, SD: w.SD, Years: w.Years, Calls: lists.Map(w.Calls, scaled), Puts: lists.Map(w.Puts, scaled)}.ForFit()
	// A Thursday or Saturday listing counts only where there is no Friday one.
	if c.Expiry != out.expiry {
		out.root = fmt.Sprintf("%s (%s)", c.Root, c.Expiry.Weekday())
	}
	return out, err == nil
}

func (s *Study) quoted() (quoted, error) {
	quotes, err := s.sample.Options()
	if err = cmp.Or(s.checkOptions(), err); err != nil {
		return quoted{}, err
	}
	rate, q := quotes.Rate, quoted{source: quotes.Source, key: cache.Key(version, "quotes", quotes.Digest)}
	if s.rate != nil {
		rate, q.key = func(series.Date) float64 { return *s.rate }, cache.Key(q.key, fmt.Sprint(*s.rate))
		q.source.Notes = []string{fmt.Sprintf("Options are discounted at %.4g%% a year.", 100**s.rate)}
	}
	read, err := cache.Get(q.key, func() (withFindings[[]quotedMonth], error) {
		days, findings, err := sample.ReadChains(quotes, tailrisk.InMonth, func(c chain.Chain) (cleanedDay, bool) { return clean(c, rate(c.Date)) })
		return withFindings[[]quotedMonth]{byMonth(days), findings}, err
	})
	q.months, q.source = read.Value, q.source.With(read.Findings)
	if err == nil && len(q.months) == 0 {
		err = &sample.MissingError{Role: "options", Reason: fmt.Sprintf("has no usable quotes for a third-Friday expiry from %s", s.sample.Window())}
	}
	return q, err
}

func byMonth(days []cleanedDay) (months []quotedMonth) {
	if len(days) == 0 {
		return nil
	}
	grouped := map[series.Date][]cleanedDay{}
	for _, d := range days {
		grouped[d.expiry] = append(grouped[d.expiry], d)
	}
	for expiry := days[0].expiry; expiry <= days[len(days)-1].expiry; expiry = tailrisk.ThirdFriday(expiry, 1) {
		month := quotedMonth{Expiry: expiry, Root: standardRoot(grouped[expiry])}
		for _, d := range grouped[expiry] {
			if d.root == month.Root {
				month.Days = append(month.Days, d.day)
				month.Counts.add(d.counts)
			}
		}
		months = append(months, month)
	}
	return months
}

// standardRoot is the shortest, as SPX is beside SPXW, of the roots that are quoted on nearly as many days as any.
func standardRoot(days []cleanedDay) string {
	counts, most := map[string]int{}, 0
	for _, d := range days {
		counts[d.root]++
		most = max(most, counts[d.root])
	}
	if most == 0 {
		return ""
	}
	maps.DeleteFunc(counts, func(_ string, n int) bool { return 5*n < 4*most })
	return slices.MinFunc(slices.Collect(maps.Keys(counts)), func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
}
