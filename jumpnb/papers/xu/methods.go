package xu

import (
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// methods are the columns of Methods.
var methods = []struct {
	heading string
	method
}{
	{"Paper", method{}}, {"Detected", method{detected: true}}, {"Log-linear", method{detected: true, logLinear: true}},
	{"Fitted calls", method{fittedCalls: true}}, {"Both", method{true, true, true}},
}

// trial is one method's record in one world.
type trial struct {
	// Misses are the median errors in percent of the judged measures, and then of the two jump indices.
	Misses []float64
	// The rest is of the total jump premium, but for Floored, the percent of quote days with a floored forecast.
	AbsoluteMiss, Correlation, Floored float64
	Months                             int
	// Spurious is the mean estimate in percent a year where there is no premium, and SpuriousT its t-statistic.
	Spurious, SpuriousT float64
}

func tryMethod(m method, world sample.World, from, to string) (t trial, err error) {
	run := func(w sample.World) (*monthlies, error) {
		return (&Study{sample: sample.Simulated(w).Between(from, to), method: m}).estimates()
	}
	e, err := run(world)
	if err != nil {
		return t, err
	}
	truth, err := e.truth()
	if err != nil {
		return t, err
	}
	for _, m := range judged {
		t.Misses = append(t.Misses, accuracyOf(e.measure(m.of), truth.measure(m.of)).miss)
	}
	up := e.overQuoteDays(func(d series.Date) float64 { return forecastOn(e.forecasts, d).JXUp })
	down := e.overQuoteDays(func(d series.Date) float64 { return forecastOn(e.forecasts, d).JXDown })
	t.Misses = append(t.Misses,
		accuracyOf(series.Series{Values: up}, truth.measure(func(j tailrisk.Jumps) float64 { return j.ExpectedIndex().Up })).miss,
		accuracyOf(series.Series{Values: down}, truth.measure(func(j tailrisk.Jumps) float64 { return j.ExpectedIndex().Down })).miss)
	total := accuracyOf(e.measure(jumpPremium), truth.measure(jumpPremium))
	floored, days := e.floored()
	t.AbsoluteMiss, t.Correlation, t.Floored = total.absoluteMiss, total.correlation, 100*float64(floored)/float64(days)
	t.Months = study.Summarize(e.measure(jumpPremium).Values).N

	world.NoPremium = true
	if e, err = run(world); err != nil {
		return t, err
	}
	mean, err := regress.On(e.marketPremium(erpj))
	if err != nil {
		return t, err
	}
	t.Spurious, t.SpuriousT = mean.Coef[0], mean.T[0]
	return t, nil
}

// Methods measures each method's bias in two simulated worlds. It does not use the study's sample.
func (s *Study) Methods() *exhibit.Table { return methodsOver("", "") }

func methodsOver(from, to string) *exhibit.Table {
	return exhibit.NewTable("Each method's errors in two worlds", func(t *exhibit.Table) error {
		t.Simulated, t.Columns = true, []string{""}
		for _, m := range methods {
			t.Columns = append(t.Columns, m.heading)
		}
		for i, world := range []sample.World{{}, {Heston: true}} {
			trials, err := trialsIn(world, from, to)
			if err != nil {
				return err
			}
			t.AddPanel([]string{"A. The bundled world: one jump or else a normal return", "B. Stochastic volatility, leverage, and jumps on top"}[i])
			addTrials(t, trials)
		}
		t.Note("Median errors over months, in percent of the true value; Both is the log-linear index with fitted calls.")
		t.Note("The last row of a panel is the mean ERPJ, in percent a year, where the true one is zero. In brackets, Newey-West t-statistics.")
		t.Detail("", "Each world is one draw, on the bundled index's dates. A floored day is a quote day on which a forecast was raised to its floor.")
		return nil
	})
}

func trialsIn(world sample.World, from, to string) ([]trial, error) {
	quotes, err := sample.Simulated(world).Options()
	if err != nil {
		return nil, err
	}
	return cache.Get(cache.Key(version, "trials", quotes.Digest, from, to), func() ([]trial, error) {
		return study.Each("Trying methods", len(methods), func(i int) (trial, error) { return tryMethod(methods[i].method, world, from, to) })
	})
}

func addTrials(t *exhibit.Table, trials []trial) {
	row := func(label string, cell func(trial) exhibit.Cell) { t.Add(label, lists.Map(trials, cell)...) }
	for i, label := range append(lists.Map(judged, func(m measure) string { return m.label }), "EJX^{+}", "EJX^{−}") {
		row(label, func(x trial) exhibit.Cell { return exhibit.Number(x.Misses[i], 1) })
	}
	row("ERPJ, absolute error", func(x trial) exhibit.Cell { return exhibit.Number(x.AbsoluteMiss, 1) })
	row("ERPJ, correlation", func(x trial) exhibit.Cell { return exhibit.Number(x.Correlation, 2) })
	row("Floored days, %", func(x trial) exhibit.Cell { return exhibit.Number(x.Floored, 1) })
	row("Months", func(x trial) exhibit.Cell { return exhibit.Count(x.Months) })
	row("ERPJ with no premium", func(x trial) exhibit.Cell { return exhibit.Number(x.Spurious, 2).WithT(x.SpuriousT) })
}
