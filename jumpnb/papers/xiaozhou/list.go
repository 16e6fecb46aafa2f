package xiaozhou

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
)

// StockList has a row for every stock, with its entries in Tables 1 and 3 to 6
// and in the table of fits. It is too wide for a page, and is meant for a CSV file.
type StockList struct {
	panel        *panel
	descriptions []description
	err          error
}

// Stocks returns the list of all the stocks, which the tables of a large panel only summarise.
func (s *Study) Stocks() *StockList {
	l := &StockList{}
	if l.panel, l.err = s.fitted(withErrors); l.err == nil {
		l.descriptions, l.err = l.panel.descriptions()
	}
	return l
}

// rows is the table of the stocks from first up to end.
func (l *StockList) rows(first, end int) *exhibit.Table {
	return exhibit.NewTable("The stocks", func(t *exhibit.Table) error {
		if l.err != nil {
			return l.err
		}
		t.Columns = slices.Concat([]string{"Stock"}, fitColumns, []string{"From", "To"}, momentColumns, exposureColumns, riskColumns, []string{"OLS beta"})
		for _, r := range ownRows(l.panel.study.form().Params()) {
			t.Columns = append(t.Columns, r.name, r.name+" (s.e.)")
		}
		for i := first; i < min(end, len(l.descriptions)); i++ {
			own := l.panel.Profiles[i]
			t.Add(exhibit.Literal(own.Standing.Ticker), append(own.fitCells(), listCells(own, l.descriptions[i])...)...)
		}
		l.panel.describe(&t.Caption)
		return nil
	})
}

func listCells(own *profile, d description) []exhibit.Cell {
	if own.Standing.Problem != "" {
		return nil
	}
	numbers := slices.Concat(d.Moments[:], own.exposures(), own.Risks[:], []float64{own.Slope})
	for _, e := range own.Own {
		numbers = append(numbers, e.Value, e.SE)
	}
	return append([]exhibit.Cell{exhibit.Text(d.Span.From.String()), exhibit.Text(d.Span.To.String())}, exhibit.Numbers(3, numbers...)...)
}

// Err returns the reason why the list could not be made, if it failed.
func (l *StockList) Err() error { return l.rows(0, 0).Err() }

// Formats names the one format that suits the list.
func (*StockList) Formats() []string { return []string{"csv"} }

// Show displays the first ten rows.
func (l *StockList) Show() {
	t := l.rows(0, 10)
	t.Note("The first %d of %d stocks; Save writes all.", len(t.Rows), len(l.descriptions))
	t.Show()
}

// Save writes the list in the format that the extension names. Only CSV is written without holding it all in memory.
func (l *StockList) Save(path string) error {
	if l.err != nil || !strings.EqualFold(filepath.Ext(path), ".csv") {
		return l.rows(0, len(l.descriptions)).Save(path)
	}
	batch := l.panel.study.mostListed
	return atomicfile.Stream(path, func(w io.Writer) error {
		for first := 0; first < len(l.descriptions); first += batch {
			text, err := l.rows(first, first+batch).Render("csv")
			if err != nil {
				return err
			}
			if first > 0 {
				_, text, _ = bytes.Cut(text, []byte("\n"))
			}
			if _, err := w.Write(text); err != nil {
				return err
			}
		}
		return nil
	})
}
