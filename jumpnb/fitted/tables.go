package fitted

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func (f *Fit) title(what string) string { return what + ": " + exhibit.Literal(f.Model) }

// label names the model and what was done to it.
func (f *Fit) label() string {
	if o := f.options.without(starting); len(o) > 0 {
		return fmt.Sprintf("%s (%v)", f.Model, o)
	}
	return f.Model
}

func (f *Fit) unit() string {
	if f.model != nil && f.model.Unit() == 1 {
		return "decimals"
	}
	return "percent"
}

// describe notes the options, the data and any doubt about the fit.
func (f *Fit) describe(c *exhibit.Caption) {
	f.options.Describe(c)
	sample.Describe(c, f.Data)
	for _, d := range f.doubts() {
		c.Doubt("", d.Brief, "%s", d.Text)
	}
}

// Table returns the estimates with all three kinds of standard error.
func (f *Fit) Table() *exhibit.Table {
	return exhibit.NewTable(f.title("Estimates"), func(t *exhibit.Table) error {
		t.Columns = []string{"Parameter", "Symbol", "Estimate", "s.e. Hessian", "s.e. OPG", "s.e. sandwich", "t", "Status"}
		for _, e := range slices.Concat(f.Estimates, f.Sums) {
			status := ""
			if e.Status != mle.Free {
				status = e.Status.Label()
			}
			t.Add(exhibit.Literal(e.Name), exhibit.Text(e.Symbol), exhibit.Significant(e.Value, 5),
				exhibit.Significant(e.SE, 3), exhibit.Significant(e.OPG, 3), exhibit.Significant(e.Sandwich, 3),
				exhibit.Number(e.T(), 2), exhibit.Text(status))
		}
		verdict := "converged"
		if !f.Converged {
			verdict = "not converged"
		}
		t.Note("Log-likelihood %.3f on %d returns in %s; %s.", f.LogLik, f.N, f.unit(), verdict)
		if f.Starts > 1 {
			t.Note("%d of %d starts reached it.", f.Reached, f.Starts)
		}
		f.describe(&t.Caption)
		return nil
	})
}

// Column makes the fit a column of estimates.SideBySide.
func (f *Fit) Column() (estimates.Column, error) {
	c := estimates.Column{
		Heading: exhibit.Literal(f.Model), Span: f.Data.Span(), Estimates: f.Estimates, Derived: f.Sums, Errors: "the Hessian",
		Stats: []estimates.Stat{
			{Label: "Log-likelihood", Cell: exhibit.Number(f.LogLik, 3)},
			{Label: "AIC", Cell: exhibit.Number(f.AIC(), 1), OnRequest: true},
			{Label: "BIC", Cell: exhibit.Number(f.BIC(), 1), OnRequest: true},
			{Label: "Observations", Cell: exhibit.Count(f.N)},
		},
		Unit: f.unit(), Doubts: f.doubts(), Describe: func(c *exhibit.Caption) { sample.Describe(c, f.Data) },
	}
	for _, option := range f.options.without(starting) {
		c.Options = append(c.Options, exhibit.Literal(option.String()))
	}
	return c, nil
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
		returns := series.Series{Name: "log_return_percent", Values: f.Data.Values[f.Data.Len()-paths[0].Len():]}
		f.addDays(t, append([]series.Series{returns}, paths...)...)
		f.describe(&t.Caption)
		return nil
	})
}

// addDays gives a table a column for each series, which all end on the fit's last day.
func (f *Fit) addDays(t *exhibit.Table, columns ...series.Series) {
	t.Columns = append([]string{"date"}, lists.Map(columns, func(s series.Series) string { return exhibit.Literal(s.Name) })...)
	skipped := f.Data.Len() - columns[0].Len()
	for day := range columns[0].Len() {
		t.Add(f.day(skipped+day), lists.Map(columns, func(s series.Series) exhibit.Cell { return exhibit.Significant(s.Values[day], 6) })...)
	}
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
		Status   string   `json:"status"`
	}
	params := map[string]estimate{}
	for _, e := range f.Estimates {
		params[e.Name] = estimate{nullable(e.Value), nullable(e.SE), e.Status.Label()}
	}
	return json.Marshal(struct {
		Model     string              `json:"model"`
		N         int                 `json:"n"`
		LogLik    nullable            `json:"loglik"`
		Converged bool                `json:"converged"`
		Params    map[string]estimate `json:"params"`
		Starts    int                 `json:"starts"`
		Reached   int                 `json:"reached"`
		Fragile   bool                `json:"fragile"`
		Options   []string            `json:"options,omitempty"`
		CapCost   *nullable           `json:"cap_cost,omitempty"`
	}{f.Model, f.N, nullable(f.LogLik), f.Converged, params, f.Starts, f.Reached, f.Fragile, lists.Map(f.options, Option.String), f.savedCapCost()})
}
