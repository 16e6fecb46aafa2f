package maheu

import (
	"slices"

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
		fits, err := s.reported(models...)
		if err != nil {
			return err
		}
		if names == nil {
			full, _ := garchjump.Named("intercept")
			names = lists.Map(full.Params(), func(p mle.Param) string { return p.Name })
			names = slices.Insert(names, slices.Index(names, "alpha_a2")+1, "alpha2+alpha_a2")
			if slices.ContainsFunc(fits, func(f *fitted.Fit) bool { e, _ := f.Named("alpha1"); return e.Status == mle.Flat }) {
				names = slices.Insert(names, slices.Index(names, "alpha_a1")+1, "alpha1+alpha_a1")
			}
		}
		t.Columns = append([]string{"Parameter"}, models...)
		for _, name := range names {
			symbol, cells := "", make([]exhibit.Cell, len(fits))
			for i, fit := range fits {
				if e, ok := fit.Named(name); ok {
					symbol, cells[i] = e.Symbol, study.Estimate(e)
				}
			}
			t.Add(symbol, cells...)
		}
		t.Add("Log-likelihood", lists.Map(fits, func(f *fitted.Fit) exhibit.Cell { return exhibit.Number(f.LogLik, 3) })...)
		t.Note(study.EstimateNote)
		if slices.Contains(models, "gim1") {
			t.Note("gim1 and gim2 are GARCH-in-mean models with one and two components and no jumps.")
		}
		describe(&t.Caption, fits...)
		return nil
	})
}

// TableV gives the likelihood-ratio tests of eight restrictions of the intercept model.
func (s *Study) TableV() *exhibit.Table {
	restrictions := []struct{ model, label, meaning string }{
		{"constant", "ψ_{v} = ψ_{s} = ψ_{k} = 0", "no moment is priced"},
		{"variance", "ψ_{s} = ψ_{k} = 0", "only variance is priced"},
		{"no-feedback", "α_{a,j,1} = α_{a,j,2} = 0", "no feedback from jumps"},
		{"constant-lambda", "γ_{1} = γ_{2} = 0", "constant jump intensity"},
		{"one-component", "g_{2} = β_{2} = 0", "one GARCH component"},
		{"gim2", "λ_{t} = 0", "no jumps"},
		{"gim1", "λ_{t} = g_{2} = β_{2} = 0", "no jumps, one component"},
		{"no-ar", "ρ_{1} = ρ_{2} = 0", "no autocorrelation"},
	}
	return exhibit.NewTable("Table V. Likelihood-ratio tests", func(t *exhibit.Table) error {
		models := []string{"intercept"}
		for _, r := range restrictions {
			models = append(models, r.model)
		}
		fits, err := s.reported(models...)
		if err != nil {
			return err
		}
		t.Columns = []string{"Restriction", "Meaning", "Statistic", "df"}
		for i, r := range restrictions {
			if panel := map[int]string{0: "A. The equity premium", 2: "B. The dynamics"}[i]; panel != "" {
				t.AddPanel(panel)
			}
			full, restricted := fits[0], fits[i+1]
			test := mle.LikelihoodRatio(full.LogLik, restricted.LogLik, len(full.Estimates)-len(restricted.Estimates))
			t.Add(r.label, exhibit.Text(r.meaning), exhibit.Number(test.Statistic, 2).WithLogP(test.LogP), exhibit.Count(test.DF))
		}
		t.Note("The unrestricted model is the intercept model of Table II. In brackets, chi-squared p-values. They are only nominal where a " +
			"restriction puts a parameter on its bound or leaves one unidentified, which is so in every row but the third and the last.")
		describe(&t.Caption, fits...)
		return nil
	})
}
