package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// findDates finds how the rows are dated. A file is undated only if nothing in it could be a date.
func (t *Table) findDates() error {
	name := t.options.DateColumn
	if strings.EqualFold(name, "none") {
		return nil
	}
	var d *dating
	if name == "" {
		d = t.bestDating()
	} else if column := t.named(name); column == none {
		return t.noColumn(name, t.where(func(int) bool { return true }))
	} else {
		d = cmp.Or(t.knownDating(column), &dating{columns: []int{column}, parser: rows.Dates{Serial: true}})
	}
	if d == nil {
		return t.checkUndated()
	}
	t.dates = []*dating{d}
	if name == "" && len(d.columns) == 1 && t.Layout.dates == "" {
		t.findOwnDates()
	}
	for _, d := range t.dates {
		t.settle(d)
	}
	return nil
}

func (t *Table) knownDating(column int) *dating {
	if d := t.spelledDating(column); d != nil {
		return d
	}
	return t.numberedDating(column, true)
}

// bestDating prefers the vendor's column, then one headed as dates, then any that looks like dates.
// Numbers that only their heading makes dates come late, and a column of months gives way to whole dates.
func (t *Table) bestDating() *dating {
	headed := t.where(func(i int) bool { return t.senses[i].Meaning == heading.Date })
	slices.SortStableFunc(headed, func(a, b int) int { return t.senses[a].Rank - t.senses[b].Rank })
	columns := t.where(func(i int) bool {
		return i < 200 && !t.senses[i].OfAsset() && !t.senses[i].Names() || i == 0 && t.tickers != nil
	})
	var ways []func() *dating
	for _, i := range slices.Concat(t.all(t.Layout.dates), headed) {
		ways = append(ways, func() *dating { return t.spelledDating(i) }, func() *dating { return t.numberedDating(i, false) })
	}
	for _, i := range slices.Concat(columns, []int{0}) { // a row of tickers may have its label over the dates
		ways = append(ways, func() *dating { return t.spelledDating(i) })
	}
	ways = append(ways, t.partedDating)
	for _, i := range slices.Concat(t.all(t.Layout.dates), headed) {
		ways = append(ways, func() *dating { return t.numberedDating(i, true) })
	}
	for _, i := range columns {
		ways = append(ways, func() *dating { return t.numberedDating(i, false) })
	}
	var coarse *dating
	for _, way := range ways {
		if d := way(); d != nil && 2*t.filledRows(d.columns[0]) >= min(len(t.evidence()), 10) {
			if !t.coarse(d) {
				return d
			}
			coarse = cmp.Or(coarse, d)
		}
	}
	return coarse
}

// coarse reports whether a dating gives only months, or one day throughout. Another may be the one that is meant.
func (t *Table) coarse(d *dating) bool {
	days := d.sample(t.evidence())
	inMonth := slices.ContainsFunc(days, func(day float64) bool { return series.Date(math.Floor(day)).Time().Day() != 1 })
	n, different := len(days), len(slices.Compact(days))
	months := !inMonth && len(field(t.rows[0], d.columns[0])) < 8
	return n > 2 && (months && 2*different < n || different == 1 && t.reader.Whole && t.sameDateSoFar(d.columns[0]))
}

// findOwnDates adds the later columns of dates that stand between series, as in Bloomberg's pairs.
func (t *Table) findOwnDates() {
	valuesSince := false
	for i := t.dates[0].columns[0] + 1; i+1 < len(t.names); i++ {
		p, headed := t.profiles[i], t.senses[i].Meaning == heading.Date
		var d *dating
		if valuesSince && headed {
			d = cmp.Or(t.spelledDating(i), t.numberedDating(i, false))
		} else if valuesSince && p.text() {
			d = t.spelledDating(i)
		}
		if d == nil {
			valuesSince = valuesSince || p.numbers > 0
			continue
		}
		// Dates of dividends or of an expiry are not a series' own: those have one for each value.
		keys := make([]string, 0, len(t.evidence()))
		for _, row := range t.evidence() {
			if !rows.IsMissing(field(row, i+1)) {
				keys = append(keys, field(row, i))
			}
		}
		if t.profiles[i+1].numbers > 0 && distinct(keys) {
			t.dates, valuesSince = append(t.dates, d), false
		}
	}
}

// datingOf returns the dating of a column of values: the nearest to its left.
func (t *Table) datingOf(column int) *dating {
	for i, d := range slices.Backward(t.dates) {
		if i == 0 || d.columns[0] < column {
			return d
		}
	}
	return nil
}

func (t *Table) holdsDates(column int) bool {
	d := t.datingOf(column + 1)
	return d != nil && slices.Contains(d.columns, column)
}

// checkUndated refuses a file in which a column could be dates that were not understood, since its rows may run backwards.
func (t *Table) checkUndated() error {
	if 2*count(t.names, spelledInFull) > len(t.names) {
		return fmt.Errorf("%s has its dates across the top: transpose it, so that each day is a row", t.Path)
	}
	for i, p := range t.profiles {
		chosen := t.options.Column != "" && t.named(t.options.Column) == i
		varied := p.text() && !t.senses[i].Names() && !t.sameDateSoFar(i) && hasDigit(field(t.rows[0], i))
		numbered := t.senses[i].Meaning == heading.Unknown && len(t.names) > 1 && p.likeTime()
		if !chosen && !t.countsRows(i) && (t.senses[i].Meaning == heading.Date || varied || numbered) {
			row := t.rows[0]
			return fmt.Errorf("%s, line %d: %.40q is not a date: write the dates of %s as YYYY-MM-DD or, if the rows have none and run oldest first, set the date column option to none",
				t.Path, row.Line, field(row, i), t.title(i))
		}
	}
	return nil
}

// HeadDates returns the distinct dates among the first rows, oldest first.
func (t *Table) HeadDates() (dates []series.Date) {
	if t.Dated() {
		for _, day := range t.dates[0].sample(t.evidence()) {
			dates = append(dates, series.Date(math.Floor(day)))
		}
	}
	slices.Sort(dates)
	return slices.Compact(dates)
}
