package xiaozhou

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

func counted(returns []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(returns[daysWithoutSpread:]), math.IsNaN)
}

func momentsByHand(x []float64) []float64 {
	v := moment(x, 2)
	return []float64{mean(x), sd(x), slices.Min(x), slices.Max(x), moment(x, 3) / math.Pow(v, 1.5), moment(x, 4) / (v * v), float64(len(x))}
}

func TestTable1DescribesTheReturnsThatCount(t *testing.T) {
	w, table := usualWorld(), usual().Table1()
	for ticker, returns := range w.stocks {
		hasRow(t, table, ticker, momentsByHand(counted(returns))...)
	}
	hasRow(t, table, "Market", momentsByHand(w.market)...)
	for row, want := range map[string]string{"A": "2000-02-01", "C": w.dates[300].String(), "Market": "2000-01-04"} {
		if got := cell(t, table, row, "From").Text; got != want {
			t.Errorf("%s starts on %s, want %s", row, got, want)
		}
	}
}

func hasEstimates(t *testing.T, table *exhibit.Table, heading string, fit *fitted.Fit, prefix string) {
	t.Helper()
	rows := 0
	for _, e := range slices.Concat(fit.Estimates, fit.Sums) {
		if prefix != "" && strings.HasPrefix(e.Name, prefix) {
			continue
		}
		c := cell(t, table, e.Symbol, heading)
		if rows++; e.Status == mle.Flat {
			near(t, heading+" "+e.Name, c.Value, math.NaN())
			continue
		}
		near(t, heading+" "+e.Name, c.Value, e.Value)
		near(t, heading+" t of "+e.Name, c.Second, e.Value/e.SE)
	}
	near(t, heading+" log-likelihood", cell(t, table, "Log-likelihood", heading).Value, fit.LogLik)
	if len(table.Rows) != rows+1 || table.Rows[6].Label != "τ_{11} + τ_{13}" {
		t.Error(table)
	}
}

func TestTables2To4HoldTheFits(t *testing.T) {
	s := usual()
	table2, table3, table4 := s.Table2(), s.Table3(), s.Table4()
	hasEstimates(t, table2, "Market alone", must(s.Fit("market")), "")
	for i, ticker := range usualTickers {
		hasEstimates(t, []*exhibit.Table{table3, table4}[i/3], ticker, must(s.Fit(ticker)), "")
	}
	if got := fmt.Sprint(table2.Columns, table3.Columns, table4.Columns); got != "[Parameter Market alone] [Parameter A B C] [Parameter D E]" {
		t.Error(got)
	}
	says(t, said(table3.Caption), "the stock's own", "in two steps", "1 of 6 stocks left out", "Left out: ../x.")
	omits(t, said(table3.Caption), "conditional", "doubtful", "is set to")
	if fit := must(s.Fit("A")); !slices.ContainsFunc(fit.Estimates, func(e mle.Estimate) bool { return e.SE > 0 }) || fit.Covariance == nil {
		t.Error("a two-step fit has no standard errors")
	}
}

func TestJointFitsAreSummarisedInTable2(t *testing.T) {
	w := usualWorld()
	w.stocks = map[string][]float64{"C": w.stocks["C"], "E": w.stocks["E"]}
	s := New(w.write(t.TempDir()).Between("", "2002-06"))
	// On so few days, the search settles only without the feedback from jumps.
	for _, name := range strings.Fields("market.tau12 market.tau22 market.a_y market.b_y tau12 tau22 a_y b_y beta2 p2") {
		s = s.With(fitted.Fix(name, 0))
	}
	table := s.Table2()
	c, e := must(s.Fit("c")), must(s.Fit("xiaozhou/E"))
	both := []float64{c.Params()["market.Lambda"], e.Params()["market.Lambda"]}
	hasRow(t, table, "Λ", must(s.market()).Params()["Lambda"], mean(both), sd(both), slices.Min(both), slices.Max(both))
	both = lists.Map([]*fitted.Fit{c, e}, func(f *fitted.Fit) float64 { sum, _ := f.Named("market.tau11+market.tau13"); return entryOf(sum).Value })
	both = slices.DeleteFunc(both, math.IsNaN)
	near(t, "the joint mean of a sum", cell(t, table, "τ_{11} + τ_{13}", "Joint mean").Value, mean(both))
	hasEstimates(t, s.Table3(), "C", c, marketPrefix)
	says(t, said(s.Table4().Caption), "the joint one", "jointly with the market")

	// C's fit sees the market from C's first day on, and its days still fall on the right dates.
	near(t, "the joint likelihood", must(New(s.sample).At("C", c.Params())).LogLik, c.LogLik)
	if from := must(s.FitFrom("C", c.Params())); from.LogLik < c.LogLik-1e-6 || from.N != c.Data.Len() {
		t.Errorf("from the maximum %v, the search ends at %v on %d days", c.LogLik, from.LogLik, from.N)
	}
	day := w.dates[400]
	cPremium, _ := path(c, "premium_id").At(day)
	ePremium, _ := path(e, "premium_id").At(day)
	near(t, "the mean premium", cell(t, s.Export(), day.String(), "stock_premium_id").Value, (cPremium+ePremium)/2)
}

