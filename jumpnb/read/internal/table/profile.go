package table

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// evidenceRows is how many rows are enough to show what a column holds.
const evidenceRows = 300

// profile is what the first rows hold in one column.
type profile struct {
	// values has NaN for what is not a number.
	values         []float64
	numbers, words int
}

func (t *Table) evidence() []rows.Row { return t.rows[:min(len(t.rows), evidenceRows)] }

func (t *Table) profileColumns() {
	// Footers and repeated headings are no evidence.
	if data := slices.DeleteFunc(slices.Clone(t.rows), func(row rows.Row) bool {
		return len(row.Fields) == 1 && len(t.names) > 1 || !slices.ContainsFunc(row.Fields, hasDigit) || slices.Equal(row.Fields, t.names)
	}); len(data) > 0 {
		t.rows = data
	}
	numbers := *t.numbers
	t.profiles = make([]profile, len(t.names))
	for i := range t.profiles {
		p := &t.profiles[i]
		p.values = make([]float64, 0, len(t.evidence()))
		for _, row := range t.evidence() {
			text, v := field(row, i), math.NaN()
			if text != "" && (p.words < 20 || p.numbers > 0) {
				if rows.IsNumber(text) {
					p.numbers++
					if parsed, err := numbers.Parse([]byte(text)); err == nil {
						v = parsed
					}
				} else if !rows.IsMissing(text) {
					p.words++
				}
			}
			p.values = append(p.values, v)
		}
	}
}

func (p profile) known() []float64 { return slices.DeleteFunc(slices.Clone(p.values), math.IsNaN) }

// text reports whether the column is mostly words.
func (p profile) text() bool { return p.words > 2*p.numbers }

// whole reports whether the column holds only whole numbers, and has some.
func (p profile) whole() bool {
	return slices.ContainsFunc(p.values, func(v float64) bool { return !math.IsNaN(v) }) &&
		!slices.ContainsFunc(p.values, func(v float64) bool { return v != math.Trunc(v) && !math.IsNaN(v) })
}

func (p profile) constant() bool {
	known := p.known()
	return len(known) == 0 || slices.Min(known) == slices.Max(known)
}

// likeTime reports whether the numbers only rise or only fall, or are whole, large and close together.
func (p profile) likeTime() bool {
	known := p.known()
	if len(known) < 20 || p.constant() || slices.Min(known) < 0 {
		return false
	}
	ordered := slices.IsSorted(known)
	slices.Reverse(known)
	return ordered || slices.IsSorted(known) || p.whole() && slices.Min(known) >= 1e4 && slices.Max(known) < 1.5*slices.Min(known)
}

// steps returns the changes from each value to the next.
func steps(values []float64) (changes []float64) {
	for i := 1; i < len(values); i++ {
		changes = append(changes, values[i]-values[i-1])
	}
	return changes
}

// meanGap is the mean of |a - b| where both are known.
func meanGap(a, b []float64) float64 {
	sum, n := 0.0, 0.0
	for i := range min(len(a), len(b)) {
		if gap := math.Abs(a[i] - b[i]); !math.IsNaN(gap) {
			sum, n = sum+gap, n+1
		}
	}
	return sum / n
}

// meanMove is the mean absolute change from one value to the next.
func meanMove(values []float64) float64 { return meanGap(values, values[min(1, len(values)):]) }

func meanSize(values []float64) float64 { return meanGap(values, make([]float64, len(values))) }

// countsRows reports whether a column only numbers the rows.
func (t *Table) countsRows(column int) bool {
	p := t.profiles[column]
	switch {
	case t.senses[column].Meaning == heading.RowNumber:
		return true
	case !p.whole() || len(t.names) == 1 || p.numbers < 2:
		return false
	}
	known := p.known()
	byOne := count(steps(known), func(step float64) bool { return math.Abs(step) == 1 })
	return 10*byOne >= 9*(len(known)-1) && slices.IsSorted(known) && (known[0] <= 2 && len(known) > 4 || column == 0 && known[0] < 1e4) ||
		column == 0 && t.Dated() && !t.holdsDates(0) && byOne == len(known)-1
}

// isRate tells a risk-free rate from a stock whose ticker is RF: it barely moves beside the returns.
func (t *Table) isRate(column, returns int) bool {
	others := t.profiles[returns].known()
	negative := count(others, func(v float64) bool { return v < 0 })
	return t.Layout.excess != "" || 10*negative > len(others) && meanMove(t.profiles[column].known()) <= 0.1*meanSize(others)
}
