package xiaozhou

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/sorts"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// holding is a stock on one day: its six signals, and its log return.
type holding struct {
	signals [6]float64
	r       float64
}

type crossSections map[series.Date][]holding

func (c crossSections) add(d series.Date, p stockjump.Parts, beta, r float64) {
	sd, sj, id, ij := p.SystematicDiffusive, p.SystematicJump, p.IdiosyncraticDiffusive, p.IdiosyncraticJump
	c[d] = append(c[d], holding{[6]float64{sd + sj + id + ij, sd, sj, id, ij, beta}, r})
}

// halves sorts by hand into two groups, of which the lower has the odd stock.
func (c crossSections) halves(dates []series.Date, signal int, earned func(float64) float64) (days []series.Date, low, high, spread []float64) {
	for _, d := range dates {
		if stocks := slices.Clone(c[d]); len(stocks) >= 2 {
			slices.SortStableFunc(stocks, func(a, b holding) int { return cmp.Compare(a.signals[signal], b.signals[signal]) })
			returns, cut := lists.Map(stocks, func(h holding) float64 { return earned(h.r) }), (len(stocks)+1)/2
			days, low, high = append(days, d), append(low, mean(returns[:cut])), append(high, mean(returns[cut:]))
			spread = append(spread, mean(returns[cut:])-mean(returns[:cut]))
		}
	}
	return days, low, high, spread
}

func neweyWestT(x []float64) float64 {
	n, centre := float64(len(x)), mean(x)
	lags := int(4 * math.Pow(n/100, 2.0/9))
	longRun := moment(x, 2)
	for l := 1; l <= lags; l++ {
		for i := l; i < len(x); i++ {
			longRun += 2 * (1 - float64(l)/float64(lags+1)) * (x[i] - centre) * (x[i-l] - centre) / n
		}
	}
	return centre / math.Sqrt(longRun/n)
}

func same(r float64) float64 { return r }

func hasSorts(t *testing.T, table *exhibit.Table, c crossSections, daysPerYear float64) {
	t.Helper()
	for i, heading := range []string{"Total", "SD", "SJ", "ID", "IJ", "OLS beta"} {
		days, low, high, spread := c.halves(usualWorld().dates, i, same)
		tStat, year := neweyWestT(spread), daysPerYear/100
		for row, want := range map[string]float64{
			"1": year * mean(low), "2": year * mean(high), "High less low": year * mean(spread), "t": tStat, "p, one-sided": distuv.UnitNormal.Survival(tStat),
		} {
			near(t, table.Title+", "+heading+", "+row, cell(t, table, row, heading).Value, want)
		}
		says(t, said(table.Caption), fmt.Sprintf("the %d days from %s", len(days), days[0]))
	}
}

func TestTable7ByHand(t *testing.T) {
	s, c := usual(), crossSections{}
	for _, ticker := range usualTickers {
		fit := must(s.Fit(ticker))
		beta, _ := slopeByHand(fit.Data.Series, must(s.sample.IndexExcess()).Series)
		sd, sj, id, ij := path(fit, "premium_sd").Values, path(fit, "premium_sj").Values, path(fit, "premium_id").Values, path(fit, "premium_ij").Values
		for i, d := range fit.Data.Dates {
			c.add(d, stockjump.Parts{SystematicDiffusive: sd[i], SystematicJump: sj[i], IdiosyncraticDiffusive: id[i], IdiosyncraticJump: ij[i]}, beta, fit.Data.Values[i])
		}
	}
	table := s.Table7()
	hasSorts(t, table, c, 252)
	says(t, table.FullNote(), "t-statistics are not valid")
	if spread, tStat := cell(t, table, "High less low", "ID"), cell(t, table, "t", "ID"); spread != exhibit.Number(spread.Value, 3) || tStat == exhibit.Number(tStat.Value, 3) {
		t.Error("the warning should mark the t-statistics alone")
	}
	other := *s
	other.sample = s.sample.WithDaysPerYear(365)
	hasSorts(t, other.Table7(), c, 365)

	says(t, s.WithGroups(6).Table7().Notice, "never has 6 stocks")
	says(t, fmt.Sprint(s.WithGroups(1).Table7().Err()), "two groups or more")
}

