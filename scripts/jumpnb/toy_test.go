package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// toy is a fifth paper, which counts the days.
type toy struct{ sample *jumpnb.Sample }

func newToy(s *jumpnb.Sample) toy { return toy{s} }

func addToyPaper(t *testing.T) {
	before := allPapers
	t.Cleanup(func() { allPapers = before })
	allPapers = append(slices.Clip(allPapers), paper{name: "toy", from: "2008", to: "2008", declare: withoutFlags(newToy)})
}

func (s toy) Exhibits() []papers.Entry {
	return []papers.Entry{papers.NewEntry("table-1", s.Export), papers.NewEntry("figure-1", s.figure)}
}

func (s toy) Export() *exhibit.Table {
	return exhibit.NewTable("Table 1. Days", func(t *exhibit.Table) error {
		index, err := s.sample.Index()
		t.Columns = []string{"", "Value"}
		t.Add("Days", exhibit.Count(index.Len()))
		t.Add("μ", exhibit.Number(0.5, 3).WithT(2))
		sample.Describe(&t.Caption, index)
		return err
	})
}

func (s toy) figure() *exhibit.Figure {
	return exhibit.NewFigure("Figure 1. Returns", func(f *exhibit.Figure) error {
		index, err := s.sample.Index()
		f.AddPanel("", "", "%").Series("", index.Series)
		f.Detail("", "A detail.")
		return err
	})
}

func (toy) Compare() *exhibit.Table {
	t := &exhibit.Table{Caption: exhibit.Caption{Title: "Scorecard: toy"}, Columns: []string{"", "Verdict"}}
	t.AddPanel("Table 1. Days")
	t.Add("Days", exhibit.Text("match"))
	return t
}

func TestOneLineAddsAPaper(t *testing.T) {
	addToyPaper(t)
	out := t.TempDir()
	stdout, _ := call(t, 0, "figures", "toy", "--paper-dates", "--out", out)
	contains(t, stdout+content(t, out+"/toy/table-1.csv"), "toy/figure-1.pdf", "toy/figure-1.diagnostics.md", "Days,253")
	stdout, _ = call(t, 0, "compare", "toy")
	contains(t, stdout, "Scorecard: toy", "match")
	stdout, _ = call(t, 0, "export", "Toy", "--from", "2008-10", "--to", "2008-10")
	contains(t, stdout, "Days,23")
}

func TestOneCallWritesAPaperInOneStyle(t *testing.T) {
	addToyPaper(t)
	out := t.TempDir()
	figures := func(code int, flags string) string {
		_, stderr := call(t, code, append([]string{"figures", "toy", "--out", out}, strings.Fields(flags)...)...)
		return stderr
	}
	figures(0, "--stars --digits 2 --brackets errors --row mu --rename mu=Mean --label {paper}:{name} --grey --width 3.3 --zoom 2008 --shade 2008-09:2008-10 --document")
	table := content(t, out+"/toy/table-1.tex")
	contains(t, table, `\caption{Days}\label{toy:table-1}`, `Mean & 0.50\smash{\rlap{\textsuperscript{{*}{*}}}`, "(0.25)")
	if strings.Contains(table, "Days &") {
		t.Error("the row of days stayed")
	}
	contains(t, content(t, out+"/toy/figure-1.tex"), `\includegraphics{toy/figure-1.pdf}`, "Shown: 2008-01-01 to 2008-12-31")
	contains(t, content(t, out+"/toy/figure-1.svg"), `width="237.6pt"`)
	contains(t, content(t, out+"/exhibits.tex"), "\\input{toy/table-1.tex}\n\\input{toy/figure-1.tex}")
	figures(0, "--exhibit table-1 --caption Mine&yours")
	contains(t, content(t, out+"/toy/table-1.tex"), `\caption*{Mine\&yours}`)
	contains(t, figures(exitFailure, "--exhibit table-1 --drop-row sigma"), `no table has a row for ["sigma"]`)
	for _, flags := range []string{
		"--exhibit table-9", "--caption x", "--label x", "--label {name}}", "--brackets p", "--rename x", "--zoom 2009:2008", "--shade soon",
		"--colours red", "--digits 99", "--width 0.1", "--document --width 6",
	} {
		figures(exitWrongCall, flags)
	}
}

func TestReplicateDownloadsOnceAndGoesOnWithoutYahoo(t *testing.T) {
	addToyPaper(t)
	t.Chdir(t.TempDir())
	call(t, 0, "init", ".")
	write(t, "notebooks/toy.ipynb", notebook(`!echo "from $JUMPNB_FROM to $JUMPNB_TO"`))
	var askedForMarket atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.URL.Path, "Factors_daily") {
			http.Error(w, "no", http.StatusForbidden)
			return
		}
		askedForMarket.Add(1)
		fmt.Fprint(w, ",Mkt-RF,SMB,HML,RF\n")
		for i, day := range strings.Fields("20071227 20071228 20071231 20080102 20080103 20080104") {
			fmt.Fprintf(w, "%s,%.2f,0.11,0.23,0.013\n", day, 1.31-0.53*float64(i))
		}
	}))
	defer server.Close()
	for range 2 {
		stdout, stderr := call(t, 0, "replicate", "toy", "--mirror", server.URL)
		contains(t, stdout, "replication/toy.html", "replication/toy/scorecard.csv", "replication/toy/scorecard-causes.tex", "replication/index.html")
		contains(t, stderr, "without index.json, stocks/ADM.json", "yahoo", "403", "Scorecard: toy")
	}
	if askedForMarket.Load() != 1 {
		t.Errorf("the market was asked for %d times", askedForMarket.Load())
	}
	contains(t, content(t, "replication/toy.html")+content(t, "replication/toy/table-1.csv"), "from 2008-01-01 to 2008-12-31", "Days,3")
	contains(t, content(t, "replication/index.html"), `href="./toy.html"`, `src="./toy/figure-1.png"`, "./toy/scorecard.md")

	write(t, "mine/index.csv", "date,close\n2008-01-14,10\n2008-01-15,11\n2008-01-16,12\n")
	write(t, "second/index.html", "my page")
	_, stderr := call(t, 0, "replicate", "toy", "--data", "mine", "--out", "second", "--mirror", server.URL)
	if files, _ := os.ReadDir("mine"); len(files) != 1 || content(t, filepath.Join("second", "index.html")) != "my page" {
		t.Errorf("the user's files were changed: %v\n%s", files, stderr)
	}
	_, stderr = call(t, exitFailure, "replicate", "toy", "--out", "third", "--offline")
	contains(t, stderr, "nothing to replicate on")
}
