// Package studytest holds the checks that the studies' tests share.
package studytest

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Must returns the value, or panics.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Near fails the test unless got is within the tolerance of want.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) || got < want-tolerance || got > want+tolerance || math.IsNaN(want) {
		t.Errorf("%s = %.10g, want %.10g ± %.2g", what, got, want, tolerance)
	}
}

// CheckCell is Near for a table's cell.
func CheckCell(t testing.TB, table *exhibit.Table, row, column string, want, tolerance float64) {
	t.Helper()
	Near(t, fmt.Sprintf("%s: %s, %s", table.Title, row, column), Must(table.Cell(row, column)).Value, want, tolerance)
}

// Caption returns a table's or a figure's.
func Caption(e exhibit.Exhibit) *exhibit.Caption {
	if table, ok := e.(*exhibit.Table); ok {
		return &table.Caption
	}
	return &e.(*exhibit.Figure).Caption
}

// CheckNote fails the test if an exhibit has no content, or a note of over 90 words.
func CheckNote(t testing.TB, name string, e exhibit.Exhibit) {
	t.Helper()
	if c := Caption(e); e.Err() != nil || c.Notice != "" || len(strings.Fields(c.FullNote())) > 90 {
		t.Errorf("%s: error %v, notice %q, note %q", name, e.Err(), c.Notice, c.FullNote())
	}
}

// WithErrors returns a converged copy of a fit, whose estimates are all free and have one standard error.
func WithErrors(fit *fitted.Fit, se float64) *fitted.Fit {
	changed := *fit
	changed.Result = &mle.Result{N: fit.N, LogLik: fit.LogLik, Converged: true, Estimates: slices.Clone(fit.Estimates), Sums: slices.Clone(fit.Sums)}
	for _, estimates := range [][]mle.Estimate{changed.Estimates, changed.Sums} {
		for i := range estimates {
			estimates[i].SE, estimates[i].Status = se, mle.Free
		}
	}
	return &changed
}

// WithRate is a sample whose market has the given simple excess returns, and a constant risk-free rate, in percent a day.
func WithRate(t testing.TB, excess series.Series, rate float64) *sample.Sample {
	lines := []string{"Date,Mkt-RF,SMB,HML,RF"}
	for i, d := range excess.Dates {
		lines = append(lines, fmt.Sprintf("%s,%.4f,0,0,%g", d.Time().Format("20060102"), excess.Values[i], rate))
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "market.csv"), []byte(strings.Join(lines, "\n")), 0o644); err != nil {
		t.Fatal(err)
	}
	return sample.Open(dir)
}