func TestManyStocksGetARowEachInTable3(t *testing.T) {
	p := must(usual().fitted(withErrors))
	for _, stocks := range []int{10, 11} {
		var members []*profile
		for i := range stocks {
			own := *p.members()[i%5]
			own.Standing.Ticker = fmt.Sprint("S", i)
			members = append(members, &own)
		}
		table := exhibit.NewTable("", func(table *exhibit.Table) error { return p.addEstimates(table, members) })
		row, column := "Log-likelihood", "S6"
		if stocks == 11 {
			row, column = column, row
		}
		near(t, "B's log-likelihood", cell(t, table, row, column).Value, must(usual().Fit("B")).LogLik)
	}
}

func exposuresByHand(ticker string) (row []float64) {
	for _, name := range []string{"beta", "p"} {
		x := stockPath(usual(), ticker, name).Values
		row = append(row, mean(x), sd(x), slices.Min(x), slices.Max(x))
	}
	return row
}

func TestTable5FollowsTheSpreadOfTheMonthBefore(t *testing.T) {
	table := usual().Table5()
	for _, ticker := range usualTickers {
		fit := must(usual().Fit(ticker))
		p, beta, chance := fit.Params(), path(fit, "beta"), path(fit, "p")
		for _, i := range []int{0, 20, 21, 333, beta.Len() - 1} {
			spread := monthlySpread(beta.Dates[i].MonthStart(-1))
			near(t, "β", beta.Values[i], math.Exp(p["beta1"]+p["beta2"]*spread))
			near(t, "p", chance.Values[i], 1/(1+math.Exp(-p["p1"]-p["p2"]*spread)))
		}
		hasRow(t, table, ticker, exposuresByHand(ticker)...)
	}
}

// risksByHand builds Table 6's row from the exposures and the market's own paths.
func risksByHand(t *testing.T, ticker string) []float64 {
	fit, market := must(usual().Fit(ticker)), must(usual().Fit("market"))
	hy, hz := on(path(market, "intensity"), fit.Data.Dates), on(path(market, "diffusive_variance"), fit.Data.Dates)
	ownHy, ownHz := path(fit, "idiosyncratic_intensity").Values, path(fit, "variance_id").Values
	beta, p, shared := path(fit, "beta").Values, path(fit, "p").Values, path(fit, "systematic_intensity").Values
	size := math.Pow(fit.Params()["theta"], 2) + math.Pow(fit.Params()["delta"], 2)
	var jump, own, ownJump []float64
	for i := range hy {
		total := beta[i]*beta[i]*hz[i] + ownHz[i] + size*(p[i]*hy[i]+ownHy[i])
		jump, own, ownJump = append(jump, size*(p[i]*hy[i]+ownHy[i])/total), append(own, (ownHz[i]+size*ownHy[i])/total), append(ownJump, size*ownHy[i]/total)
	}
	near(t, "the systematic intensity", shared[50], p[50]*hy[50])
	return []float64{mean(hy), mean(hz), mean(ownHy), mean(ownHz), mean(jump), mean(own), mean(ownJump)}
}

func TestTable6(t *testing.T) {
	for _, ticker := range usualTickers {
		hasRow(t, usual().Table6(), ticker, risksByHand(t, ticker)...)
	}
}

