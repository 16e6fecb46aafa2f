package table

import (
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// findBars looks among columns for one asset's open, high, low and close, side
// by side in any order, and gives those columns their senses. It reports
// whether it found them. Which is the close may still be unknown.
func (t *Table) findBars(columns []int) bool {
	const mostColumns = 16 // more are a panel
	if len(columns) > mostColumns || !t.Dated() {
		return false
	}
	if t.Long() && len(columns) >= 4 { // a day's move is from a stock's own last row
		slices.SortStableFunc(t.rows, func(a, b rows.Row) int { return strings.Compare(field(a, t.ids[0]), field(b, t.ids[0])) })
		t.profileColumns()
	}
	for from := 0; from+4 <= len(columns); from++ {
		four := columns[from : from+4]
		high, low, inside := t.envelope(four)
		if inside == nil {
			continue
		}
		// Of several assets' bars, none is to be picked.
		if rest := columns[from+4:]; len(rest) >= 4 && t.hasBars(rest) {
			return false
		}
		for _, i := range four {
			t.senses[i] = heading.Sense{Meaning: heading.Range}
		}
		last := t.closeOf(inside[0], inside[1], slices.Equal(four, []int{inside[0], high, low, inside[1]}))
		if last == none {
			return true
		}
		t.senses[last] = heading.Sense{Meaning: heading.Close}
		t.because("%s is the close, since %s and %s enclose it and the open", t.title(last), t.title(high), t.title(low))
		for k, i := range columns[from+4:] {
			if t.senses[i].Meaning == heading.Unknown && t.adjusts(i, last) {
				t.senses[i] = heading.Sense{Meaning: heading.Adjusted}
				t.because("%s is the adjusted close, since it moves with the close at a level no higher", t.title(i))
			} else if t.senses[i].Meaning == heading.Unknown && k == 0 && t.profiles[i].whole() {
				t.senses[i] = heading.Sense{Meaning: heading.Volume}
			}
		}
		return true
	}
	return false
}

func (t *Table) hasBars(columns []int) bool {
	for from := 0; from+4 <= len(columns); from++ {
		if _, _, inside := t.envelope(columns[from : from+4]); inside != nil {
			return true
		}
	}
	return false
}

// envelope finds the high and low among four columns. Several assets may keep
// their order too, but they lie much further apart than a day's move.
func (t *Table) envelope(four []int) (high, low int, inside []int) {
	const fewestRows, widestRange = 5, 6 // in mean daily moves; a random walk's range is 2
	high, low = none, none
	for _, i := range four {
		if t.profiles[i].numbers < fewestRows {
			return none, none, nil
		}
		bounds := func(sign float64) bool {
			return !slices.ContainsFunc(four, func(other int) bool { return t.exceeds(other, i, sign) })
		}
		switch above, below := bounds(1), bounds(-1); {
		case above && !below && high == none:
			high = i
		case below && !above && low == none:
			low = i
		default:
			inside = append(inside, i)
		}
	}
	if len(inside) != 2 || !(meanGap(t.profiles[high].values, t.profiles[low].values) <= widestRange*meanMove(t.profiles[inside[1]].values)) {
		return none, none, nil
	}
	return high, low, inside
}

// exceeds reports whether column a is above b, or below it if sign is -1, on more than a few faulty rows.
func (t *Table) exceeds(a, b int, sign float64) bool {
	n := 0
	for k, v := range t.profiles[a].values {
		if sign*(v-t.profiles[b].values[k]) > 0 {
			n++
		}
	}
	return n > t.profiles[a].numbers/30
}

// closeOf tells the close from the open, which lies nearer to the close of the day before.
func (t *Table) closeOf(a, b int, usualOrder bool) int {
	const clearly = 0.7
	x, y := t.profiles[a].values, t.profiles[b].values
	aOpens, bOpens := meanGap(x[1:], y), meanGap(y[1:], x)
	if moves := steps(t.dates[0].sample(t.evidence())); 2*count(moves, math.Signbit) > len(moves) { // newest first
		aOpens, bOpens = bOpens, aOpens
	}
	switch enough := t.profiles[a].numbers >= 20; {
	case enough && bOpens < clearly*aOpens:
		return a
	case enough && aOpens < clearly*bOpens, usualOrder:
		return b
	}
	return none
}

// adjusts reports whether a column is the close times a factor of at most 1 that seldom changes.
func (t *Table) adjusts(column, last int) bool {
	var logRatio, logClose []float64
	for k, v := range t.profiles[column].values {
		if price := t.profiles[last].values[k]; v > 0 && price > 0 {
			logRatio, logClose = append(logRatio, math.Log(v/price)), append(logClose, math.Log(price))
		}
	}
	move := meanMove(logClose)
	still := count(steps(logRatio), func(step float64) bool { return math.Abs(step) < 0.1*move })
	return len(logRatio) > 4 && 10*still >= 9*(len(logRatio)-1) && slices.Max(logRatio) < 1e-3
}
