package li

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// Table1 describes the returns that are large against the diffusive volatility.
func (s *Study) Table1() *exhibit.Table {
	return s.table("Table 1. Summary statistics of large returns", func(t *exhibit.Table, in *index) error {
		t.Columns = []string{"R_{t+1}"}
		rows := make([][]exhibit.Cell, 5)
		for _, multiple := range []float64{2, 3, 4, 5, -2, -3, -4, -5} {
			var large []float64
			for i, r := range in.days.Values {
				if r/(multiple*math.Sqrt(in.variances[i])) > 1 {
					large = append(large, 100*r)
				}
			}
			t.Columns = append(t.Columns, fmt.Sprintf("%s√V_{t}", beyond(multiple)))
			d := study.Summarize(large)
			for i, v := range []float64{100 * float64(d.N) / float64(in.days.Len()), d.Mean, d.SD, d.Skewness, d.Kurtosis} {
				rows[i] = append(rows[i], exhibit.Number(v, 3))
			}
		}
		for i, label := range []string{"Frequency (%)", "Mean (%)", "Std. dev. (%)", "Skewness", "Kurtosis"} {
			t.Add(label, rows[i]...)
		}
		t.Note("Daily log returns beyond a multiple of the diffusive volatility √V_{t} of the day before. A dash marks too few such days.")
		in.noteSmoother(&t.Caption)
		return nil
	})
}

// beyond writes the side of a threshold that is away from zero.
func beyond(threshold float64) string {
	if threshold < 0 {
		return fmt.Sprintf("< −%g", -threshold)
	}
	return fmt.Sprintf("> %g", threshold)
}

// Table2 gives the nine models' estimates, a column for each.
func (s *Study) Table2() *exhibit.Table {
	return s.table("Table 2. Parameter estimates", func(t *exhibit.Table, in *index) error {
		models := s.tableModels()
		noteMethod(&t.Caption, models[0])
		return in.addEstimates(t, models, twostep.Model.String)
	})
}

// Estimators sets the autoregressive models as the paper's numbers imply they
// were fitted beside the same models as the paper writes them. It ignores the study's options.
func (s *Study) Estimators() *exhibit.Table {
	return s.table("The autoregressive models under both methods", func(t *exhibit.Table, in *index) error {
		var models []twostep.Model
		for _, m := range twostep.Models() {
			if m.Intensity == twostep.Autoregressive {
				models = append(models, asPublished(m), m)
			}
		}
		t.Note("Iterated: at most two jumps a day, with the filtered counts held while maximising, which reproduces the paper. Joint: any number of jumps, and the full maximum of the likelihood.")
		return in.addEstimates(t, models, func(m twostep.Model) string { return m.String() + " " + m.Estimator.String() })
	})
}

// Footnote3 asks whether extreme-value rises (GG) improve on exponential ones
// (EG), with the autoregressive intensity. The paper does not print these estimates.
func (s *Study) Footnote3() *exhibit.Table {
	return s.table("Footnote 3. Extreme-value jumps in both directions", func(t *exhibit.Table, in *index) error {
		models := []twostep.Model{s.best(), s.best()}
		models[1].Size = twostep.DoubleExtreme
		t.Note("In R-GG rises are Fréchet with κ_{1} and ξ_{1}, and falls with κ_{2} and ξ_{2}.")
		noteMethod(&t.Caption, models[0])
		return in.addEstimates(t, models, twostep.Model.String)
	})
}

// paramOrder lists the rows of a table of estimates.
var paramOrder = []string{"mu", "lambda", "lambda0", "lambda1", "alpha", "beta", "theta",
	"mu_z", "sigma_z", "p", "eta1", "eta2", "eta", "kappa", "xi", "kappa1", "xi1", "kappa2", "xi2"}