func TestOutOfSampleByHand(t *testing.T) {
	s, c, data := usual(), crossSections{}, usualWorld()
	t.Setenv("JUMPNB_CACHE", t.TempDir())
	w, fits := must(s.walk()), 0
	for ticker, wantYears := range map[string]string{"A": "[2003 2004 2005]", "B": "[2003 2004 2005]", "C": "[2004 2005]", "D": "[2003 2004 2005]", "E": "[2003 2004]"} {
		m := must(w.find(ticker))
		years := must(w.history(m)).Years
		if got := fmt.Sprint(lists.Map(years, func(y refit) int { return data.dates[y.First].Year() })); got != wantYears {
			t.Errorf("%s is fitted for %s, want %s", ticker, got, wantYears)
		}
		fits += len(years)
	}
	var shortfalls []float64
	for _, ticker := range usualTickers {
		m := must(w.find(ticker))
		stock, _ := s.model(m)
		for _, year := range must(w.history(m)).Years {
			january := series.NewDate(data.dates[year.First].Year(), 1, 1)
			beta, _ := slopeByHand(m.input.Within(series.Window{To: january}), w.market.Series)
			for _, d := range must(stock.DecomposeFrom(year.Values, year.First)) {
				if data.dates[d.Index].Year() == january.Year() {
					c.add(data.dates[d.Index], d.Premium, beta, data.stocks[ticker][d.Index])
				}
			}
			past, market := stock.Before(year.First), year.Values[:15]
			at, best := must(past.EvaluateGiven(market, year.Values[15:])), must(past.FitGiven(market, quickSearch, year.Values[15:]))
			shortfalls = append(shortfalls, best.LogLik-at.LogLik)
		}
	}
	// The values are near a maximum on the earlier days. One quick search may stop on a ridge, by its rounding.
	if mean(shortfalls) > 1 {
		t.Errorf("searching on from the yearly fits gains %.1f", shortfalls)
	}
	table := s.OutOfSample()
	hasSorts(t, table, c, 252)
	says(t, said(table.Caption), "which 5 of 6 did", fmt.Sprintf("their %d yearly fits", fits))
	omits(t, said(table.Caption), "failed", "not valid")

	simple := func(r float64) float64 { return 100 * (math.Exp(r/100) - 1) }
	alpha := func(dates []series.Date, earned func(float64) float64) (alpha, tStat float64) {
		days, _, _, spread := c.halves(dates, 4, earned)
		fit := must(regress.OLS(spread, lists.Map(on(w.market.Series, days), earned)))
		return 2.52 * fit.Coef[0], fit.NeweyWest(regress.DefaultLags(len(days))).T[0]
	}
	for row, earned := range map[string]func(float64) float64{"Alpha, log": same, "Alpha, simple": simple} {
		wantAlpha, wantT := alpha(data.dates, earned)
		near(t, row, cell(t, table, row, "IJ").Value, wantAlpha)
		near(t, row+", t", cell(t, table, row, "IJ").Second, wantT)
	}
	in2004 := w.market.Within(must(series.ParseWindow("2004", "2004")))
	test := must(s.TestSort(IdiosyncraticJump, must(series.ParseWindow("2004", "2004"))))
	wantAlpha, wantT := alpha(in2004.Dates, simple)
	_, _, _, spread := c.halves(in2004.Dates, 4, same)
	near(t, "the simple alpha of 2004", test.SimpleAlpha, wantAlpha)
	near(t, "its t", test.SimpleT, wantT)
	near(t, "the spread of 2004", test.Spread, 2.52*mean(spread))
	near(t, "its t", test.SpreadT, neweyWestT(spread))
	if test.Days != 252 || test.Span != in2004.Span() || test.Simulated || test.Alpha == 0 {
		t.Errorf("%+v", test)
	}
	says(t, failure(s.TestSort(Total, must(series.ParseWindow("2005", "")))), "needs 200")
	says(t, failure(s.TestSort("size", series.Always())), `no signal "size"`)
}

