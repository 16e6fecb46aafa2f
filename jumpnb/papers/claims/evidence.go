package claims

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

type verdict int

// The verdicts, in the order of Summary's columns.
const (
	holds verdict = iota
	inconclusive
	reversed
	itsSide
	otherSide
	noData
)

// The side of zero on which a claim puts its measure.
const positive, negative = 1.0, -1.0

// evidence is one claim on one period.
type evidence struct {
	cell      exhibit.Cell
	verdict   verdict
	simulated bool
	data      []string
	doubt     string
}

func (e evidence) label() string {
	label := [...]string{"holds", "inconclusive", "reversed", "its side", "other side", "no data"}[e.verdict]
	if e.simulated {
		label += " (simulated)"
	}
	return label
}

// periodNote names the data behind a period's evidence, and its doubts, each once.
func periodNote(period string, all []evidence) string {
	var data, doubts []string
	add := func(list *[]string, items ...string) {
		for _, item := range items {
			if item != "" && !slices.Contains(*list, item) {
				*list = append(*list, item)
			}
		}
	}
	for _, e := range all {
		add(&data, e.data...)
		add(&doubts, strings.TrimSuffix(e.doubt, "."))
	}
	return period + ": " + strings.Join(append(data, doubts...), "; ") + "."
}

// grade applies the rule to a value and its t-statistic, which is NaN if it has none.
func grade(value, t, side float64) evidence {
	const critical = 1.6449 // the normal law's upper 5% point
	e := evidence{cell: exhibit.Significant(value, 3), verdict: inconclusive}
	if !math.IsNaN(t) {
		e.cell = e.cell.WithT(t)
	}
	switch {
	case side*t > critical:
		e.verdict = holds
	case side*t < -critical:
		e.verdict = reversed
	case math.IsNaN(t) && side*value > 0:
		e.verdict = itsSide
	case math.IsNaN(t) && side*value < 0:
		e.verdict = otherSide
	}
	return e
}

// from takes the provenance of the exhibit that the evidence was read from.
func (e evidence) from(c exhibit.Caption) evidence {
	e.simulated = c.Simulated
	if i := slices.IndexFunc(c.Notes, func(note string) bool { return strings.HasPrefix(note, "Data: ") }); i >= 0 {
		sources, _, _ := strings.Cut(strings.TrimSuffix(c.Notes[i], "."), ". ")
		e.data = strings.Split(strings.TrimPrefix(sources, "Data: "), "; ")
	}
	return e
}

// on takes the provenance of fits. One that did not converge supports no verdict.
func (e evidence) on(fits ...*fitted.Fit) evidence {
	var c exhibit.Caption
	sample.Describe(&c, fits[0].Data)
	for _, f := range fits {
		if !f.Converged {
			e.verdict, e.doubt = inconclusive, "the fit of "+f.Model+" did not converge, so it supports no verdict"
		}
	}
	return e.from(c)
}

// fitter is a study's Fit method.
type fitter func(model string) (*fitted.Fit, error)

func parameter(fit fitter, model, name string, side float64) (evidence, error) {
	f, err := fit(model)
	if err != nil {
		return evidence{}, err
	}
	estimate, _ := f.Named(name)
	e := grade(estimate.Value, estimate.T(), side)
	if math.IsNaN(estimate.SE) {
		e.doubt = estimate.Symbol + " is at a bound or not identified, so it has no test"
	}
	return e.on(f), nil
}

// rejects bootstraps the test of a null model against the claim's.
func (s *Study) rejects(fit fitter, models ...string) (evidence, error) {
	fits, err := study.Each("Fitting models", 2, func(i int) (*fitted.Fit, error) { return fit(models[i]) })
	if err != nil {
		return evidence{}, err
	}
	test, err := fits[0].Against(fits[1]).WithDraws(s.draws).Test()
	if err != nil {
		return evidence{}, err
	}
	e := evidence{cell: exhibit.Number(test.Nominal.Statistic, 1).WithLogP(math.Log(test.P)), verdict: inconclusive}
	if test.P <= 0.05 {
		e.verdict = holds
	}
	if e.doubt = fmt.Sprintf("the bootstrap has %d draws", len(test.Draws)); test.Replaced > 0 {
		e.doubt += fmt.Sprintf(", and replaced %d that exploded or could not be fitted", test.Replaced)
	}
	return e.on(fits...), nil
}

// beats is Vuong's test of two models that are not nested, with Akaike's penalty of one for each parameter.
func beats(fit fitter, models ...string) (evidence, error) {
	fits, err := study.Each("Fitting models", 2, func(i int) (*fitted.Fit, error) { return fit(models[i]) })
	if err != nil {
		return evidence{}, err
	}
	var daily [2][]float64
	for i, f := range fits {
		density, err := f.Path("log_density")
		if err != nil {
			return evidence{}, err
		}
		daily[i] = density.Map(func(v float64) float64 { return v - float64(len(f.Estimates))/float64(f.N) }).Values
	}
	floats.Sub(daily[0], daily[1])
	return grade(floats.Sum(daily[0]), meanT(daily[0], regress.DefaultLags(fits[0].N)), positive).on(fits...), nil
}

// meanT is the Newey-West t-statistic of a mean, or NaN if the series is too short for its lags.
func meanT(values []float64, lags int) float64 {
	mean, err := regress.OLS(values)
	if err != nil || len(values) < 8*(lags+1) {
		return math.NaN()
	}
	return mean.NeweyWest(lags).T[0]
}

// lacking is what a study's exhibit said in place of its content.
type lacking string

func (l lacking) Error() string { return string(l) }
func (lacking) Unavailable()    {}

func usable(t *exhibit.Table) error {
	if t.Notice != "" {
		return lacking(strings.TrimPrefix(t.Notice, "Not available: "))
	}
	return t.Err()
}

// cell finds a cell in the first panel whose heading starts with the given text.
func cell(t *exhibit.Table, panel, row, column string) (exhibit.Cell, error) {
	if err := usable(t); err != nil {
		return exhibit.Cell{}, err
	}
	part := *t
	part.Rows = t.Rows[max(0, slices.IndexFunc(t.Rows, func(r exhibit.Row) bool { return r.Panel && strings.HasPrefix(r.Label, panel) })):]
	return part.Cell(row, column)
}

// meanOf grades the mean of a weighted sum of an export's columns, over the rows that have it.
func meanOf(t *exhibit.Table, lags int, weights map[string]float64) (evidence, error) {
	if err := usable(t); err != nil {
		return evidence{}, err
	}
	var values []float64
	for _, row := range t.Rows {
		sum, found := 0.0, 0
		for i, c := range row.Cells {
			if w := weights[t.Columns[i+1]]; w != 0 && c != (exhibit.Cell{}) {
				sum, found = sum+w*c.Value, found+1
			}
		}
		if found == len(weights) && !math.IsNaN(sum) {
			values = append(values, sum)
		}
	}
	if values == nil {
		return evidence{}, lacking("the sample has no usable option quotes in these years")
	}
	e := grade(stat.Mean(values, nil), meanT(values, lags), positive).from(t.Caption)
	if e.verdict >= itsSide {
		e.doubt = fmt.Sprintf("a mean of only %d values has no test", len(values))
	}
	return e, nil
}
