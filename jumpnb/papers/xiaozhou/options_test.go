package xiaozhou

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func TestExhibitsUnderARestriction(t *testing.T) {
	s := usual().With(fitted.Fix("Lambda", 0)).With(fitted.Fix("market.theta", -1))
	table2, table3 := s.Table2(), s.Table3()
	for _, ticker := range usualTickers[:3] {
		near(t, ticker+"'s Λ", cell(t, table3, "Λ", ticker).Value, 0)
	}
	near(t, "the market's θ", cell(t, table2, "θ", "Market alone").Value, -1)
	if cell(t, table2, "Λ", "Market alone").Value == 0 || cell(t, table3, "θ", "A").Value == -1 {
		t.Error("a restriction has reached the wrong model")
	}
	says(t, said(table3.Caption), "Lambda = 0", "market.theta = -1")
	says(t, said(s.Figure3().Caption), "theta = -1", "Lambda = 0 restricts the stocks")
	omits(t, said(usual().Figure3().Caption), "restrict")
	near(t, "the mean premium ID", cell(t, s.Export(), "2003-06-02", "stock_premium_id").Value, 0)

	w := must(s.walk())
	m := must(w.find("C"))
	for _, values := range [][]float64{must(w.history(m)).Years[1].Values, must(s.doubles(m, must(s.fitted(withErrors)).Profiles[3].Joint)).Panels[0].Joint} {
		near(t, "a refit's market.theta", values[13], -1)
		near(t, "a refit's Λ", values[15], 0)
	}
	if p := must(s.Fit("market")).Params(); p["Lambda"] != 0 || p["theta"] != -1 {
		t.Errorf("the market, asked for by name, has %v", p)
	}
	for _, option := range []fitted.Option{fitted.Fix("psi_s", 0), fitted.Fix("phi", 0), fitted.Bound("Lambda", 1, 0), fitted.Fix("b_y", 2)} {
		if s := usual().With(option); s.Table5().Err() == nil || s.OutOfSample().Err() == nil || failure(s.Fit("A")) == "<nil>" {
			t.Errorf("%v is accepted: %v", option, s.Table5())
		}
	}
}

func TestAStocksFitIsFixedTestedSavedAndLoaded(t *testing.T) {
	free := must(usual().Fit("E"))
	tied := must(free.Fix("Lambda", 0))
	if e := tied.Estimates[0]; e.Value != 0 || e.Status != mle.Fixed || tied.Free() != free.Free()-1 || tied.LogLik > free.LogLik {
		t.Fatal(tied.Table())
	}
	if test := must(tied.Against(free).AsGiven()); test.DF != 1 {
		t.Errorf("%+v", test)
	} else {
		near(t, "the likelihood ratio", test.Statistic, 2*(free.LogLik-tied.LogLik))
	}
	says(t, failure(free.Fix("market.theta", 0)), "holds the market's parameters")
	says(t, failure(free.Fix("psi_s", 0)), "psi_s")

	file := filepath.Join(t.TempDir(), "fit.json")
	must(0, tied.Save(file))
	loaded := must(fitted.Load(file))
	if fmt.Sprint(loaded.Params(), loaded.Options(), path(loaded, "premium_ij").Values) != fmt.Sprint(tied.Params(), tied.Options(), path(tied, "premium_ij").Values) {
		t.Error(loaded.Table())
	}

	values := free.Params()
	delete(values, "Lambda")
	s := usual().With(fitted.Fix("Lambda", 1.5))
	near(t, "a fixed value that the start lacks", must(s.FitFrom("E", values)).Params()["Lambda"], 1.5)
	says(t, failure(s.At("E", values)), "Lambda = 1.5 does nothing without a search")
}