// addEstimates fits the models and gives each a column.
func (in *index) addEstimates(t *exhibit.Table, models []twostep.Model, heading func(twostep.Model) string) error {
	t.Note("%s", modelKey)
	t.Note("Returns and jump sizes are in decimals; μ and the intensity's parameters are annual. Standard errors from the Hessian are in brackets; they take the diffusive variance, and under the iterated estimator the filtered counts, as known.")
	fits, err := in.estimateAll(&t.Caption, models, heading)
	if err != nil {
		return err
	}
	t.Columns = []string{"Parameter"}
	for _, m := range models {
		t.Columns = append(t.Columns, heading(m))
	}
	for _, name := range paramOrder {
		var symbol string
		cells := make([]exhibit.Cell, len(fits))
		for j, fit := range fits {
			if e, ok := fit.Named(name); ok {
				symbol, cells[j] = e.Symbol, exhibit.Number(e.Value, decimalsOf(name)).WithSE(e.SE)
			}
		}
		if symbol != "" {
			t.Add(symbol, cells...)
		}
	}
	for _, criterion := range []struct {
		label string
		of    func(logLik, params, days float64) float64
	}{
		{"LL", func(ll, _, _ float64) float64 { return ll }},
		{"AIC", func(ll, k, _ float64) float64 { return 2*k - 2*ll }},
		{"BIC", func(ll, k, n float64) float64 { return k*math.Log(n) - 2*ll }},
	} {
		var cells []exhibit.Cell
		for _, fit := range fits {
			cells = append(cells, exhibit.Number(criterion.of(fit.LogLik, float64(len(fit.Estimates)), float64(fit.N)), 1))
		}
		t.Add(criterion.label, cells...)
	}
	return nil
}

const modelKey = "Intensity: C constant, A affine in the diffusive variance, R autoregressive. Jump size: NM normal, DE double exponential, EG exponential rises and extreme-value falls."

func decimalsOf(param string) int {
	switch param {
	case "lambda1", "alpha", "beta":
		return 2
	case "lambda", "lambda0", "theta":
		return 3
	}
	return 4
}

// Table3 gives each model's average log-likelihood on ordinary and on extreme days.
func (s *Study) Table3() *exhibit.Table {
	return s.table("Table 3. Model performance", func(t *exhibit.Table, in *index) error {
		runs, err := in.runAll(&t.Caption, s.tableModels()...)
		if err != nil {
			return err
		}
		t.Columns = []string{"R_{t+1}"}
		for _, run := range runs {
			t.Columns = append(t.Columns, run.model.String())
		}
		t.Columns = append(t.Columns, "Days")
		addRow := func(label string, holds func(r float64) bool) {
			chosen, days := make([]float64, in.days.Len()), 0
			for i, r := range in.days.Values {
				if holds(r) {
					chosen[i], days = 1, days+1
				}
			}
			var cells []exhibit.Cell
			for _, run := range runs {
				cells = append(cells, exhibit.Number(stat.Mean(run.LogDensity, chosen), 3))
			}
			t.Add(label, append(cells, exhibit.Count(days))...)
		}
		addRow("−0.06 to 0.06", func(r float64) bool { return math.Abs(r) <= 0.06 })
		for _, threshold := range []float64{0.06, 0.075, 0.1, -0.06, -0.075, -0.1} {
			addRow(beyond(threshold), func(r float64) bool { return r/threshold > 1 })
		}
		t.Note("The average of log f(R_{t+1} | V_{t}) over the days whose log return, in decimals, lies in each range. %s", modelKey)
		return nil
	})
}

// Text gives the numbers that the paper states in its text.
func (s *Study) Text() *exhibit.Table {
	return s.table("Numbers in the text", func(t *exhibit.Table, in *index) error {
		runs, err := in.runAll(&t.Caption, s.tableModels()...)
		if err != nil {
			return err
		}
		t.Columns = []string{"Quantity", "Value"}
		t.Add("Smoothing constant ψ", exhibit.Number(in.smoother.Psi, 5))
		t.Add("Upper cut (%)", exhibit.Number(100*in.smoother.Upper, 4))
		for _, run := range runs {
			add := func(what string, v float64) { t.Add(run.model.String()+" "+what, exhibit.Number(v, 2)) }
			annual := in.dated("", run.Intensity).Scale(twostep.DaysPerYear).Values
			switch run.model.Intensity {
			case twostep.Constant:
				if run.model.Size == twostep.ExponentialExtreme {
					// The same law with next to no rises is that of a fall.
					x := run.fit.Values()
					x[2] = run.model.Params()[2].Lower
					falls, err := run.model.Jump(x)
					if err != nil {
						return err
					}
					add("mean rise (%)", 100*x[3])
					add("mean fall (%)", -100*falls.Moment(1))
					add("std. dev. of a fall (%)", 100*math.Sqrt(falls.Moment(2)-falls.Moment(1)*falls.Moment(1)))
				}
				continue
			case twostep.Affine:
				add("rise in intensity per std. dev. of V", stat.StdDev(annual, nil))
			}
			add("mean intensity", stat.Mean(annual, nil))
			if run.model.Size == twostep.ExponentialExtreme {
				add("highest intensity", slices.Max(annual))
			}
		}
		t.Note("Intensities are jumps a year. %s", modelKey)
		return nil
	})
}
