package exhibit

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/jumprisk/jumprisk/jumpnb/internal/pipe"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func estimatesTable() *Table {
	t := &Table{Caption: Caption{Title: "Table II. Estimates"}, Columns: []string{"", "free", "tied"}}
	t.Note("Returns in percent. In brackets, t-statistics from the Hessian.")
	doubt, detail := t.Doubt("tied", "not converged", "The search stopped after 500 iterations, far from any maximum."), t.Detail("free", "At a bound.")
	t.AddPanel("Prices")
	t.Add("ψ_{v}", Number(0.5, 3).WithT(1.64).Marked(detail), Number(-0.5, 3).WithT(-1.65).Marked(doubt))
	t.Add("γ_{1}", Number(0.98, 3).WithSE(0.5), Number(2.6, 3).WithSE(1))
	t.AddPanel("Fit")
	t.Add("LR", Number(5, 1).WithLogP(math.Log(0.04)), Number(9, 3).WithT(9).StarredBy(0.2))
	t.Add("Days", Count(250))
	return t
}

// holds checks that the text contains each want, or lacks one that starts with !.
func holds(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if unwanted, ok := strings.CutPrefix(want, "!"); ok == strings.Contains(text, unwanted) {
			t.Errorf("%q does not hold of:\n%s", want, text)
		}
	}
}

