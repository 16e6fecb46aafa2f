package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
)

// call runs the command as a new process would, and checks its exit code.
func call(t *testing.T, wantCode int, args ...string) (stdout, stderr string) {
	t.Helper()
	for _, f := range slices.Concat(sampleFlags, readingFlags) {
		t.Setenv(variable(f.name), "")
	}
	t.Setenv(variable("cache"), t.TempDir())
	var out, complaints strings.Builder
	if code := execute(args, &out, &complaints); code != wantCode {
		t.Fatalf("jumpnb %q exits %d, want %d\n%s", args, code, wantCode, &complaints)
	}
	return out.String(), complaints.String()
}

func write(t *testing.T, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
	return path
}

func contains(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func content(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestExitCodes(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "bad.json", `{"mu": null}`)
	for code, calls := range map[int][]string{
		exitWrongCall: {
			"", "frobnicate", "figures nobody", "figures --what", "figures --from yesterday", "figures --from 2010 --to 2001", "figures --units miles",
			"figures maheu --jumps 2", "figures li --two-step", "export xu --jump-index 1", "figures --groups 1", "export", "export li maheu", "export li --jumps 3", "fit", "fit maheu/none", "fit prudence", "fit li/X",
			"fit garch --estimator joint", "fit garch --start a --at b", "fit garch a --data b", "run nobody", "init", "lab notebook", "inspect", "inspect .",
			"download d --stocks ../x --mirror http://127.0.0.1", "download d --only nobody --mirror http://127.0.0.1",
		},
		exitFailure: {"figures --data absent", "fit garch absent.csv", "fit garch --at absent.json", "fit garch --at bad.json", "run absent.ipynb", "inspect absent.csv"},
	} {
		for _, line := range calls {
			if stdout, stderr := call(t, code, strings.Fields(line)...); stdout != "" || stderr == "" {
				t.Errorf("jumpnb %s prints %q and complains %q", line, stdout, stderr)
			}
		}
	}
	if left, _ := os.ReadDir("."); len(left) != 1 {
		t.Errorf("the calls left %v", left)
	}
}

func TestFitStartAndAt(t *testing.T) {
	type summary struct {
		Model     string
		N         int
		LogLik    float64
		Converged bool
		Params    map[string]struct{ Estimate, SE *float64 }
	}
	fit := func(args ...string) (s summary, text string) {
		text, _ = call(t, 0, append([]string{"fit", "garch", "--json", "--from", "2001", "--to", "2002"}, args...)...)
		if err := json.Unmarshal([]byte(text), &s); err != nil {
			t.Fatal(err)
		}
		return s, text
	}
	best, printed := fit()
	if best.Model != "garch" || best.N != 248+252 || !best.Converged || best.Params["beta"].SE == nil {
		t.Fatal(printed)
	}
	start := write(t, filepath.Join(t.TempDir(), "start.json"), `{"mu": 0, "omega": 0.5, "alpha": 0.2, "beta": 0.5}`)
	if at, text := fit("--at", start); at.LogLik > best.LogLik-1 || *at.Params["beta"].Estimate != 0.5 {
		t.Error("--at moved:", text)
	}
	for _, args := range [][]string{{"--start", start}, {"--at", write(t, start+"2", printed)}} {
		if again, text := fit(args...); math.Abs(again.LogLik-best.LogLik) > 1e-4 {
			t.Error(args, text)
		}
	}
}

func TestExportPrintsOnlyCSV(t *testing.T) {
	stdout, _ := call(t, 0, "export", "maheu", "--from", "2008", "--to", "2011")
	rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
	if err != nil || rows[0][0] != "date" || rows[len(rows)-1][0] != "2011-12-30" {
		t.Errorf("%v: %.200s", err, stdout)
	}
}

type listed struct {
	papers.Study
	entries []papers.Entry
}

func (l listed) Exhibits() []papers.Entry { return l.entries }

func TestOneFailedExhibitDoesNotStopTheRest(t *testing.T) {
	failed, figure := &exhibit.Table{}, &exhibit.Figure{}
	failed.Fail(errors.New("no luck"))
	figure.AddPanel("", "x", "y").Line("", []float64{0, 1}, []float64{0, 1})
	var stdout, stderr strings.Builder
	r, out := &report{command: &cobra.Command{}}, t.TempDir()
	r.command.SetOut(&stdout)
	r.command.SetErr(&stderr)
	writeExhibits(r, exhibitJobs([]study{{"paper", listed{entries: []papers.Entry{
		{Name: "table-1", Make: func() exhibit.Exhibit { return failed }},
		{Name: "table-2", Make: func() exhibit.Exhibit { panic("a bug") }},
		{Name: "table-5.1", Make: func() exhibit.Exhibit { return &exhibit.Table{Columns: []string{"a"}} }},
		{Name: "figure-c.1", Make: func() exhibit.Exhibit { return figure }},
	}}}}), &style{}, out)
	contains(t, fmt.Sprint(&stderr, r.err()), "paper/table-1 failed", "no luck", "a bug", "2 failures")
	written, _ := filepath.Glob(filepath.Join(out, "paper", "*"))
	contains(t, stdout.String(), written...)
	if got := strings.ReplaceAll(strings.Join(written, " "), out+"/paper/", ""); got != "figure-c.1.pdf figure-c.1.png figure-c.1.svg table-5.1.csv table-5.1.md table-5.1.tex" {
		t.Error(got)
	}
}

func TestInspect(t *testing.T) {
	dir := t.TempDir()
	path := write(t, filepath.Join(dir, "p.csv"), "Date,Close\n2020-01-02,100\n2020-01-03,null\n2020-01-06,110\n2020-01-07,100\n")
	stdout, _ := call(t, 0, "inspect", path, "--json")
	var got struct {
		N           int
		First, Last string
		Mean, SD    float64
	}
	err := json.Unmarshal([]byte(stdout), &got)
	if err != nil || got.N != 2 || got.First != "2020-01-06" || got.Last != "2020-01-07" || math.Abs(got.Mean)+math.Abs(got.SD-100*math.Log(1.1)*math.Sqrt2) > 1e-9 {
		t.Error(err, stdout)
	}
	stdout, _ = call(t, 0, "inspect", path)
	contains(t, stdout, "Close", "prices", "1: no value")
	stdout, _ = call(t, 0, "inspect", write(t, path, "Date,AAA,BBB\n2020-01-02,100,5\n2020-01-03,101,6\n2020-01-06,110,7\n"))
	contains(t, stdout, "2 series", "AAA", "BBB")
	_, stderr := call(t, exitFailure, "inspect", write(t, path, "Date,Close\n2020-01-02,100\n2020-01-03,0\n2020-01-06,110\n"))
	contains(t, stderr, "line 3", "not positive")
}

func TestDownloadGoesOnAfterAFailure(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.URL.Path, "VIX_History.csv") {
			http.Error(w, "no", http.StatusForbidden)
			return
		}
		fmt.Fprint(w, "DATE,OPEN,HIGH,LOW,CLOSE\n01/14/2020,1,1,1,12\n01/15/2020,1,1,1,13\n")
	}))
	defer server.Close()
	stdout, stderr := call(t, exitFailure, "download", t.TempDir(), "--only", "cboe,ads", "--mirror", server.URL)
	contains(t, stdout, "vix.csv\t2 values\t2020-01-14 to 2020-01-15")
	contains(t, stderr, "ADS.xlsx failed", "403")
}
