package exhibit

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// randomTable has any shape, with long headings, labels, panels and words.
func randomTable(rng *rand.Rand) *Table {
	vocabulary := strings.Fields(`WMW mean of Log-likelihood λ_{t} σ^{2} 100% (annual) a/very/long/path/to/some_file_of_prices_that_never_ends.csv 株価 ≥ — intensity,`)
	phrase := func(most int) string {
		chosen := make([]string, 1+rng.IntN(most))
		for i := range chosen {
			chosen[i] = vocabulary[rng.IntN(len(vocabulary))]
		}
		return strings.Join(chosen, " ")
	}
	t := &Table{Caption: Caption{Title: phrase(25), Notes: []string{phrase(80)}}}
	for range 2 + rng.IntN(14) {
		t.Columns = append(t.Columns, phrase(3))
	}
	textColumn, mark := rng.IntN(20), t.Doubt("", "a doubt", "A doubt.")
	for range 1 + rng.IntN(45) {
		if rng.IntN(8) == 0 {
			t.AddPanel(phrase(20))
		}
		cells := make([]Cell, len(t.Columns)-1)
		for j := range cells {
			if cells[j] = Number(rng.NormFloat64()*1e3, 3).WithT(3 * rng.NormFloat64()); j == textColumn {
				cells[j] = Text(phrase(9))
			} else if rng.IntN(9) == 0 {
				cells[j] = cells[j].Marked(mark)
			}
		}
		t.Add(phrase(4), cells...)
	}
	return t.WithStars()
}

func TestTablesOfAnyShapeFitAPlainArticle(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("needs pdflatex")
	}
	long, every := awkwardTable(), awkwardTable()
	long.Rows = slices.Repeat(long.Rows, 40)
	for r := range latexRunes() {
		every.Note("%c", r)
	}
	tables, rng := []*Table{every, long.WithLabel("tab:long"), {Caption: Caption{Title: "T", Notice: hostile}}}, rand.New(rand.NewPCG(1, 2))
	for range 10 {
		tables = append(tables, randomTable(rng))
	}
	document := `\documentclass{article}\usepackage{booktabs,caption}\begin{document}` + "\n"
	for _, table := range tables {
		document += string(rendered(t, table.Render, "tex")) + "\\clearpage\n"
	}
	cmd := exec.Command("pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "tables.tex")
	cmd.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(cmd.Dir, "tables.tex"), []byte(document+`\end{document}`), 0o644); err != nil {
		t.Fatal(err)
	}
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for line := range strings.Lines(string(out)) {
		if strings.Contains(line, "Overfull") || strings.Contains(line, "too large") {
			t.Error(line)
		}
	}
}

func TestASplitTableKeepsEveryNumberOnce(t *testing.T) {
	const rows, columns = 90, 17
	table := &Table{Caption: Caption{Title: "Table 3. Wide and long", Simulated: true}, Columns: slices.Repeat([]string{"heading"}, columns+1)}
	for i := range rows {
		cells := make([]Cell, columns)
		for j := range cells {
			cells[j] = Count(100_000 + columns*i + j)
		}
		table.Add("row", cells...)
	}
	tex := string(rendered(t, table.Render, "tex"))
	for k := range rows * columns {
		if n := strings.Count(tex, fmt.Sprint(" ", 100_000+k, " ")); n != 1 {
			t.Fatalf("entry %d is printed %d times", k, n)
		}
	}
	holds(t, tex, `\caption*{Table 3 (continued) {[}simulated data{]}}`, `\fontsize{8}`, "!resizebox", "!scriptsize")
	if wide := string(rendered(t, table.WithWidth(12).Render, "tex")); strings.Count(wide, `\toprule`) != 2 {
		t.Errorf("on a wide page it has %d parts, want one block on 2 pages", strings.Count(wide, `\toprule`))
	}
}
