package table

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// dating is a way to date the rows.
type dating struct {
	// columns is one of dates, or the year, the month and perhaps the day.
	columns []int
	parser  rows.Dates
}

func (d *dating) read(fields [][]byte) (rows.Stamp, error) {
	if len(d.columns) == 1 {
		return d.parser.Parse(at(fields, d.columns[0]))
	}
	parts := [3]int{2: 1}
	var texts [3][]byte
	for k, column := range d.columns {
		texts[k] = at(fields, column)
		parts[k], _ = strconv.Atoi(string(bytes.TrimSuffix(texts[k], []byte(".0"))))
	}
	if date, ok := rows.Day(parts[0], parts[1], parts[2]); ok {
		return rows.Stamp{Date: date}, nil
	}
	if parts[1] == 0 { // the month may have its name
		return d.parser.Parse(bytes.Join(texts[:len(d.columns)], []byte{' '}))
	}
	return rows.Stamp{}, fmt.Errorf("%.40q is not a date: mend its year, month or day", bytes.Join(texts[:len(d.columns)], []byte{' '}))
}

func at(fields [][]byte, column int) []byte {
	if uint(column) >= uint(len(fields)) {
		return nil
	}
	return fields[column]
}

// key is a row's date as written.
func (d *dating) key(row rows.Row) (key string) {
	for _, column := range d.columns {
		key += field(row, column) + " "
	}
	return key
}

// sample returns the dates of those rows that have one, in days. It leaves the parser as it was.
func (d dating) sample(from []rows.Row) (days []float64) {
	d.parser = rows.Dates{Order: d.parser.Order, Serial: d.parser.Serial, Origin: d.parser.Origin, Packed: d.parser.Packed}
	fields := make([][]byte, slices.Max(d.columns)+1)
	failed := 0
	for _, row := range from {
		for _, column := range d.columns {
			fields[column] = []byte(field(row, column))
		}
		if stamp, err := d.read(fields); err == nil {
			days = append(days, float64(stamp.Date)+float64(stamp.Second)/86400)
		} else if len(fields[d.columns[0]]) > 0 && len(days) == 0 {
			if failed++; failed > 30 {
				break
			}
		}
	}
	return days
}

// regular reports whether days mostly move one way by one step, give or take a long weekend.
func regular(days []float64) bool {
	moves := slices.DeleteFunc(steps(days), func(step float64) bool { return step == 0 })
	if len(moves) < 3 {
		return false
	}
	usual := slices.Sorted(slices.Values(moves))[len(moves)/2]
	size := math.Abs(usual)
	near := count(moves, func(step float64) bool { return step/usual >= 0.8 && math.Abs(step) <= size+4 })
	return size <= 370 && 4*near >= 3*len(moves) && (len(moves) >= 10 || near == len(moves))
}

// usualStep is the median distance from one date to the next that differs.
func usualStep(days []float64) float64 {
	var sizes []float64
	for _, step := range steps(days) {
		if step != 0 {
			sizes = append(sizes, math.Abs(step))
		}
	}
	if slices.Sort(sizes); sizes == nil {
		return math.NaN()
	}
	return sizes[len(sizes)/2]
}

// convincing reports whether numbers read as dates must be dates: they are regular or, in any order, avoid weekends beyond chance.
func convincing(days []float64) bool {
	const beyondChance = 36 // (5/7)^36 is 5 in a million
	distinct := slices.Compact(slices.Sorted(slices.Values(days)))
	return regular(days) || len(distinct) >= beyondChance && usualStep(distinct) >= 1 && weekendShare(distinct) == 0
}

func weekendShare(days []float64) float64 {
	weekend := count(days, func(day float64) bool {
		weekday := series.Date(math.Floor(day)).Weekday()
		return weekday == time.Saturday || weekday == time.Sunday
	})
	return float64(weekend) / float64(len(days))
}

