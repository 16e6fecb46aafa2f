package fitted

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func (f *Fit) title(what string) string { return what + ": " + exhibit.Literal(f.Model) }

// describe notes the data and any doubt about the fit.
func (f *Fit) describe(c *exhibit.Caption) {
	sample.Describe(c, f.Data)
	c.Notes = append(c.Notes, f.Doubts()...)
}

// Table returns the estimates with all three kinds of standard error.
func (f *Fit) Table() *exhibit.Table {
	return exhibit.NewTable(f.title("Estimates"), func(t *exhibit.Table) error {
		t.Columns = []string{"Parameter", "Symbol", "Estimate", "s.e. Hessian", "s.e. OPG", "s.e. sandwich", "t", "Status"}
		for _, e := range slices.Concat(f.Estimates, f.Sums) {
			status := map[mle.Status]string{mle.AtBound: "at a bound", mle.Flat: "not identified"}[e.Status]
			t.Add(e.Name, exhibit.Text(e.Symbol), exhibit.Significant(e.Value, 5), exhibit.Significant(e.SE, 3), exhibit.Significant(e.OPG, 3),
				exhibit.Significant(e.Sandwich, 3), exhibit.Number(e.T(), 2), exhibit.Text(status))
		}
		unit, verdict := "percent", "converged"
		if f.model != nil && f.model.Unit() == 1 {
			unit = "decimals"
		}
		if !f.Converged {
			verdict = "not converged"
		}
		t.Note("Log-likelihood %.3f on %d returns in %s; %s.", f.LogLik, f.N, unit, verdict)
		f.describe(&t.Caption)
		return nil
	})
}

// Show displays Table.
func (f *Fit) Show() { f.Table().Show() }

// Export returns the returns and every path, a row per day.
func (f *Fit) Export() *exhibit.Table {
	return exhibit.NewTable(f.title("Daily series"), func(t *exhibit.Table) error {
		paths, err := f.paths()
		if err != nil {
			return err
		}
		t.Columns = []string{"date", "log_return_percent"}
		for _, p := range paths {
			t.Columns = append(t.Columns, p.Name)
		}
		skipped := f.Data.Len() - paths[0].Len()
		for day := range paths[0].Len() {
			label, cells := fmt.Sprint(skipped+day+1), []exhibit.Cell{exhibit.Significant(f.Data.Values[skipped+day], 6)}
			if paths[0].Dates != nil {
				label = paths[0].Dates[day].String()
			}
			for _, p := range paths {
				cells = append(cells, exhibit.Significant(p.Values[day], 6))
			}
			t.Add(label, cells...)
		}
		f.describe(&t.Caption)
		return nil
	})
}

// nullable is a number that JSON writes as null where it is undefined.
type nullable float64

func (n nullable) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

func (n *nullable) UnmarshalJSON(text []byte) error {
	*n = nullable(math.NaN())
	return json.Unmarshal(text, (*float64)(n))
}

// MarshalJSON writes the summary that the fit command prints.
func (f *Fit) MarshalJSON() ([]byte, error) {
	type estimate struct {
		Estimate nullable `json:"estimate"`
		SE       nullable `json:"se"`
	}
	params := map[string]estimate{}
	for _, e := range f.Estimates {
		params[e.Name] = estimate{nullable(e.Value), nullable(e.SE)}
	}
	return json.Marshal(struct {
		Model     string              `json:"model"`
		N         int                 `json:"n"`
		LogLik    nullable            `json:"loglik"`
		Converged bool                `json:"converged"`
		Params    map[string]estimate `json:"params"`
	}{f.Model, f.N, nullable(f.LogLik), f.Converged, params})
}
