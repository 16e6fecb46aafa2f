package realized

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Medium is the size m, as a log return, from which a jump counts as medium-sized.
const Medium = 0.006

// longestClosure is the most calendar days between two sessions that still
// makes an overnight return. The exchange's closure in September 2001 took seven.
const longestClosure = 7

// Day is the variation of one session. Nothing is annualised.
type Day struct {
	Date         series.Date
	CV           float64 // continuous variation: Σr² over returns within the threshold
	JVUp, JVDown float64 // jump variation: Σr² over returns above and below it
	JXUp, JXDown float64 // jump index: Σ(e^r - e^m)⁺ and Σ(e^-m - e^r)⁺, both positive
	Overnight    float64 // the squared return from the last close; NaN on the first day and after a gap
}

// RV returns the realized variance of the session, without the night before.
func (d Day) RV() float64 { return d.CV + d.JVUp + d.JVDown }

// Jump is a return beyond the threshold.
type Jump struct {
	Date   series.Date
	Minute int // the minute of the day at which the return ends
	Size   float64
}

// Variation is what [Measure] finds.
type Variation struct {
	Days      []Day
	Jumps     []Jump
	Minutes   []int     // the minute of the day at which each slot ends
	TimeOfDay []float64 // each slot's continuous variance, relative to the mean
}

// Measure splits each session's variation. A return is a jump if its size
// exceeds 3 (1/n)^0.49 √(CV × TOD), where n is the number of returns in a full
// day, TOD the time-of-day factor, and CV the previous session's continuous
// variation, scaled up to a full day if that was a half day. A session with no
// usable predecessor takes its own bipower variation for CV.
//
// The jump index takes every return beyond ±[Medium], within the threshold or
// not (eq. C.4 and C.5); see [Variation.DetectedOnly].
func Measure(sessions []Session) (*Variation, error) {
	g, err := newGrid(sessions)
	if err != nil {
		return nil, err
	}
	v := &Variation{Days: make([]Day, len(sessions))}
	if v.TimeOfDay, err = g.timeOfDay(); err != nil {
		return nil, err
	}
	scale := make([]float64, g.slots)
	for j, factor := range v.TimeOfDay {
		v.Minutes, scale[j] = append(v.Minutes, g.open+(j+1)*g.step), math.Sqrt(factor)
	}
	var lastCV float64
	for i, s := range sessions {
		day := Day{Date: s.Date, Overnight: math.NaN()}
		if i > 0 && s.Date-sessions[i-1].Date <= longestClosure {
			before := sessions[i-1].Prices
			night := math.Log(s.Prices[0] / before[len(before)-1])
			day.Overnight = night * night
		}
		if lastCV == 0 || math.IsNaN(day.Overnight) {
			lastCV = g.bipower(g.returns[i])
		}
		limit, covered := g.threshold(lastCV), 0.0
		for j, r := range g.returns[i] {
			slot := g.first[i] + j
			covered += v.TimeOfDay[slot]
			day.addToIndex(r)
			if math.Abs(r) <= limit*scale[slot] {
				day.CV += r * r
				continue
			}
			v.Jumps = append(v.Jumps, Jump{s.Date, v.Minutes[slot], r})
			if r > 0 {
				day.JVUp += r * r
			} else {
				day.JVDown += r * r
			}
		}
		if lastCV = day.CV; len(g.returns[i]) != g.fullDay {
			lastCV *= float64(g.fullDay) / covered
		}
		v.Days[i] = day
	}
	return v, nil
}

func (d *Day) addToIndex(r float64) {
	if r > Medium {
		d.JXUp += math.Exp(r) - math.Exp(Medium)
	} else if r < -Medium {
		d.JXDown += math.Exp(-Medium) - math.Exp(r)
	}
}

// DetectedOnly returns the days with the jump index taken over detected jumps
// alone. In a crisis ordinary five-minute returns exceed [Medium], and the
// plain index counts them as jumps.
func (v *Variation) DetectedOnly() []Day {
	days, jumps := make([]Day, len(v.Days)), v.Jumps
	for i, day := range v.Days {
		day.JXUp, day.JXDown = 0, 0
		for ; len(jumps) > 0 && jumps[0].Date == day.Date; jumps = jumps[1:] {
			day.addToIndex(jumps[0].Size)
		}
		days[i] = day
	}
	return days
}
