package xu

import (
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// Month is one standard expiry, with its quotes from the day after the previous one to 8 days before it.
type Month struct {
	// Expiry is the third Friday, even if the options were listed for the day after or before.
	Expiry series.Date
	Root   string
	// Quotes holds the options beyond the thresholds. Under WithFittedCalls, a call's price is its fitted tail.
	Quotes []tailrisk.Day
	// Jumps holds what options alone reveal, so its Phi is NaN. If there is no estimate, Missing says why.
	Jumps   tailrisk.Jumps
	Missing string
}

// Months returns each month's deep quotes and what they reveal. Treat them as read-only.
func (s *Study) Months() ([]Month, error) {
	q, err := s.quoted()
	if err != nil {
		return nil, err
	}
	return s.monthsOf(q)
}

// outcome is what the cache keeps of a month's estimation. Calls is nil unless they were fitted.
type outcome struct {
	Calls   *tailrisk.CallFit
	Jumps   tailrisk.Jumps
	Missing string
}

// seen returns the quotes as the estimators see them.
func (o outcome) seen(days []tailrisk.Day) []tailrisk.Day {
	if o.Calls != nil {
		return o.Calls.Apply(days)
	}
	return lists.Map(days, tailrisk.Day.Deep)
}

func (s *Study) monthsOf(q quoted) ([]Month, error) {
	outcomes, err := cache.Get(cache.Key(q.key, "months", fmt.Sprint(s.fittedCalls)), func() ([]outcome, error) {
		return study.Each("Estimating months", len(q.months), func(i int) (outcome, error) {
			o, err := s.estimate(q.months[i].Days)
			if err != nil {
				o = outcome{Jumps: unknown(), Missing: err.Error()}
			}
			return o, nil
		})
	})
	months := make([]Month, len(outcomes))
	for i, o := range outcomes {
		m := q.months[i]
		months[i] = Month{m.Expiry, m.Root, o.seen(m.Days), o.Jumps, o.Missing}
	}
	return months, err
}

// fewestDays is the least from which a month is estimated, and its error too.
const fewestDays = 4

func (m method) estimate(days []tailrisk.Day) (o outcome, err error) {
	if len(days) < fewestDays {
		return o, fmt.Errorf("too few days of quotes: %d, where a month needs %d", len(days), fewestDays)
	}
	if m.fittedCalls {
		fit, err := tailrisk.FitCalls(days)
		if err != nil {
			return o, err
		}
		o.Calls = &fit
	}
	o.Jumps, err = tailrisk.Estimate(o.seen(days))
	return o, err
}

func unknown() tailrisk.Jumps {
	nan := math.NaN()
	return tailrisk.Jumps{Shapes: tailrisk.Shapes{AlphaQUp: nan, AlphaQDown: nan, Gamma: nan}, LambdaQ: nan, Phi: nan, KUp: nan, KDown: nan}
}
