package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// settle finds whether the day or the month comes first, and reports what was decided of a dating.
func (t *Table) settle(d *dating) {
	if len(d.columns) > 1 {
		var names []string
		for _, column := range d.columns {
			names = append(names, t.title(column))
		}
		t.because("the dates are in %s", strings.Join(names, ", "))
		return
	}
	if t.profiles[d.columns[0]].words > 0 && d.parser.Order == rows.Unknown {
		d.parser.Order = t.findOrder(d.columns[0])
	}
	reason := map[rows.Order]string{rows.MonthFirst: "dates are month first", rows.DayFirst: "dates are day first", rows.YearFirst: "dates are year first"}[d.parser.Order]
	if origin := d.parser.Origin; origin != rows.Spreadsheet {
		program := map[rows.Origin]string{rows.Stata: "Stata's or SAS's", rows.Unix: "R's", rows.Matlab: "Matlab's", rows.Python: "Python's"}[origin]
		reason = fmt.Sprintf("dates are %s day numbers, by their size and their weekdays", program)
	}
	if reason != "" && !slices.Contains(t.Reasons, reason) {
		t.because("%s", reason)
	}
	if values := t.profiles[d.columns[0]].known(); d.parser.Serial && d.parser.Origin == rows.Spreadsheet && len(values) > 0 && slices.Max(values) < float64(rows.Unix) {
		if days := d.sample(t.evidence()); len(days) > 0 && (weekendShare(days) > 0.25 || len(days) < 10) && meanMove(days) < 5 {
			t.Warnings = append(t.Warnings, fmt.Sprintf("The day numbers are taken as a spreadsheet's, which puts them in %d, but Stata, SAS and R count from 1960 or 1970: "+
				"if they are theirs, write the dates as YYYY-MM-DD.", series.Date(days[0]).Year()))
		}
	}
}

// findOrder goes by the first date that shows the order, and otherwise by which order spaces the dates evenly.
func (t *Table) findOrder(column int) rows.Order {
	var parser rows.Dates
	ambiguous := false
	for k, row := range t.rows {
		if parser.Order != rows.Unknown {
			break
		}
		_, err := parser.Parse([]byte(field(row, column)))
		ambiguous = ambiguous || errors.Is(err, rows.ErrAmbiguous)
		if !ambiguous && k > evidenceRows {
			break
		}
	}
	under := func(order rows.Order) []float64 {
		return t.fit(&dating{columns: []int{column}, parser: rows.Dates{Order: order}})
	}
	// Read with the year last, 21/03/01 and 21/03/02 are a year apart.
	daily := func(order rows.Order) bool { days := under(order); return regular(days) && usualStep(days) < 5 }
	if (parser.Order != rows.Unknown || ambiguous) && !daily(rows.MonthFirst) && !daily(rows.DayFirst) && daily(rows.YearFirst) {
		return rows.YearFirst
	}
	if parser.Order == rows.Unknown && (ambiguous || t.sameDateSoFar(column)) && !t.reader.Whole {
		parser.Order = rows.FindOrder(t.Path, t.options.Choice, t.below, column)
	}
	if parser.Order == rows.Unknown && ambiguous {
		// The firsts of the months, read the wrong way, are twelve days in January of each year.
		const longestMonths = 93
		even := func(order rows.Order) bool {
			days := slices.Compact(slices.Sorted(slices.Values(under(order))))
			return len(days) > 13 && slices.Min(steps(days)) >= 28 && slices.Max(steps(days)) <= longestMonths
		}
		if byMonth, byDay := even(rows.MonthFirst), even(rows.DayFirst); byMonth != byDay {
			return map[bool]rows.Order{true: rows.MonthFirst, false: rows.DayFirst}[byMonth]
		}
	}
	return parser.Order
}

// sameDateSoFar reports whether the head is all of one day, as in a large panel sorted by date.
func (t *Table) sameDateSoFar(column int) bool {
	return field(t.rows[0], column) == field(t.rows[len(t.rows)-1], column)
}
