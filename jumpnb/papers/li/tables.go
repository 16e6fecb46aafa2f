package li

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// largeReturns summarises, in percent, the returns beyond a multiple of the diffusive volatility, on the multiple's side of zero.
func (in *index) largeReturns(multiple float64) (percentOfDays float64, returns study.Summary) {
	var large []float64
	for day, r := range in.days.Values {
		if r/(multiple*math.Sqrt(in.variances[day])) > 1 {
			large = append(large, 100*r)
		}
	}
	return 100 * float64(len(large)) / float64(in.days.Len()), study.Summarize(large)
}

// Table1 describes the returns that are large against the diffusive volatility.
func (s *Study) Table1() *exhibit.Table {
	return s.table("Table 1. Summary statistics of large returns", func(t *exhibit.Table, in *index) error {
		t.Columns = []string{"R_{t+1}"}
		for _, label := range []string{"Frequency (%)", "Mean (%)", "Std. dev. (%)", "Skewness", "Kurtosis"} {
			t.Add(label)
		}
		for _, multiple := range []float64{2, 3, 4, 5, -2, -3, -4, -5} {
			t.Columns = append(t.Columns, beyond(multiple)+"√V_{t}")
			frequency, d := in.largeReturns(multiple)
			for i, cell := range exhibit.Numbers(3, frequency, d.Mean, d.SD, d.Skewness, d.Kurtosis) {
				t.Rows[i].Cells = append(t.Rows[i].Cells, cell)
			}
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
// were fitted beside the same models as the paper writes them. It ignores WithJumps and WithEstimator.
func (s *Study) Estimators() *exhibit.Table {
	return s.table("The autoregressive models under both methods", func(t *exhibit.Table, in *index) error {
		var models []twostep.Model
		for _, m := range twostep.Models() {
			if m.Intensity == twostep.Autoregressive {
				models = append(models, asPublished(m), m)
			}
		}
		t.Note("Iterated reproduces the paper, and joint is the model as written.")
		t.Detail("", "Iterated: at most two jumps a day, with the filtered counts held while maximising. Joint: any number of jumps, and the full maximum of the likelihood.")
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
	fits, err := in.fitAll(models)
	if err != nil {
		return err
	}
	t.Note("Jump sizes are in decimals; μ and the intensity's parameters are annual.")
	noteModels(&t.Caption)
	t.Detail("", "The standard errors take the diffusive variance, and under the iterated estimator the filtered counts, as known.")
	layout := estimates.Layout{
		Headings: lists.Map(models, heading), Rows: paramOrder, StandardErrors: true, Decimals: decimalsOf,
		Stats: []string{"Log-likelihood", "AIC", "BIC"}, Labels: map[string]string{"Log-likelihood": "LL"},
	}
	return study.FillEstimates(t, layout, in.study.options(), fits)
}

func noteModels(c *exhibit.Caption) {
	c.Detail("", "Intensity: C constant, A affine in the diffusive variance, R autoregressive. "+
		"Jump size: NM normal, DE double exponential, EG exponential rises and extreme-value falls.")
}

func decimalsOf(row string) int {
	switch row {
	case "Log-likelihood", "AIC", "BIC":
		return 1
	case "lambda1", "alpha", "beta":
		return 2
	case "lambda", "lambda0", "theta":
		return 3
	}
	return 4
}

// meanLogDensities averages each model's log density over the days whose return lies in a range.
func (in *index) meanLogDensities(runs []run, inRange func(r float64) bool) (means []float64, days int) {
	chosen := make([]float64, in.days.Len())
	for day, r := range in.days.Values {
		if inRange(r) {
			chosen[day] = 1
			days++
		}
	}
	return lists.Map(runs, func(r run) float64 { return stat.Mean(r.LogDensity, chosen) }), days
}

// Table3 gives each model's average log-likelihood on ordinary and on extreme days.
func (s *Study) Table3() *exhibit.Table {
	return s.table("Table 3. Model performance", func(t *exhibit.Table, in *index) error {
		t.Note("The average of log f(R_{t+1} | V_{t}) over the days whose log return, in decimals, lies in each range.")
		runs, err := in.runAll(&t.Caption, s.tableModels()...)
		if err != nil {
			return err
		}
		t.Columns = slices.Concat([]string{"R_{t+1}"}, lists.Map(s.tableModels(), twostep.Model.String), []string{"Days"})
		addRow := func(label string, inRange func(r float64) bool) {
			means, days := in.meanLogDensities(runs, inRange)
			t.Add(label, append(exhibit.Numbers(3, means...), exhibit.Count(days))...)
		}
		addRow("−0.06 to 0.06", func(r float64) bool { return math.Abs(r) <= 0.06 })
		for _, threshold := range []float64{0.06, 0.075, 0.1, -0.06, -0.075, -0.1} {
			addRow(beyond(threshold), func(r float64) bool { return r/threshold > 1 })
		}
		noteModels(&t.Caption)
		return nil
	})
}

// jumpSizes are the mean rise, and the mean and standard deviation of a fall, of an EG law in percent.
func (r run) jumpSizes() (rise, fall, fallSD float64) {
	p := r.fit.Params()
	// A fall is Fréchet, with E[Zⁿ] = κⁿ Γ(1 - nξ).
	mean, square := p["kappa"]*math.Gamma(1-p["xi"]), p["kappa"]*p["kappa"]*math.Gamma(1-2*p["xi"])
	return 100 * p["eta"], 100 * mean, 100 * math.Sqrt(square-mean*mean)
}

// Text gives the numbers that the paper states in its text.
func (s *Study) Text() *exhibit.Table {
	return s.table("Numbers in the text", func(t *exhibit.Table, in *index) error {
		t.Note("Intensities are jumps a year.")
		runs, err := in.runAll(&t.Caption, s.tableModels()...)
		if err != nil {
			return err
		}
		upperCut := 100 * in.smoother.Upper
		t.Columns = []string{"Quantity", "Value"}
		t.Add("Smoothing constant ψ", exhibit.Number(in.smoother.Psi, 5))
		t.Add("Upper cut (%)", exhibit.Number(upperCut, 4))
		for _, run := range runs {
			run.addText(t, study.Summarize(in.annual("", run.Intensity).Values))
		}
		noteModels(&t.Caption)
		return nil
	})
}

func (r run) addText(t *exhibit.Table, intensity study.Summary) {
	add := func(what string, v float64) { t.Add(r.model.String()+" "+what, exhibit.Number(v, 2)) }
	constant, extreme := r.model.Intensity == twostep.Constant, r.model.Size == twostep.ExponentialExtreme
	if constant && extreme {
		rise, fall, fallSD := r.jumpSizes()
		add("mean rise (%)", rise)
		add("mean fall (%)", fall)
		add("std. dev. of a fall (%)", fallSD)
	}
	if r.model.Intensity == twostep.Affine {
		add("rise in intensity per std. dev. of V", intensity.SD)
	}
	if !constant {
		add("mean intensity", intensity.Mean)
	}
	if !constant && extreme {
		add("highest intensity", intensity.Max)
	}
}
