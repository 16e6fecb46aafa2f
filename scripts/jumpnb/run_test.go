package main

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk"
)

func notebook(code string) string {
	source, _ := json.Marshal(code)
	return `{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [{"cell_type": "code", "metadata": {}, "source": ` + string(source) + `}]}`
}

func TestAWorkspaceRunsAfterItIsMoved(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "first/notebooks/tour.ipynb", notebook(`import "github.com/jumprisk/jumprisk/jumpnb/series"
%%
fmt.Println(series.NewDate(2020, 2, 30), os.Getenv("JUMPNB_TO"), filepath.IsAbs(os.Getenv("JUMPNB_DATA")))`))
	_, stderr := call(t, 0, "init", "first")
	contains(t, stderr, "Kept your first/notebooks/tour.ipynb")
	_, stderr = call(t, exitFailure, "init", "first")
	contains(t, stderr, "overwrites nothing")
	if err := os.Rename("first", "second one"); err != nil {
		t.Fatal(err)
	}
	t.Chdir("second one")
	stdout, _ := call(t, 0, "run", "tour", "--to", "2007", "--data", "notebooks")
	if stdout != "out/tour.ipynb\nout/tour.html\nout/index.html\n" {
		t.Error(stdout)
	}
	contains(t, content(t, "out/tour.html"), "2020-03-01 2007 true")
}

func TestRunOverwritesNoWork(t *testing.T) {
	dir := t.TempDir()
	source, out := write(t, filepath.Join(dir, "mine.ipynb"), notebook("!echo one$((1+1))")), filepath.Join(dir, "out")
	before, result := content(t, source), filepath.Join(out, "mine.ipynb")
	call(t, 0, "run", source, "--out", out)
	call(t, 0, "run", source, "--out", out)
	call(t, exitFailure, "run", source, "--out", dir)
	call(t, exitFailure, "run", result, "--out", out)
	call(t, exitWrongCall, "run", source, result, "--out", t.TempDir())
	if content(t, source) != before {
		t.Error("the source changed")
	}
	write(t, result, strings.Replace(content(t, result), "!echo", "!echo edited", 1))
	_, stderr := call(t, exitFailure, "run", source, "--out", out)
	contains(t, stderr+content(t, result), "--overwrite", "edited")
	call(t, 0, "run", source, "--out", out, "--overwrite", "--in-place")
	contains(t, content(t, source), "one2")
}

func TestAFailedNotebookIsWrittenAndTheOthersRun(t *testing.T) {
	dir := t.TempDir()
	bad, good := write(t, filepath.Join(dir, "bad.ipynb"), notebook("%wasm")), write(t, filepath.Join(dir, "good.ipynb"), notebook("!true"))
	stdout, stderr := call(t, exitFailure, "run", bad, good, "--out", filepath.Join(dir, "out"))
	contains(t, stdout, "bad.html", "good.html")
	contains(t, stderr, "bad failed: cell 1, line 1", "%wasm", "--kernel")
}

func TestLab(t *testing.T) {
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	_, stderr := call(t, exitFailure, "lab")
	contains(t, stderr, "jupyter is not on the PATH", "goimports")
	install := func(name, script string) {
		if err := os.Chmod(write(t, filepath.Join(bin, name), "#!/bin/sh\n"+script), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	const jupyter = `case $1 in
lab) exit 1;;
kernelspec) echo '{"kernelspecs": {"KERNEL": {"spec": {"argv": ["gonb", "--kernel"]}}}}';;
*) echo "$@" "$(pwd)" "$JUMPNB_FROM"; for last; do :; done; read -r config < "${last#--config=}"; echo "$config";;
esac`
	install("goimports", "")
	install("jupyter", jupyter)
	_, stderr = call(t, exitFailure, "lab")
	contains(t, stderr, "GoNB's kernel is not installed")
	install("jupyter", strings.Replace(jupyter, "KERNEL", "gonb", 1))
	_, stderr = call(t, exitFailure, "lab")
	contains(t, stderr, "its program gonb is gone")
	install("gonb", "")
	stdout, _ := call(t, 0, "lab", "--from", "1999", "--", "--no-browser")
	_, token, _ := strings.Cut(stdout, "token, it is ")
	contains(t, stdout, "notebook --ip=127.0.0.1 --notebook-dir=/", "/notebooks --no-browser", "/notebooks 1999", `"NotebookApp": {"token": "`+token[:26])
}

func TestEveryPaperHasAnEmbeddedNotebook(t *testing.T) {
	for _, name := range append([]string{"tour", "your-own-sample", "your-own-question", "your-own-model", "does-it-still-hold"}, paperNames()...) {
		if _, err := fs.Stat(jumprisk.Source, "notebooks/"+name+extension); err != nil {
			t.Error(err)
		}
	}
}
