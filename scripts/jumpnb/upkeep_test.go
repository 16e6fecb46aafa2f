package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

func TestUpgradeReplacesTheLibraryAndLosesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	call(t, exitFailure, "upgrade")
	call(t, 0, "init", ".")
	stdout, _ := call(t, 0, "version")
	contains(t, stdout, "jumpnb ", "the same")

	// An older workspace, with a package since removed, the user's own requirements, and an edited notebook.
	write(t, "library/jumpnb/gone/gone.go", "package gone")
	mine := content(t, write(t, "notebooks/tour.ipynb", notebook("!echo mine")))
	older := regexp.MustCompile(`v1/plot v\S+`).ReplaceAllString(content(t, "go.mod"), "v1/plot v0.1.0")
	older = regexp.MustCompile(`x/text v\S+`).ReplaceAllString(older, "x/text v0.999.0")
	write(t, "go.mod", regexp.MustCompile(`.*spf13/cobra.*\n`).ReplaceAllString(older, "")+"require example.com/mine v1.2.3\n")
	sums := content(t, "go.sum")
	write(t, "go.sum", "example.com/mine v1.2.3 h1:x=\n")
	stdout, _ = call(t, 0, "version")
	contains(t, stdout, "'jumpnb upgrade' replaces it")

	call(t, 0, "upgrade", "notebooks")
	kept, _ := filepath.Glob("_before-*/library/jumpnb/gone/gone.go")
	if _, err := os.Stat("library/jumpnb/gone"); err == nil || len(kept) != 1 || content(t, "notebooks/tour.ipynb") != mine {
		t.Errorf("the old library is in %v, or a notebook changed", kept)
	}
	requirements := content(t, "go.mod")
	contains(t, requirements, "example.com/mine v1.2.3", "x/text v0.999.0", "spf13/cobra", "=> ./library", regexp.MustCompile(`v1/plot v\S+`).FindString(content(t, "library/go.mod")))
	contains(t, content(t, "go.sum"), append(strings.Split(sums, "\n"), "example.com/mine")...)
	stdout, _ = call(t, 0, "upgrade")
	contains(t, stdout, "already")
}

func TestPruningGoesByLastUseAndSparesOtherFiles(t *testing.T) {
	dir := t.TempDir()
	entry := func(age int) string { return filepath.Join(dir, "ab", strings.Repeat(string(rune('0'+age/10)), 62)) }
	for _, age := range []int{0, 10, 20, 40} {
		when := time.Now().AddDate(0, 0, -age)
		if err := os.Chtimes(write(t, entry(age), strings.Repeat("x", 1000)), when, when); err != nil {
			t.Fatal(err)
		}
	}
	thesis := write(t, filepath.Join(dir, "ab", "thesis.tex"), "mine")
	t.Setenv("JUMPNB_CACHE", dir)
	for _, step := range []struct{ args, want string }{
		{"cache", "4 entries, 4.0 kB"}, {"cache prune", "goes with"}, {"cache --all", "goes with"}, {"cache prune --max-size big", "such as 500MB"},
		{"cache prune --older-than 30", "3 entries, 3.0 kB"}, {"cache prune --max-size 1.5kb", "Deleted 2 entries, 2.0 kB"},
		{"cache prune --older-than 5", "Deleted 0"}, {"cache prune --all", " 0 entries"},
	} {
		var out strings.Builder
		execute(strings.Fields(step.args), &out, &out)
		contains(t, out.String(), step.want)
	}
	contains(t, content(t, thesis), "mine")
}
