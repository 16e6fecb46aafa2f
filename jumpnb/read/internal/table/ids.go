package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// findIDs finds the column of tickers and, in a long file, the one that makes the dates unique.
func (t *Table) findIDs() error {
	columns := t.idCandidates()
	t.ticker = t.first(t.Layout.tickers)
	if i := slices.IndexFunc(columns, func(i int) bool { return t.senses[i].Meaning == heading.Ticker }); i >= 0 && t.ticker == none {
		t.ticker = columns[i]
	}
	id, name := none, t.options.IDColumn
	switch {
	case strings.EqualFold(name, "none"):
	case name != "":
		if id = t.named(name); id == none {
			return t.noColumn(name, t.where(func(i int) bool { return !t.holdsDates(i) }))
		}
		t.ticker = none
	case t.all(t.Layout.ids) != nil:
		t.ids = t.all(t.Layout.ids)
	case !t.Dated():
		id = t.ticker
	case len(t.dates) == 1 && t.tickers == nil:
		if id = t.idInHead(columns); id == none {
			id = t.idFurtherDown(columns)
		}
		if id != none && t.melted(id) {
			id = none
		} else if id != none {
			t.because("%s tells the series apart, since it makes the dates unique", t.title(id))
		}
	}
	if id != none {
		t.ids = []int{id}
	}
	return nil
}

// melted reports whether a column names one asset's fields, such as open and close, and if so keeps the rows of the best.
func (t *Table) melted(column int) bool {
	best := ""
	for _, row := range t.rows {
		name := field(row, column)
		if sense := heading.Of(name); !sense.OfAsset() {
			return false
		} else if sense.Readable() && (best == "" || sense.Before(heading.Of(best))) {
			best = name
		}
	}
	if best != "" {
		t.skips = func() bool { return string(t.reader.Field(column)) != best }
		t.because("only the rows whose %s is %s are read", t.title(column), best)
	}
	return best != ""
}

// idCandidates lists the columns of words or codes, the likeliest first.
func (t *Table) idCandidates() []int {
	columns := t.where(func(i int) bool {
		p, sense, text := t.profiles[i], t.senses[i], field(t.rows[0], i)
		_, notClock := rows.Clock([]byte(text))
		clock := notClock == nil && strings.Contains(text, ":")
		coded := p.words > 0 && (p.text() || sense.Names()) || p.whole() && !t.countsRows(i) || p.whole() && sense.Names() && len(t.HeadDates()) < len(t.evidence())
		return coded && !clock && !t.holdsDates(i) && (sense.Meaning == heading.Unknown && !spelledInFull(text) || sense.Names())
	})
	likelihood := func(i int) heading.Sense {
		if t.senses[i].Names() {
			return t.senses[i]
		}
		return heading.Sense{Meaning: heading.Label + 1, Rank: min(t.profiles[i].numbers, 1)}
	}
	slices.SortStableFunc(columns, func(a, b int) int {
		return cmp.Or(cmp.Compare(likelihood(a).Meaning, likelihood(b).Meaning), likelihood(a).Rank-likelihood(b).Rank)
	})
	return columns[:min(len(columns), 30)]
}

func spelledInFull(text string) bool { return !allDigits(text) && spelled(text) }

// kinds counts the distinct keys of the head's rows.
func (t *Table) kinds(key func(rows.Row) string) int {
	seen := make(map[string]bool, len(t.rows))
	for _, row := range t.rows {
		seen[key(row)] = true
	}
	return len(seen)
}

func (t *Table) valuesIn(column int) int {
	return t.kinds(func(row rows.Row) string { return strings.ToUpper(field(row, column)) })
}

// idInHead returns the column that best tells apart the head's rows of one date, or none.
func (t *Table) idInHead(columns []int) int {
	if len(columns) == 0 {
		return none
	}
	n, dates := len(t.rows), t.kinds(t.dates[0].key)
	repeats := n - dates
	best, fewest := none, repeats
	for _, i := range columns {
		if repeats == 0 {
			break
		}
		left := n - t.kinds(func(row rows.Row) string { return t.dates[0].key(row) + strings.ToUpper(field(row, i)) })
		// A volume makes dates unique too, but its values do not come back day after day.
		recurs := 3*t.valuesIn(i) <= 2*n || dates < 3
		convincing := recurs && 10*left <= repeats && repeats >= min(20, n/4)
		if t.senses[i].Names() && (recurs || t.profiles[i].words > 0) || convincing {
			if left < fewest-repeats/20 || best == none && left < fewest {
				best, fewest = i, left
			}
		}
	}
	return best
}

// idFurtherDown looks past a first stock that fills the head. It returns the
// column that differs between two rows of one date, or none. A ticker that
// changes with no date repeated, and no pause, is one stock's new name.
func (t *Table) idFurtherDown(columns []int) int {
	const mostDates, longestPause = 200_000, 14
	columns = slices.DeleteFunc(slices.Clone(columns), func(i int) bool {
		values := t.valuesIn(i)
		return t.reader.Whole && values == 1 || values > 1+len(t.rows)/20 && (!t.senses[i].Names() || values == len(t.rows))
	})
	if len(columns) == 0 {
		return none
	}
	r, err := rows.OpenWith(t.Path, t.options.Choice)
	if err != nil {
		return none
	}
	defer r.Close()
	var labels []string
	var previous rows.Stamp
	seen, d := map[rows.Stamp][]string{}, t.dates[0]
	for len(seen) < mostDates && r.Next() {
		if r.Line <= t.below {
			continue
		}
		stamp, err := d.read(r.Fields)
		if err != nil {
			continue
		}
		differs := func(from []string) int {
			for k, label := range from {
				if text := r.Field(columns[k]); len(text) > 0 && label != "" && !strings.EqualFold(string(text), label) {
					return columns[k]
				}
			}
			return none
		}
		if column := differs(seen[stamp]); column != none && (t.senses[column].Names() || t.valuesIn(column) <= 1+len(t.rows)/100) {
			return column
		}
		changed := differs(labels)
		if pause := stamp.Date - previous.Date; changed != none && t.senses[changed].Names() && max(pause, -pause) > longestPause && len(seen) > 0 {
			return changed
		}
		if changed != none || labels == nil {
			labels = make([]string, len(columns))
			for k, i := range columns {
				labels[k] = string(r.Field(i))
			}
		}
		seen[stamp], previous = labels, stamp
	}
	return none
}
