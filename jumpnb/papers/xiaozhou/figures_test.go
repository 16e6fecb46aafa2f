package xiaozhou

import (
	"math"
	"slices"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// draws checks every point of a figure's series, in order.
func draws(t *testing.T, f *exhibit.Figure, want ...series.Series) {
	t.Helper()
	rows := slices.DeleteFunc(f.Data().Rows, func(r exhibit.Row) bool { return r.Panel || math.IsNaN(r.Cells[1].Value) })
	for k, s := range want {
		for i, v := range s.Values {
			if math.IsNaN(v) {
				continue
			}
			if len(rows) == 0 || rows[0].Cells[0].Text != s.Dates[i].String() || !(math.Abs(rows[0].Cells[1].Value-v) <= 1e-8*(1+math.Abs(v))) {
				t.Fatalf("%s: series %d does not have %v on %s. %v", f.Title, k+1, v, s.Dates[i], f.Err())
			}
			rows = rows[1:]
		}
	}
	if len(rows) > 0 {
		t.Errorf("%s has %d points too many", f.Title, len(rows))
	}
}

func plus(a, b series.Series) series.Series {
	sum := series.Series{Dates: a.Dates}
	for i := range a.Values {
		sum.Values = append(sum.Values, a.Values[i]+b.Values[i])
	}
	return sum
}

func TestTheMarketsFigures(t *testing.T) {
	s := usual()
	fit := must(s.Fit("xiaozhou/Market"))
	draws(t, s.Figure1(), fit.Data.Series, path(fit, "intensity"), path(fit, "jump"))
	last := fit.Data.Span().To
	shown := series.Window{From: last - 609, To: last}
	draws(t, s.Figure2(), path(fit, "long_run").Within(shown), path(fit, "short_run").Within(shown))
	premium := path(fit, "premium")
	level := series.Series{Dates: []series.Date{premium.Dates[0], last}, Values: []float64{mean(premium.Values), mean(premium.Values)}}
	draws(t, s.Figure3(), premium, level)
	if got, want := closeUp(series.Always()), must(series.ParseWindow("2011-04", "2012-11")); got != want {
		t.Errorf("Figure 2 shows %v, want %v", got, want)
	}
}

func TestAStocksFigures(t *testing.T) {
	says(t, usual().Figure4().Title, "(A)")
	s := usual().WithStock("d")
	fit := must(s.Fit("D"))
	draws(t, s.Figure4(), fit.Data.Series, path(fit, "idiosyncratic_intensity"), path(fit, "systematic_intensity"))
	draws(t, s.Figure5(), plus(path(fit, "variance_sj"), path(fit, "variance_ij")), plus(path(fit, "variance_sd"), path(fit, "variance_id")))
	ij, id, sj, sd := path(fit, "filtered_ij"), path(fit, "filtered_id"), path(fit, "filtered_sj"), path(fit, "filtered_sd")
	draws(t, s.Figure6(), ij, id, sj, sd)
	for i, r := range plus(plus(plus(ij, id), plus(sj, sd)), path(fit, "alpha")).Values {
		near(t, "α and the four parts", r, fit.Data.Values[i])
	}

	market := must(s.Fit("market"))
	const i = 900
	hz, _ := path(market, "diffusive_variance").At(fit.Data.Dates[i])
	near(t, "the premium SD", path(fit, "premium_sd").Values[i], path(fit, "beta").Values[i]*market.Params()["Lambda"]*hz/100)
	near(t, "the premium ID", path(fit, "premium_id").Values[i], fit.Params()["Lambda"]*path(fit, "variance_id").Values[i]/100)
}

// averaged is a function of a stock's paths, averaged over the stocks present each day.
func averaged(of func(at func(name string) float64) float64) (s series.Series, stocks []float64) {
	sums, counts := map[series.Date]float64{}, map[series.Date]float64{}
	for _, ticker := range usualTickers {
		fit := must(usual().Fit(ticker))
		paths := map[string][]float64{}
		for _, p := range must(fit.Paths()) {
			paths[p.Name] = p.Values
		}
		for i, d := range fit.Data.Dates {
			sums[d] += of(func(name string) float64 { return paths[name][i] })
			counts[d]++
		}
	}
	s.Dates = usualWorld().dates[daysWithoutSpread:]
	for _, d := range s.Dates {
		s.Values, stocks = append(s.Values, sums[d]/counts[d]), append(stocks, counts[d])
	}
	return s, stocks
}

func TestTheSharesInFiguresTextAndExport(t *testing.T) {
	s := usual()
	share := func(own, other string) series.Series {
		average, _ := averaged(func(at func(string) float64) float64 { return 100 * at(own) / (at(own) + at(other)) })
		return average
	}
	premium := func(name string) series.Series {
		average, _ := averaged(func(at func(string) float64) float64 { return at("premium_" + name) })
		return average
	}
	sd, sj, id, ij := premium("sd"), premium("sj"), premium("id"), premium("ij")
	ofPremium := func(part series.Series) series.Series {
		for i, whole := range plus(plus(sd, sj), plus(id, ij)).Values {
			if part.Values[i] *= 100 / whole; whole <= 0 {
				part.Values[i] = math.NaN()
			}
		}
		return part
	}
	want := []series.Series{
		share("idiosyncratic_intensity", "systematic_intensity"), share("variance_id", "variance_sd"), ofPremium(plus(id, ij)), ofPremium(plus(sj, ij)),
	}
	draws(t, s.Figure8(), want[0], want[1])
	draws(t, s.Figure7(), want[2], want[3])
	text := s.Text()
	known := func(x []float64) float64 { return mean(slices.DeleteFunc(slices.Clone(x), math.IsNaN)) }
	for i, w := range want {
		hasRow(t, text, text.Rows[i].Label, known(w.Values), known(w.Values[:640]), known(w.Values[640:]))
	}

	export := s.Export()
	_, stocks := averaged(func(func(string) float64) float64 { return 0 })
	for _, i := range []int{0, 500, 785, 1280} {
		for j, w := range []float64{stocks[i], sd.Values[i], sj.Values[i], id.Values[i], ij.Values[i], want[0].Values[i], want[1].Values[i]} {
			near(t, exportColumns[j], cell(t, export, sd.Dates[i].String(), exportColumns[j]).Value, w)
		}
	}
	near(t, "a day without stocks", cell(t, export, "2000-01-04", "stocks").Value, math.NaN())
	near(t, "the market's premium", cell(t, export, "2000-01-04", "premium").Value, path(must(s.Fit("market")), "premium").Values[0])
}

func TestThePremiumsShares(t *testing.T) {
	day := totals{Stocks: 2, Premia: [4]float64{1, 2, 3, 4}}
	near(t, "the idiosyncratic share", day.ownPremium(), 70)
	near(t, "the jump share", day.jumpPremium(), 60)
	day.Premia[2] = -7
	near(t, "a share of nothing", day.ownPremium(), math.NaN())
}
