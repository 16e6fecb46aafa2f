package sample

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/nyse"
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
	// indexDays are the days on which the index has a return, if the sample has one.
	indexDays series.Series
}

// marketsVersion is part of the digests: raise it when the chains or sessions read from a file can change.
const marketsVersion = "2"

// Findings are the warnings from reading option quotes or intraday prices. Keep them with what is cached.
type Findings []string

// With returns the source with the findings among its notes, each as a doubt.
func (s Source) With(findings Findings) Source {
	const mostWords = 8
	for _, text := range findings {
		// A warning begins with a few words that stand for it.
		brief, _, _ := strings.Cut(text, ": ")
		if n := len(strings.Fields(brief)); n == 0 || n > mostWords {
			brief = "a file raised a warning"
		}
		if !slices.Contains(s.Notes, text) {
			s.doubt(strings.ToLower(brief[:1])+brief[1:], "%s", text)
		}
	}
	return s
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
		if index, _, err := s.daily("index"); err == nil { // an exhibit that needs the index reports its fault
			q.indexDays = index.Returns
		}
		q.Digest = cache.Key(q.Digest, marketsVersion, q.indexDays.Span().String(), cache.Floats(q.indexDays.Values))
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
	results, _, err = ReadChains(q, keep, reduce)
	return results, err
}

// ReadChains is Chains, with the reader's warnings. Quotes that are dated on a day when the market was closed are left out.
func ReadChains[T any](q *Quotes, keep func(date, expiry series.Date) bool, reduce func(chain.Chain) (T, bool)) (results []T, findings Findings, err error) {
	wanted := func(date, expiry series.Date) bool {
		return q.sample.window.Contains(date) && (keep == nil || keep(date, expiry))
	}
	if q.Simulated {
		for c := range q.sample.simulatedChains(wanted) {
			if result, ok := reduce(c); ok {
				results = append(results, result)
			}
		}
		return results, nil, nil
	}
	closed := map[series.Date]bool{}
	results, findings, err = read.ChainsWithWarnings(q.paths, q.sample.optionsFor("options"), wanted, func(c chain.Chain) (result T, ok bool) {
		if q.isClosed(c.Date) {
			closed[c.Date] = true
			return result, false
		}
		return reduce(c)
	})
	if days := slices.Sorted(maps.Keys(closed)); len(days) > 0 {
		findings = append(findings, fmt.Sprintf("Quotes on closed days are left out: the index did not trade on %d of their dates, the first being %s.", len(days), days[0]))
	}
	return results, findings, err
}

// isClosed is true of a weekend or a holiday that the index skips. A daily download repeats the last quotes on those.
func (q *Quotes) isClosed(d series.Date) bool {
	if !nyse.Closed(d.Time()) || !q.indexDays.Span().Contains(d) || len(q.indexDays.Dates) == 0 {
		return false
	}
	_, traded := q.indexDays.At(d)
	return !traded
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
		in.Digest = cache.Key(in.Digest, marketsVersion)
	}
	in.Digest = cache.Key(in.Digest, s.window.String(), index.Returns.Span().String(), cache.Floats(index.Returns.Values))
	return in, err
}

// Sessions reads each day's prices. Holidays, on which futures trade but the index does not, are left out.
func (in *Intraday) Sessions() (all []realized.Session, err error) {
	all, _, err = in.Read()
	return all, err
}

// Read is Sessions, with the reader's warnings. Of each kind, the first file's is kept.
func (in *Intraday) Read() (all []realized.Session, findings Findings, err error) {
	if in.Simulated {
		all = in.sample.simulatedSessions()
	}
	for _, path := range in.paths {
		sessions, report, err := read.Intraday(path, in.sample.optionsFor("intraday"))
		if err != nil {
			return nil, nil, err
		}
		all = append(all, sessions...)
		if !slices.ContainsFunc(sessions, func(s realized.Session) bool { return in.sample.window.Contains(s.Date) }) {
			continue
		}
		for _, warning := range report.Warnings {
			kind, _, _ := strings.Cut(warning, ": ")
			if !slices.ContainsFunc(findings, func(text string) bool { return strings.HasPrefix(text, kind) }) {
				findings = append(findings, fmt.Sprintf("%s (%s).", strings.TrimSuffix(warning, "."), filepath.Base(path)))
			}
		}
	}
	all = slices.DeleteFunc(all, func(s realized.Session) bool {
		_, traded := in.tradingDays.At(s.Date)
		return !in.sample.window.Contains(s.Date) || !traded && in.tradingDays.Span().Contains(s.Date)
	})
	slices.SortStableFunc(all, func(a, b realized.Session) int { return cmp.Compare(a.Date, b.Date) })
	all = slices.CompactFunc(all, func(a, b realized.Session) bool {
		if a.Date == b.Date && !slices.Equal(a.Prices, b.Prices) {
			err = fmt.Errorf("two files of intraday prices differ on %s: keep that day in one", a.Date)
		}
		return a.Date == b.Date
	})
	return all, findings, err
}