func TestFitsGiveEachStocksVerdict(t *testing.T) {
	table := usual().Fits()
	for _, ticker := range usualTickers {
		fit := must(usual().Fit(ticker))
		hasRow(t, table, ticker, float64(fit.Data.Len()), fit.LogLik)
		if verdict := cell(t, table, ticker, "Verdict").Text; (verdict == "converged") != fit.Converged {
			t.Errorf("%s is %s", ticker, verdict)
		}
	}
	says(t, cell(t, table, "A", "Doubts").Text, "19 days without a default spread")
	omits(t, cell(t, table, "C", "Doubts").Text, "default spread", "risk-free")
	says(t, cell(t, table, "../x", "Verdict").Text+cell(t, table, "../x", "Doubts").Text, "left out", "needs at least 250")

	unsettled := &profile{Standing: standing{Ticker: "U", Suspect: true, TotalLoss: true}}
	p := *must(usual().fitted(withErrors))
	p.Profiles = []*profile{unsettled, {Standing: standing{Ticker: "V"}, Converged: true}}
	var c exhibit.Caption
	p.describe(&c)
	p.doubtLosses(&c)
	says(t, unsettled.verdict()+said(c), "not converged", "1 of 2 fits not converged", "Not converged: U.", "Doubtful data: U.", "day before: U.")
}

// acrossFive summarises five numbers, whose 5% and 95% points lie a fifth of the way in from the ends.
func acrossFive(x []float64) []float64 {
	x = slices.Sorted(slices.Values(x))
	return []float64{mean(x), sd(x), x[0], 0.8*x[0] + 0.2*x[1], x[2], 0.2*x[3] + 0.8*x[4], x[4]}
}

func TestALargePanelIsSummarised(t *testing.T) {
	s := large()
	for table, row := range map[*exhibit.Table]func(string) []float64{
		s.Table5(): exposuresByHand, s.Table6(): func(ticker string) []float64 { return risksByHand(t, ticker) },
	} {
		for j, heading := range table.Columns[1:] {
			for i, want := range acrossFive(lists.Map(usualTickers, func(ticker string) float64 { return row(ticker)[j] })) {
				near(t, heading+", "+table.Rows[i].Label, table.Rows[i].Cells[j].Value, want)
			}
		}
		says(t, said(table.Caption), "Across 5 stocks")
	}
	prices := lists.Map(usualTickers, func(ticker string) float64 { return must(s.Fit(ticker)).Params()["Lambda"] })
	hasRow(t, s.Table3(), "Λ", acrossFive(prices)...)
	own := lists.Map(usualTickers, func(ticker string) entry { return entryOf(must(s.Fit(ticker)).Estimates[14]) })
	hasRow(t, s.Table4(), "δ", precision(own)...)

	table1, fits := s.Table1(), s.Fits()
	near(t, "the fewest days", cell(t, table1, "Min", "Days").Value, 100)
	near(t, "the most days", cell(t, table1, "Max", "Days").Value, 1281)
	near(t, "A's standard deviation", cell(t, table1, "Market", "Std").Value, sd(usualWorld().market))
	hasRow(t, fits, "left out", 1, 100)
	near(t, "the days fitted", fits.Rows[0].Cells[1].Value+fits.Rows[1].Cells[1].Value, 2*1281+1000+1271+1181)
	if len(table1.Rows) != 8 || len(fits.Rows) != 3 {
		t.Error(table1, fits)
	}
	s.mostListed = 6
	near(t, "a panel at the limit", cell(t, s.Fits(), "A", "Days").Value, 1281)
}

func TestPrecisionClasses(t *testing.T) {
	nan := math.NaN()
	got := precision([]entry{
		{-4, 2, mle.Free}, {-3.9, 2, mle.Free}, {3.9, 2, mle.Free}, {4, 2, mle.Free}, {5, 1, mle.Free}, {1, 0.1, mle.Free},
		{1, nan, mle.AtBound}, {0, nan, mle.AtBound}, {0, nan, mle.AtBound}, {nan, nan, mle.Flat},
	})
	if !slices.Equal(got, []float64{10, 20, 30, 30, 10}) {
		t.Error(got)
	}
}

func slopeByHand(data series.Series, market series.Series) (slope, unexplained float64) {
	x := on(market, data.Dates)
	slope = covariance(data.Values, x) / moment(x, 2)
	return slope, 1 - slope*slope*moment(x, 2)/moment(data.Values, 2)
}

