package fitted

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Forecast looks ahead from a fit's last day: exactly for one day, and by
// seeded simulation beyond. A guard keeps the variance from exploding: see WithoutGuard. Making one does no work.
type Forecast struct {
	fit         *Fit
	days, paths int
	level       float64
	seed        uint64
	unguarded   bool
}

// Horizon is the law of the log return over the next Days days, in percent for every model.
type Horizon struct {
	Days                               int
	Mean, Variance, Skewness, Kurtosis float64
	// JumpProbability is the chance of at least one jump in those days.
	JumpProbability float64
	// VaR and Shortfall are losses: the return falls below -VaR with the
	// forecast's level as probability, and then averages -Shortfall.
	VaR, Shortfall float64
	// VaRError is the standard error that simulation leaves in VaR.
	VaRError float64
	// DayVariance and DayJumpProbability belong to the last of those days alone.
	DayVariance, DayJumpProbability float64
	// Guarded is the share of paths on which the guard acted. It is 1 if the guard changed the first day's variance.
	Guarded float64
}

// Forecast looks the given number of days ahead, at the 1% level, with 20,000 paths from seed 1.
func (f *Fit) Forecast(days int) Forecast {
	return Forecast{fit: f, days: days, paths: 20000, level: 0.01, seed: 1}
}

// WithLevel sets the tail probability of Value at Risk and expected shortfall, such as 0.05.
func (c Forecast) WithLevel(level float64) Forecast {
	c.level = level
	return c
}

// WithPaths sets the number of simulated paths.
func (c Forecast) WithPaths(paths int) Forecast {
	c.paths = paths
	return c
}

// WithSeed sets the seed of the simulation.
func (c Forecast) WithSeed(seed uint64) Forecast {
	c.seed = seed
	return c
}

// WithoutGuard forecasts by the model alone. By default no return may lift the
// next day's variance above twice its own day's plus its squared surprise, nor
// above the square of the largest real return so far.
func (c Forecast) WithoutGuard() Forecast {
	c.unguarded = true
	return c
}

const guardRule = "No return may lift the next day's variance above twice its own day's plus its squared surprise, " +
	"nor above the square of the largest real return so far. WithoutGuard lifts that rule."

func checkLevel(level float64) error {
	if !(1e-6 <= level && level <= 0.5) {
		return fmt.Errorf("the level is %g: give a tail probability from 1e-6 to 0.5, such as 0.01 for the 99%% Value at Risk", level)
	}
	return nil
}

func percent(level float64) string { return fmt.Sprintf("%.6g%%", 100*level) }

func (c Forecast) check() error {
	const mostDays, mostPaths, fewestInTail = 2520, 10_000_000, 10
	if c.days < 1 || c.days > mostDays {
		return fmt.Errorf("cannot forecast %d days: give from 1 to %d", c.days, mostDays)
	}
	if err := checkLevel(c.level); err != nil {
		return err
	}
	if fewest := int(math.Ceil(fewestInTail / c.level)); c.days > 1 && (c.paths < fewest || c.paths > mostPaths) {
		return fmt.Errorf("cannot use %d paths at the %s level: give from %d to %d with WithPaths", c.paths, percent(c.level), fewest, mostPaths)
	}
	return c.fit.checkKnownAhead(c.days)
}

// outlook is a forecast, and what the guard did to its origin.
type outlook struct {
	Horizons []Horizon
	// Unguarded is the first day's variance without the guard, and LastCut the last real return that the guard cut.
	Unguarded float64
	LastCut   int
}

// guardMatters reports whether a variance differs by more than 1% from that without the guard, which may have exploded to NaN.
func guardMatters(guarded, plain float64) bool {
	return guarded > 0 && !(math.Abs(plain/guarded-1) <= 0.01)
}

func (o outlook) originGuarded() bool { return guardMatters(o.Horizons[0].Variance, o.Unguarded) }

// Horizons returns the forecasts for 1, 2, ... days.
func (c Forecast) Horizons() ([]Horizon, error) {
	o, err := c.outlook()
	return slices.Clone(o.Horizons), err
}

func (c Forecast) outlook() (outlook, error) {
	if err := c.check(); err != nil {
		return outlook{}, err
	}
	filter, returns, err := c.fit.startLawful()
	if err != nil {
		return outlook{}, err
	}
	key := c.fit.key("forecast 2", c.days, c.paths, c.level, c.seed, c.unguarded)
	return remember(c.fit.model, key, func() (outlook, error) { return c.simulate(filter, returns) })
}

