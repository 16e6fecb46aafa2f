package xiaozhou

import (
	"cmp"
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// forward holds the portfolios out of sample, by signal, and what went into them.
type forward struct {
	Log, Simple []regress.Portfolios
	// Stocks took part, out of Standings, with so many yearly fits in all.
	Stocks, Fits, CutShort, Failed int
	// Failures names the stocks with a fit that failed, and Reason is the first one's.
	Failures  []string
	Reason    string
	Standings []standing
}

func (f *forward) count(ticker string, h history) {
	if h.Failed > 0 {
		f.Failures, f.Reason = append(f.Failures, ticker), cmp.Or(f.Reason, h.Reason)
	}
	f.Stocks, f.Fits, f.Failed = f.Stocks+min(len(h.Years), 1), f.Fits+len(h.Years), f.Failed+h.Failed
	for _, year := range h.Years {
		if year.CutShort {
			f.CutShort++
		}
	}
}

func (w *walk) sorts() (*forward, error) {
	type part struct {
		standing standing
		history  history
		days     []stockDay
	}
	return cache.Get(w.study.key("forward", w.digest, w.study.groups), func() (*forward, error) {
		f, store := &forward{}, newSpill(w.market.Len())
		defer store.close()
		err := eachStock(w.roster, "Refitting stocks each year", func(_ int, m *member) (part, error) {
			days, h, err := w.filter(m)
			return part{m.standing(), h, m.withLoss(days)}, err
		}, func(own part) error {
			f.Standings = append(f.Standings, own.standing)
			f.count(own.standing.Ticker, own.history)
			return store.add(own.days)
		})
		if err == nil {
			f.Log, err = store.sort(w.study.groups, asLog)
		}
		if err == nil {
			f.Simple, err = store.sort(w.study.groups, asSimple)
		}
		return f, err
	})
}

// SortTest is the evidence, out of sample, that stocks with a higher signal
// earn more. Returns are those of the highest group less the lowest, a year, in decimals.
//
// Noise can pass for a premium in two ways. A sort that tilts towards high betas
// earns the market's own mean, so the test is of the alpha on the market. And a
// volatile stock's mean simple return exceeds its mean log return by half its
// variance, so the test must hold in both.
type SortTest struct {
	// Alpha and T are the test: the pair below whose t is nearer zero, with a T of 0 if their signs differ.
	Alpha, T float64
	// Spread is the mean log return, as in Table 7. All t-statistics are Newey and West's.
	Spread, SpreadT      float64
	LogAlpha, LogT       float64
	SimpleAlpha, SimpleT float64
	// Days counts the days in Span that have a stock for each group.
	Days      int
	Span      series.Window
	Simulated bool
}

func (t *SortTest) conclude() {
	if t.Alpha, t.T = t.LogAlpha, t.LogT; math.Abs(t.SimpleT) < math.Abs(t.LogT) {
		t.Alpha, t.T = t.SimpleAlpha, t.SimpleT
	}
	if math.Signbit(t.LogT) != math.Signbit(t.SimpleT) {
		t.T = 0
	}
}

// within keeps the portfolios' days in a window.
func (r *roster) within(p regress.Portfolios, w series.Window) regress.Portfolios {
	kept := regress.Portfolios{Returns: make([][]float64, len(p.Returns))}
	for i, day := range p.Periods {
		if w.Contains(r.market.Dates[day]) {
			kept.Periods = append(kept.Periods, day)
			for g, returns := range p.Returns {
				kept.Returns[g] = append(kept.Returns[g], returns[i])
			}
		}
	}
	return kept
}

// alpha regresses the highest group less the lowest on the market, whose returns it takes as earned does.
func (r *roster) alpha(p regress.Portfolios, earned func(float64) float64) (alpha, t float64, err error) {
	spread, low, high := series.Series{Name: "High less low"}, p.Returns[0], p.Returns[len(p.Returns)-1]
	for i, day := range p.Periods {
		spread.Dates, spread.Values = append(spread.Dates, r.market.Dates[day]), append(spread.Values, high[i]-low[i])
	}
	fit, err := regress.On(spread, r.market.Map(earned))
	if err != nil {
		return 0, 0, err
	}
	return r.yearly(fit.Coef[0]), fit.T[0], nil
}

// fewestSortDays is the shortest sort that is tested.
const fewestSortDays = 200

func (r *roster) test(log, simple regress.Portfolios) (t SortTest, err error) {
	if len(log.Periods) < fewestSortDays {
		reason := fmt.Sprintf("has %d days with %d stocks that had %d returns before that January, and a sort out of sample needs %d; "+
			"add years or stocks, or ask for fewer portfolios with WithGroups", len(log.Periods), len(log.Returns), shortestHistory, fewestSortDays)
		return t, &sample.MissingError{Role: "stocks", Reason: reason}
	}
	o, err := r.outcome(log)
	t = SortTest{Spread: o.Spread, SpreadT: o.T, Days: o.Days, Simulated: r.simulated()}
	t.Span = series.Window{From: r.market.Dates[o.First], To: r.market.Dates[log.Periods[len(log.Periods)-1]]}
	if err == nil {
		t.LogAlpha, t.LogT, err = r.alpha(log, asLog)
	}
	if err == nil {
		t.SimpleAlpha, t.SimpleT, err = r.alpha(simple, asSimple)
	}
	t.conclude()
	return t, err
}

// TestSort tests one sort of OutOfSample on its days within a window, which
// may be series.Always(). The parameters draw on days before the window too.
func (s *Study) TestSort(signal Signal, within series.Window) (SortTest, error) {
	i, err := signal.position()
	if err != nil {
		return SortTest{}, err
	}
	w, err := s.walk()
	if err != nil {
		return SortTest{}, err
	}
	f, err := w.sorts()
	if err != nil {
		return SortTest{}, err
	}
	return w.test(w.within(f.Log[i], within), w.within(f.Simple[i], within))
}

const outOfSampleTitle = "Table 7, out of sample"

// OutOfSample is Table 7 with every parameter, the market's and the presample
// constants included, estimated each January from earlier days alone, in two steps.
// A stock enters once it has 500 returns. SortTest explains the alphas.
func (s *Study) OutOfSample() *exhibit.Table {
	return exhibit.NewTable(outOfSampleTitle, func(t *exhibit.Table) error {
		w, err := s.walk()
		if err != nil {
			return err
		}
		f, err := w.sorts()
		if err != nil {
			return err
		}
		tests := make([]SortTest, len(signals))
		for i := range tests {
			if tests[i], err = w.test(f.Log[i], f.Simple[i]); err != nil {
				return err
			}
		}
		all, err := w.outcomes(f.Log, nil)
		if err != nil {
			return err
		}
		t.Note("As Table 7, with every parameter estimated each January from earlier days alone. Alphas are those of high less low on the market. In brackets, t-statistics.")
		w.addOutcomes(t, all)
		t.Add("Alpha, log", lists.Map(tests, func(x SortTest) exhibit.Cell { return exhibit.Number(x.LogAlpha, 3).WithT(x.LogT) })...)
		t.Add("Alpha, simple", lists.Map(tests, func(x SortTest) exhibit.Cell { return exhibit.Number(x.SimpleAlpha, 3).WithT(x.SimpleT) })...)
		t.Detail("", "A premium counts only if both alphas show it, since variance alone sets simple returns above log returns. Only simple returns count a total loss.")
		w.describe(&t.Caption, f)
		return nil
	})
}

func (w *walk) describe(c *exhibit.Caption, f *forward) {
	w.study.describeMethod(c)
	w.roster.describe(c, f.Standings)
	c.Detail("", "A stock enters once it has %d returns, which %d of %d did. Of their %d yearly fits, %d were cut short at %d iterations.",
		shortestHistory, f.Stocks, len(f.Standings), f.Fits, f.CutShort, quickSearch.MaxIterations)
	if len(f.Failures) > 0 {
		brief := fmt.Sprintf("%d of %d yearly fits failed", f.Failed, f.Fits+f.Failed)
		c.Doubt("", brief, "A stock sits out a year whose fit fails: %s. The first failure: %s.", exhibit.Literal(some(f.Failures)), exhibit.Literal(f.Reason))
	}
}
