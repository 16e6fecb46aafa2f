package exhibit

import (
	"fmt"
	"slices"
	"strings"
)

// Diagnostic is a detail of method, data or estimation that is too long for a note.
type Diagnostic struct {
	// About names the models, stocks or rows concerned. With none, it is the whole exhibit.
	About []string
	Text  string
	// Doubt, if set, says in a few words how the reading changes, as in "not converged". The note repeats it.
	Doubt string
}

// Mark ties cells to a diagnostic.
type Mark string

// Detail adds a diagnostic, formatted as by fmt.Sprintf. about may be empty. The same text is listed once.
func (c *Caption) Detail(about, format string, args ...any) Mark {
	return c.Doubt(about, "", format, args...)
}

// Doubt is Detail for something that changes the reading. brief is a few words for the note.
func (c *Caption) Doubt(about, brief, format string, args ...any) Mark {
	text := fmt.Sprintf(format, args...)
	i := slices.IndexFunc(c.Diagnostics, func(d Diagnostic) bool { return d.Text == text })
	if i < 0 {
		i, c.Diagnostics = len(c.Diagnostics), append(c.Diagnostics, Diagnostic{Text: text, Doubt: brief})
	}
	if d := &c.Diagnostics[i]; about != "" && !slices.Contains(d.About, about) {
		d.About = append(d.About, about)
	}
	return markAt(i)
}

// markAt counts a to z, then aa, ab and so on.
func markAt(i int) Mark {
	letter := Mark(rune('a' + i%26))
	if i < 26 {
		return letter
	}
	return markAt(i/26-1) + letter
}

// Marked points the cell to a diagnostic of its own table.
func (c Cell) Marked(m Mark) Cell {
	if c.marks != "" && m != "" {
		c.marks += ","
	}
	c.marks += string(m)
	return c
}

// DiagnosticsTable lists the diagnostics, each with its mark.
func (c *Caption) DiagnosticsTable() *Table {
	t := &Table{Columns: []string{"Mark", "About", "Diagnostic"}}
	t.Title, t.Simulated, t.err = "Diagnostics: "+c.Title, c.Simulated, c.err
	for i, d := range c.Diagnostics {
		t.Add(string(markAt(i)), Text(strings.Join(d.About, ", ")), Text(d.Text))
	}
	return t
}

// sentence is the diagnostic in full, with what it is about.
func (d Diagnostic) sentence() string {
	if len(d.About) == 0 {
		return d.Text
	}
	return strings.Join(d.About, ", ") + ": " + d.Text
}
