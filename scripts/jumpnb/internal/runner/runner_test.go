package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/host"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
)

func job(t *testing.T, sources ...string) Job {
	t.Helper()
	n := &ipynb.Notebook{Format: 4, Metadata: map[string]json.RawMessage{}}
	for _, source := range sources {
		n.Cells = append(n.Cells, &ipynb.Cell{Type: "code", Source: ipynb.Text(source)})
	}
	module, err := filepath.Abs("../../../..")
	if err != nil {
		t.Fatal(err)
	}
	return Job{Notebook: n, Dir: t.TempDir(), Module: module, Progress: func(string) {}}
}

// shown writes a cell's outputs in order, with a mark for each that is not standard output.
func shown(c *ipynb.Cell) (text string) {
	for _, o := range c.Outputs {
		switch {
		case o.Stream == "stdout":
			text += string(*o.Text)
		case o.Stream == "stderr":
			text += "<stderr " + string(*o.Text) + ">"
		case o.ErrorValue != nil:
			text += "<error " + *o.ErrorValue + ">"
		default:
			text += "<display " + o.Data.Text("text/plain") + ">"
		}
	}
	return text
}

// The expected outputs are what GoNB v0.11.4 gives.
var semantics = []struct{ source, want string }{
	{setupLines[1] + "\n%noautoget", ""},
	{"%goflags -ldflags=-s\n" + setupLines[0], ""},
	{"import \"fmt\"\nimport m \"math\"\nvar a = b + 1\nvar b = say(\"b\", 1)\nfunc say(s string, n int) int { fmt.Print(s, \";\"); return n }", "b;"},
	{"%%\na++\nfmt.Print(a, m.Sqrt(4))", "b;3 2"},
	{"var b = 10\n%%\nfmt.Print(a)", "11"},
	{"func say(s string, n int) int { return -n }\nvar c, d = say(\"\", 1), \"d\"\nfunc main() { fmt.Print(c, d) }", "-1d"},
	{"var d = 2.5\nvar e, f = strconv.Atoi(\"7\")\n%%\nfmt.Print(c, d, e, f)", "-1 2.5 7 <nil>"},
	{"type T struct{ n int }\nfunc (t T) N() int { return t.n }\nconst (\n\tx = iota\n\ty\n)\nvar t = T{y}\n%%\nfmt.Print(t.N())", "1"},
	{"func (t *T) N() int { return 5 }\n%%\nfmt.Print(t.N())", "5"},
	{"%%\nfmt.Printf(\"%T\", t)", "main.T"},
	{"var _ = os.Setenv(\"FIRST\", \"blank;\")\nfunc init_one() { fmt.Print(os.Getenv(\"FIRST\"), \"init;\") }\n%%\nfmt.Print(\"main\")", "blank;init;main"},
	{"%reset\nvar n = flag.Int(\"n\", 0, \"\")\n%% -n=4 \"two words\"\nfmt.Print(*n, flag.Args())", "4 [two words]"},
	{"%rm n\nfunc n() { fmt.Print(os.Getenv(\"GREETING\")) }\n%env GREETING hello\n%exec n", "hello"},
	{"%%\nfmt.Print(\"go\")\n!echo $GREETING \\\nshell", "hello shell\ngo"},
	{"%%\nstrings := struct{ Title int }{3}\nfmt.Print(strings.Title)", "3"},
	{"var hidden = binary.BigEndian\n%%\nfmt.Print(hidden)", "BigEndian"},
}

func TestFollowsGoNB(t *testing.T) {
	var sources []string
	for _, c := range semantics {
		sources = append(sources, c.source)
	}
	j := job(t, sources...)
	if failures := j.Run(t.Context()); failures != nil {
		t.Fatal(failures)
	}
	for i, c := range semantics {
		if got := shown(j.Notebook.Cells[i]); got != c.want {
			t.Errorf("cell %d shows %q, want %q", i+1, got, c.want)
		}
	}
}