func (c Forecast) simulate(filter model.Filter, returns []float64) (outlook, error) {
	origin, o, k := filter, outlook{LastCut: -1}, toPercent(c.fit.model)
	if !c.unguarded {
		origin, o.LastCut = forecast.NewGuard(filter.Clone(), returns)
	}
	for _, r := range returns {
		filter.Observe(r, nil)
	}
	o.Unguarded = k * k * filter.Moments().Variance
	progress := exhibit.NewProgress("Simulating days", c.days)
	defer progress.Close()
	laws, err := forecast.Ahead(origin, c.days, c.paths, c.level, c.seed, progress.Step)
	for i, l := range laws {
		o.Horizons = append(o.Horizons, Horizon{
			Days: i + 1, Mean: k * l.Mean, Variance: k * k * l.Variance, Skewness: l.Skewness, Kurtosis: l.Kurtosis,
			JumpProbability: l.JumpProbability, VaR: k * l.VaR, Shortfall: k * l.Shortfall, VaRError: k * l.VaRError,
			DayVariance: k * k * l.DayVariance, DayJumpProbability: l.DayJumpProbability, Guarded: l.Guarded,
		})
		if o.originGuarded() {
			o.Horizons[i].Guarded = 1
		}
	}
	return o, err
}

func (c Forecast) describe(caption *exhibit.Caption, o outlook) {
	caption.Note("Log returns in percent, summed from the day after the last return. VaR and ES are losses at the %s level.", percent(c.level))
	if c.days > 1 {
		caption.Detail("", "One day is exact. Longer horizons come from %d paths of the fitted model, seed %d.", c.paths, c.seed)
	}
	caption.Detail("", "The estimates are taken as known.")
	switch share := o.Horizons[c.days-1].Guarded; {
	case c.unguarded:
		caption.Detail("", "The guard against explosion is off.")
	case o.originGuarded():
		caption.Doubt("", "the guard against explosion changed every forecast",
			"The guard last acted on day %s. Without it the first day's variance would be %.4g. %s",
			c.fit.countedDay(o.LastCut), o.Unguarded, guardRule)
	case share > 0:
		acted := fmt.Sprintf("acted on %.3g%% of paths", 100*share)
		caption.Doubt("", "the explosion guard "+acted, "The guard %s. %s", acted, guardRule)
	}
	c.fit.describe(caption)
}

// Table lists the forecasts: each of the first ten days, then whole months and the last day.
func (c Forecast) Table() *exhibit.Table {
	return exhibit.NewTable(c.fit.title("Forecast"), func(t *exhibit.Table) error {
		o, err := c.outlook()
		if err != nil {
			return err
		}
		month := max(c.fit.daysIn(1)/12, 1)
		t.Columns = []string{"Days", "Mean", "Variance", "Skewness", "Kurtosis", "P(jump)", "VaR", "ES", "s.e. of VaR", "Last day's variance"}
		for _, h := range o.Horizons {
			if h.Days <= 10 || h.Days%month == 0 || h.Days == c.days {
				moments := exhibit.Numbers(3, h.Mean, h.Variance, h.Skewness, h.Kurtosis, h.JumpProbability)
				t.Add(fmt.Sprint(h.Days), append(moments, exhibit.Numbers(3, h.VaR, h.Shortfall, h.VaRError, h.DayVariance)...)...)
			}
		}
		t.Detail("", "P(jump) is the chance of at least one, and the s.e. is that of the simulation.")
		c.describe(&t.Caption, o)
		return nil
	})
}

// Figure draws the daily volatility and the tail losses against the horizon.
func (c Forecast) Figure() *exhibit.Figure {
	return exhibit.NewFigure(c.fit.title("Forecast"), func(f *exhibit.Figure) error {
		o, err := c.outlook()
		if err != nil {
			return err
		}
		horizons := o.Horizons
		days := lists.Map(horizons, func(h Horizon) float64 { return float64(h.Days) })
		draw := func(p *exhibit.Panel, name string, value func(Horizon) float64) {
			if c.days == 1 {
				p.Points(name, days, lists.Map(horizons, value))
			} else {
				p.Line(name, days, lists.Map(horizons, value))
			}
		}
		f.Columns = 2
		draw(f.AddPanel("Volatility of each day", "Days ahead", "Percent a day"), "", func(h Horizon) float64 { return math.Sqrt(h.DayVariance) })
		tail := f.AddPanel("Loss up to each day", "Days ahead", "Percent")
		draw(tail, "Value at Risk", func(h Horizon) float64 { return h.VaR })
		draw(tail, "Expected shortfall", func(h Horizon) float64 { return h.Shortfall })
		c.describe(&f.Caption, o)
		return nil
	})
}

// Show displays Table.
func (c Forecast) Show() { c.Table().Show() }
