package estimates

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// Layout says how columns become a table. The zero value shows everything, with t-statistics.
type Layout struct {
	Title string
	// Headings replace the columns' own, one for each.
	Headings []string
	// Rows names the estimates to show, in order, and Stats the labels of the
	// figures below them. One that no column has is skipped. Nil means all.
	Rows, Stats []string
	// StandardErrors puts those in the brackets, in place of t-statistics.
	StandardErrors bool
	// Decimals gives the decimals of an estimate, by its name, or of a stat, by
	// its label. Without it, estimates have three, or more where that would hide them.
	Decimals func(name string) int
	// Labels renames rows, by an estimate's name or a stat's label.
	Labels map[string]string
}

// SideBySide is a table with a column for each fit or regression.
func SideBySide(columns ...Source) *exhibit.Table { return Layout{}.Table(columns...) }

// Table is a table with a column for each source.
func (l Layout) Table(sources ...Source) *exhibit.Table {
	return exhibit.NewTable(cmp.Or(l.Title, "Estimates"), func(t *exhibit.Table) error { return l.Fill(t, sources...) })
}

// Fill writes the columns and rows of a table, and notes the brackets, the data and the doubts.
func (l Layout) Fill(t *exhibit.Table, sources ...Source) error {
	columns, err := l.columns(sources)
	if err != nil {
		return err
	}
	l.head(&t.Caption, columns)
	t.Columns = append([]string{"Parameter"}, lists.Map(columns, func(c Column) string { return c.Heading })...)
	names, labels := l.names(columns), l.stats(columns)
	marks := lists.Map(columns, func(c Column) marks { return c.noteDoubts(&t.Caption, names) })
	for _, name := range names {
		label, cells := "", make([]exhibit.Cell, len(columns))
		for j, c := range columns {
			if e, ok := c.named(name); ok {
				label, cells[j] = cmp.Or(label, e.Symbol), marked(l.cell(c, e), marks[j].byName[name])
			}
		}
		t.Add(cmp.Or(l.Labels[name], label, exhibit.Literal(name)), cells...)
	}
	for _, label := range labels {
		cells := make([]exhibit.Cell, len(columns))
		for j, c := range columns {
			if i := slices.IndexFunc(c.Stats, func(s Stat) bool { return s.Label == label }); i >= 0 {
				cells[j], marks[j].whole = marked(l.statCell(c.Stats[i]), marks[j].whole), nil
			}
		}
		t.Add(cmp.Or(l.Labels[label], label), cells...)
	}
	l.noteBrackets(&t.Caption, columns)
	noteUnits(&t.Caption, columns)
	describe(&t.Caption, columns)
	return nil
}

func (l Layout) columns(sources []Source) ([]Column, error) {
	if len(sources) == 0 {
		return nil, errors.New("give at least one fit or regression")
	}
	if l.Headings != nil && len(l.Headings) != len(sources) {
		return nil, fmt.Errorf("there are %d headings for %d columns: give one for each", len(l.Headings), len(sources))
	}
	columns := make([]Column, len(sources))
	for i, source := range sources {
		if v := reflect.ValueOf(source); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
			return nil, fmt.Errorf("column %d is nil: check the error that came with it", i+1)
		}
		var err error
		if columns[i], err = source.Column(); err != nil {
			return nil, fmt.Errorf("column %d: %w", i+1, err)
		}
	}
	return columns, nil
}

func (c Column) named(name string) (mle.Estimate, bool) {
	for _, e := range slices.Concat(c.Estimates, c.Derived) {
		if e.Name == name {
			return e, true
		}
	}
	return mle.Estimate{}, false
}

func (l Layout) names(columns []Column) []string {
	if l.Rows != nil {
		return slices.DeleteFunc(slices.Clone(l.Rows), func(name string) bool {
			return !slices.ContainsFunc(columns, func(c Column) bool { _, ok := c.named(name); return ok })
		})
	}
	var names []string
	for _, c := range columns {
		names = merged(names, lists.Map(c.Estimates, func(e mle.Estimate) string { return e.Name }))
	}
	return names
}

func (l Layout) stats(columns []Column) (labels []string) {
	for _, c := range columns {
		var own []string
		for _, s := range c.Stats {
			if l.Stats != nil || !s.OnRequest {
				own = append(own, s.Label)
			}
		}
		labels = merged(labels, own)
	}
	if l.Stats == nil {
		return labels
	}
	return slices.DeleteFunc(slices.Clone(l.Stats), func(label string) bool { return !slices.Contains(labels, label) })
}

// merged adds the new names of a list, each before the next of that list's names that is already there, or else last.
func merged(names, list []string) []string {
	at := len(names)
	for _, name := range slices.Backward(list) {
		if i := slices.Index(names, name); i >= 0 {
			at = i
		} else {
			names = slices.Insert(names, at, name)
		}
	}
	return names
}

// cell is an estimate and its bracket. One that is not identified has no value to print.
func (l Layout) cell(c Column, e mle.Estimate) exhibit.Cell {
	if e.Status == mle.Flat {
		return exhibit.Number(math.NaN(), 3)
	}
	decimals := visibleDecimals(e)
	if l.Decimals != nil {
		decimals = l.Decimals(e.Name)
	}
	cell := exhibit.Number(e.Value, decimals).WithT(e.T())
	if l.StandardErrors {
		cell = cell.WithSE(e.SE)
	}
	if p, ok := c.P[e.Name]; ok {
		cell = cell.StarredBy(p)
	}
	return cell
}

// visibleDecimals is three, or up to six if the standard error would round to zero.
func visibleDecimals(e mle.Estimate) int {
	decimals := 3
	for decimals < 6 && e.SE < 0.5*math.Pow10(-decimals) {
		decimals++
	}
	return decimals
}

func (l Layout) statCell(s Stat) exhibit.Cell {
	if l.Decimals == nil || s.Cell.Text != "" || s.Cell == exhibit.Count(int(s.Cell.Value)) {
		return s.Cell
	}
	return exhibit.Number(s.Cell.Value, l.Decimals(s.Label))
}