func TestOrdinaryCellsShareOneBinary(t *testing.T) {
	j := job(t, "var s = strings.NewReplacer()", "var p, err = url.Parse(\"\")\n%%\nfmt.Print(s, p)", "%%\nfmt.Printf(\"%T\", s)")
	cells := plan(j.Notebook.Code())
	b, err := newBuilder(t.Context(), t.TempDir(), j)
	if err := errors.Join(err, b.buildShared(cells)); err != nil {
		t.Fatal(err)
	}
	first, second, third := cells[0].program.argv, cells[1].program.argv, cells[2].program.argv
	if first == nil || second == nil || first[0] != second[0] || third != nil {
		t.Errorf("the cells start as %v, %v and %v", first, second, third)
	}
}

func TestACellCompilesOnlyTheFunctionsThatItReaches(t *testing.T) {
	j := job(t, `func idle() string { return fmt.Sprintf("%T", strings.ToUpper(idle())) }
func byVariable() int { return 1 }
func byMethod() int { return indirect(2) }
func indirect[T any](v T) T { return v }
type T struct{}
func (T) N() int { return byMethod() }
var f = byVariable`, "%%\nfmt.Print(f(), T{}.N())\npanic(0)")
	cells := plan(j.Notebook.Code())
	b, err := newBuilder(t.Context(), t.TempDir(), j)
	if err := errors.Join(err, b.buildShared(cells)); err != nil {
		t.Fatal(err)
	}
	if source, _ := os.ReadFile(filepath.Join(b.dir, "cell2", "cell.go")); len(source) == 0 || strings.Contains(string(source), "idle") {
		t.Errorf("the cell is compiled as:\n%s", source)
	}
	j.Run(t.Context())
	if got := shown(j.Notebook.Cells[1]); !strings.HasPrefix(got, "1 2") || !strings.Contains(got, "cell 2, line 3") {
		t.Errorf("the cell shows %q", got)
	}
}

func TestDisplaysAndFailures(t *testing.T) {
	j := job(t,
		`import "github.com/jumprisk/jumprisk/jumpnb/exhibit"
%%
fmt.Print("before")
bar := exhibit.NewProgress("Working", 2)
time.Sleep(1100 * time.Millisecond)
bar.Step()
table := exhibit.Table{Columns: []string{"only"}}
table.Show()
bar.Close()
fmt.Print("after")`,
		"func third(x []int) int {\n\treturn x[2]\n}",
		"%%\n\nthird(nil)",
		"%%\nexhibit.Check(errors.New(\"no data\"))",
		"%%\nfmt.Print(1)\nunused := rand.Int()",
		"%%\nfmt.Print(\"never\")")
	failures := j.Run(t.Context())
	cells := j.Notebook.Cells
	if got := shown(cells[0]); !strings.HasPrefix(got, "before<display ") || !strings.HasSuffix(got, ">after") || len(cells[0].Outputs) != 3 {
		t.Errorf("want text, the table and text, without the finished bar: %q", got)
	}
	if len(failures) != 3 {
		t.Fatalf("failures: %v", failures)
	}
	for i, wants := range [][]string{
		{"cell 3: exit status 2", "\tcell 2, line 2", "\tcell 3, line 3"},
		{"cell 4: exit status 1", "no data"},
		{"cell 5, line 3: undefined: rand", "import it"},
	} {
		for _, want := range wants {
			if !strings.Contains(failures[i].Error(), want) {
				t.Errorf("%q lacks %q", failures[i], want)
			}
		}
	}
	if cells[5].Count != nil {
		t.Error("a cell ran after one that does not compile")
	}
}

func TestRefusesByNameBeforeRunning(t *testing.T) {
	for source, want := range map[string]string{
		"\n%test":                    "cell 2, line 2: the headless runner cannot run %test",
		"%%writefile a.txt\ntext":    "cannot run %%writefile a.txt",
		"%goflags -race":             "%goflags -race",
		"!*go get example.com/x":     "!*",
		"%env GOFLAGS -race":         "%env GOFLAGS",
		`import "C"`:                 `import "C"`,
		"//go:embed x\nvar x string": "//go:embed",
		"\n\nx := 1":                 "cell 2, line 3: expected declaration",
		"func main() {}\n%%":         "cell 2, line 2: the cell has a func main already",
	} {
		j := job(t, "!touch ran", source)
		if failures := j.Run(t.Context()); len(failures) != 1 || !strings.Contains(failures[0].Error(), want) {
			t.Errorf("%q: got %v, want %q", source, failures, want)
		}
		if _, err := os.Stat(filepath.Join(j.Dir, "ran")); err == nil {
			t.Errorf("%q: the cell before it ran", source)
		}
	}
}

