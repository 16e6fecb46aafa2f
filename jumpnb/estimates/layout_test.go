package estimates

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func column(heading string, names ...string) Column {
	c := Column{Heading: heading, Errors: "the Hessian", Stats: []Stat{
		{Label: "Log-likelihood", Cell: exhibit.Number(-10.5, 3)}, {Label: "AIC", Cell: exhibit.Number(25.5, 1), OnRequest: true},
	}}
	for i, name := range names {
		c.Estimates = append(c.Estimates, mle.Estimate{Name: name, Value: float64(i + 1), SE: 0.5})
	}
	return c
}

func labels(t *exhibit.Table) []string {
	return lists.Map(t.Rows, func(r exhibit.Row) string { return r.Label })
}

func equal(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRowsKeepEachColumnsOrder(t *testing.T) {
	small, large := column("small", "b", "d"), column("large", "a", "b", "c", "d", "e")
	table := SideBySide(small, large)
	equal(t, labels(table), "a", "b", "c", "d", "e", "Log-likelihood")
	if d, _ := table.Cell("d", "large"); d.Value != 4 || d.Second != 8 || table.Rows[0].Cells[0] != (exhibit.Cell{}) {
		t.Errorf("got\n%v", table)
	}
	large.Derived = []mle.Estimate{{Name: "sum", Symbol: "Σ", Value: 7, SE: 2}}
	chosen := Layout{
		Rows: []string{"sum", "absent", "b"}, Stats: []string{"AIC"}, StandardErrors: true,
		Labels: map[string]string{"b": "Beta"}, Decimals: func(string) int { return 2 },
	}.Table(small, large)
	equal(t, labels(chosen), "Σ", "Beta", "AIC")
	if text := chosen.String(); !strings.Contains(text, "(2.00)") || !strings.Contains(text, "25.50") || !strings.Contains(text, "standard errors from the Hessian") {
		t.Errorf("got\n%s", text)
	}
}

func TestHeadingsTellColumnsApart(t *testing.T) {
	variant := func(from, to string, options ...string) Column {
		c := column("model", "a")
		c.Options = options
		c.Span, _ = series.ParseWindow(from, to)
		return c
	}
	early, late := variant("1926", "1966"), variant("1967", "2007")
	equal(t, SideBySide(early).Columns[1:], "model")
	equal(t, SideBySide(early, late).Columns[1:], "1926–1966", "1967–2007")
	equal(t, SideBySide(early, variant("1926", "1966", "a = 0")).Columns[1:], "model", "a = 0")
	equal(t, SideBySide(early, early).Columns[1:], "(1)", "(2)")
	long := SideBySide(variant("1926", "1966", "b = 1"), variant("1926", "1966", "b = 1", "the VIX at lag 1 in the intensity"))
	equal(t, long.Columns[1:], "(1)", "(2)")
	equal(t, long.Notes[:2], "Every column: model, b = 1.", "(2): the VIX at lag 1 in the intensity.")
}

func TestDoubtsMarkTheirCells(t *testing.T) {
	sound, shaky := column("sound", "a", "b"), column("shaky", "a", "b", "c")
	shaky.Estimates[1].Status, shaky.Estimates[2].Status = mle.Flat, mle.Fixed
	shaky.Doubts = []Doubt{{Brief: "not converged", Text: "It stopped."}, {Text: "Flat.", Params: []string{"b"}}}
	shaky.Describe = func(c *exhibit.Caption) { c.Simulated = true; c.Note("Data: invented.") }
	sound.Unit, shaky.Unit = "percent", "decimals"
	table := SideBySide(sound, shaky)
	for _, c := range []struct {
		row  int
		want exhibit.Cell
	}{{2, exhibit.Number(3, 3).WithT(6).Marked("a")}, {3, exhibit.Number(-10.5, 3).Marked("b")}} {
		if got := table.Rows[c.row].Cells[1]; got != c.want {
			t.Errorf("row %d has %+v, want %+v", c.row, got, c.want)
		}
	}
	if note := table.FullNote(); !table.Simulated || !math.IsNaN(table.Rows[1].Cells[1].Value) ||
		!strings.Contains(note, "not converged") || !strings.Contains(note, "units differ") || !strings.Contains(table.String(), "shaky: Data: invented.") {
		t.Errorf("got\n%v", table)
	}
}

func TestASmallErrorGetsItsDecimals(t *testing.T) {
	for se, want := range map[float64]int{0.1: 3, 0.0006: 3, 0.0004: 4, 1e-9: 6, math.NaN(): 3} {
		if got := visibleDecimals(mle.Estimate{SE: se}); got != want {
			t.Errorf("the error %g has %d decimals, want %d", se, got, want)
		}
	}
}

type broken struct{}

func (*broken) Column() (Column, error) { return Column{}, errors.New("no data") }

func TestBadColumnsAreRefused(t *testing.T) {
	for phrase, table := range map[string]*exhibit.Table{
		"at least one": SideBySide(), "column 2 is nil": SideBySide(Column{}, (*broken)(nil)), "column 1: no data": SideBySide(new(broken)),
		"one for each": Layout{Headings: []string{"a", "b"}}.Table(Column{}),
	} {
		if err := table.Err(); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}
