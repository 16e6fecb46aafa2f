package xu

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

func known(values ...float64) bool { return !slices.ContainsFunc(values, math.IsNaN) }

// correlation is over the dates on which both are known, and NaN if there are under twelve.
func correlation(a, b series.Series) float64 {
	var x, y []float64
	for i, d := range a.Dates {
		if v, _ := b.At(d); known(v, a.Values[i]) {
			x, y = append(x, a.Values[i]), append(y, v)
		}
	}
	if len(x) < 12 {
		return math.NaN()
	}
	return stat.Correlation(x, y, nil)
}

// annualised is the row of Table 5.1 for monthly values given at their rate a year.
func annualised(s series.Series) []float64 {
	r := study.Summarize(s.Values)
	var before series.Series
	if s.Len() > 1 {
		before = series.Series{Dates: s.Dates[1:], Values: s.Values[:s.Len()-1]}
	}
	return []float64{r.Mean, r.SD / math.Sqrt(monthsPerYear), r.Skewness, r.Kurtosis, r.Max, r.Min, correlation(s, before)}
}

const monthsPerYear = 12

// summarised gathers the columns of Table 5.1 that a sample can fill.
type summarised struct {
	caption *exhibit.Caption
	columns []series.Series
	sources []sample.Source
	failure error
}

// have reports whether some columns can be filled, and else says why not.
func (c *summarised) have(what string, err error) bool {
	if isMissing(err) {
		c.caption.Detail("", "No %s: %s.", what, exhibit.Literal(err.Error()))
	} else {
		c.failure = cmp.Or(c.failure, err)
	}
	return err == nil
}

func (c *summarised) addReturns(name string, daily series.Series) {
	c.columns = append(c.columns, monthlyReturns(name, daily).Scale(monthsPerYear))
}

func (c *summarised) addPremia(e *monthlies) {
	c.columns = append(c.columns, e.marketPremium(erpj))
	if assets, err := e.assets(portfolios...); c.have("portfolio premia", err) {
		for _, a := range assets {
			c.columns = append(c.columns, e.premium(a, erpj).Named(erpj+"_{"+a.name+"}"))
		}
	}
	if c.have("variance premia", e.enough(needVIX, monthsPerYear)) {
		squared := e.monthly(func(i int, _ tailrisk.Jumps) float64 { return 100 * e.vix[i] * e.vix[i] })
		c.columns = append(c.columns, e.marketPremium(vrpCV), e.marketPremium(vrpJump), squared.Named("VIX^{2}"))
	}
	c.sources = append(append(c.sources, e.quoted.source), e.others...)
}

// Table5_1 summarises the monthly returns and premia. It has the columns that the sample can fill.
func (s *Study) Table5_1() *exhibit.Table {
	return exhibit.NewTable("Table 5.1. Summary statistics", func(t *exhibit.Table) error {
		t.Note("Percent a year: monthly values times 12, but standard deviations times √12. Returns are log returns between third Fridays; SMB, HML and WML are spreads between extreme deciles.")
		index, err := s.daily(market)
		if err != nil {
			return err
		}
		c := summarised{caption: &t.Caption}
		c.addReturns("SP500", index.Series)
		for _, name := range portfolios {
			if in, err := s.daily(name); c.have(name, err) {
				c.addReturns(name, in.Series)
				c.sources = append(c.sources, in.Source)
			}
		}
		if e, err := s.estimates(); c.have("premia", err) && c.have("premia", e.enough(needPhi, monthsPerYear)) {
			c.addPremia(e)
			defer e.describeMethod(&t.Caption, needPhi)
		}
		addSummaries(t, c.columns)
		sample.Describe(&t.Caption, index, c.sources...)
		return c.failure
	})
}