func TestInterruptReachesTheCell(t *testing.T) {
	j := job(t, `%%
signals := make(chan os.Signal, 1)
signal.Notify(signals, os.Interrupt)
os.WriteFile("ready", nil, 0o644)
fmt.Print(<-signals)`, "!echo never")
	ctx, interrupt := context.WithCancel(t.Context())
	go func() {
		for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			if _, err := os.Stat(filepath.Join(j.Dir, "ready")); err == nil {
				interrupt()
			}
		}
	}()
	failures := j.Run(ctx)
	interrupt()
	if got := fmt.Sprint(failures, shown(j.Notebook.Cells[0]), shown(j.Notebook.Cells[1])); got != "[cell 1: interrupted]interrupt<error cell 1: interrupted>" {
		t.Error(got)
	}
}

// This is the check of the table above. It needs Jupyter and GoNB, and a minute.
func TestGoNBAgrees(t *testing.T) {
	if os.Getenv("JUMPNB_TEST_KERNEL") == "" {
		t.Skip("set JUMPNB_TEST_KERNEL=1 to run the cells on GoNB")
	}
	var sources []string
	for _, c := range semantics {
		sources = append(sources, c.source)
	}
	j := job(t, sources...)
	j.Dir = j.Module
	if failures := j.RunOnKernel(t.Context()); failures != nil {
		t.Error(failures)
	}
	for i, c := range semantics {
		// GoNB comments on % lines, where the runner is silent.
		if got := shown(j.Notebook.Cells[i]); got != c.want && (c.source[0] != '%' || !strings.HasSuffix(got, "\n"+c.want)) {
			t.Errorf("cell %d shows %q, want %q", i+1, got, c.want)
		}
	}
}

func TestCellsSeeTheModulesOfTheUsersGoWork(t *testing.T) {
	j := job(t, setupLines[0], `import ("example.com/mine"; "example.com/other")
%%
fmt.Print(mine.Name, other.Name, os.Getenv("JUMPNB_TO"))`)
	root := filepath.Join(j.Dir, "my work")
	for name, text := range map[string]string{
		"go.work":     "go 1.26.0\nuse ./other\n",
		"mine/go.mod": "module example.com/mine\ngo 1.26.0\n", "mine/a.go": `package mine; const Name = "a"`,
		"other/go.mod": "module example.com/other\ngo 1.26.0\n", "other/a.go": `package other; const Name = "b"`,
	} {
		if err := host.WriteFile(filepath.Join(root, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	j.Module, j.Dir, j.Env = filepath.Join(root, "mine"), filepath.Join(root, "mine"), []string{"JUMPNB_TO=2007"}
	if failures := j.Run(t.Context()); failures != nil || shown(j.Notebook.Cells[1]) != "ab2007" {
		t.Error(failures, shown(j.Notebook.Cells[1]))
	}

	// On GoNB, the first cell does the same, and can be run again.
	kernel := t.TempDir()
	setup := exec.Command("bash", "-ec", `(cd "$GONB_TMP_DIR"; go mod init kernel); `+setupLines[0][1:]+"\n"+setupLines[0][1:]+`; cd "$GONB_TMP_DIR"; go list -m`)
	setup.Dir, setup.Env = j.Dir, append(os.Environ(), "GONB_TMP_DIR="+kernel)
	out, err := setup.Output()
	if got := slices.Sorted(strings.FieldsSeq(string(out))); err != nil || fmt.Sprint(got) != "[example.com/mine example.com/other kernel]" {
		t.Error(got, err)
	}
}
