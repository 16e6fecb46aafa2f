package sorts

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestMain(m *testing.M) {
	os.Setenv("JUMPNB_CACHE", "off")
	m.Run()
}

// invented is the data of testdata/expected.py.
type invented struct {
	days    []series.Date
	stocks  []sample.Stock
	rate    series.Series
	factors []series.Series
}

func invent(seed int) *invented {
	w := new(invented)
	for d := series.NewDate(2001, 1, 1); d.Year() <= 2005; d++ {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			w.days = append(w.days, d)
		}
	}
	draw := func(name string, scale, level float64) series.Series {
		return series.Series{Name: name, Dates: w.days, Values: make([]float64, len(w.days))}.Map(func(float64) float64 {
			seed = seed * 48271 % 2147483647
			return level + scale*(float64(seed)/2147483647-0.5)
		})
	}
	w.rate = draw("RF", 0.01, 0.02).Map(logOf)
	market := draw("Mkt-RF", 3, 0)
	w.factors = []series.Series{draw("SMB", 2, 0), market}
	for i := range 12 {
		total := series.Combine("", draw("", 2+float64(i)/2, 0), market, func(own, m float64) float64 { return logOf(own + m) })
		stock, value := sample.Stock{Ticker: fmt.Sprint(i)}, float64(1+i)
		stock.Series = series.Combine("", total, w.rate, func(r, rate float64) float64 { return r - rate })
		stock.MarketValue = total.Map(func(r float64) float64 { value *= math.Exp(r / 100); return value })
		w.stocks = append(w.stocks, stock)
	}
	return w
}

func (w *invented) load() (*inputs, error) {
	in := &inputs{stocks: len(w.stocks), riskFree: w.rate, index: sample.Input{Series: w.factors[1].Map(logOf)}}
	in.stock = func(i int) (sample.Stock, error) { return w.stocks[i], nil }
	in.factors = func() ([]series.Series, sample.Source, error) { return w.factors, sample.Source{}, nil }
	return in, nil
}

func (w *invented) sort(signal Signal) *Sort {
	s := New(nil, signal).WithGroups(3)
	s.load = w.load
	return s
}

