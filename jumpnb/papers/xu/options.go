package xu

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// Month is one standard expiry, with its quotes from the day after the previous one to 8 days before it.
type Month struct {
	// Expiry is the third Friday, even if the options were listed for the day after or before.
	Expiry series.Date
	Root   string
	// Quotes holds the options beyond the thresholds.
	Quotes []tailrisk.Day
	// Jumps holds what options alone reveal, so its Phi is NaN. If there is no estimate, Missing says why.
	Jumps   tailrisk.Jumps
	Missing string
}

// bins are the ranges of Table B.1: four of K/F, then four of log moneyness in standard deviations.
var bins = [8]struct {
	label     string
	low, high float64
}{
	{"K/F < 0.9", 0, 0.9}, {"0.9 to 0.925", 0.9, 0.925}, {"1.025 to 1.075", 1.025, 1.075}, {"K/F > 1.075", 1.075, math.Inf(1)},
	{"k/σ√τ < −3", math.Inf(-1), -3}, {"−3 to −2", -3, -2}, {"1 to 1.75", 1, 1.75}, {"k/σ√τ > 1.75", 1.75, math.Inf(1)},
}

type census [len(bins)]struct{ Number, Volume float64 }

// optionMonths is the cached result of reading the quotes. The months have no gap.
type optionMonths struct {
	Months []Month
	Counts []census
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
	out.day = tailrisk.Day{Date: c.Date, SD: w.SD, Calls: lists.Map(w.Calls, scaled), Puts: lists.Map(w.Puts, scaled)}.Deep()
	// A Thursday or Saturday listing counts only where there is no Friday one.
	if c.Expiry != out.expiry {
		out.root = fmt.Sprintf("%s (%s)", c.Root, c.Expiry.Weekday())
	}
	return out, err == nil
}

// options reads the quotes and estimates each month. key identifies the result.
func (s *Study) options() (all optionMonths, source sample.Source, key string, err error) {
	quotes, err := s.sample.Options()
	if err != nil {
		return all, source, "", err
	}
	rate, source, key := quotes.Rate, quotes.Source, cache.Key(version, "options", quotes.Digest)
	if s.rate != nil {
		rate, key = func(series.Date) float64 { return *s.rate }, cache.Key(key, fmt.Sprint(*s.rate))
		source.Notes = []string{fmt.Sprintf("Options are discounted at %v%% a year.", 100**s.rate)}
	}
	all, err = cache.Get(key, func() (optionMonths, error) {
		days, err := sample.Chains(quotes, tailrisk.InMonth, func(c chain.Chain) (cleanedDay, bool) { return clean(c, rate(c.Date)) })
		if err != nil || len(days) == 0 {
			return optionMonths{}, err
		}
		return byMonth(days), nil
	})
	if err == nil && len(all.Months) == 0 {
		err = &sample.MissingError{Role: "options", Reason: fmt.Sprintf("has no usable quotes for a third-Friday expiry from %s", s.sample.Window())}
	}
	return all, source, key, err
}

// fewestDays is the least from which a month is estimated, and its error too.
const fewestDays = 4

func byMonth(days []cleanedDay) (all optionMonths) {
	grouped := map[series.Date][]cleanedDay{}
	for _, d := range days {
		grouped[d.expiry] = append(grouped[d.expiry], d)
	}
	for expiry := days[0].expiry; expiry <= days[len(days)-1].expiry; expiry = tailrisk.ThirdFriday(expiry, 1) {
		month, counts := Month{Expiry: expiry}, census{}
		if len(grouped[expiry]) > 0 {
			// Of several roots the shortest is the standard one, as SPX is beside SPXW.
			month.Root = slices.MinFunc(grouped[expiry], func(a, b cleanedDay) int { return cmp.Or(len(a.root)-len(b.root), cmp.Compare(a.root, b.root)) }).root
		}
		for _, d := range grouped[expiry] {
			if d.root == month.Root {
				month.Quotes = append(month.Quotes, d.day)
				for i, c := range d.counts {
					counts[i].Number, counts[i].Volume = counts[i].Number+c.Number, counts[i].Volume+c.Volume
				}
			}
		}
		all.Months, all.Counts = append(all.Months, month), append(all.Counts, counts)
	}
	all.Months, _ = study.Each("Estimating months", len(all.Months), func(i int) (Month, error) {
		m, err := all.Months[i], error(nil)
		if m.Jumps, err = tailrisk.Estimate(m.Quotes); len(m.Quotes) < fewestDays {
			err = fmt.Errorf("too few days of quotes: %d, where a month needs %d", len(m.Quotes), fewestDays)
		}
		if err != nil {
			m.Jumps, m.Missing = unknown(), err.Error()
		}
		return m, nil
	})
	return all
}

func unknown() tailrisk.Jumps {
	nan := math.NaN()
	return tailrisk.Jumps{Shapes: tailrisk.Shapes{AlphaQUp: nan, AlphaQDown: nan, Gamma: nan}, LambdaQ: nan, Phi: nan, KUp: nan, KDown: nan}
}

// Months returns each month's deep quotes and what they reveal. Treat them as read-only.
func (s *Study) Months() ([]Month, error) {
	all, _, _, err := s.options()
	return all.Months, err
}
