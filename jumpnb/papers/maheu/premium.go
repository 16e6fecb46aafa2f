package maheu

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// filtered is a fit with its daily series by name, and its pricing function.
type filtered struct {
	*fitted.Fit
	path  map[string]series.Series
	price func(sigma, lambda float64) garchjump.Risk
}

func filter(fit *fitted.Fit, err error) (f filtered, _ error) {
	if err != nil {
		return f, err
	}
	if _, err := study.Dated(fit.Data, nil); err != nil {
		return f, err
	}
	m, _ := garchjump.Named(fit.Model)
	f = filtered{Fit: fit, path: map[string]series.Series{}}
	paths, err := fit.Paths()
	if err != nil {
		return f, err
	}
	for _, p := range paths {
		f.path[p.Name] = p
	}
	f.path["volatility"] = f.path["diffusive_variance"].Map(math.Sqrt)
	f.price, err = m.Pricing(fit.Values())
	return f, err
}

func (f filtered) summary(name string) study.Summary { return study.Summarize(f.path[name].Values) }

// TableVI shows the premium falling as a low volatility rises.
func (s *Study) TableVI() *exhibit.Table {
	return exhibit.NewTable("Table VI. The risk-return trade-off at low volatility", func(t *exhibit.Table) error {
		f, err := filter(s.Reported("prudence"))
		if err != nil {
			return err
		}
		p, lambda := f.Params(), f.summary("intensity").Mean
		t.Columns = []string{"σ", "s", "ψ_{v} × v", "ψ_{s} × s", "ψ_{k} × k", "m"}
		for _, sigma := range []float64{0.07, 0.10} {
			r := f.price(100*sigma/math.Sqrt(daysPerYear), lambda)
			t.Add(fmt.Sprintf("%.2f", sigma), exhibit.Numbers(2, r.Skewness, daysPerYear*p["psi_v"]*r.Variance,
				daysPerYear*p["psi_s"]*r.Skewness, daysPerYear*p["psi_k"]*r.Kurtosis, daysPerYear*r.Premium)...)
		}
		t.Note("Prudence model, with the intensity at its mean of %.3f a day. σ is the annual diffusive volatility, s the daily skewness, and the premia are in percent a year.", lambda)
		describe(&t.Caption, f.Fit)
		return nil
	})
}

// TableVII summarises the daily equity premium.
func (s *Study) TableVII() *exhibit.Table {
	return s.summaries("Table VII. The daily equity premium", "Percent a day; times 252 for a year.", func(t *exhibit.Table, model string, row func(label, path string)) {
		row(model, "premium")
	})
}

// TableVIII summarises the conditional moments.
func (s *Study) TableVIII() *exhibit.Table {
	return s.summaries("Table VIII. The conditional moments", "Moments of daily returns in percent.", func(t *exhibit.Table, model string, row func(label, path string)) {
		t.AddPanel(model)
		row("Variance", "variance")
		row("Skewness", "skewness")
		row("Kurtosis", "kurtosis")
	})
}

func (s *Study) summaries(title, units string, rows func(t *exhibit.Table, model string, row func(label, path string))) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		models := []string{"prudence", "unrestricted"}
		fits, err := s.reported(models...)
		if err != nil {
			return err
		}
		t.Columns, t.Notes = []string{"", "Median", "Mean", "StDev"}, []string{units}
		for i, fit := range fits {
			f, err := filter(fit, nil)
			if err != nil {
				return err
			}
			rows(t, models[i], func(label, path string) {
				summary := f.summary(path)
				t.Add(label, exhibit.Numbers(3, summary.Median, summary.Mean, summary.SD)...)
			})
		}
		describe(&t.Caption, fits...)
		return nil
	})
}

