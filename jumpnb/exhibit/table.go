package exhibit

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Table holds numbers under a header, with a label on each row.
type Table struct {
	Caption
	// Columns heads the labels first, and then each cell of a row.
	Columns []string
	Rows    []Row
}

// Row is a label and its cells. A row with Panel set is the heading of the rows below it.
type Row struct {
	Label string
	Cells []Cell
	Panel bool
}

// NewTable returns the table that fill makes, or one that carries fill's error.
func NewTable(title string, fill func(t *Table) error) *Table {
	t := &Table{Caption: Caption{Title: title}}
	t.Fail(fill(t))
	return t
}

// Add appends a row.
func (t *Table) Add(label string, cells ...Cell) {
	t.Rows = append(t.Rows, Row{Label: label, Cells: cells})
}

// AddPanel appends a heading.
func (t *Table) AddPanel(heading string) { t.Rows = append(t.Rows, Row{Label: heading, Panel: true}) }

// Cell returns the first cell with the given row label and column heading.
// Sub- and superscripts may be written without their braces.
func (t *Table) Cell(row, column string) (Cell, error) {
	if t.err != nil {
		return Cell{}, t.err
	}
	for _, r := range t.Rows {
		for j, c := range r.Cells {
			if Plain(r.Label) == Plain(row) && j+1 < len(t.Columns) && Plain(t.Columns[j+1]) == Plain(column) {
				return c, nil
			}
		}
	}
	return Cell{}, fmt.Errorf("%s has no cell in row %q and column %q", Plain(t.Title), row, column)
}

func (t *Table) check() error {
	for _, r := range t.Rows {
		if t.err == nil && len(r.Cells) >= len(t.Columns) {
			return fmt.Errorf("row %q has more cells than the table has columns", r.Label)
		}
	}
	return t.err
}

// Render returns the table as "html", "txt", "md", "tex", "csv" or "xlsx".
func (t *Table) Render(format string) ([]byte, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	switch format {
	case "html":
		return []byte(t.html()), nil
	case "txt":
		return []byte(t.text()), nil
	case "md":
		return []byte(t.markdown()), nil
	case "tex":
		return []byte(t.latex()), nil
	case "csv":
		return t.csv()
	case "xlsx":
		return t.xlsx()
	}
	return nil, fmt.Errorf("a table has no format %q: use .tex, .csv, .md, .html, .txt or .xlsx", format)
}

// Save writes the table in the format that the extension names.
func (t *Table) Save(path string) error { return save(path, t.Render) }

// Show displays the table in a notebook, or prints it outside one.
func (t *Table) Show() {
	text, err := t.Render("txt")
	if err != nil {
		showFailure(err)
		return
	}
	show(t.html(), string(text))
}

// String returns the table as plain text, or its error.
func (t *Table) String() string {
	text, err := t.Render("txt")
	if err != nil {
		return err.Error()
	}
	return string(text)
}

// words reports which columns hold text alone, and so are set flush left.
func (t *Table) words() []bool {
	left := make([]bool, len(t.Columns))
	for j := range left {
		left[j] = true
		for _, r := range t.Rows {
			left[j] = left[j] && (j == 0 || j > len(r.Cells) || !r.Cells[j-1].numeric)
		}
	}
	return left
}

// lines returns a row as it is printed: one line, or two if it has brackets.
func (t *Table) lines(r Row) [][]string {
	top, bottom := make([]string, len(t.Columns)), make([]string, len(t.Columns))
	top[0] = r.Label
	for j, c := range r.Cells {
		top[j+1], bottom[j+1] = c.printed()
	}
	if strings.Join(bottom, "") == "" {
		return [][]string{top}
	}
	return [][]string{top, bottom}
}

func (t *Table) text() string {
	var b strings.Builder
	if t.heading() != "" {
		b.WriteString(Plain(t.heading()) + "\n\n")
	}
	if t.Notice != "" {
		return b.String() + Plain(t.Notice) + "\n"
	}
	grid, widths, left := [][]string{t.Columns}, make([]int, len(t.Columns)), t.words()
	for _, r := range t.Rows {
		if r.Panel {
			grid = append(grid, []string{r.Label})
		} else {
			grid = append(grid, t.lines(r)...)
		}
	}
	for _, line := range grid {
		for j := 0; len(line) == len(widths) && j < len(line); j++ {
			widths[j] = max(widths[j], utf8.RuneCountInString(Plain(line[j])))
		}
	}
	for _, line := range grid {
		row := ""
		for j, entry := range line {
			if left[j] {
				row += fmt.Sprintf("%-*s  ", widths[j], Plain(entry))
			} else {
				row += fmt.Sprintf("%*s  ", widths[j], Plain(entry))
			}
		}
		b.WriteString(strings.TrimRight(row, " ") + "\n")
	}
	if t.Notes != nil {
		b.WriteString("\n" + strings.Join(wrap(Plain(t.note()), func(s string) bool { return utf8.RuneCountInString(s) <= 100 }), "\n") + "\n")
	}
	return b.String()
}

// wrap breaks text at spaces into lines that fit.
func wrap(text string, fits func(string) bool) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && fits(lines[last]+" "+word) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (t *Table) markdown() string {
	var b strings.Builder
	if t.heading() != "" {
		b.WriteString("**" + asMarkdown(t.heading()) + "**\n\n")
	}
	if t.Notice != "" {
		return b.String() + asMarkdown(t.Notice) + "\n"
	}
	for _, heading := range t.Columns {
		b.WriteString("| " + asMarkdown(heading) + " ")
	}
	b.WriteString("|\n")
	for _, left := range t.words() {
		b.WriteString(map[bool]string{true: "|:--", false: "|--:"}[left])
	}
	b.WriteString("|\n")
	for _, r := range t.Rows {
		lines := t.lines(r)
		for j, entry := range lines[0] {
			if len(lines) > 1 {
				entry = strings.TrimSpace(entry + " " + lines[1][j])
			}
			if entry = asMarkdown(entry); r.Panel && entry != "" {
				entry = "*" + entry + "*"
			}
			b.WriteString("| " + entry + " ")
		}
		b.WriteString("|\n")
	}
	if t.Notes != nil {
		b.WriteString("\n" + asMarkdown(t.note()) + "\n")
	}
	return b.String()
}
