package li

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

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

// Premiums returns the right and left jump risk premiums, a year, on the days with option quotes.
func (s *Study) Premiums() (right, left series.Series, err error) {
	var c exhibit.Caption
	err = s.fill(&c, func(in *index) error {
		p, err := s.premiums(&c, in)
		if err == nil {
			right, left = p.right.premium.Named("RJP"), p.left.premium.Named("LJP")
		}
		return err
	})
	right.Synthetic, left.Synthetic = c.Simulated, c.Simulated
	return right, left, err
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
	implied, source, err := s.impliedTails()
	if err != nil {
		return nil, err
	}
	in.others = append(in.others, source)
	p := &premiums{intensity: in.dated("", best.Intensity)}
	annual := p.intensity.Scale(in.year)
	p.right = newTail(implied.Right, annual.Scale(best.jump.TailValue(math.Log(rightStrike))))
	p.left = newTail(implied.Left, annual.Scale(best.jump.TailValue(math.Log(leftStrike))))
	if p.left.premium.Len() == 0 {
		return nil, unavailable("no day of the index has usable option quotes %d to %d days from expiry, within the dates asked for (%s); give options and an index for the same dates",
			shortestExpiry, longestExpiry, s.quotes.Window())
	}
	c.Detail("", "The premium is the annual jump measure implied by options struck at %g (right) and %g (left) of the forward, "+
		"less that of the model R-EG. It covers %d days, %s.",
		rightStrike, leftStrike, p.left.premium.Len(), p.left.premium.Span())
	implied.note(c)
	if right, left := p.right.extrapolated.Len(), p.left.extrapolated.Len(); max(right, left) > 0 {
		c.Detail("", "The quotes stop short of the strike on %d days on the right and %d on the left, "+
			"where the outermost quote's implied volatility stands in.", right, left)
	}
	return p, nil
}

func newTail(implied impliedTail, physical series.Series) tail {
	both := series.Align(implied.Value, physical)
	t := tail{neutral: both[0], physical: both[1]}
	t.premium = series.Combine("", t.neutral, t.physical, func(neutral, physical float64) float64 { return neutral - physical })
	t.extrapolated = t.premium.AsOf(implied.Extrapolated, 0)
	return t
}