// Text gives the numbers that the paper reports outside its tables.
func (s *Study) Text() *exhibit.Table {
	return exhibit.NewTable("The numbers in the text", func(t *exhibit.Table) error {
		fits, err := s.reported("prudence", "power", "variance")
		if err != nil {
			return err
		}
		f, err := filter(fits[0], nil)
		if err != nil {
			return err
		}
		p, premium, jumps := f.Params(), f.summary("premium"), daysPerYear*f.summary("intensity").Mean
		marginal := 0.0
		for day, lambda := range f.path["intensity"].Values {
			marginal += f.price(f.path["volatility"].Values[day], lambda).ByIntensity / float64(f.N)
		}
		throughVariance := p["psi_v"] * jumps * (p["theta"]*p["theta"] + p["delta"]*p["delta"])
		skewnessPremium := p["psi_s"] * f.summary("skewness").Mean
		aversion, _ := fits[1].Named("gamma")
		variancePrice, _ := fits[2].Named("psi_v")

		t.Columns = []string{"", "Value", "Meaning"}
		add := func(label string, value exhibit.Cell, meaning string) { t.Add(label, value, exhibit.Text(meaning)) }
		add("Mean premium", exhibit.Number(daysPerYear*premium.Mean, 2), "% a year, of log returns")
		add("Median premium", exhibit.Number(daysPerYear*premium.Median, 2), "% a year, of log returns")
		add("Mean simple premium", exhibit.Number(daysPerYear*f.summary("simple_premium").Mean, 2), "% a year, of simple returns (eq. 66)")
		add("Skewness premium", exhibit.Number(daysPerYear*skewnessPremium, 2), "% a year: ψ_{s} times the mean skewness")
		add("Skewness share of the premium", exhibit.Number(100*skewnessPremium/premium.Mean, 0), "%")
		add("Jumps a year", exhibit.Number(jumps, 1), "252 times the mean intensity")
		add("Marginal effect of a jump", exhibit.Number(marginal, 4), "%: the mean of ∂m/∂λ")
		add("Jump premium", exhibit.Number(marginal*jumps, 2), "% a year: the product of the last two")
		add("Jump premium through variance", exhibit.Number(throughVariance, 2), "% a year (footnote 17)")
		add("Jump premium through higher moments", exhibit.Number(marginal*jumps-throughVariance, 2), "% a year: the rest")
		add("Correlation of skewness and kurtosis", exhibit.Number(stat.Correlation(f.path["skewness"].Values, f.path["kurtosis"].Values, nil), 2), "of the daily conditional moments")
		add("Risk aversion under power utility", exhibit.Number(aversion.Value, 2).WithSE(aversion.SE), "γ of eq. 32-33, with an intercept")
		add("Risk aversion from the variance model", exhibit.Number(100*variancePrice.Value+0.5, 2).WithSE(100*variancePrice.SE), "100ψ_{v} + 0.5 (footnote 13)")
		t.Note("All but the last two rows come from the prudence model. Standard errors are in brackets.")
		describe(&t.Caption, fits...)
		return nil
	})
}

// JumpDays lists the twenty days on which a jump is likeliest.
func (s *Study) JumpDays() *exhibit.Table {
	return exhibit.NewTable("The likeliest jump days", func(t *exhibit.Table) error {
		f, err := filter(s.Reported("prudence"))
		if err != nil {
			return err
		}
		chance, count := f.path["jump_probability"].Values, f.path["jumps"].Values
		days := make([]int, f.N)
		for i := range days {
			days[i] = i
		}
		slices.SortFunc(days, func(a, b int) int {
			return cmp.Or(cmp.Compare(chance[b], chance[a]), cmp.Compare(count[b], count[a]), a-b)
		})
		t.Columns = []string{"Date", "Return", "Volatility", "P(jump)", "Expected jumps"}
		for _, day := range days[:20] {
			t.Add(f.Data.Dates[day].String(), exhibit.Number(f.Data.Values[day], 2), exhibit.Number(f.path["volatility"].Values[day], 2), exhibit.Number(chance[day], 4), exhibit.Number(count[day], 2))
		}
		t.Note("Prudence model. The return and the diffusive volatility expected for the day are in percent. The last two columns are filtered from the return (eq. 34).")
		describe(&t.Caption, f.Fit)
		return nil
	})
}
