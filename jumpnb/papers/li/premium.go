package li

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// The strikes of the two tails, as shares of the forward price.
const rightStrike, leftStrike = 1.1, 0.9

// tail is one side's annual jump measure under both probabilities, on the days
// that have both a return and option quotes.
type tail struct {
	neutral, physical, premium series.Series
	// extrapolated is the premium on the days whose quotes stop short of the strike.
	extrapolated series.Series
}

// premiums are equations 19 and 20, with the state of the model behind them.
type premiums struct {
	right, left tail
	intensity   series.Series // daily, after the day's return
}

// premiums sets the options' tails against those of the model R-EG, and notes how in the caption.
func (s *Study) premiums(c *exhibit.Caption, in *index) (*premiums, error) {
	runs, err := in.runAll(c, s.best())
	if err != nil {
		return nil, err
	}
	return s.premiumsOf(c, in, runs[0])
}

func (s *Study) premiumsOf(c *exhibit.Caption, in *index, best run) (*premiums, error) {
	implied, err := s.impliedTails(in)
	if err != nil {
		return nil, err
	}
	p := &premiums{intensity: in.dated("", best.Intensity)}
	annual := p.intensity.Scale(twostep.DaysPerYear)
	p.right = newTail(implied.Right, annual.Scale(best.jump.TailValue(math.Log(rightStrike))))
	p.left = newTail(implied.Left, annual.Scale(best.jump.TailValue(math.Log(leftStrike))))
	if p.left.premium.Len() == 0 || p.right.premium.Len() == 0 {
		return nil, unavailable("no day has both usable option quotes and a filtered index return: the index covers %s; give options and an index for the same dates", in.days.Span())
	}
	c.Note("The premium is the annual jump measure implied by options struck at %g (right) and %g (left) of the forward, less that of the model R-EG. Each day uses the nearest expiry at least %d days away; %d days, %s.",
		rightStrike, leftStrike, shortestExpiry, p.left.premium.Len(), p.left.premium.Span())
	if right, left := p.right.extrapolated.Len(), p.left.extrapolated.Len(); right+left > 0 {
		c.Note("The quotes stop short of the strike on %d days on the right and %d on the left, where the implied volatility is extrapolated.", right, left)
	}
	return p, nil
}

// impliedTail is one side's risk-neutral measure by day.
type impliedTail struct {
	Value series.Series
	// Extrapolated lists the days whose quotes stop short of the strike.
	Extrapolated []series.Date
}

func newTail(implied impliedTail, physical series.Series) tail {
	both := series.Align(implied.Value, physical)
	t := tail{neutral: both[0], physical: both[1]}
	t.premium = series.Series{Dates: both[0].Dates, Values: slices.Clone(both[0].Values)}
	for i, v := range both[1].Values {
		t.premium.Values[i] -= v
	}
	t.extrapolated = t.premium.AsOf(implied.Extrapolated, 0)
	return t
}