func TestTheTestTakesTheWeakerAlpha(t *testing.T) {
	for _, c := range []struct{ logT, simpleT, alpha, t float64 }{{3, 2, 20, 2}, {2, 3, 10, 2}, {-3, -2, 20, -2}, {-2, -3, 10, -2}, {-3, 2.5, 20, 0}} {
		test := SortTest{LogAlpha: 10, LogT: c.logT, SimpleAlpha: 20, SimpleT: c.simpleT}
		if test.conclude(); test.Alpha != c.alpha || test.T != c.t {
			t.Errorf("%+v gives %v and %v", c, test.Alpha, test.T)
		}
	}
}

func TestLaterReturnsLeaveEarlierPortfoliosIdentical(t *testing.T) {
	const last = 900 // in the middle of 2003
	w, rng := usualWorld(), rand.New(rand.NewPCG(5, 6))
	for day := last + 1; day < len(w.dates); day++ {
		w.market[day] = 3*rng.NormFloat64() + 0.2
		for _, ticker := range usualTickers {
			w.stocks[ticker][day] = 5*rng.NormFloat64() - 0.3
		}
	}
	blank(w.stocks["B"][last+1:])
	changed := *usual()
	changed.sample = w.write(t.TempDir())
	before, after := must(must(usual().walk()).sorts()), must(must(changed.walk()).sorts())
	r, upTo := must(usual().roster()), series.Window{From: w.dates[0], To: w.dates[last]}
	for i, signal := range signals {
		for _, pair := range [][2]regress.Portfolios{{before.Log[i], after.Log[i]}, {before.Simple[i], after.Simple[i]}} {
			if early := r.within(pair[0], upTo); len(early.Periods) < 100 || !reflect.DeepEqual(early, r.within(pair[1], upTo)) || reflect.DeepEqual(pair[0], pair[1]) {
				t.Errorf("the portfolios on %s should differ, and only after %s", signal, upTo.To)
			}
		}
	}
	// The signals too, up to that evening.
	days := func(s *Study) []stockDay {
		w := must(s.walk())
		all, _, _ := w.filter(must(w.find("A")))
		return lists.Map(all[:last+2-all[0].day], func(d stockDay) stockDay { d.logReturn = 0; return d })
	}
	if !slices.Equal(days(usual()), days(&changed)) {
		t.Error("a signal depends on a later return")
	}
}

func TestAChainSearchesAfreshWhenItsHistoryDoublesOrItFails(t *testing.T) {
	var c chain
	var log []int
	fresh := func() [][]float64 { return [][]float64{{1}, {2}} }
	for _, history := range []int{500, 750, 999, 1000, 1250, 1500, 1750} {
		_, _ = c.fit(history, fresh, func(starts ...[]float64) (*mle.Result, error) {
			if log = append(log, len(starts)); history == 1500 && len(starts) == 1 {
				return nil, os.ErrInvalid
			}
			return &mle.Result{Estimates: []mle.Estimate{{Value: 3}}}, nil
		})
	}
	if !slices.Equal(log, []int{2, 1, 1, 3, 1, 1, 2, 1}) {
		t.Errorf("the searches had %v starts", log)
	}
	var f forward
	f.count("F", history{Reason: "no way", Years: []refit{{}, {CutShort: true}, {}}, Failed: 2})
	f.count("G", history{Failed: 3, Reason: "another"})
	var caption exhibit.Caption
	must(usual().walk()).describe(&caption, &f)
	says(t, said(caption), "which 1 of 0 did", "their 3 yearly fits, 1 were cut short", "5 of 8 yearly fits failed", "F, G. The first failure: no way.")
}

