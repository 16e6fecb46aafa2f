package sample

import (
	"errors"
	"fmt"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample/internal/simulated"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// OrBundled returns the sample itself if it has each of the roles, such as
// "stocks" or "macro/BAA", within its dates. Otherwise it returns the bundled
// sample, and StandIn says why. That comes whole, since its simulated inputs
// were drawn on its own index and on each other. A file that is there but faulty
// is no reason to change: its error comes when the input is asked for.
func (s *Sample) OrBundled(roles ...string) *Sample {
	var lacking []string
	for _, role := range roles {
		if !isRole(role) || role == "macro" || role == "portfolios" {
			failed := *s
			failed.err = fmt.Errorf("%q is no input: choose from market, index, vix, stocks, factors, options, intraday, portfolios/NAME and macro/ID", role)
			return &failed
		}
		if found, err := s.has(role); isMissing(err) || err == nil && !found {
			lacking = append(lacking, role)
		}
	}
	if lacking == nil {
		return s
	}
	const enoughDays = 750
	b, index := Bundled(), simulated.Index().Returns
	if inside := s.window.Intersect(index.Span()) == s.window; inside || index.Within(s.window).Len() >= enoughDays {
		b.window = s.window
	}
	what := strings.Join(lacking, " or ")
	if s.window != series.Always() {
		what += " from " + s.window.String()
	}
	b.standIn = fmt.Sprintf("The sample has no %s, so this goes on with the bundled sample: SIMULATED inputs around the real S&P 500, %s.",
		what, index.Within(b.window).Span())
	return b
}

// StandIn is a sentence on why OrBundled has put the bundled sample in another's place. It is empty if it has not.
func (s *Sample) StandIn() string { return s.standIn }

// has reports whether the role has a value within the sample's dates.
func (s *Sample) has(role string) (bool, error) {
	var in Input
	var err error
	switch group, name, _ := strings.Cut(role, "/"); group {
	case "market", "index":
		in, err = s.returns(role)
	case "portfolios":
		in, _, err = s.Deciles(name)
	case "factors":
		factors, _, err := s.Factors()
		return len(factors) > 0 && factors[0].Len() > 0, err
	case "stocks":
		return s.hasStocks()
	case "options":
		return s.hasOptions()
	case "intraday":
		return s.hasIntraday()
	default:
		in, err = s.levels(role)
	}
	return in.Dates != nil && in.Within(s.window).Len() > 0, err
}

func (s *Sample) hasStocks() (bool, error) {
	p, err := s.Panel()
	if err != nil {
		return false, err
	}
	faulty := true
	for i := range p.Tickers {
		r, err := p.record(i)
		if err != nil || r.returns.Within(s.window).Len() > 0 {
			return true, err
		}
		faulty = faulty && r.Problem != ""
	}
	return faulty, nil // then the faults are to be shown
}

func (s *Sample) hasOptions() (bool, error) {
	q, err := s.Options()
	if err != nil {
		return false, err
	} else if q.Simulated {
		return s.has("index")
	}
	return cache.Get(cache.Key("any option quote", q.Digest), func() (bool, error) {
		inside := func(date, _ series.Date) bool { return s.window.Contains(date) }
		found := errors.New("found")
		for _, path := range q.paths {
			_, err := read.Quotes(path, s.optionsFor("options"), inside, func(read.OptionRow) error { return found })
			if errors.Is(err, found) {
				return true, nil
			} else if err != nil {
				return false, err
			}
		}
		return false, nil
	})
}

func (s *Sample) hasIntraday() (bool, error) {
	in, err := s.Intraday()
	if err != nil {
		return false, err
	} else if in.Simulated {
		return s.has("index")
	}
	return cache.Get(cache.Key("any intraday price", in.Digest), func() (bool, error) {
		sessions, err := in.Sessions()
		return len(sessions) > 0, err
	})
}