// filledRows counts the evidence that has something in a column.
func (t *Table) filledRows(column int) int {
	return count(t.evidence(), func(row rows.Row) bool { return !rows.IsMissing(field(row, column)) })
}

// fit returns the evidence's dates under a dating, or nil if it leaves more than a few unread.
func (t *Table) fit(d *dating) []float64 {
	days := d.sample(t.evidence())
	if filled := t.filledRows(d.columns[0]); len(days) < filled-1-filled/10 || 2*len(days) <= filled {
		return nil
	}
	return days
}

// spelledDating returns the dating of a column whose values are dates on their face, or nil.
func (t *Table) spelledDating(column int) *dating {
	found, failed := 0, 0
	for _, row := range t.evidence() {
		if text := field(row, column); spelled(text) {
			found++
		} else if !rows.IsMissing(text) {
			failed++
		}
		if found+failed == 30 {
			break
		}
	}
	d := &dating{columns: []int{column}, parser: rows.Dates{Order: t.options.Order}}
	if found == 0 || found < failed || t.profiles[column].words == 0 && t.fit(d) == nil {
		return nil
	}
	d.parser.Serial = t.profiles[column].words > 0 // a spreadsheet may have turned some of the dates into numbers
	return d
}

// numberedDating returns the dating of a column of day numbers, Unix times or
// packed digits, or nil. Unless the column is known to hold dates, they must be convincing.
func (t *Table) numberedDating(column int, known bool) *dating {
	p := t.profiles[column]
	if values := p.known(); len(values) == 0 || !known && values[0] < 1e4 && !p.whole() {
		return nil
	}
	try := func(parser rows.Dates) (*dating, []float64) {
		d := &dating{columns: []int{column}, parser: parser}
		return d, t.fit(d)
	}
	// Programs count days from different origins, and under a wrong one the market opens at weekends.
	var open *dating
	for _, origin := range []rows.Origin{rows.Spreadsheet, rows.Stata, rows.Unix, rows.Matlab, rows.Python} {
		d, days := try(rows.Dates{Serial: true, Origin: origin})
		if days == nil || !known && !convincing(days) {
			continue
		}
		if spanned := slices.Max(days) - slices.Min(days); spanned >= 14 && weekendShare(days) == 0 && plausible(origin, days) {
			return d
		}
		if open == nil && (origin == rows.Matlab || origin == rows.Spreadsheet && (known || p.known()[0] >= 3e4)) {
			open = d
		}
	}
	for _, layout := range []string{"060102", "02012006", "01022006", "020106", "010206"} {
		if d, days := try(rows.Dates{Packed: layout}); len(days) > 12 && convincing(days) && (usualStep(days) < 40 || !regular(days)) && !slices.Equal(steps(days), steps(p.known())) {
			return d
		}
	}
	return open
}

// plausible refuses an origin that puts the data in the future, unless it is the usual one.
func plausible(origin rows.Origin, days []float64) bool {
	return origin == rows.Spreadsheet || slices.Max(days) <= float64(series.DateOf(time.Now()))
}

// partedDating finds a date in three columns or a month in two: by their headings, or else side by side.
func (t *Table) partedDating() *dating {
	year, month, day := t.first("year yyyy yr jahr año ano année 年"), t.first("month mon mm mo monat mes mês mois 月"), t.first("day dd dy tag día dia jour 日")
	if year != none && month != none {
		d := &dating{columns: slices.DeleteFunc([]int{year, month, day}, func(i int) bool { return i == none })}
		if t.fit(d) != nil {
			return d
		}
	}
	for i := 0; i+2 < min(len(t.names), 50); i++ {
		for _, columns := range [][]int{{i, i + 1, i + 2}, {i + 2, i + 1, i}, {i + 2, i, i + 1}, {i, i + 1}} {
			if d := (&dating{columns: columns}); t.profiles[i].whole() && t.profiles[i+1].whole() && len(columns) < len(t.names) && convincing(t.fit(d)) {
				return d
			}
		}
	}
	return nil
}