func TestTheListHasEveryStock(t *testing.T) {
	file := filepath.Join(t.TempDir(), "stocks.csv")
	list := large().Stocks()
	if err := list.Save(file); err != nil || list.Err() != nil {
		t.Fatal(err)
	}
	records := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(file))))).ReadAll())
	if got := fmt.Sprint(lists.Map(records, func(r []string) string { return r[0] })); got != "[Stock ../x A B C D E]" {
		t.Fatal(got)
	}
	for i, ticker := range usualTickers {
		fit := must(usual().Fit(ticker))
		slope, _ := slopeByHand(fit.Data.Series, must(usual().sample.IndexExcess()).Series)
		for heading, want := range map[string]float64{
			"Days": float64(fit.N), "Std": sd(fit.Data.Values), "p max": exposuresByHand(ticker)[7], "Jump share": risksByHand(t, ticker)[4],
			"OLS beta": slope, "Lambda": fit.Estimates[0].Value, "Lambda (s.e.)": fit.Estimates[0].SE,
		} {
			got, _ := strconv.ParseFloat(records[i+2][slices.Index(records[0], heading)], 64)
			near(t, ticker+" "+heading, got, want)
		}
		says(t, strings.Join(records[i+2], ","), fit.Data.Span().From.String()+","+fit.Data.Span().To.String())
	}
	markdown := filepath.Join(t.TempDir(), "stocks.md")
	must(0, list.Save(markdown))
	says(t, string(must(os.ReadFile(markdown))), "| E |")
}

func TestLikelihoodsSetsBothBesideLeastSquares(t *testing.T) {
	w, rng := newWorld(400), rand.New(rand.NewPCG(3, 4))
	betas := map[string]float64{"F": 0.5, "G": 1, "H": 1.6}
	for _, ticker := range []string{"F", "G", "H"} {
		w.addNoise(ticker, betas[ticker], 0, 0.7, rng)
	}
	s := New(w.write(t.TempDir())).WithTwoStep()
	conditional, table := s.WithLikelihood(stockjump.Conditional), s.Likelihoods()
	var rows [][]float64
	for ticker, beta := range betas {
		m, c := must(s.Fit(ticker)), must(conditional.Fit(ticker))
		share := func(f *fitted.Fit, own, other string) float64 {
			return mean(series.Combine("", path(f, own), path(f, other), func(a, b float64) float64 { return a / (a + b) }).Values)
		}
		slope, unexplained := slopeByHand(m.Data.Series, must(s.sample.IndexExcess()).Series)
		phi, _ := c.Named("phi")
		rows = append(rows, []float64{
			slope, mean(path(m, "beta").Values), mean(path(c, "beta").Values), mean(path(m, "p").Values), mean(path(c, "p").Values), phi.Value,
			share(m, "idiosyncratic_intensity", "systematic_intensity"), share(c, "idiosyncratic_intensity", "systematic_intensity"),
			unexplained, share(m, "variance_id", "variance_sd"), share(c, "variance_id", "variance_sd"),
		})
		hasRow(t, table, ticker, rows[len(rows)-1]...)
		if got := rows[len(rows)-1][2]; math.Abs(got/beta-1) > 0.3 {
			t.Errorf("%s has a conditional β of %v, want about %v", ticker, got, beta)
		}
	}
	near(t, "the mean β", cell(t, table, "Mean", "β C").Value, mean(column(rows, 2)))
	for heading, pair := range map[string][2]int{"β M": {1, 0}, "β C": {2, 0}, "Var. M": {9, 8}, "Var. C": {10, 8}} {
		x, y := column(rows, pair[0]), column(rows, pair[1])
		near(t, "the correlation of "+heading, cell(t, table, "Corr. with LS", heading).Value, covariance(x, y)/math.Sqrt(moment(x, 2)*moment(y, 2)))
	}
	near(t, "the same table from the conditional study", cell(t, conditional.Likelihoods(), "G", "β M").Value, cell(t, table, "G", "β M").Value)
	says(t, said(conditional.Table5().Caption), "By the conditional likelihood", "β and p are constant")

	held := conditional.WithCorrelation(0.5)
	if _, estimated := must(held.Fit("G")).Named("phi"); estimated {
		t.Error("φ is estimated though it was set")
	}
	near(t, "a φ that was set", compare(must(s.fitted(withErrors)), &panel{study: held, survey: must(s.fitted(withErrors)).survey})[0].phi, 0.5)
}
