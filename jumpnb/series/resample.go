package series

import "time"

// Compound adds up log returns over each period, which gives the period's own
// log return. It is dated by the period's last calendar day. A period that the
// series covers only in part is left out, and Remarks names it.
func (s Series) Compound(p Period) Series { return s.resample(p, s.coversAll, sum) }

// Mean averages the values of each period. Dates and partial periods are as in Compound.
func (s Series) Mean(p Period) Series {
	return s.resample(p, s.coversAll, func(values []float64) float64 { return sum(values) / float64(len(values)) })
}

// Last returns the value at the end of each period, dated by its last calendar
// day. A period is left out, and Remarks names it, if the series ends before the
// period does or has no value in its last week.
func (s Series) Last(p Period) Series {
	return s.resample(p, s.coversEnd, func(values []float64) float64 { return values[len(values)-1] })
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// part is the values from position i up to j, which are all that a series has in one period.
type part struct {
	Window
	i, j int
	// own is the series' own period, and everyDay says that it has weekends too.
	own      Period
	everyDay bool
}

type coverage int

const (
	whole coverage = iota
	interrupted
	partial
)

func (s Series) resample(p Period, covers func(part) coverage, reduce func([]float64) float64) Series {
	out, own, everyDay := s.every(p), s.Period(), neverRests(s.Dates)
	if p < own {
		out.remark("%s has a value each %s, so it has none for a %s.", s.label(), own, p)
		return out
	}
	ends := map[coverage][]Date{}
	for i := 0; i < len(s.Dates); {
		w := p.Around(s.Dates[i])
		j, c := max(s.countThrough(w.To), i+1), whole
		if p > own {
			c = covers(part{w, i, j, own, everyDay})
		}
		if ends[c] = append(ends[c], w.To); c != partial {
			out.push(w.To, reduce(s.Values[i:j]))
		}
		i = j
	}
	if ends[partial] != nil {
		out.remark("Left out, since %s covers them only in part: the %ss to %s.", s.label(), p, listed(ends[partial]))
	}
	if ends[interrupted] != nil {
		out.remark("Kept, although %s has a gap that may or may not be a market closure: the %ss to %s.", s.label(), p, listed(ends[interrupted]))
	}
	return out
}

// longestClosure is the longest step that may be a closed market's, as in March 1933 or at the Chinese New Year.
const longestClosure = 12

func (s Series) coversAll(p part) coverage {
	if p.own != Days {
		if p.j-p.i < p.own.countWithin(p.Window, s.Dates[p.i]) {
			return partial
		}
		return whole
	}
	if p.i == 0 && p.trades(p.From, s.Dates[0]-1) || p.j == len(s.Dates) && p.trades(s.Dates[p.j-1]+1, p.To) {
		return partial
	}
	c := whole
	for k := max(p.i, 1); k <= min(p.j, len(s.Dates)-1); k++ {
		before, after := s.Dates[k-1], s.Dates[k]
		if step := after - before; step > longestStep(p.everyDay) && p.trades(max(before+1, p.From), min(after-1, p.To)) {
			if c = interrupted; step > longestClosure {
				return partial
			}
		}
	}
	return c
}

func (s Series) coversEnd(p part) coverage {
	last := s.Dates[p.j-1]
	switch {
	case p.own == Days && p.j == len(s.Dates) && p.trades(last+1, p.To):
		return partial
	case p.own <= Weeks && p.To-last > 7, p.own > Weeks && p.own.Around(last).To < p.To:
		return partial
	}
	return whole
}

// countWithin returns how many values a series of this period has in w, if d is one of its dates.
func (p Period) countWithin(w Window, d Date) int {
	if p == Weeks {
		return int((d-w.From)/7 + (w.To-d)/7 + 1)
	}
	return p.number(w.To) - p.number(w.From) + 1
}

// trades reports whether the market may have been open on a day from one date
// to another. Of the holidays, it knows only the New Year's.
func (p part) trades(from, to Date) bool {
	for d := from; d <= to; d++ {
		weekday, dayOfYear := d.Weekday(), d.Time().YearDay()
		newYear := dayOfYear == 1 || dayOfYear == 2 && weekday == time.Monday
		if p.everyDay || weekday != time.Saturday && weekday != time.Sunday && !newYear {
			return true
		}
	}
	return false
}
