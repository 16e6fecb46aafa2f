package maheu

import (
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// TableI gives summary statistics of the daily excess returns.
func (s *Study) TableI() *exhibit.Table {
	return exhibit.NewTable("Table I. Summary statistics of daily excess returns", func(t *exhibit.Table) error {
		data, err := s.sample.Market()
		if err != nil {
			return err
		}
		r := study.Summarize(data.Values)
		t.Columns = []string{"", "Obs", "Mean", "StDev", "Skewness", "Kurtosis", "Min", "Max"}
		t.Add("r_{t}", append([]exhibit.Cell{exhibit.Count(r.N)}, exhibit.Numbers(3, r.Mean, r.SD, r.Skewness, r.Kurtosis, r.Min, r.Max)...)...)
		t.Note("Log returns in percent.")
		sample.Describe(&t.Caption, data)
		return nil
	})
}

// TableII gives the estimates under six specifications of the equity premium.
func (s *Study) TableII() *exhibit.Table {
	return s.estimates("Table II. Estimates: alternative specifications of the equity premium", nil,
		"prudence", "intercept", "unrestricted", "variance", "skewness", "kurtosis")
}

// TableIII sets the prudence model's prices of risk against a premium linear in the jump intensity.
func (s *Study) TableIII() *exhibit.Table {
	return s.estimates("Table III. Pricing jumps nonlinearly", []string{"psi_v", "psi_s", "psi_k", "psi_j"}, "prudence", "linear")
}

// TableIV gives the estimates under four restrictions of the dynamics.
func (s *Study) TableIV() *exhibit.Table {
	return s.estimates("Table IV. Estimates: alternative specifications of the dynamics", nil, "gim1", "gim2", "constant-lambda", "no-ar")
}

// estimates has a column for each model, and a row for each of the named parameters or, with none, for all.
func (s *Study) estimates(title string, names []string, models ...string) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		fits, err := s.fits(models...)
		if err != nil {
			return err
		}
		if names == nil {
			names = allRows(fits)
		}
		t.Note("Returns in percent. A dash marks a parameter that is not identified.")
		if slices.Contains(models, "gim1") {
			t.Note("gim1 and gim2 are GARCH-in-mean models with one and two components and no jumps.")
		}
		layout := estimates.Layout{Headings: models, Rows: names, Stats: []string{"Log-likelihood"}, Decimals: func(string) int { return 3 }}
		return study.FillEstimates(t, layout, s.options(), fits)
	})
}

// allRows lists the parameters in the paper's order, with the sums that are identified where their parts are not.
func allRows(fits []*fitted.Fit) []string {
	full, _ := garchjump.Named("intercept")
	names := lists.Map(full.Params(), func(p mle.Param) string { return p.Name })
	after := func(name, sum string) { names = slices.Insert(names, slices.Index(names, name)+1, sum) }
	after("alpha_a2", "alpha2+alpha_a2")
	if slices.ContainsFunc(fits, func(f *fitted.Fit) bool { e, _ := f.Named("alpha1"); return e.Status == mle.Flat }) {
		after("alpha_a1", "alpha1+alpha_a1")
	}
	return study.WithRest(names, fits)
}

// restriction is a row of Table V, which starts a panel if it has a heading.
type restriction struct{ heading, model, label, meaning string }

var restrictions = []restriction{
	{"A. The equity premium", "constant", "ψ_{v} = ψ_{s} = ψ_{k} = 0", "no moment is priced"},
	{"", "variance", "ψ_{s} = ψ_{k} = 0", "only variance is priced"},
	{"B. The dynamics", "no-feedback", "α_{a,j,1} = α_{a,j,2} = 0", "no feedback from jumps"},
	{"", "constant-lambda", "γ_{1} = γ_{2} = 0", "constant jump intensity"},
	{"", "one-component", "g_{2} = β_{2} = 0", "one GARCH component"},
	{"", "gim2", "λ_{t} = 0", "no jumps"},
	{"", "gim1", "λ_{t} = g_{2} = β_{2} = 0", "no jumps, one component"},
	{"", "no-ar", "ρ_{1} = ρ_{2} = 0", "no autocorrelation"},
}

// TableV gives the likelihood-ratio tests of eight restrictions of the intercept model.
func (s *Study) TableV() *exhibit.Table {
	return exhibit.NewTable("Table V. Likelihood-ratio tests", func(t *exhibit.Table) error {
		models := lists.Map(restrictions, func(r restriction) string { return r.model })
		fits, err := s.fits(append([]string{"intercept"}, models...)...)
		if err != nil {
			return err
		}
		full, restricted := fits[0], fits[1:]
		t.Columns = []string{"Restriction", "Meaning", "Statistic", "df"}
		for i, r := range restrictions {
			if r.heading != "" {
				t.AddPanel(r.heading)
			}
			test, err := restricted[i].Against(full).AsGiven()
			if err != nil && len(s.options()) == 0 {
				return err
			} else if err != nil || test.DF < 1 {
				mark := t.Doubt(r.model, "the options void a test", "Under the options, this model is no restriction of the intercept model.")
				t.Add(r.label, exhibit.Text(r.meaning), exhibit.Number(math.NaN(), 2).Marked(mark), exhibit.Cell{})
				continue
			}
			t.Add(r.label, exhibit.Text(r.meaning), exhibit.Number(test.Statistic, 2).WithLogP(test.LogP), exhibit.Count(test.DF))
		}
		t.Note("Against the intercept model of Table II. In brackets, chi-squared p-values, which are only nominal in every row but the third and the last.")
		t.Detail("", "A chi-squared p-value is only nominal where a restriction puts a parameter on its bound or leaves one unidentified. "+
			"A fit's Against gives a bootstrap test.")
		s.describe(&t.Caption, fits...)
		return nil
	})
}