func (w *invented) famaMacBeth(signals ...Signal) *FamaMacBeth {
	f := NewFamaMacBeth(nil, signals...)
	f.load = w.load
	return f
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// byNumber ranks the stocks by a function of their number, for ever.
func byNumber(f func(i int) int) Signal {
	return Signal{Name: "number", Of: func(stock sample.Stock) series.Series {
		var i int
		fmt.Sscan(stock.Ticker, &i)
		return stock.Map(func(float64) float64 { return float64(f(i)) })
	}}
}

func TestAlphasAgreeWithStatsmodels(t *testing.T) {
	s := invent(2).sort(PastReturn(35, 5))
	for name, c := range map[string]struct {
		sort *Sort
		want []float64
	}{
		"monthly":          {s, []float64{0.3711767442552, 0.9646675896267, -0.6087485632372, -1.134858320973, -0.63069552674, -1.129494657182, -0.7033482167297, -1.298947438099}},
		"monthly by value": {s.ByValue(), []float64{1.209035250601, 2.33647753223, -1.09689050612, -1.533573173925, -1.262028611306, -1.76770501283, -1.41376967652, -1.987807882045}},
		"daily":            {s.Every(series.Days), []float64{0.007024888225807, 0.3262486505866, -0.01641438382113, -0.5677460222806, -0.01690111783474, -0.5836821768053, -0.01716276203113, -0.5915042763043}},
		"daily by value":   {s.Every(series.Days).ByValue(), []float64{0.03970967796054, 1.252500397091, -0.0390118047143, -0.947684800761, -0.03971802795401, -0.9647614114319, -0.04004856326542, -0.9717642505514}},
	} {
		table, low := c.sort.Table(), must(c.sort.Alphas())[0]
		got := []float64{low.Coef[0], low.T[0]}
		for _, column := range []string{"α, 2 factors", "α, market", "Mean"} {
			cell := must(table.Cell("High less low", column))
			got = append(got, cell.Value, cell.Second)
		}
		if !floats.EqualApprox(got, c.want, 1e-9) || must(table.Cell("2", "Stocks")).Value != 4 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestFamaMacBethAgreesWithStatsmodels(t *testing.T) {
	for period, want := range map[series.Period][]float64{
		series.Months: {-1.347765625363, 0.9757753548861, 0.005415629065994, 0.4967230811751, 1.000818890486, 0.9586322190935, 0.1841456388751, 59},
		series.Days:   {-0.06192590697736, 0.05172426494904, 0.005118231838171, 0.02126697563176, 0.03888877736854, 0.0467962714934, 0.1983175900766, 1285},
	} {
		c := must(invent(2).famaMacBeth(Size(), Volatility(20)).Every(period).Column())
		var got []float64
		for _, e := range c.Estimates {
			got = append(got, e.Value, e.SE)
		}
		if got = append(got, c.Stats[0].Cell.Value, c.Stats[2].Cell.Value); !floats.EqualApprox(got, want, 1e-9) {
			t.Errorf("each %s: got %v, want %v", period, got, want)
		}
	}
}

func TestFamaMacBethWithoutLagsGivesThePlainErrorOfAMean(t *testing.T) {
	f := invent(2).famaMacBeth(Size()).WithLags(0)
	slopes := must(f.Coefficients())[1].Values
	mean, sd := stat.PopMeanStdDev(slopes, nil)
	if cell := must(f.Table().Cell("log size", "Fama-MacBeth")); math.Abs(cell.Second-mean/sd*math.Sqrt(float64(len(slopes)))) > 1e-9 {
		t.Error(f.Table())
	}
}

func TestLaterDataLeaveEarlierPortfoliosAsTheyAre(t *testing.T) {
	w, changed, last := invent(2), invent(2), series.NewDate(2003, 6, 30)
	for i, other := range invent(3).stocks {
		from := changed.stocks[i].Within(series.Window{To: last}).Len()
		copy(changed.stocks[i].Values[from:], other.Values[from:])
		copy(changed.stocks[i].MarketValue.Values[from:], other.MarketValue.Values[from:])
	}
	for _, p := range []series.Period{series.Days, series.Weeks, series.Months} {
		a := must(w.sort(Volatility(10)).ByValue().Every(p).Portfolios())[3]
		b := must(changed.sort(Volatility(10)).ByValue().Every(p).Portfolios())[3]
		if n := a.Within(series.Window{To: last}).Len(); !slices.Equal(a.Values[:n], b.Values[:n]) || a.Values[n] == b.Values[n] {
			t.Errorf("each %s: the first %d returns must be the same, and no more", p, n)
		}
	}
}

func TestASortRejectsAtItsLevelWhenNothingIsPredictable(t *testing.T) {
	rejected, random := 0, rand.New(rand.NewPCG(1, 2))
	for range 60 {
		if spread := must(invent(1 + random.IntN(1<<30)).sort(PastReturn(1, 0)).Alphas())[3]; spread.P[0] < 0.05 {
			rejected++
		}
	}
	if rejected > 9 {
		t.Errorf("%d of 60 reject", rejected)
	}
}

func TestADelistingLossIsCounted(t *testing.T) {
	lastTrade := series.NewDate(2003, 3, 12)
	for name, paid := range map[string]series.Date{"the next day": lastTrade + 1, "a Sunday": lastTrade + 4, "after a halt": lastTrade + 40} {
		w := invent(2)
		failed := &w.stocks[0]
		failed.Series, failed.MarketValue = failed.Within(series.Window{To: lastTrade}), failed.MarketValue.Within(series.Window{To: lastTrade})
		failed.TotalLoss = &paid
		for _, p := range []series.Period{series.Days, series.Months} {
			window, want := p.Around(lastTrade+1), -100.0
			rate := floats.Sum(w.rate.Within(window).Values)
			for _, stock := range w.stocks[1:4] {
				want += simple(floats.Sum(stock.Within(window).Values) + rate)
			}
			s := w.sort(byNumber(func(i int) int { return i })).Every(p)
			if got, _ := must(s.Portfolios())[0].At(window.To); math.Abs(got-(want/4-simple(rate))) > 1e-9 {
				t.Errorf("%s, each %s: got %v, want %v", name, p, got, want/4-simple(rate))
			}
			if note := s.Table().FullNote(); strings.Contains(note, "survivors") {
				t.Error(note)
			}
		}
	}
}

func TestEqualSignalsShareAGroupAndTheTableSaysSo(t *testing.T) {
	table := invent(2).sort(byNumber(func(i int) int { return max(i, 4) })).Table()
	if must(table.Cell("1", "Stocks")).Value != 5 || must(table.Cell("2", "Stocks")).Value != 3 || !strings.Contains(fmt.Sprint(table.Diagnostics), "In 59 months equal signals") {
		t.Error(table)
	}
	if table := invent(2).sort(byNumber(func(int) int { return 1 })).Table(); !strings.Contains(table.Notice, "equal signals") {
		t.Error(table)
	}
}

func TestBlocksGiveTheSamePortfolios(t *testing.T) {
	s := invent(2).sort(Size()).ByValue()
	whole := must(s.Portfolios())
	defer func(most int) { mostValues = most }(mostValues)
	if mostValues = 12 * 3 * 7; !reflect.DeepEqual(must(s.Portfolios()), whole) {
		t.Error("blocks of seven months change the returns")
	}
}

func TestAMonthlySignalServesUntilTheNextAndNoLonger(t *testing.T) {
	w, monthly := invent(2), map[string]series.Series{}
	for _, stock := range w.stocks {
		monthly[stock.Ticker] = stock.MarketValue.Last(series.Months).Within(series.Window{To: series.NewDate(2003, 12, 31)})
	}
	got, want := must(w.sort(FromSeries("size", monthly)).Portfolios())[3], must(w.sort(Size()).Portfolios())[3]
	if got.Span().To != series.NewDate(2004, 1, 31) || !slices.Equal(got.Values, want.Values[:got.Len()]) {
		t.Errorf("the portfolios run from %s", got.Span())
	}
}

func TestAWindowStartsAgainAfterAGap(t *testing.T) {
	var stock sample.Stock
	stock.Dates, stock.Values = []series.Date{1, 2, 14, 40, 41, 42}, []float64{1, 2, 4, 8, 16, 32}
	got := Rolling("max", 2, slices.Max).Of(stock)
	if !slices.Equal(got.Dates, []series.Date{2, 14, 41, 42}) || !slices.Equal(got.Values, []float64{2, 4, 16, 32}) {
		t.Error(got)
	}
}

func TestWhatIsWrongIsSaid(t *testing.T) {
	w, bare := invent(2), invent(2)
	for i := range bare.stocks {
		bare.stocks[i].MarketValue = series.Series{}
	}
	backwards := map[string]series.Series{"3": {Dates: []series.Date{2, 1}, Values: []float64{1, 2}}}
	for want, table := range map[string]*exhibit.Table{
		"no market values, which":  bare.sort(Volatility(5)).ByValue().Table(),
		"PRC and SHROUT":           bare.famaMacBeth(Size()).Table(),
		"cannot skip 5":            w.sort(PastReturn(5, 5)).Table(),
		"two days or more":         w.sort(Volatility(1)).Table(),
		"has no function":          w.sort(Signal{}).Table(),
		"two groups or more":       w.sort(Size()).WithGroups(1).Table(),
		"fewer groups":             w.sort(Size()).WithGroups(13).Table(),
		"sort it oldest first":     w.sort(FromSeries("mine", backwards)).Table(),
		"one signal or more":       w.famaMacBeth().Table(),
		"two signals are named":    w.famaMacBeth(Size(), Size()).Table(),
		"are not collinear":        w.famaMacBeth(byNumber(func(int) int { return 1 })).Table(),
		"no fit":                   w.sort(Computed("", func(sample.Stock) (series.Series, error) { return series.Series{}, errors.New("no fit") })).Table(),
		"made in sample":           w.sort(Size().WithDoubt("made in sample", "Why.")).Table(),
		"looks ahead":              w.famaMacBeth(Size().WithDoubt("looks ahead", "Why.")).Table(),
		"stocks are all survivors": w.sort(Size()).Table(),
	} {
		if got := table.String(); !strings.Contains(strings.Join(strings.Fields(got), " "), want) {
			t.Errorf("no %q in %s", want, got)
		}
	}
}

func TestTheBundledStocksAreMarkedAsSimulated(t *testing.T) {
	s := New(sample.Bundled(), Size())
	if !s.Table().Simulated || !must(s.Alphas())[0].Table().Simulated || !NewFamaMacBeth(sample.Bundled(), Size()).Table().Simulated {
		t.Error(s.Table())
	}
}

func TestASortOfCRSPsColumnsAndFrenchsRateIsThatOfTheSameNumbersInMemory(t *testing.T) {
	w, dir := invent(2), t.TempDir()
	market, stocks := []string{"Date,Mkt-RF,SMB,RF"}, []string{"PERMNO,date,PRC,RET,SHROUT,DLRET"}
	for day, d := range w.days {
		market = append(market, fmt.Sprintf("%s,%.12f,%.12f,%.12f", d, w.factors[1].Values[day], w.factors[0].Values[day], simple(w.rate.Values[day])))
	}
	const lastDay = 600
	w.stocks[0].Series, w.stocks[0].MarketValue = w.stocks[0].Slice(0, lastDay+1), w.stocks[0].MarketValue.Slice(0, lastDay+1)
	for i, stock := range w.stocks {
		for day, d := range stock.Dates {
			r := simple(stock.Values[day]+w.rate.Values[day]) / 100
			stocks = append(stocks, fmt.Sprintf("%d,%s,%.12f,%.14f,1000,", 10000+i, d, stock.MarketValue.Values[day], r))
		}
		if i == 0 {
			stocks[len(stocks)-1] += "-0.3"
			stock.Values[lastDay] += logOf(-30)
		}
	}
	for name, lines := range map[string][]string{"market.csv": market, "stocks.csv": stocks} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(strings.Join(lines, "\n")), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	got, want := must(New(sample.Open(dir), Size()).WithGroups(3).ByValue().Alphas()), must(w.sort(Size()).ByValue().Alphas())
	for g := range want {
		if !floats.EqualApprox(got[g].Coef, want[g].Coef, 1e-9) {
			t.Errorf("portfolio %d: got %v, want %v", g+1, got[g].Coef, want[g].Coef)
		}
	}
}
