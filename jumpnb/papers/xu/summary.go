package xu

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// correlation is over the dates on which both are known, and NaN if there are under twelve.
func correlation(a, b series.Series) float64 {
	var x, y []float64
	for i, d := range a.Dates {
		if v, _ := b.At(d); !math.IsNaN(v + a.Values[i]) {
			x, y = append(x, a.Values[i]), append(y, v)
		}
	}
	if len(x) < 12 {
		return math.NaN()
	}
	return stat.Correlation(x, y, nil)
}

// monthlyReturns returns the log return to each expiry from the one before, times 12.
func monthlyReturns(name string, daily series.Series) series.Series {
	s := series.Series{Name: name}
	for expiry := tailrisk.ThirdFriday(daily.Span().From, 0); daily.Len() > 0 && expiry < daily.Span().To; expiry = tailrisk.ThirdFriday(expiry, 1) {
		s.Dates, s.Values = append(s.Dates, tailrisk.ThirdFriday(expiry, 1)), append(s.Values, 12*ahead(daily, expiry, 1))
	}
	return s
}

// Table5_1 summarises the monthly returns and premia. It has the columns that the sample can fill.
func (s *Study) Table5_1() *exhibit.Table {
	return exhibit.NewTable("Table 5.1. Summary statistics", func(t *exhibit.Table) error {
		t.Note("Percent a year: monthly values times 12, but standard deviations times √12. Returns are log returns between third Fridays; SMB, HML and WML are spreads between extreme deciles.")
		index, err := s.daily(market)
		if err != nil {
			return err
		}
		columns, sources := []series.Series{monthlyReturns("SP500", index.Series)}, []sample.Source(nil)
		var failure error
		// have reports whether some columns can be filled, and else notes why not.
		have := func(what string, err error) bool {
			if isMissing(err) {
				t.Note("No %s: %s.", what, exhibit.Literal(err.Error()))
			} else if failure == nil {
				failure = err
			}
			return err == nil
		}
		for _, name := range portfolios {
			if in, err := s.daily(name); have(name, err) {
				columns, sources = append(columns, monthlyReturns(name, in.Series)), append(sources, in.Source)
			}
		}
		add := func(name string, values series.Series) {
			values.Name = name
			columns = append(columns, values)
		}
		if e, err := s.estimates(); have("premia", err) && have("premia", e.enough(needPhi, 12)) {
			add(erpj, e.premium(asset{name: market}, erpj))
			if assets, err := e.assets(portfolios...); have("portfolio premia", err) {
				for _, a := range assets {
					add(erpj+"_{"+a.name+"}", e.premium(a, erpj))
				}
			}
			if have("variance premia", e.enough(needVIX, 12)) {
				add(vrpCV, e.premium(asset{name: market}, vrpCV))
				add(vrpJump, e.premium(asset{name: market}, vrpJump))
				add("VIX^{2}", e.monthly(func(i int, _ tailrisk.Jumps) float64 { return 100 * e.vix[i] * e.vix[i] }))
			}
			sources = append(sources, e.sources...)
		}
		addSummaries(t, columns)
		sample.Describe(&t.Caption, index, sources...)
		return failure
	})
}

func addSummaries(t *exhibit.Table, columns []series.Series) {
	t.Columns = append([]string{""}, lists.Map(columns, func(s series.Series) string { return s.Name })...)
	labels := []string{"Mean", "Std. Dev", "Skewness", "Kurtosis", "Max", "Min", "AC1", "Months"}
	cells := lists.Map(columns, func(s series.Series) []exhibit.Cell {
		r, n := study.Summarize(s.Values), max(s.Len(), 1)
		lagged := series.Series{Dates: s.Dates[min(1, s.Len()):], Values: s.Values[:n-1]}
		return append(exhibit.Numbers(2, r.Mean, r.SD/math.Sqrt(12), r.Skewness, r.Kurtosis, r.Max, r.Min, correlation(s, lagged)), exhibit.Count(r.N))
	})
	t.AddPanel("A. Summary statistics")
	for i, label := range labels {
		t.Add(label, lists.Map(cells, func(column []exhibit.Cell) exhibit.Cell { return column[i] })...)
	}
	t.AddPanel("B. Correlations")
	for i, row := range columns {
		t.Add(row.Name, append(make([]exhibit.Cell, i), lists.Map(columns[i:], func(other series.Series) exhibit.Cell { return exhibit.Number(correlation(row, other), 2) })...)...)
	}
}