func TestATotalLossCountsInSimpleReturns(t *testing.T) {
	m := &member{roster: must(usual().roster()), end: 41, lossDay: 41}
	store := newSpill(1300)
	must(0, store.add(m.withLoss([]stockDay{{day: 40, logReturn: 1, beta: 9}})))
	for beta := range 3 {
		must(0, store.add([]stockDay{{day: 41, beta: float64(beta)}}))
	}
	const onBeta = 5
	near(t, "the high group's simple return", must(store.sort(2, asSimple))[onBeta].Returns[1][0], -50)
	near(t, "its log return", must(store.sort(2, asLog))[onBeta].Returns[1][0], 0)
	for _, m.lossDay = range []int{0, 1300} {
		if days := m.withLoss([]stockDay{{day: 40}}); len(days) != 1 {
			t.Errorf("a loss on day %d gives %v", m.lossDay, days)
		}
	}
}

func TestTheSpillGivesBackEveryDayInOrderAndLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("JUMPNB_CACHE", dir)
	const days = 100
	store, want, rng := newSpill(days), make([][]stockDay, days), rand.New(rand.NewPCG(7, 8))
	defer store.close()
	for stock := range 60 {
		var own []stockDay
		for day := stock / 2; day < days; day += 1 + stock%2 {
			parts := stockjump.Parts{SystematicDiffusive: rng.Float64(), SystematicJump: rng.Float64(), IdiosyncraticDiffusive: rng.Float64(), IdiosyncraticJump: rng.Float64()}
			own = append(own, stockDay{day, rng.NormFloat64(), float64(stock), parts})
			want[day] = append(want[day], own[len(own)-1])
		}
		must(0, store.add(own))
	}
	var got [][]stockDay
	must(0, store.eachBlock(func(block [][]stockDay) { got = append(got, lists.Map(block, slices.Clone)...) }))
	if !reflect.DeepEqual(got[:days], want) || store.size < 3*chunkBytes || len(must(os.ReadDir(dir))) > 0 {
		t.Errorf("the days differ, or %d bytes are too few to test the file, or it is still there", store.size)
	}
}

func TestJudge(t *testing.T) {
	fakes := []outcome{{Spread: 0.1, T: 1.6}, {Spread: 0.2, T: 1.7}, {Spread: 0.3, T: 2}, {Spread: 0.6, T: 2.7}}
	v := judge(outcome{T: 2}, fakes)
	near(t, "p", v.p, 0.6)
	near(t, "the mean t", v.meanT, 2)
	near(t, "the share that pass", v.rejected, 0.75)
	near(t, "the mean spread", v.spreads.Mean, 0.3)
	near(t, "the least p", judge(outcome{T: 3}, fakes).p, 0.2)
	near(t, "the p of no statistic", judge(outcome{T: math.NaN()}, fakes).p, 1)
}

func TestPlaceboByHand(t *testing.T) {
	s, data := usual(), usualWorld()
	t.Setenv("JUMPNB_CACHE", t.TempDir())
	p, panels, seeds := must(s.fitted(withErrors)), []crossSections{{}, {}, {}}, map[uint64]bool{}
	for _, own := range p.members() {
		m := must(p.find(own.Standing.Ticker))
		stock, _ := s.model(m)
		for k, d := range must(s.doubles(m, own.Joint)).Panels {
			fake := must(stock.Placebo(own.Joint, d.Seed))
			if seeds[d.Seed] = true; d.Joint[15] == 0 || d.Joint[15] == own.Joint[15] || !slices.Equal(d.Joint[:15], own.Joint[:15]) {
				t.Errorf("%s's double has Λ = %v, which was not estimated", m.ticker, d.Joint[15])
			}
			beta, _ := leastSquares(fake)
			for _, day := range must(fake.Decompose(d.Joint)) {
				panels[k].add(data.dates[day.Index], day.Premium, beta, fake.Returns[day.Index])
			}
		}
	}
	table, table7 := s.Placebo(), s.Table7()
	for i, signal := range signals {
		heading, observed := string(signal), cell(t, table7, "t", string(signal)).Value
		var spreads, tStats []float64
		var asLarge, passing float64
		for _, c := range panels {
			_, _, _, spread := c.halves(data.dates, i, same)
			spreads, tStats = append(spreads, 2.52*mean(spread)), append(tStats, neweyWestT(spread))
			if neweyWestT(spread) >= observed {
				asLarge++
			}
			if neweyWestT(spread) > 1.6449 {
				passing++
			}
		}
		for row, want := range map[string]float64{
			"High less low": cell(t, table7, "High less low", heading).Value, "t": observed, "Placebo mean": mean(spreads), "Placebo std": sd(spreads),
			"Placebo mean t": mean(tStats), "Placebos passing at 5%": passing / 3, "Placebo p": (1 + asLarge) / 4,
		} {
			near(t, heading+", "+row, cell(t, table, row, heading).Value, want)
		}
	}
	if len(seeds) != 15 || cell(t, table, "Placebo mean", "ID").Value <= 0 {
		t.Errorf("%d seeds for 15 doubles, or noise gives no spread:\n%v", len(seeds), table)
	}
	says(t, said(table.Caption), "3 simulated panels")
	omits(t, said(table.Caption), "missing")
	says(t, fmt.Sprint(s.WithPlacebos(0).Placebo().Err()), "0 placebo panels")
}

