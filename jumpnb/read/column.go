package read

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/table"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

type observation = table.Observation

// column is one series on its way from a file's rows to returns.
type column struct {
	path, name, heading string
	values              []observation
	dated               bool
	// found is what the table has to say of it, and is empty for other sources.
	found  table.Column
	layout table.Layout
	// zoned says that another time zone would move the dates.
	zoned bool

	report Report
	doubts []Doubt
}

func openTable(path string, o Options) (*table.Table, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	options := table.Options{Choice: o.choice(), Column: o.Column, DateColumn: o.DateColumn, IDColumn: o.IDColumn, Order: o.DateOrder.rows(), Mark: o.mark()}
	if o.TimeZone != "" {
		var err error
		if options.Zone, err = time.LoadLocation(o.TimeZone); err != nil {
			return nil, fmt.Errorf("%w: name a zone such as UTC or America/Chicago", err)
		}
	}
	return table.Open(path, options)
}

// columnOf returns a loaded series, oldest first. With an error, it still has its name.
func columnOf(t *table.Table, loaded *table.Loaded, i int) (*column, error) {
	found, err := loaded.Column(i)
	c := &column{
		path: t.Path, name: cmp.Or(found.Name, found.Heading), heading: found.Heading, values: found.Values,
		dated: t.Dated(), found: found, layout: *t.Layout, zoned: loaded.Zoned,
		report: Report{Layout: t.Layout.Name, Column: found.Heading, Reasons: slices.Clone(t.Reasons)},
	}
	if len(found.Dropped) > 0 {
		c.report.Dropped = found.Dropped
	}
	for _, warning := range t.Warnings {
		c.doubt("the file may be misread", series.Always(), "%s", warning)
	}
	for _, adjustment := range found.Adjustments {
		c.report.because("%s is %s", c.heading, adjustment)
	}
	if found.Former != "" && !t.Long() {
		c.doubt("", series.Always(), "The rows of %s and %s share no date, so they are read as one stock under its latest name: "+
			"if they are two, name their column with the id column option.", found.Former, found.Name)
	}
	if err := cmp.Or(err, found.Fault); err != nil {
		return c, err
	}
	return c, c.tidy()
}

// tidy sorts the column and drops repeated rows. Two values for one date are an error.
func (c *column) tidy() error {
	if len(c.values) == 0 {
		return fmt.Errorf("%s has no values in the column %q: check the file", c.path, c.heading)
	}
	if !c.dated {
		return nil
	}
	if err := c.sort(); err != nil {
		return err
	}
	if c.found.ShortYear && c.values[len(c.values)-1].Date > series.DateOf(time.Now())+1 {
		return c.noCentury()
	}
	kept := c.values[:1]
	for _, v := range c.values[1:] {
		switch last := kept[len(kept)-1]; {
		case v.Date != last.Date:
			kept = append(kept, v)
		case v.Value == last.Value:
			c.report.drop("repeated row")
		default:
			return fmt.Errorf("%s, lines %d and %d: %s has two values, %v and %v: keep one row for each day or, if there are several stocks, name their column with the id column option",
				c.path, min(last.Line, v.Line), max(last.Line, v.Line), v.Date, last.Value, v.Value)
		}
	}
	c.values = kept
	return nil
}

func (c *column) noCentury() error {
	return fmt.Errorf("%s has two-digit years whose century cannot be told: write the years with four digits", c.path)
}

func oldestFirst(a, b observation) int { return int(a.Date - b.Date) }

// against lists the rows that break the order of most, and reports whether that order is newest first.
func against(values []observation) (breaks []observation, newestFirst bool) {
	balance := 0
	for i := 1; i < len(values); i++ {
		balance += cmp.Compare(values[i].Date, values[i-1].Date)
	}
	for i := 1; i < len(values); i++ {
		if step := values[i].Date - values[i-1].Date; step != 0 && (step < 0) != (balance < 0) {
			breaks = append(breaks, values[i])
		}
	}
	return breaks, balance < 0
}

// sort puts the rows oldest first, having asked why any are out of order.
func (c *column) sort() error {
	breaks, newestFirst := against(c.values)
	if len(breaks) > 0 {
		first := breaks[0]
		if c.swapped(len(breaks)) {
			return fmt.Errorf("%s, line %d: %s is out of order, since day and month are swapped in some rows, as when a spreadsheet opens dates in another country's order: "+
				"go back to the original file, or write all the dates as YYYY-MM-DD", c.path, first.Line, first.Date)
		}
		// Years that wrap around, or that were taken for days, scatter the dates.
		span := slices.MaxFunc(c.values, oldestFirst).Date - slices.MinFunc(c.values, oldestFirst).Date
		if c.found.ShortYear && (span > 90*365 || int(span) > 3*len(c.values)) {
			return c.noCentury()
		}
		if len(breaks) <= max(1, len(c.values)/50) {
			c.doubt("", series.Always(), "The rows are out of order at line %d (%s), and are sorted by date: check the dates there.", first.Line, first.Date)
		} else {
			c.report.because("the rows are sorted by date")
		}
	}
	if newestFirst {
		slices.Reverse(c.values)
	}
	if len(breaks) > 0 {
		slices.SortStableFunc(c.values, oldestFirst)
	}
	return nil
}

// swapped reports whether exchanging day and month, where that gives a date, puts the rows in order.
func (c *column) swapped(breaks int) bool {
	mended := slices.Clone(c.values)
	for i, v := range mended {
		year, month, day := v.Date.Time().Date()
		if date, ok := rows.Day(year, day, int(month)); ok {
			mended[i].Date = date
		}
	}
	left, _ := against(mended)
	return len(mended) > 5 && len(left) <= breaks/10
}

func (c *column) series() series.Series {
	s := series.Series{Name: c.name, Values: make([]float64, len(c.values))}
	if c.dated {
		s.Dates = make([]series.Date, len(c.values))
	}
	for i, v := range c.values {
		if s.Values[i] = v.Value; c.dated {
			s.Dates[i] = v.Date
		}
	}
	return s
}
