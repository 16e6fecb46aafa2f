package exhibit

import (
	"regexp"
	"slices"
	"strings"
)

// The methods here return a changed copy, so calls chain. A mistake becomes the copy's error.

func (t *Table) copied() *Table {
	c := *t
	c.Caption, c.Columns, c.Rows = t.Caption.copied(), slices.Clone(t.Columns), slices.Clone(t.Rows)
	for i := range c.Rows {
		c.Rows[i].Cells = slices.Clone(c.Rows[i].Cells)
	}
	return &c
}

// withCells also reports whether any cell's stars or kind of bracket changed.
func (t *Table) withCells(change func(Cell) Cell) (c *Table, changed bool) {
	c = t.copied()
	for _, r := range c.Rows {
		for j, cell := range r.Cells {
			r.Cells[j] = change(cell)
			changed = changed || r.Cells[j].second != cell.second || r.Cells[j].stars != cell.stars
		}
	}
	return c, changed
}

// WithDigits prints so many decimals, or significant digits in a cell that
// counts those. Whole numbers, t-statistics and p-values stay as they are.
func (t *Table) WithDigits(digits int) *Table {
	c, _ := t.withCells(func(c Cell) Cell {
		if c.significant {
			c.digits = max(digits, 1)
		} else if c.digits > 0 {
			c.digits = digits
		}
		return c
	})
	if digits < 0 || digits > 15 {
		c.refuse("cannot print %d digits: choose from 0 to 15", digits)
	}
	return c
}

// WithStars marks the estimates and tests that are significant at 10%, 5% and 1%.
func (t *Table) WithStars() *Table {
	c, changed := t.withCells(func(c Cell) Cell {
		c.stars = ""
		for _, level := range []float64{0.1, 0.05, 0.01} {
			if c.p() < level {
				c.stars += "*"
			}
		}
		return c
	})
	if changed {
		c.Notes = append(c.Notes, "Stars: p < 0.10, 0.05, 0.01.")
	}
	return c
}

// WithErrors puts standard errors in the brackets, in place of t-statistics.
func (t *Table) WithErrors() *Table {
	return t.withBrackets(standardError, "t-statistics", "standard errors")
}

// WithTStatistics puts t-statistics in the brackets, in place of standard errors.
func (t *Table) WithTStatistics() *Table {
	return t.withBrackets(tStatistic, "standard errors", "t-statistics")
}

// withBrackets also rewords the note, which would otherwise misname the numbers.
func (t *Table) withBrackets(kind secondKind, before, after string) *Table {
	c, changed := t.withCells(func(c Cell) Cell { return c.bracketed(kind) })
	if !changed {
		return c
	}
	reworded := false
	for i, note := range c.Notes {
		sentences := strings.SplitAfter(note, ". ")
		for k, sentence := range sentences {
			at := strings.Index(strings.Replace(sentence, "Standard", "standard", 1), before)
			if at >= 0 && strings.Contains(strings.ToLower(sentence), "bracket") {
				sentences[k], reworded = sentence[:at]+after+sentence[at+len(before):], true
			}
		}
		c.Notes[i] = strings.Join(sentences, "")
	}
	if !reworded {
		c.Notes = append(c.Notes, "In brackets, "+after+".")
	}
	return c
}

// Only keeps the named rows, in the given order within each panel. A name is a
// label as it is printed, or spelled out: "psi_v" finds ψ_{v}.
func (t *Table) Only(rows ...string) *Table {
	c := t.copied()
	labels := c.found(rows, t.labels(), "row")
	return c.withRows(func(panel []Row) (kept []Row) {
		for _, label := range labels {
			for _, r := range panel {
				if r.Label == label {
					kept = append(kept, r)
				}
			}
		}
		return kept
	})
}

// Without drops the named rows.
func (t *Table) Without(rows ...string) *Table {
	c := t.copied()
	labels := c.found(rows, t.labels(), "row")
	return c.withRows(func(panel []Row) []Row {
		return slices.DeleteFunc(panel, func(r Row) bool { return slices.Contains(labels, r.Label) })
	})
}

