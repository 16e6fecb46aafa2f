package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb"
)

// smallPanel writes a sample of three short stocks, and returns the arguments that choose it.
func smallPanel(t *testing.T) []string {
	index, rng := jumpnb.Must(jumpnb.Bundled().Index()), rand.New(rand.NewPCG(1, 2))
	market, stocks := "date,log return (%)\n", "date,ticker,log return (%)\n"
	for day, r := range index.Values[:260] {
		market += fmt.Sprintf("%s,%.4f\n", index.Dates[day], r)
		for _, ticker := range []string{"A", "B", "C"} {
			stocks += fmt.Sprintf("%s,%s,%.4f\n", index.Dates[day], ticker, r+rng.NormFloat64())
		}
	}
	dir := filepath.Join(t.TempDir(), "my sample")
	write(t, filepath.Join(dir, "index.csv"), market)
	write(t, filepath.Join(dir, "stocks.csv"), stocks)
	return []string{"xiaozhou", "--data", dir, "--two-step", "--checks", "none"}
}

// standInSbatch puts an sbatch on the PATH, alone, that keeps its arguments and scripts in the returned file.
func standInSbatch(t *testing.T) string {
	dir := t.TempDir()
	script := "#!/bin/sh\n{ echo \"$@\"; /bin/cat; } >>\"${0%/*}/calls\"\necho 'Welcome'; echo '41;cluster'\n"
	if err := os.WriteFile(filepath.Join(dir, "sbatch"), []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	return filepath.Join(dir, "calls")
}

func TestShardsAreSubmittedAndAssembled(t *testing.T) {
	panel, calls, out := smallPanel(t), standInSbatch(t), t.TempDir()
	alone, _ := call(t, 0, append([]string{"export"}, panel...)...)
	t.Setenv(variable("cache"), t.TempDir())
	run := func(wantCode int, command string, args ...string) string {
		t.Helper()
		var text strings.Builder
		if code := execute(append(append([]string{command}, panel...), args...), &text, &text); code != wantCode {
			t.Fatalf("%s %q exits %d, want %d\n%s", command, args, code, wantCode, &text)
		}
		return text.String()
	}
	contains(t, run(0, "figures", "--shard", "2/3"), "Stocks: 1, of which already in the cache: 0")
	contains(t, run(1, "export", "--assemble", "2"), "Shard 1/2 is missing: A, C\n", "Stocks missing: 2, in shards 1.")

	answer := run(0, "submit", "--shards", "5", "--out", out, "--grey", "--units", "stocks=percent", "--", "--mem=1G")
	contains(t, answer, "Job 41 fits shards 1,3 of 5")
	contains(t, content(t, calls), "--mem=1G --parsable --array=1,3\n", "--mem=1G --parsable --dependency=afterany:41\n",
		"figures xiaozhou --checks=none '--data="+panel[2]+"'", "--grey=true", "--two-step=true --units=stocks=percent",
		`--shard="$SLURM_ARRAY_TASK_ID"/5`, "--assemble=5", "export JUMPNB_CACHE="+setting("cache"))
	t.Setenv(variable("units"), "")

	run(0, "export", "--shard", "1/2")
	contains(t, run(0, "export", "--assemble", "2"), alone)
	if again := run(0, "submit", "--shards", "5", "--dry-run"); strings.Count(again, "sbatch ") != 1 || strings.Contains(again, "--dependency") {
		t.Errorf("with nothing missing, submit would call:\n%s", again)
	}
}

func TestWrongCallsOfShards(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for line, want := range map[string]string{
		"figures xiaozhou --shard 0/3":              "I from 1 to N",
		"figures xiaozhou --shard 4/3":              "I from 1 to N",
		"figures xiaozhou --shard 2":                "I from 1 to N",
		"figures xiaozhou --shard 1/2 --assemble 2": "not both",
		"figures xiaozhou --shard 1/2 --no-cache":   "drop --no-cache",
		"figures --shard 1/2":                       "name one paper",
		"export li --assemble 2":                    "name one paper",
		"export xiaozhou --assemble 0":              "from 1 to",
		"submit xiaozhou":                           "give --shards",
		"submit xiaozhou --shards 2 -- --array=1":   "makes the array itself",
		"export xiaozhou --checks sorts":            `no "sorts"`,
		"export xiaozhou --placebos 0":              "1 or more",
		"export xiaozhou --correlation 2":           "from -1 to 1",
		"export xiaozhou --likelihood joint":        "conditional",
	} {
		_, complaint := call(t, exitWrongCall, strings.Fields(line)...)
		contains(t, complaint, want)
	}
	_, complaint := call(t, exitFailure, "submit", "xiaozhou", "--shards", "2")
	contains(t, complaint, "no sbatch", "--shard I/N")
}

func TestRanges(t *testing.T) {
	if got := ranges([]int{1, 2, 3, 5, 7, 8}); got != "1-3,5,7-8" {
		t.Error(got)
	}
}
