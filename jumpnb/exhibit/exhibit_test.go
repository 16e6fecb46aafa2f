package exhibit

import (
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

const hostile = `<b>A&B_1%</b>`

func awkwardTable() *Table {
	t := &Table{Caption: Caption{Title: hostile, Notes: []string{Literal(`x_{1} \input{y} $ # ~ 株`)}, Simulated: true}, Columns: []string{"", hostile, "ψ_{v}"}}
	t.AddPanel("Panel")
	t.Add("=1+1", Number(-1.0/3, 3).WithT(-2), Text("@SUM(A1)"))
	t.Add("[a]", Number(math.NaN(), 1), Number(1872.4, 1).WithLogP(math.Log(1.56)-394*math.Ln10))
	return t
}

func rendered(t *testing.T, render func(string) ([]byte, error), format string) []byte {
	t.Helper()
	content, err := render(format)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestTextStaysTextAndSimulationIsMarkedInEveryFormat(t *testing.T) {
	for format, wants := range map[string][]string{
		"html": {"&lt;b&gt;A&amp;B_1%&lt;/b&gt;", "ψ<sub>v</sub>", "x_{1}", "1.56e-394"},
		"md":   {`&lt;b&gt;A&amp;B\_1%`, "-0.333 (-2.00)"},
		"tex":  {`A\&B\_1\%`, `\textbackslash{}input\{y\}`, `\ensuremath{\psi}\textsubscript{v}`},
		"csv":  {"'=1+1,-0.3333333333333333,-2,'@SUM(A1)", "1.5600000000e-394"},
		"txt":  {hostile, "ψ_v", "–"},
	} {
		got := string(rendered(t, awkwardTable().Render, format))
		for _, want := range append(wants, "simulated") {
			if !strings.Contains(got, want) {
				t.Errorf("%s lacks %s:\n%s", format, want, got)
			}
		}
	}
}

func TestWorkbookOpensInAnotherLibrary(t *testing.T) {
	book, err := excelize.OpenReader(bytes.NewReader(rendered(t, awkwardTable().Render, "xlsx")))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := book.GetRows("Table", excelize.Options{RawCellValue: true})
	formula, _ := book.GetCellFormula("Table", "B2")
	if err != nil || rows[0][2] != hostile || rows[1][1] != "=1+1" || formula != "" || rows[1][2] != "-0.3333333333333333" {
		t.Errorf("got %q, %v", rows, err)
	}
}

func TestFiguresSurviveGapsZerosAndEmptyPanels(t *testing.T) {
	f := &Figure{Caption: Caption{Title: "λ_{t} and σ^{2}", Simulated: true}, Columns: 2}
	x, y := []float64{0, 1, 2, 3}, []float64{1, math.NaN(), 0, 5}
	f.AddPanel("", "", "").LogY().Band("band", x, y, y).Line("line", x, y).Points("dots", x, y).Bars("bars", x, y, 1)
	f.AddPanel("", "", "").LogY()
	f.AddPanel("", "", "").Series("one day", series.Series{Dates: []series.Date{5}, Values: []float64{2}})
	if _, err := png.Decode(bytes.NewReader(rendered(t, f.Render, "png"))); err != nil {
		t.Error(err)
	}
	if !bytes.HasPrefix(rendered(t, f.Render, "pdf"), []byte("%PDF")) || !bytes.Contains(rendered(t, f.Render, "svg"), []byte("</svg>")) {
		t.Error("the PDF or the SVG is malformed")
	}
	f.Panels()[2].X.Scale, f.Panels()[2].X.Min = plot.LogScale{}, -1
	if _, err := f.Render("png"); err == nil {
		t.Error("a log axis through zero gave no error")
	}
}

func TestAxesOfAnyMagnitudeDraw(t *testing.T) {
	f := &Figure{Columns: 2}
	for _, y := range [][]float64{{0, 5.7e-264}, {0, 5e-324}, {0.3, math.Nextafter(0.3, 1)}, {-2e200, 1e200}} {
		f.AddPanel("", "", "").Line("", []float64{0, 1}, y)
	}
	rendered(t, f.Render, "svg")
	var labels []string
	for _, tick := range (roundTicks{}).Ticks(-0.6e-12, 1.6e-12) {
		labels = append(labels, tick.Label)
	}
	if got, want := strings.Join(labels, " "), "−0.5×10^{−12} 0 0.5×10^{−12} 1.0×10^{−12} 1.5×10^{−12}"; got != want {
		t.Errorf("labels %s, want %s", got, want)
	}
	f.Width = 60
	if _, err := f.Render("svg"); err == nil || !strings.Contains(err.Error(), "no room") {
		t.Errorf("a figure narrower than its labels: %v", err)
	}
}

func TestThinningKeepsTheCrash(t *testing.T) {
	line := make([]vg.Point, 22000)
	for i := range line {
		line[i] = vg.Point{X: vg.Length(i) / 50, Y: vg.Length(math.Sin(float64(i)))}
	}
	line[12345].Y = -20
	if kept := thin(line); len(kept) > 3000 || !slices.Contains(kept, line[12345]) {
		t.Errorf("%d points kept", len(kept))
	}
}

type lacking struct{ error }

func (lacking) Unavailable() {}

func TestAMissingInputIsANoticeAndAnyOtherErrorAFailure(t *testing.T) {
	var notice, failure Table
	notice.Fail(fmt.Errorf("wrapped: %w", lacking{errors.New("no options")}))
	failure.Fail(errors.New("bad file"))
	path := filepath.Join(t.TempDir(), "table.csv")
	if notice.Err() != nil || !strings.Contains(notice.String(), "no options") || failure.Save(path) == nil {
		t.Errorf("notice %+v, failure %+v", notice, failure)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("a failed table left a file")
	}
}

func ExampleTable() {
	t := &Table{Caption: Caption{Title: "Estimates"}, Columns: []string{"Parameter", "Model"}}
	t.Add("θ", Number(-0.4671, 3).WithT(-9.53))
	t.Show()
	// Output:
	// Estimates
	//
	// Parameter    Model
	// θ           -0.467
	//            (-9.53)
}
