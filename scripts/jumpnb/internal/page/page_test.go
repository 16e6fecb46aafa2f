package page

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
)

func TestRender(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "a.png"), []byte("png"), 0o644); err != nil {
		t.Fatal(err)
	}
	content, warnings := Render(&ipynb.Notebook{Cells: []*ipynb.Cell{
		{Type: "markdown", Source: "# A & *B*\n\n## Part\n\n$a_1 * b_2 * c$ costs \\$5 in `$HOME$`, $\\unknown$\n$$x\n+ y$$\n![](a.png) [next](li.ipynb)"},
		{Type: "code", Source: "%%\nreturn \"<b>\"", Count: new(7), Outputs: []*ipynb.Output{
			ipynb.Stream("stdout", "<i>"), ipynb.Display(map[string]string{"text/html": "<u>rich</u>", "text/plain": "poor"}), ipynb.Error("<bad>"),
		}},
	}}, "name", dir)
	page := string(content)
	for _, want := range []string{
		"<title>A &amp; B</title>", `<nav><a href="#part">Part</a>`, `alttext="a_1 * b_2 * c"`, "costs $5", "<code>$HOME$</code>", `<code>\unknown</code>`,
		`display="block" alttext="x + y"`, "data:image/png;base64,cG5n", `href="li.html"`, `"[7]"`, `<span class="special">%%</span>`,
		`<span class="k">return</span>`, "&lt;b&gt;", "&lt;i&gt;", "<u>rich</u>", "&lt;bad&gt;",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	for _, unwanted := range []string{"poor", "<script", "://"} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the page has %s", unwanted)
		}
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], `\unknown`) {
		t.Errorf("warnings: %q", warnings)
	}
}

func TestShippedNotebooksRenderWhole(t *testing.T) {
	paths, _ := filepath.Glob("../../../../notebooks/*.ipynb")
	if paths == nil {
		t.Fatal("no notebooks")
	}
	for _, path := range paths {
		n, err := ipynb.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		if _, warnings := Render(n, "", filepath.Dir(path)); warnings != nil {
			t.Errorf("%s: %q", path, warnings)
		}
	}
}
