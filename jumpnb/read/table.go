package read

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// observation is a value and where it came from. A missing one is NaN.
type observation struct {
	date  series.Date
	line  int32
	value float64
}

// column is one series as the file has it.
type column struct {
	path, name, heading string
	values              []observation
	dated               bool
	percentSign         bool
	shortYear           bool
	// writtenNaN lists the lines that spell out NaN.
	writtenNaN []int32
	report     Report
}

// scan calls visit for each row of the file's first table, with its date.
func scan(r *rows.Reader, h header, o Options, report *Report, visit func(rows.Stamp) error) (shortYear bool, err error) {
	dates := rows.Dates{Serial: true}
	if h.date >= 0 {
		if dates.Order = o.order(r.Path, h.below, h.date); dates.Order != rows.Unknown {
			report.because("dates are %s first", map[rows.Order]string{rows.MonthFirst: "month", rows.DayFirst: "day"}[dates.Order])
		}
	}
	var stray error // a line of text is a footer only if no data follow it
	for r.Next() {
		if r.Line <= h.below {
			continue
		}
		var stamp rows.Stamp
		var err error
		if h.date >= 0 {
			stamp, err = dates.Parse(r.Field(h.date))
		}
		if err != nil {
			fields := r.Strings()
			switch numbers := slices.ContainsFunc(fields, rows.IsNumber); {
			case slices.Equal(fields, h.names) && h.layout != frenchTable:
				report.drop("repeated header")
			case h.layout == frenchTable && !numbers:
				if stray == nil {
					stray = r.Errorf("%w", err)
				}
				if filled(fields) >= filled(h.names)-1 && (fields[0] == "" || r.Separator == ' ') && filled(fields) <= len(h.names) && !strings.HasPrefix(fields[0], "Copyright") {
					report.because("only the file's first table is read")
					return dates.ShortYear, nil
				}
			case numbers && (r.Separator != ' ' || rows.IsNumber(fields[0])):
				if !bytes.ContainsAny(r.Field(h.date), "0123456789") {
					return false, r.Errorf("%w, or delete the row if it is a total", err)
				}
				return false, r.Errorf("%w", err)
			case stray == nil:
				stray = r.Errorf("%w", err)
			}
			continue
		}
		if stray != nil {
			return false, stray
		}
		for i := len(h.names); i < len(r.Fields); i++ {
			if len(r.Fields[i]) > 0 {
				return false, r.Errorf("there are %d fields under %d headings: quote numbers that hold a comma, or separate the columns with semicolons", len(r.Fields), len(h.names))
			}
		}
		if err := visit(stamp); err != nil {
			return false, err
		}
	}
	return dates.ShortYear, r.Err()
}

// take adds field i of the current row to the column.
func (c *column) take(r *rows.Reader, i int, date series.Date, numbers *rows.Numbers) error {
	field := r.Field(i)
	numbers.Percent = false
	v, err := numbers.Parse(field)
	switch crsp := c.report.Layout == "CRSP"; {
	case err != nil && crsp && len(field) == 1: // a letter code
		v = math.NaN()
	case err != nil:
		return r.Errorf("%s: %w", c.heading, err)
	case v == -99.99 || v == -999 || crsp && (v == -66 || v == -77 || v == -88 || v == -99):
		v = math.NaN()
	case math.IsNaN(v) && strings.EqualFold(string(field), "nan"):
		c.writtenNaN = append(c.writtenNaN, int32(r.Line))
	}
	if c.percentSign = c.percentSign || numbers.Percent; math.IsNaN(v) {
		c.report.drop("no value")
	} else {
		c.values = append(c.values, observation{date, int32(r.Line), v})
	}
	return nil
}

// load reads the given columns. With id at 0 or above, the file is long, and
// there is one series for each value of that column.
func load(r *rows.Reader, h header, o Options, id int, columns ...int) ([]*column, error) {
	var all []*column
	var shared Report
	add := func(name string, i int) *column {
		c := &column{path: r.Path, name: name, heading: h.names[i], dated: h.date >= 0, report: Report{Layout: h.layout, Column: h.names[i]}}
		all = append(all, c)
		return c
	}
	for _, i := range columns {
		if id < 0 && i < len(h.tickers) {
			add(h.tickers[i], i)
		} else if id < 0 {
			add(h.names[i], i)
		}
	}
	numbers, byID, ticker := r.FindNumbers(o.mark()), map[string]*column{}, find(h.names, "ticker")
	shortYear, err := scan(r, h, o, &shared, func(stamp rows.Stamp) error {
		date := stamp.Date
		if id < 0 {
			for k, i := range columns {
				if err := all[k].take(r, i, date, numbers); err != nil {
					return err
				}
			}
			return nil
		}
		c := byID[string(r.Field(id))]
		if c == nil {
			c = add(rows.String(r.Field(id)), columns[0])
			byID[string(r.Field(id))] = c
		}
		if name := r.Field(ticker); len(name) > 0 && string(name) != c.name {
			c.name = rows.String(name)
		}
		return c.take(r, columns[0], date, numbers)
	})
	// Two companies may have had one ticker.
	uses := map[string]int{}
	for _, c := range all {
		uses[c.name]++
		c.shortYear, c.report.Reasons = shortYear, slices.Clone(shared.Reasons)
		if c.report.Dropped == nil && shared.Dropped != nil {
			c.report.Dropped = map[string]int{}
		}
		maps.Copy(c.report.Dropped, shared.Dropped)
	}
	for key, c := range byID {
		if uses[c.name] > 1 {
			c.name += "-" + key
		}
	}
	return all, err
}

// tidy sorts the column and drops repeated rows. Two values for one date are an error.
func (c *column) tidy() error {
	if len(c.values) == 0 {
		return fmt.Errorf("%s has no values in the column %q: check the file", c.path, c.heading)
	}
	if !c.dated {
		return nil
	}
	oldestFirst := func(a, b observation) int { return int(a.date - b.date) }
	if c.values[0].date > c.values[len(c.values)-1].date {
		slices.Reverse(c.values)
	}
	if c.shortYear && (!slices.IsSortedFunc(c.values, oldestFirst) || c.values[len(c.values)-1].date > series.DateOf(time.Now())+1) {
		return fmt.Errorf("%s has two-digit years whose century cannot be told: write the years with four digits", c.path)
	}
	slices.SortStableFunc(c.values, oldestFirst)
	kept := c.values[:1]
	for _, v := range c.values[1:] {
		switch last := kept[len(kept)-1]; {
		case v.date != last.date:
			kept = append(kept, v)
		case v.value == last.value:
			c.report.drop("repeated row")
		default:
			return fmt.Errorf("%s, lines %d and %d: %s has two values, %v and %v: keep one row for each day", c.path, last.line, v.line, v.date, last.value, v.value)
		}
	}
	c.values = kept
	return nil
}

func (c *column) series() series.Series {
	s := series.Series{Name: c.name, Values: make([]float64, len(c.values))}
	for i, v := range c.values {
		if s.Values[i] = v.value; c.dated {
			s.Dates = append(s.Dates, v.date)
		}
	}
	return s
}
