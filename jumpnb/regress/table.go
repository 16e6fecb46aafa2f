package regress

import (
	"fmt"
	"math"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Span returns the dates of the first and last observation.
func (r *Regression) Span() series.Window { return series.Series{Dates: r.Dates}.Span() }

// Column is the regression as a column of a table. A prediction's has the bootstrap's p-values too.
func (r *Regression) Column() (estimates.Column, error) {
	c := estimates.Column{Heading: r.heading(), Span: r.Span(), Describe: r.describe}
	c.Errors = fmt.Sprintf("Newey-West with %d lags", r.Lags)
	for j, name := range r.Names {
		c.Estimates = append(c.Estimates, mle.Estimate{Name: name, Value: r.Coef[j], SE: r.SE[j]})
	}
	c.Stats = []estimates.Stat{
		{Label: "R^{2}", Cell: exhibit.Number(r.R2, 3)},
		{Label: "Adjusted R^{2}", Cell: exhibit.Number(r.AdjR2, 3)},
		{Label: "Observations", Cell: exhibit.Count(r.N())},
	}
	if r.Horizon > 0 && len(r.Names) > 1 {
		c.P = map[string]float64{}
		for j, s := range r.Bootstrap()[1:] {
			c.P[r.Names[j+1]] = s.P
			c.Stats = append(c.Stats, estimates.Stat{Label: "Bootstrap p, " + exhibit.Literal(r.Names[j+1]), Cell: exhibit.Number(s.P, 3)})
		}
		c.Doubts = append(c.Doubts, estimates.Doubt{Text: bootstrapDetail})
	}
	for j, in := range r.Influence() {
		if in.Driven {
			c.Doubts = append(c.Doubts, estimates.Doubt{Brief: r.drivenBrief(), Text: r.drivenText(j, in), Params: r.Names[j : j+1]})
		}
	}
	for _, remark := range r.Remarks {
		c.Doubts = append(c.Doubts, estimates.Doubt{Text: exhibit.Literal(remark)})
	}
	return c, nil
}

const bootstrapDetail = "Judge a slope by its bootstrap p-value, which is two-sided and sets any stars. " +
	"Newey-West t-statistics reject too often when returns overlap or a predictor is persistent."

func (r *Regression) heading() string {
	switch name := exhibit.Literal(r.Y); r.Horizon {
	case 0:
		return name
	case 1:
		return fmt.Sprintf("%s, next %s", name, r.Period)
	default:
		return fmt.Sprintf("%s, next %d %ss", name, r.Horizon, r.Period)
	}
}

func (r *Regression) describe(c *exhibit.Caption) {
	c.Note("Data: %d %ss, %s.", r.N(), r.Period, r.Span())
	c.Simulated = c.Simulated || r.Synthetic
}

func (r *Regression) drivenBrief() string { return fmt.Sprintf("a few %ss drive a slope", r.Period) }

func (r *Regression) drivenText(j int, in Influence) string {
	const mostListed = 8
	listed := strings.Join(lists.Map(in.Dates[:min(len(in.Dates), mostListed)], series.Date.String), ", ")
	if len(in.Dates) > mostListed {
		listed += ", …"
	}
	without := fmt.Sprintf("Without %d of the %d %ss (%s), the slope on %s", len(in.Dates), r.N(), r.Period, listed, exhibit.Literal(r.Names[j]))
	if math.IsNaN(in.Coef) {
		return without + " cannot be estimated."
	}
	return fmt.Sprintf("%s is %.3g (t %.2f), against %.3g (t %.2f).", without, in.Coef, in.T, r.Coef[j], r.T[j])
}

// NoteInfluence adds a doubt to a caption for each slope that a few periods
// drive. It returns a mark for each coefficient, which is empty for the others.
func (r *Regression) NoteInfluence(c *exhibit.Caption, about string) []exhibit.Mark {
	marks := make([]exhibit.Mark, len(r.Coef))
	for j, in := range r.Influence() {
		if in.Driven {
			marks[j] = c.Doubt(about, r.drivenBrief(), "%s", r.drivenText(j, in))
		}
	}
	return marks
}

// Table returns the coefficients with their t-statistics.
func (r *Regression) Table() *exhibit.Table {
	return estimates.Layout{Title: "Regression: " + r.heading()}.Table(r)
}

// Show displays Table.
func (r *Regression) Show() { r.Table().Show() }