// measure is a monthly value that follows from the law of jumps.
type measure struct {
	label, column string
	of            func(tailrisk.Jumps) float64
}

var measures = []measure{
	{"a^{+}", "alphaQ_up", func(j tailrisk.Jumps) float64 { return j.AlphaQUp }},
	{"a^{−}", "alphaQ_down", func(j tailrisk.Jumps) float64 { return j.AlphaQDown }},
	{"λ^{Q}", "lambdaQ", func(j tailrisk.Jumps) float64 { return j.LambdaQ }},
	{"γ", "gamma", func(j tailrisk.Jumps) float64 { return j.Gamma }},
	{"φ", "phi", func(j tailrisk.Jumps) float64 { return j.Phi }},
	{"λ", "lambdaP", tailrisk.Jumps.Lambda},
	{erpjUp, "ERPJ_up", func(j tailrisk.Jumps) float64 { return j.EquityPremium().Up }},
	{erpjDown, "ERPJ_down", func(j tailrisk.Jumps) float64 { return j.EquityPremium().Down }},
}

func (e *estimates) measure(of func(tailrisk.Jumps) float64) series.Series {
	return series.Series{Dates: e.expiries(), Values: lists.Map(e.jumps, of)}
}

func leftSizeQ(j tailrisk.Jumps) float64 { return 1 / j.AlphaQDown }
func leftSizeP(j tailrisk.Jumps) float64 { return 1 / j.AlphaDown() }
func lambdaQ(j tailrisk.Jumps) float64   { return j.LambdaQ }

// Table5_2 correlates the left shapes and the intensities with economic indicators.
func (s *Study) Table5_2() *exhibit.Table {
	return s.table("Table 5.2. Jump shapes and intensities, and economic indicators", needPhi, fewestMonths, func(t *exhibit.Table, e *estimates) error {
		const oldest = 35 // days
		t.Columns = []string{""}
		var indicators []series.Series
		for _, ids := range [][]string{{"NFCI", "NFCI"}, {"DEF", "BAA", "AAA"}, {"TERM", "GS10", "TB3MS"}, {"ADS", "ADS"}, {"HouseStart", "HOUST"}, {"CPI", "CPIAUCSL"}, {"INDPRO", "INDPRO"}, {"UMCSENT", "UMCSENT"}} {
			var parts []series.Series
			for _, id := range ids[1:] {
				in, err := s.sample.Macro(id)
				if isMissing(err) {
					t.Note("The sample has no macro/%s.", id)
				} else if err != nil {
					return err
				}
				parts, t.Simulated = append(parts, in.AsOf(e.expiries(), oldest)), t.Simulated || in.Simulated
			}
			if parts = series.Align(parts...); len(parts) == 2 {
				floats.Sub(parts[0].Values, parts[1].Values)
			}
			t.Columns, indicators = append(t.Columns, ids[0]), append(indicators, parts[0])
		}
		for i, of := range []func(tailrisk.Jumps) float64{leftSizeQ, leftSizeP, lambdaQ, tailrisk.Jumps.Lambda} {
			t.Add([]string{"1/a^{−}", "1/α^{−}", "λ^{Q}", "λ"}[i], lists.Map(indicators, func(x series.Series) exhibit.Cell { return exhibit.Number(correlation(e.measure(of), x), 2) })...)
		}
		t.Note("Correlations with each indicator's level at the expiry; a monthly indicator is that of the expiry's month. a is a shape under Q and α under P. DEF is BAA less AAA, and TERM is GS10 less TB3MS.")
		return nil
	})
}

