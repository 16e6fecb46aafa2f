package claims

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// fitter is a study's Fit method.
type fitter func(model string) (*fitted.Fit, error)

func (fit fitter) both(first, second string) ([]*fitted.Fit, error) {
	return study.Each("Fitting models", 2, func(i int) (*fitted.Fit, error) { return fit([]string{first, second}[i]) })
}

// parameter grades an estimate by its t-statistic from the Hessian.
func parameter(fit fitter, model, name string, side float64) (evidence, error) {
	f, err := fit(model)
	if err != nil {
		return evidence{}, err
	}
	estimate, _ := f.Named(name)
	e := byT(estimate.Value, estimate.T(), side)
	if math.IsNaN(estimate.SE) {
		e.remarks = []string{estimate.Symbol + " is at a bound or not identified, so it has no t-statistic."}
	}
	return e.on(f), nil
}

// nested is a null model and the claim's, which nests it.
type nested struct {
	fit               func(*sample.Sample) fitter
	null, alternative string
}

func (n nested) bootstrap(s *sample.Sample) (fitted.Bootstrap, []*fitted.Fit, error) {
	fits, err := n.fit(s).both(n.null, n.alternative)
	if err != nil {
		return fitted.Bootstrap{}, nil, err
	}
	return fits[0].Against(fits[1]), fits, nil
}

// test bootstraps the likelihood ratio, whose χ² law fails on a bound and with a parameter that the null leaves unidentified.
func (n nested) test(p period) (evidence, error) {
	bootstrap, fits, err := n.bootstrap(p.sample)
	if err != nil {
		return evidence{}, err
	}
	test, err := bootstrap.WithDraws(p.draws).Test()
	if err != nil {
		return evidence{}, err
	}
	e := byP(exhibit.Number(test.Nominal.Statistic, 1), test.P, positive)
	e.remarks = []string{fmt.Sprintf("The bootstrap has %d draws, so its p-value is at least 1/%d.", p.draws, p.draws+1)}
	if test.Replaced > 0 {
		e.remarks = append(e.remarks, fmt.Sprintf("Samples drawn again because they exploded or could not be fitted: %d.", test.Replaced))
	}
	return e.on(fits...), nil
}

// dailyGains are the first fit's log densities less the second's, with Akaike's penalty of one for each parameter.
func dailyGains(fits []*fitted.Fit) ([]float64, error) {
	var scores [2][]float64
	for i, f := range fits {
		density, err := f.Path("log_density")
		if err != nil {
			return nil, err
		}
		penalty := float64(f.Free()) / float64(f.N)
		scores[i] = density.Map(func(v float64) float64 { return v - penalty }).Values
	}
	return floats.SubTo(make([]float64, len(scores[0])), scores[0], scores[1]), nil
}

// vuong tests two models that are not nested. Its t-statistic fails in two ways.
// Where both models can mimic the truth, the gains shrink to noise. And where a
// model earns its gains in rare crises, a sample without one shows a steady loss.
func vuong(gains []float64, parameters int) evidence {
	gain, byChance := floats.Sum(gains), distuv.ChiSquared{K: float64(parameters)}.Quantile(1-level)/2
	e := byT(gain, meanT(gains, regress.DefaultLags(len(gains))), positive)
	switch {
	case e.verdict == reversed:
		e.verdict, e.remarks = inconclusive, []string{"A model that gains in rare crises loses steadily in between, so a significant loss does not reverse the claim."}
	case e.verdict == holds && gain < byChance:
		e.verdict, e.remarks = inconclusive, []string{"The gain is no more than fitting alone could give, so its t-statistic does not count."}
	}
	return e
}

func beats(fit fitter, model, rival string) (evidence, error) {
	fits, err := fit.both(model, rival)
	if err != nil {
		return evidence{}, err
	}
	gains, err := dailyGains(fits)
	if err != nil {
		return evidence{}, err
	}
	return vuong(gains, max(fits[0].Free(), fits[1].Free())).on(fits...), nil
}

// meanT is the Newey-West t-statistic of a mean, or NaN if there are too few values.
func meanT(values []float64, lags int) float64 {
	mean, err := regress.OLS(values)
	if err != nil {
		return math.NaN()
	}
	return mean.NeweyWest(lags).T[0]
}

// positiveMean grades the claim that a series is positive on average.
func positiveMean(values []float64, lags int) evidence {
	return byT(stat.Mean(values, nil), meanT(values, lags), positive)
}

// lacking is what a study's exhibit said in place of its content.
type lacking string

func (l lacking) Error() string { return string(l) }
func (lacking) Unavailable()    {}

func usable(t *exhibit.Table) error {
	if t.Notice != "" {
		return lacking(strings.TrimSuffix(strings.TrimPrefix(t.Notice, "Not available: "), "."))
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

// column returns the numbers under a heading of an export.
func column(t *exhibit.Table, heading string) (values []float64, err error) {
	if err := usable(t); err != nil {
		return nil, err
	}
	at := slices.Index(t.Columns[1:], heading)
	for _, row := range t.Rows {
		if at >= 0 && at < len(row.Cells) && row.Cells[at] != (exhibit.Cell{}) && !math.IsNaN(row.Cells[at].Value) {
			values = append(values, row.Cells[at].Value)
		}
	}
	if values == nil {
		return nil, lacking("the sample has no usable option quotes in these years")
	}
	return values, nil
}
