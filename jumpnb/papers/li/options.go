package li

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// Expiries lie this many calendar days ahead. The longest always admits a standard one.
const shortestExpiry, longestExpiry = 8, 43

// The strikes of the two tails, as shares of the forward price.
const rightStrike, leftStrike = 1.1, 0.9

// farEnough is the distance from the money, in at-the-money standard deviations
// to expiry, beyond which ordinary volatility adds next to nothing to a price.
const farEnough = 3

// impliedTails are equations 17 and 18, by day.
type impliedTails struct {
	Right, Left impliedTail
	// Standard says that only third-Friday expiries were used.
	Standard bool
	// Dropped counts the days whose quotes gave no smile.
	Dropped int
	// Findings are the reader's warnings.
	Findings sample.Findings
}

// impliedTail is one side's annual risk-neutral jump measure.
type impliedTail struct {
	Value series.Series
	// Extrapolated lists the days whose quotes stop short of the strike.
	Extrapolated []series.Date
	// Near lists the days on which the strike is within farEnough of the money.
	Near []series.Date
}

// reading is what one chain says of the right and the left tail.
type reading struct {
	Date, Expiry  series.Date
	Root          string
	Value         [2]float64 // NaN if the chain has no smile
	Reached, Near [2]bool
}

func readTails(c chain.Chain, rate float64) reading {
	r := reading{Date: c.Date, Expiry: c.Expiry, Root: c.Root, Value: [2]float64{math.NaN(), math.NaN()}}
	wings, err := c.Wings(rate)
	if err != nil {
		return r
	}
	smile := wings.Smile()
	for side, strike := range [2]float64{rightStrike, leftStrike} {
		if volatility, reached := smile.At(strike); volatility > 0 {
			r.Value[side], r.Reached[side] = chain.Black(math.Log(strike), volatility*math.Sqrt(wings.Years))/wings.Years, reached
			r.Near[side] = math.Abs(math.Log(strike)) < farEnough*wings.SD
		}
	}
	return r
}

// offStandard returns how many days an expiry lies from its month's third Friday.
func offStandard(expiry series.Date) series.Date {
	days := expiry - tailrisk.ThirdFriday(expiry, 0)
	return max(days, -days)
}

// impliedTails reads the sample's options.
func (s *Study) impliedTails() (impliedTails, sample.Source, error) {
	quotes, err := s.quotes.Options()
	if err != nil {
		return impliedTails{}, sample.Source{}, err
	}
	tails, err := cache.Get(cache.Key("li tails 3", quotes.Digest, fmt.Sprint(s.weeklies)), func() (tails impliedTails, err error) {
		if !s.weeklies {
			tails, err = scanTails(quotes, true)
		}
		if err == nil && tails.Left.Value.Len() == 0 {
			tails, err = scanTails(quotes, false)
		}
		return tails, err
	})
	return tails, quotes.Source.With(tails.Findings), err
}

func scanTails(quotes *sample.Quotes, standard bool) (impliedTails, error) {
	readings, findings, err := sample.ReadChains(quotes, func(date, expiry series.Date) bool {
		// A standard option expires on the Thursday if its Friday is a holiday.
		return shortestExpiry <= expiry-date && expiry-date <= longestExpiry && (!standard || offStandard(expiry) <= 1)
	}, func(c chain.Chain) (reading, bool) { return readTails(c, quotes.Rate(c.Date)), true })
	if err != nil {
		return impliedTails{}, err
	}
	tails := nearest(readings, standard)
	tails.Findings = findings
	return tails, nil
}

// nearest takes each day's first expiry that has a smile. Of two roots it takes
// the one with the shorter name, such as SPX before SPXW.
func nearest(readings []reading, standard bool) impliedTails {
	order := func(r reading) series.Date {
		if standard {
			return tailrisk.ThirdFriday(r.Expiry, 0)
		}
		return r.Expiry
	}
	slices.SortStableFunc(readings, func(a, b reading) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(order(a), order(b)),
			cmp.Compare(len(a.Root), len(b.Root)), cmp.Compare(offStandard(a.Expiry), offStandard(b.Expiry)))
	})
	tails, days := impliedTails{Standard: standard}, 0
	for i, r := range readings {
		if i == 0 || r.Date != readings[i-1].Date {
			days++
		}
		if taken := tails.Left.Value; slices.ContainsFunc(r.Value[:], math.IsNaN) || taken.Span().Contains(r.Date) {
			continue
		}
		for side, t := range [2]*impliedTail{&tails.Right, &tails.Left} {
			t.Value.Dates, t.Value.Values = append(t.Value.Dates, r.Date), append(t.Value.Values, r.Value[side])
			if r.Near[side] {
				t.Near = append(t.Near, r.Date)
			}
			if !r.Reached[side] {
				t.Extrapolated = append(t.Extrapolated, r.Date)
			}
		}
	}
	tails.Dropped = days - tails.Left.Value.Len()
	return tails
}

func (t impliedTails) note(c *exhibit.Caption) {
	kind := "expiry"
	if t.Standard {
		kind = "third-Friday expiry"
	}
	c.Detail("", "Each day uses the nearest %s at least %d days away.", kind, shortestExpiry)
	if right, left := len(t.Right.Near), len(t.Left.Near); right+left > 0 {
		share := func(n int) float64 { return 100 * float64(n) / float64(t.Left.Value.Len()) }
		c.Doubt("", "ordinary volatility adds to the measures", "On %.0f%% of days on the right and %.0f%% on the left the strike is within "+
			"%d standard deviations of the money, so ordinary volatility adds to the measure.", share(right), share(left), farEnough)
	}
	if t.Dropped > 0 {
		c.Detail("", "Days left out because their quotes give no smile: %d.", t.Dropped)
	}
}
