package xu

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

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

func (e *monthlies) measure(of func(tailrisk.Jumps) float64) series.Series {
	return e.monthly(func(_ int, j tailrisk.Jumps) float64 { return of(j) })
}

func leftSizeQ(j tailrisk.Jumps) float64 { return 1 / j.AlphaQDown }
func leftSizeP(j tailrisk.Jumps) float64 { return 1 / j.AlphaDown() }
func lambdaQ(j tailrisk.Jumps) float64   { return j.LambdaQ }

func jumpPremium(j tailrisk.Jumps) float64 { return j.EquityPremium().Total() }

// exported returns the monthly series of Export by their columns' names, in decimals a year.
func (e *monthlies) exported() (all []series.Series) {
	for _, m := range measures {
		all = append(all, e.measure(m.of).Named(m.column))
	}
	for _, p := range [][2]string{{erpjDeep, "ERPJ_VIX"}, {erpv, "ERPV"}, {vrpJump, "VRPJ"}, {vrpCV, "VRPcv"}} {
		all = append(all, e.marketPremium(p[0]).Scale(0.01).Named(p[1]))
	}
	return all
}

func nameOf(s series.Series) string { return s.Name }

// Series returns a numeric column of Export, such as "gamma" or "ERPJ_VIX", or "ERPJ" for the
// whole jump premium. It is dated by expiry, in decimals a year, and leaves out the months without a value.
func (s *Study) Series(name string) (sample.Input, error) {
	e, err := s.estimates()
	if err != nil {
		return sample.Input{}, err
	}
	all := append(e.exported(), e.measure(jumpPremium).Named("ERPJ"))
	names := lists.Map(all, nameOf)
	i := slices.Index(names, name)
	if i < 0 {
		return sample.Input{}, fmt.Errorf("there is no series %q: choose from %s", name, strings.Join(names, ", "))
	}
	in := sample.Input{Series: series.Series{Name: name, Synthetic: all[i].Synthetic}, Source: e.quoted.source}
	for t, v := range all[i].Values {
		if !math.IsNaN(v) {
			in.Dates, in.Values = append(in.Dates, all[i].Dates[t]), append(in.Values, v)
		}
	}
	if in.Len() == 0 {
		return in, cmp.Or(e.enough(needVIX, 1), error(&sample.MissingError{Role: "options", Reason: "gives no month with a finite " + name}))
	}
	return in, nil
}

// Export returns every monthly estimate, in decimals a year, with the reason where there is none.
func (s *Study) Export() *exhibit.Table {
	return exhibit.NewTable("Monthly estimates: Xu", func(t *exhibit.Table) error {
		e, err := s.estimates()
		if err != nil {
			return err
		}
		columns := e.exported()
		t.Columns = slices.Concat([]string{"expiry"}, lists.Map(columns, nameOf), []string{"days", "root", "missing"})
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