// withRows chooses among each panel's rows, and drops a panel that is left with none.
func (t *Table) withRows(choose func(panel []Row) []Row) *Table {
	rest := t.Rows
	for t.Rows = nil; len(rest) > 0; {
		start := slices.IndexFunc(rest, func(r Row) bool { return !r.Panel })
		if start < 0 {
			break
		}
		end := len(rest)
		if next := slices.IndexFunc(rest[start:], func(r Row) bool { return r.Panel }); next >= 0 {
			end = start + next
		}
		if kept := choose(slices.Clone(rest[start:end])); len(kept) > 0 {
			t.Rows = slices.Concat(t.Rows, rest[:start], kept)
		}
		rest = rest[end:]
	}
	return t
}

// OnlyColumns keeps the labels and the named columns, in the given order.
func (t *Table) OnlyColumns(columns ...string) *Table {
	c := t.copied()
	if len(t.Columns) == 0 {
		return c
	}
	headings := c.found(columns, t.Columns[1:], "column")
	c.Columns = append(c.Columns[:1], headings...)
	for i, r := range t.Rows {
		c.Rows[i].Cells = nil
		for _, heading := range headings {
			var cell Cell
			if j := slices.Index(t.Columns[1:], heading); j < len(r.Cells) {
				cell = r.Cells[j]
			}
			if !r.Panel {
				c.Rows[i].Cells = append(c.Rows[i].Cells, cell)
			}
		}
	}
	return c
}

// Renamed gives a row, a panel or a column another label.
func (t *Table) Renamed(name, label string) *Table {
	c := t.copied()
	all := slices.Clone(t.Columns)
	for _, r := range t.Rows {
		all = append(all, r.Label)
	}
	for _, old := range c.found([]string{name}, all, "row or column") {
		rename := func(text *string) {
			if *text == old {
				*text = label
			}
		}
		for i := range c.Rows {
			rename(&c.Rows[i].Label)
		}
		for j := range c.Columns {
			rename(&c.Columns[j])
		}
		for i, d := range c.Diagnostics {
			c.Diagnostics[i].About = slices.Clone(d.About)
			for k := range d.About {
				rename(&c.Diagnostics[i].About[k])
			}
		}
	}
	return c
}

func (t *Table) labels() (labels []string) {
	for _, r := range t.Rows {
		if !r.Panel {
			labels = append(labels, r.Label)
		}
	}
	return labels
}

// found returns the label that each name means. A name that means none fails the table.
func (t *Table) found(names, labels []string, what string) (meant []string) {
	for _, name := range names {
		i := slices.IndexFunc(labels, func(label string) bool { return Plain(label) == Plain(name) })
		if i < 0 {
			i = slices.IndexFunc(labels, func(label string) bool { return spelled(label) == spelled(name) })
		}
		if i >= 0 {
			meant = append(meant, labels[i])
		} else if t.Notice == "" {
			const mostListed = 40
			t.refuse("there is no %s %q: choose from %s", what, name, Plain(strings.Join(labels[:min(len(labels), mostListed)], "; ")))
		}
	}
	return meant
}

// spelled writes a label as a keyboard would: γ_{1} and gamma_1 both become gamma1.
func spelled(label string) string {
	var b strings.Builder
	for _, r := range Plain(label) {
		if name, isSymbol := strings.CutPrefix(latexRunes()[r], `\ensuremath{\`); isSymbol {
			b.WriteString(strings.TrimPrefix(strings.TrimSuffix(name, "}"), "var"))
		} else if !strings.ContainsRune("_^, ", r) {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// WithCaption replaces the title. The mark of simulated data stays.
func (t *Table) WithCaption(title string) *Table {
	c := t.copied()
	c.Title = title
	return c
}

// WithLabel gives the LaTeX table a \label, and lets LaTeX number it.
func (t *Table) WithLabel(label string) *Table {
	c := t.copied()
	c.setLabel(label)
	return c
}

func (c *Caption) setLabel(label string) {
	if plain, _ := regexp.MatchString(`^[\w:./+-]+$`, label); !plain {
		c.refuse("%q cannot be a LaTeX label: use letters, digits and : . / + - _", label)
	}
	c.label = label
}

// WithWidth gives the width of the LaTeX page's text, in inches. The default is
// a plain article's 4.77. A table that is wider is split into blocks of columns.
func (t *Table) WithWidth(inches float64) *Table {
	c := t.copied()
	if c.textWidth = inches * texPointsPerInch; !(inches >= 2 && inches <= 30) {
		c.refuse("a page cannot be %g inches wide: choose from 2 to 30", inches)
	}
	return c
}
