package realized

import (
	"errors"
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Session is one day's prices on a regular grid. A half day has fewer prices. A midday
// break takes no time, and a session that opens the evening before is dated by its close.
type Session struct {
	Date   series.Date
	Open   int // the minute of the day of Prices[0]: 570 is 09:30
	Step   int // minutes between prices
	Prices []float64
}

// grid holds the log returns of all sessions on one clock.
type grid struct {
	open, step int
	slots      int         // from the earliest open to the latest close
	fullDay    int         // the commonest number of returns in a session
	first      []int       // each session's first slot
	returns    [][]float64 // by session
}

func newGrid(sessions []Session) (*grid, error) {
	if len(sessions) == 0 {
		return nil, errors.New("there are no intraday prices")
	}
	g := &grid{open: sessions[0].Open, step: sessions[0].Step}
	if g.step < 1 {
		return nil, fmt.Errorf("the prices of %s are %d minutes apart: give a step of a minute or more", sessions[0].Date, g.step)
	}
	for _, s := range sessions {
		g.open = min(g.open, s.Open)
	}
	lengths := map[int]int{}
	for i, s := range sessions {
		switch {
		case i > 0 && s.Date <= sessions[i-1].Date:
			return nil, fmt.Errorf("the session of %s follows that of %s: sort them oldest first, with each date once", s.Date, sessions[i-1].Date)
		case s.Step != g.step || (s.Open-g.open)%g.step != 0:
			return nil, fmt.Errorf("the prices of %s are off the %d-minute grid of the other days: put all days on one grid", s.Date, g.step)
		case len(s.Prices) < 3:
			return nil, fmt.Errorf("%s has %d intraday prices: a day needs 3 or more, so remove it", s.Date, len(s.Prices))
		}
		returns := make([]float64, len(s.Prices)-1)
		for j, p := range s.Prices {
			if !(p > 0) || math.IsInf(p, 0) {
				minute := s.Open + j*s.Step
				return nil, fmt.Errorf("the price at %02d:%02d on %s is %v: mend it or remove that day", minute/60%24, minute%60, s.Date, p)
			}
			if j > 0 {
				returns[j-1] = math.Log(p / s.Prices[j-1])
			}
		}
		n, first := len(returns), (s.Open-g.open)/g.step
		g.first, g.returns, g.slots = append(g.first, first), append(g.returns, returns), max(g.slots, first+n)
		if lengths[n]++; lengths[n] > lengths[g.fullDay] || lengths[n] == lengths[g.fullDay] && n > g.fullDay {
			g.fullDay = n
		}
	}
	return g, nil
}

// threshold is the largest return taken as continuous, 3 (1/n)^0.49 √variance,
// where variance is that of a full day.
func (g *grid) threshold(variance float64) float64 {
	return 3 * math.Pow(float64(g.fullDay), -0.49) * math.Sqrt(variance)
}

// bipower estimates a full day's continuous variation from one session's
// returns, as π/2 Σ|rⱼ||rⱼ₊₁| scaled to the length of a full day.
func (g *grid) bipower(returns []float64) float64 {
	var sum float64
	for j := 1; j < len(returns); j++ {
		sum += math.Abs(returns[j] * returns[j-1])
	}
	return math.Pi / 2 * sum * float64(g.fullDay) / float64(len(returns)-1)
}

// timeOfDay returns each slot's mean squared return over the mean of all
// slots, leaving out returns beyond the threshold of an average day (eq. C.6).
func (g *grid) timeOfDay() ([]float64, error) {
	var bipower float64
	for _, returns := range g.returns {
		bipower += g.bipower(returns) / float64(len(g.returns))
	}
	if bipower == 0 {
		return nil, errors.New("the intraday prices never move twice in a row: check that the price column is the right one")
	}
	limit := g.threshold(bipower)
	factor, count := make([]float64, g.slots), make([]float64, g.slots)
	var total, n float64
	for i, returns := range g.returns {
		for j, r := range returns {
			if math.Abs(r) <= limit {
				factor[g.first[i]+j] += r * r
				count[g.first[i]+j]++
				total, n = total+r*r, n+1
			}
		}
	}
	for j := range factor {
		if factor[j] == 0 {
			factor[j] = 1 // nothing is known of this slot, and a factor of zero would make every move a jump
		} else {
			factor[j] /= count[j] * total / n
		}
	}
	return factor, nil
}
