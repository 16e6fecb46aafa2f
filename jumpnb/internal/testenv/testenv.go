// Package testenv finds the real data that some tests need, and holds the
// checks that the models' tests share.
package testenv

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

// Path returns the place of a file under JUMPNB_TESTDATA, and skips the test
// if that is not set. A relative setting counts from the module's root.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("JUMPNB_TESTDATA")
	if dir == "" {
		t.Skip("needs real data: set JUMPNB_TESTDATA to the folder that holds sample, reference and known-answers")
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(moduleRoot(t), dir)
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("JUMPNB_TESTDATA is set, but %v", err)
	}
	return path
}

func moduleRoot(t testing.TB) string {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the test's folder")
	return ""
}

// Reference is an independent implementation's result for one model.
type Reference struct {
	Start         map[string]float64
	LogLikAtStart float64            `json:"loglik_at_start"`
	LogLik        float64            `json:"loglik"`
	Params        map[string]float64 `json:"params"`
}

// References returns the reference results by model name, such as "maheu/prudence".
func References(t testing.TB) map[string]Reference {
	t.Helper()
	all := decode[Reference](t, "reference/expected.json")
	for name, start := range decode[map[string]float64](t, "reference/starts.json") {
		r := all[name]
		r.Start = start
		all[name] = r
	}
	return all
}

func decode[T any](t testing.TB, name string) (byModel map[string]T) {
	t.Helper()
	text, err := os.ReadFile(Path(t, name))
	if err == nil {
		err = json.Unmarshal(text, &byModel)
	}
	if err != nil {
		t.Fatal(err)
	}
	return byModel
}