func addSummaries(t *exhibit.Table, columns []series.Series) {
	t.Columns = append([]string{""}, lists.Map(columns, func(s series.Series) string { return s.Name })...)
	t.AddPanel("A. Summary statistics")
	statistics := lists.Map(columns, annualised)
	for i, label := range []string{"Mean", "Std. Dev", "Skewness", "Kurtosis", "Max", "Min", "AC1"} {
		t.Add(label, lists.Map(statistics, func(column []float64) exhibit.Cell { return exhibit.Number(column[i], 2) })...)
	}
	t.Add("Months", lists.Map(columns, func(s series.Series) exhibit.Cell { return exhibit.Count(study.Summarize(s.Values).N) })...)
	t.AddPanel("B. Correlations")
	for i, row := range columns {
		t.Add(row.Name, append(make([]exhibit.Cell, i), correlations(row, columns[i:])...)...)
	}
}

func correlations(s series.Series, others []series.Series) []exhibit.Cell {
	return lists.Map(others, func(other series.Series) exhibit.Cell { return exhibit.Number(correlation(s, other), 2) })
}

// indicators are the columns of Table 5.2: a macro series, or one less another.
var indicators = []struct {
	name string
	ids  []string
}{
	{"NFCI", []string{"NFCI"}}, {"DEF", []string{"BAA", "AAA"}}, {"TERM", []string{"GS10", "TB3MS"}}, {"ADS", []string{"ADS"}},
	{"HouseStart", []string{"HOUST"}}, {"CPI", []string{"CPIAUCSL"}}, {"INDPRO", []string{"INDPRO"}}, {"UMCSENT", []string{"UMCSENT"}},
}

// indicator returns its level at each expiry. It is empty if the sample lacks a series.
func (e *monthlies) indicator(c *exhibit.Caption, name string, ids []string) (series.Series, error) {
	const oldest = 35 // days
	var parts []series.Series
	for _, id := range ids {
		in, err := e.sample.Macro(id)
		if isMissing(err) {
			c.Detail(name, "The sample has no macro/%s.", id)
		} else if err != nil {
			return series.Series{}, err
		}
		parts, c.Simulated = append(parts, in.AsOf(e.expiries(), oldest)), c.Simulated || in.Simulated
	}
	if len(parts) == 2 {
		return difference(name, parts[0], parts[1]), nil
	}
	return parts[0], nil
}

// Table5_2 correlates the left shapes and the intensities with economic indicators.
func (s *Study) Table5_2() *exhibit.Table {
	return s.table("Table 5.2. Jump shapes and intensities, and economic indicators", needPhi, fewestMonths, func(t *exhibit.Table, e *monthlies) error {
		t.Columns = []string{""}
		var levels []series.Series
		for _, x := range indicators {
			level, err := e.indicator(&t.Caption, x.name, x.ids)
			if err != nil {
				return err
			}
			t.Columns, levels = append(t.Columns, x.name), append(levels, level)
		}
		for _, m := range []measure{{label: "1/a^{−}", of: leftSizeQ}, {label: "1/α^{−}", of: leftSizeP}, {label: "λ^{Q}", of: lambdaQ}, {label: "λ", of: tailrisk.Jumps.Lambda}} {
			t.Add(m.label, correlations(e.measure(m.of), levels)...)
		}
		t.Note("Correlations with each indicator's level at the expiry, or in its month. a is a shape under Q and α under P. DEF is BAA less AAA, and TERM is GS10 less TB3MS.")
		return nil
	})
}

// Text gives the means that the paper reports outside its tables.
func (s *Study) Text() *exhibit.Table {
	return s.table("The means in the text", needPhi, 1, func(t *exhibit.Table, e *monthlies) error {
		t.Columns = []string{"", "Mean", "Median", "Months"}
		add := func(label string, values series.Series) {
			r := study.Summarize(values.Values)
			t.Add(label, exhibit.Number(r.Mean, 2), exhibit.Number(r.Median, 2), exhibit.Count(r.N))
		}
		for _, m := range measures[:6] {
			add(m.label, e.measure(m.of))
		}
		for _, name := range []string{erpj, erpv} {
			add(name, e.marketPremium(name))
		}
		t.Note("Intensities are in jumps a year, and premia in percent a year.")
		noteBias(&t.Caption)
		return nil
	})
}