func TestStarsFollowTheTwoSidedPValue(t *testing.T) {
	var got []string
	for _, r := range estimatesTable().WithStars().Rows {
		for _, c := range r.Cells {
			got = append(got, c.stars)
		}
	}
	if want := []string{"", "*", "**", "***", "**", "", ""}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSwappingBracketsConvertsTheNumbersAndTheNote(t *testing.T) {
	original := estimatesTable()
	holds(t, original.WithErrors().WithDigits(4).String(), "-0.5000", "(0.3030)", "(0.5000)", "(0.0400)", " 250\n", "standard errors from the Hessian", "!t-statistics")
	holds(t, original.WithTStatistics().String(), "(1.96)", "(-1.65)", "t-statistics from the Hessian", "!standard errors")
	holds(t, string(rendered(t, original.WithErrors().Render, "csv")), "free (", "tied (s.e.)", "-0.5,0.30303030303030304")
	if original.String() != estimatesTable().String() {
		t.Error("restyling changed the original")
	}
}

func TestRowsAreChosenAndRenamedByTheirSpelling(t *testing.T) {
	table := estimatesTable().Only("gamma1", "psi_v").Renamed("ψ_v", "Variance").OnlyColumns("tied").Renamed("tied", "(1)")
	records, err := table.Records()
	if got := fmt.Sprint(records); err != nil || !strings.HasSuffix(got, "[Prices γ_1 2.6 1] [Prices Variance -0.5 -1.65]]") {
		t.Error(got, err)
	}
	holds(t, table.String(), "not converged^a ((1))", "!Fit")
	holds(t, estimatesTable().Without("LR", "Days").String(), "Prices", "!Fit")
	for _, bad := range []*Table{table.Only("theta"), table.WithDigits(-1), table.WithLabel(`a}\input{b`), table.WithWidth(0)} {
		if bad.Err() == nil {
			t.Errorf("no error:\n%s", bad)
		}
	}
}

func TestDiagnosticsAreFoldedInHTMLAndLeftOutOfLaTeX(t *testing.T) {
	table := estimatesTable().WithLabel("tab:mine")
	holds(t, string(rendered(t, table.Render, "html")), "<details", "500 iterations", ">b</sup>", "not converged<sup>a</sup> (tied)")
	holds(t, string(rendered(t, table.Render, "md")), "<details>", "free: At a bound.")
	holds(t, string(rendered(t, table.Render, "tex")), `\caption{Estimates}\label{tab:mine}`, `\rlap{\textsuperscript{a}}`, "not converged", "!500 iterations", `!\textsuperscript{b}`)
	holds(t, table.DiagnosticsTable().String(), "tied", "500 iterations")
}

func TestManyDoubtsKeepTheNoteShort(t *testing.T) {
	c := Caption{Notes: []string{strings.Repeat("word ", 70)}}
	for i := range 30 {
		c.Doubt(fmt.Sprint("stock ", i), fmt.Sprint("doubt of kind ", i%9), "Doubt %d.", i)
	}
	if note := c.FullNote(); len(strings.Fields(note)) > noteWords || !strings.HasSuffix(note, "doubt of kind 3; 5 more.") {
		t.Error(note)
	}
	if markAt(25) != "z" || markAt(27) != "ab" {
		t.Error(markAt(25), markAt(27))
	}
}

func TestANotebookShowsADiagnosticInFullOnce(t *testing.T) {
	t.Setenv(pipe.KernelFolder, t.TempDir())
	var shown string
	SetSink(func(content map[string]string, _ string) error { shown = content["text/html"]; return nil })
	defer SetSink(nil)
	inNewCell := func(table *Table) string {
		shownHere.Clear()
		table.Show()
		return shown
	}
	holds(t, inNewCell(estimatesTable()), "far from any maximum")
	holds(t, inNewCell(estimatesTable().WithCaption("Another")), "!far from any maximum", "in full under Table II", "not converged")
	holds(t, inNewCell(estimatesTable()), "far from any maximum")
}

func datedFigure() *Figure {
	s := series.Series{}
	for day := series.NewDate(2005, 1, 1); day < series.NewDate(2011, 1, 1); day++ {
		s.Dates, s.Values = append(s.Dates, day), append(s.Values, float64(day.Time().Year()))
	}
	f := &Figure{Caption: Caption{Title: "Years", Simulated: true}, Columns: 2}
	f.AddPanel("A title that is far too long for one line of a narrow column of a journal", "", "Year").Series("year", s).Series("twice", s.Scale(2))
	names := strings.Fields("Alpha Bravo Charlie Delta Echo Foxtrot Golf Hotel India Juliett Kilo Lima")
	bars := f.AddPanel("", "", "")
	bars.Bars("", bars.Categories(names), make([]float64, len(names)), 1)
	return f
}

func TestRestyledFiguresHaveTheirWidthAndTheirColours(t *testing.T) {
	count := func(f *Figure, is func(color.RGBA) bool) (n, width int) {
		image, err := png.Decode(bytes.NewReader(rendered(t, f.WithWidth(3.3).Render, "png")))
		if err != nil {
			t.Fatal(err)
		}
		for i := range image.Bounds().Dx() * image.Bounds().Dy() {
			if is(color.RGBAModel.Convert(image.At(i%image.Bounds().Dx(), i/image.Bounds().Dx())).(color.RGBA)) {
				n++
			}
		}
		return n, image.Bounds().Dx()
	}
	coloured := func(c color.RGBA) bool { return c.R != c.G || c.G != c.B }
	tinted := func(c color.RGBA) bool { return c == color.RGBA{235, 235, 235, 255} }
	f := datedFigure()
	if n, width := count(f.InGrey(), coloured); n > 0 || width != 660 {
		t.Errorf("%d coloured pixels, in an image %d wide", n, width)
	}
	if n, _ := count(f.WithColours("#00ff00"), func(c color.RGBA) bool { return c.G == 255 && c.R < 100 }); n < 100 {
		t.Errorf("%d green pixels", n)
	}
	one, _ := count(f.Shaded("2007", "2007"), tinted)
	two, _ := count(f.Shaded("2007", "2007").Shaded("2009", "2009"), tinted)
	if ratio := float64(two) / float64(one); math.Abs(ratio-2) > 0.15 {
		t.Errorf("two shaded years are %.2f times one", ratio)
	}
	if f.WithColours("green").Err() == nil || f.Between("2008", "2007").Err() == nil || f.Between("1990", "1991").Notice == "" {
		t.Error("a bad colour or period passed")
	}
}

func TestZoomRescalesAllButTheUsersLimit(t *testing.T) {
	f := datedFigure()
	f.Panels()[0].Y.Min = 0
	zoomed := f.Between("2006", "2006")
	c := zoomed.panels[0].chart(zoomed.look, 300, 200)
	if c.X.Min != float64(series.NewDate(2006, 1, 1)) || c.X.Max-c.X.Min != 364 || c.Y.Min != 0 || c.Y.Max != 2*2006 {
		t.Errorf("x from %v to %v, y from %v to %v", c.X.Min, c.X.Max, c.Y.Min, c.Y.Max)
	}
	if rows := len(zoomed.Data().Rows); rows != 2+2*365+12 {
		t.Errorf("%d rows of data", rows)
	}
}

func TestLabelsThatWouldCollideAreThinnedOrTurned(t *testing.T) {
	f := datedFigure()
	for i, panel := range f.panels {
		c := panel.chart(f.look, 400, 200)
		c.Y.Min, c.Y.Max = -3, 3
		c.separateLabels(vg.Point{X: 120, Y: 40})
		x, y := c.X.Tick.Marker.(plot.ConstantTicks), c.Y.Tick.Marker.(plot.ConstantTicks)
		if turned := c.X.Tick.Label.Rotation != 0; turned != (i == 1) || len(x) != []int{3, 12}[i] || len(y) != 3 || y[1].Value != 0 {
			t.Errorf("panel %d: %v and %v, turned: %v", i, x, y, turned)
		}
	}
}
