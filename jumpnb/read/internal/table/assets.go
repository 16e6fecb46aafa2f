package table

import (
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// asset is the columns that belong together.
type asset struct {
	name    string
	columns []int
}

// candidates lists the columns that may hold values.
func (t *Table) candidates() []int {
	columns := t.where(func(i int) bool {
		p, sense := t.profiles[i], t.senses[i]
		naming := slices.Contains(t.ids, i) || i == t.ticker || sense.Names() && (p.text() || p.whole())
		dating := t.holdsDates(i) || sense.Meaning == heading.Date && (p.text() || p.whole()) || t.calendarPart(i)
		return t.names[i] != "" && !naming && !dating && !t.countsRows(i)
	})
	// Where all hold words, reading one names the fault.
	if numeric := slices.DeleteFunc(slices.Clone(columns), func(i int) bool { return t.profiles[i].text() && !t.senses[i].Readable() }); len(numeric) > 0 {
		return numeric
	}
	return columns
}

func (t *Table) calendarPart(column int) bool {
	return t.profiles[column].whole() && listed("year week weekday quarter dayofweek", heading.Fold(t.names[column]))
}

// assets groups the columns. One asset's fields are known by their headings or
// by their values, and columns that are neither are each an asset.
func (t *Table) assets() []asset {
	columns := t.candidates()
	if t.tickers != nil {
		return group(columns, func(i int) string { return t.tickers[i] })
	}
	if t.vendorsColumn() != none || t.headedAsOne(columns) {
		return []asset{{"", columns}}
	}
	if assets := t.splitHeadings(columns); assets != nil {
		return assets
	}
	if t.findBars(columns) {
		return []asset{{"", columns}}
	}
	// Among tickers, LOW is Lowe's. Beside an open and a high, it is a low.
	bars := count(columns, func(i int) bool { return t.senses[i].Meaning == heading.Range }) >= 3
	field := func(i int) bool {
		sense := t.senses[i]
		return sense.OfAsset() && (bars || sense.Meaning != heading.Range && len(t.names[i]) > 5 && !sense.Readable())
	}
	if count(columns, field) == len(columns) {
		return []asset{{"", columns}}
	}
	columns = slices.DeleteFunc(columns, field)
	if rate := t.first("rf riskfree riskfreerate"); len(columns) > 1 && slices.Contains(columns, rate) {
		if others := slices.DeleteFunc(slices.Clone(columns), func(i int) bool { return i == rate }); t.isRate(rate, others[0]) {
			columns = others
		}
	}
	var assets []asset
	for _, i := range columns {
		if len(t.names[i]) <= 5 && len(columns) > 1 {
			t.senses[i] = heading.Sense{}
		}
		assets = append(assets, asset{t.names[i], []int{i}})
	}
	return assets
}

func group(columns []int, name func(column int) string) (assets []asset) {
	places := map[string]int{}
	for _, i := range columns {
		if _, seen := places[name(i)]; !seen {
			places[name(i)], assets = len(assets), append(assets, asset{name: name(i)})
		}
		a := &assets[places[name(i)]]
		a.columns = append(a.columns, i)
	}
	return assets
}

// vendorsColumn returns the column that the layout prefers, or none.
func (t *Table) vendorsColumn() int {
	column := t.first(t.Layout.returns + " " + t.Layout.prices)
	if column != none || t.Layout.common == "" {
		return column
	}
	// The market's return is meant only where nothing else could be a stock's.
	for _, i := range t.candidates() {
		if folded := heading.Fold(t.names[i]); !listed(t.Layout.common+" "+t.Layout.aside, folded) && (t.senses[i].Readable() || !t.Long() && !t.profiles[i].whole()) {
			return none
		}
	}
	return t.first(t.Layout.common)
}

// best returns the column by which an asset is read, or none.
func (t *Table) best(columns []int) int {
	best := none
	for _, i := range columns {
		if t.senses[i].Readable() && (best == none || t.empty(best) && !t.empty(i) || t.senses[i].Before(t.senses[best]) && !t.empty(i)) {
			best = i
		}
	}
	return best
}

// empty reports whether a column is known to hold nothing.
func (t *Table) empty(column int) bool {
	return t.reader.Whole && !slices.ContainsFunc(t.rows, func(row rows.Row) bool { return !rows.IsMissing(field(row, column)) })
}

// headedAsOne reports whether a heading such as Close marks the columns as one asset's, and is not a ticker among many.
func (t *Table) headedAsOne(columns []int) bool {
	best := t.best(columns)
	if best == none {
		return false
	}
	tickers := count(columns, func(i int) bool { return len(t.names[i]) <= 5 && t.names[i] == strings.ToUpper(t.names[i]) })
	fields := count(columns, func(i int) bool { return t.senses[i].OfAsset() })
	return t.Long() || len(t.names[best]) > 4 || t.names[best] != strings.ToUpper(t.names[best]) || tickers < 10*fields
}

// splitHeadings groups headings such as AAPL.Open and AAPL.Close by their asset. It returns nil if none names a price or return.
func (t *Table) splitHeadings(columns []int) []asset {
	names, senses := map[int]string{}, slices.Clone(t.senses)
	readable := map[string]bool{}
	for _, i := range columns {
		if names[i], senses[i] = heading.Split(t.names[i]); senses[i].Readable() {
			readable[names[i]] = true
		}
	}
	if len(readable) == 0 {
		return nil
	}
	own := count(columns, func(i int) bool { return readable[names[i]] })
	for _, i := range columns {
		if readable[names[i]] {
			t.senses[i] = senses[i]
		}
	}
	if len(readable) == 1 && own >= 3 { // the other columns were computed from its bars
		return []asset{{"", columns}}
	}
	columns = slices.DeleteFunc(columns, func(i int) bool { return !readable[names[i]] && t.senses[i].OfAsset() && len(t.names[i]) > 5 })
	return group(columns, func(i int) string {
		if readable[names[i]] {
			return names[i]
		}
		return t.names[i]
	})
}