func TestSignalsServeASortOfOnesOwn(t *testing.T) {
	s := usual()
	data := must(s.sample.Panel())
	d, short := must(data.Stock(4)), must(data.Stock(0))
	values := func(signal sorts.Signal, stock sample.Stock) series.Series { return must(signal.Values(stock)) }
	signal, premium := values(s.Signal(IdiosyncraticJump), d), stockPath(s, "D", "premium_ij")
	if !slices.Equal(signal.Values, premium.Values) || signal.Dates[0].String() != "2000-01-31" || signal.Dates[1] != premium.Dates[0] {
		t.Errorf("the signal starts on %v, and the premium on %v", signal.Dates[:2], premium.Dates[:2])
	}
	if later := values(s.SignalOutOfSample(Beta), d); later.Span().From.String() != "2002-12-31" || later.Values[0] != later.Values[241] || later.Values[0] == later.Values[242] {
		t.Errorf("the beta out of sample covers %v", later.Span())
	}
	if values(s.Signal(Total), short).Len()+values(s.Signal(Total), sample.Stock{Ticker: "Z"}).Len() > 0 {
		t.Error("a stock without a fit has a signal")
	}
	says(t, failure(s.Signal("size").Values(d)), `no signal "size"`)
	says(t, sorts.New(s.sample, s.Signal(Total)).WithGroups(2).Table().FullNote(), "not valid")
	if r := must(s.roster()); r.eveningBefore(0).String() != "2000-01-03" {
		t.Error(r.eveningBefore(0))
	}
}

func TestFitsThatFailAreCountedAndSitOut(t *testing.T) {
	t.Setenv("JUMPNB_CACHE", "off")
	w := must(usual().walk())
	m := must(w.find("E"))
	clear(m.returns[m.first:m.end])
	if days, h, err := w.filter(m); err != nil || days != nil || h.Failed != 2 || !strings.HasPrefix(h.Reason, "before 2003-01-02, ") {
		t.Error(len(days), h, err)
	}

	// A's own variance grows by a factor of its last squared shock, so its doubles explode.
	p := *must(usual().fitted(withErrors))
	exploding := *p.Profiles[1]
	exploding.Joint = slices.Clone(exploding.Joint)
	exploding.Joint[15+2], exploding.Joint[15+3], exploding.Joint[15+5] = 0.99, 0.9, 0
	p.Profiles, p.study = slices.Clone(p.Profiles), usual().WithPlacebos(2)
	p.Profiles[1] = &exploding
	says(t, said(exhibit.NewTable("", p.addPlacebos).Caption), "2 of the 10 placebo stocks")
}

func TestADoubleMayBeThreeTimesAsVolatile(t *testing.T) {
	of := func(r float64) stockjump.Stock { return stockjump.Stock{Returns: []float64{r, math.NaN(), -r}} }
	if exploded(of(5.9), of(2)) || !exploded(of(6.1), of(2)) {
		t.Error("the limit is not at three times")
	}
}
