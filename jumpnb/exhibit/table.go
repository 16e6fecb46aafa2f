package exhibit

import (
	"fmt"
	"slices"
	"strings"
)

// Table holds numbers under a header, with a label on each row.
type Table struct {
	Caption
	// Columns heads the labels first, and then each cell of a row.
	Columns []string
	Rows    []Row

	// textWidth is the width in points that LaTeX has for the table, or 0 for a plain article's.
	textWidth float64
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
	Check(t.check())
	once := *t
	once.Caption = t.withoutRepeats()
	show(once.text(), map[string]string{"text/html": once.html(), "text/plain": once.text()})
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

// printedCell is a cell as it is read. The label is the first of a row's.
type printedCell struct {
	main, bracket, stars string
	marks                []string
}

func (t *Table) printed(r Row) (cells []printedCell, hasBrackets bool) {
	cells = make([]printedCell, len(t.Columns))
	cells[0].main = r.Label
	for j, c := range r.Cells {
		main, bracket := c.printed()
		cells[j+1], hasBrackets = printedCell{main, bracket, c.stars, c.markList()}, hasBrackets || bracket != ""
	}
	return cells, hasBrackets
}

// raised is what stands above the line after the number.
func (c printedCell) raised() string { return c.stars + strings.Join(c.marks, ",") }

// marks lists the marks that the cells carry.
func (t *Table) marks() (carried []string) {
	for _, r := range t.Rows {
		for _, c := range r.Cells {
			for _, mark := range c.markList() {
				if !slices.Contains(carried, mark) {
					carried = append(carried, mark)
				}
			}
		}
	}
	return carried
}