// Text gives the means that the paper reports outside its tables.
func (s *Study) Text() *exhibit.Table {
	return s.table("The means in the text", needPhi, 1, func(t *exhibit.Table, e *estimates) error {
		t.Columns = []string{"", "Mean", "Median", "Months"}
		add := func(label string, values series.Series) {
			r := study.Summarize(values.Values)
			t.Add(label, exhibit.Number(r.Mean, 2), exhibit.Number(r.Median, 2), exhibit.Count(r.N))
		}
		for _, m := range measures[:6] {
			add(m.label, e.measure(m.of))
		}
		for _, name := range []string{erpj, erpv} {
			add(name, e.premium(asset{name: market}, name))
		}
		t.Note("Intensities are in jumps a year, and premia in percent a year.")
		return nil
	})
}

// Export returns every monthly estimate, in decimals a year, with the reason where there is none.
func (s *Study) Export() *exhibit.Table {
	return exhibit.NewTable("Monthly estimates: Xu", func(t *exhibit.Table) error {
		e, err := s.estimates()
		if err != nil {
			return err
		}
		columns := lists.Map(measures, func(m measure) series.Series { return e.measure(m.of) })
		for _, name := range []string{erpjDeep, erpv, vrpJump, vrpCV} {
			columns = append(columns, e.premium(asset{name: market}, name).Scale(0.01))
		}
		t.Columns = slices.Concat([]string{"expiry"}, lists.Map(measures, func(m measure) string { return m.column }), []string{"ERPJ_VIX", "ERPV", "VRPJ", "VRPcv", "days", "root", "missing"})
		for i, m := range e.months {
			reason := m.Missing
			if reason == "" && math.IsNaN(e.jumps[i].Phi) {
				reason = "phi has no estimate: it needs a forecast of the jump index from intraday prices, and shapes with a finite mean jump"
			}
			cells := lists.Map(columns, func(s series.Series) exhibit.Cell { return exhibit.Significant(s.Values[i], 4) })
			t.Add(fmt.Sprint(m.Expiry), append(cells, exhibit.Count(len(m.Quotes)), exhibit.Text(exhibit.Literal(m.Root)), exhibit.Text(reason))...)
		}
		e.describe(&t.Caption, needPhi)
		return nil
	})
}

// Figure5_1 shows the mean size of a jump beyond its threshold, under both measures.
func (s *Study) Figure5_1() *exhibit.Figure {
	return s.figure("Figure 5.1. Jump tail index", needOptions, 2, func(f *exhibit.Figure, e *estimates) error {
		f.AddPanel("Left tail", "", "1/shape (log return)").Series("Risk-neutral, 1/a^{−}", e.measure(leftSizeQ)).Series("Physical, 1/α^{−}", e.measure(leftSizeP))
		f.AddPanel("Right tail", "", "1/shape (log return)").Series("Risk-neutral, 1/a^{+}", e.measure(func(j tailrisk.Jumps) float64 { return 1 / j.AlphaQUp })).
			Series("Physical, 1/α^{+}", e.measure(func(j tailrisk.Jumps) float64 { return 1 / j.AlphaUp() }))
		return nil
	})
}

// Figure5_2 shows the jump intensity under both measures.
func (s *Study) Figure5_2() *exhibit.Figure {
	return s.figure("Figure 5.2. Jump intensity", needPhi, 2, func(f *exhibit.Figure, e *estimates) error {
		errs, err := e.logLambdaErrors()
		if err != nil {
			return err
		}
		edge := func(sign float64) []float64 {
			return e.monthly(func(i int, j tailrisk.Jumps) float64 { return j.Lambda() * math.Exp(2*sign*errs[i]) }).Values
		}
		panel := f.AddPanel("", "", "Jumps a year").LogY()
		panel.Band("Two standard errors", panel.Calendar(e.expiries()), edge(-1), edge(1)).Series("Physical, λ", e.measure(tailrisk.Jumps.Lambda)).Series("Risk-neutral, λ^{Q}", e.measure(lambdaQ))
		f.Note("The error of log λ adds two jackknife variances: over random halves of the month's quote days, and over ten blocks of the intraday sample. It measures noise, not bias.")
		return nil
	})
}
