package sample

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Quotes is a sample's option quotes, not yet read.
type Quotes struct {
	Source
	// Digest changes with the quotes, the rates and the window, so results can be cached without reading the files.
	Digest string

	sample *Sample
	paths  []string
	rates  series.Series
}

func filesLabel(role string, paths []string) string {
	if len(paths) == 1 {
		return filepath.Base(paths[0])
	}
	return fmt.Sprintf("%d files of %s", len(paths), role)
}

// Options returns the option quotes. Pass them to Chains.
func (s *Sample) Options() (*Quotes, error) {
	q := &Quotes{sample: s, Source: Source{Label: "simulated option quotes", Simulated: true}, Digest: s.simulatedVersion()}
	var err error
	if !s.bundled || s.err != nil {
		if q.paths, err = s.files("options"); err != nil {
			return nil, err
		}
		q.Source = Source{Label: filesLabel("options", q.paths)}
		if q.Digest, err = fileKey(s.optionsFor("options"), q.paths...); err != nil {
			return nil, err
		}
	}
	bills, err := s.Macro("DTB3")
	if isMissing(err) {
		q.Notes = []string{"The sample has no macro/DTB3, so options are not discounted; within a month that changes prices by under 0.5%."}
	} else if err != nil {
		return nil, err
	}
	q.rates = bills.Series
	q.Digest = cache.Key(q.Digest, s.window.String(), q.rates.Span().String(), cache.Floats(q.rates.Values))
	return q, nil
}

// Rate returns the interest rate a year on a day, in decimals: the latest DTB3, or 0 if there is none within a month.
func (q *Quotes) Rate(d series.Date) float64 {
	if bill := q.rates.AsOf([]series.Date{d}, 31); bill.Len() == 1 {
		return math.Log1p(bill.Values[0] / 100)
	}
	return 0
}

// Chains returns what reduce makes of each chain in the window that keep
// accepts, by date, expiry and root. See read.Chains.
func Chains[T any](q *Quotes, keep func(date, expiry series.Date) bool, reduce func(chain.Chain) (T, bool)) (results []T, err error) {
	wanted := func(date, expiry series.Date) bool { return q.sample.window.Contains(date) && keep(date, expiry) }
	if !q.Simulated {
		return read.Chains(q.paths, q.sample.optionsFor("options"), wanted, reduce)
	}
	for c := range q.sample.simulatedChains(wanted) {
		if result, ok := reduce(c); ok {
			results = append(results, result)
		}
	}
	return results, nil
}

// Intraday is a sample's intraday prices, not yet read.
type Intraday struct {
	Source
	// Digest changes with the prices and the window.
	Digest string

	sample      *Sample
	paths       []string
	tradingDays series.Series
}

// Intraday returns the intraday prices.
func (s *Sample) Intraday() (*Intraday, error) {
	index, _, err := s.daily("index")
	if err != nil {
		return nil, err
	}
	in := &Intraday{sample: s, Source: Source{Label: "simulated intraday prices", Simulated: true}, Digest: s.simulatedVersion(), tradingDays: index.Returns}
	if !s.bundled {
		if in.paths, err = s.files("intraday"); err != nil {
			return nil, err
		}
		in.Source = Source{Label: filesLabel("intraday", in.paths)}
		in.Digest, err = fileKey(s.optionsFor("intraday"), in.paths...)
	}
	in.Digest = cache.Key(in.Digest, s.window.String(), index.Returns.Span().String(), cache.Floats(index.Returns.Values))
	return in, err
}

// Sessions reads each day's prices. Holidays, on which futures trade but the index does not, are left out.
func (in *Intraday) Sessions() (all []realized.Session, err error) {
	if in.Simulated {
		all = in.sample.simulatedSessions()
	}
	for _, path := range in.paths {
		sessions, _, err := read.Intraday(path, in.sample.optionsFor("intraday"))
		if err != nil {
			return nil, err
		}
		all = append(all, sessions...)
	}
	all = slices.DeleteFunc(all, func(s realized.Session) bool {
		_, traded := in.tradingDays.At(s.Date)
		return !in.sample.window.Contains(s.Date) || !traded && in.tradingDays.Span().Contains(s.Date)
	})
	slices.SortStableFunc(all, func(a, b realized.Session) int { return cmp.Compare(a.Date, b.Date) })
	return slices.CompactFunc(all, func(a, b realized.Session) bool {
		if a.Date == b.Date && !slices.Equal(a.Prices, b.Prices) {
			err = fmt.Errorf("two files of intraday prices differ on %s: keep that day in one", a.Date)
		}
		return a.Date == b.Date
	}), err
}
