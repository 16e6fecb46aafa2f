package fitted

import (
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
)

// Forecast looks ahead from a fit's last day: exactly for one day, and by
// seeded simulation beyond. Making one does no work.
type Forecast struct {
	fit         *Fit
	days, paths int
	level       float64
	seed        uint64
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
}

// Forecast looks the given number of days ahead, at the 1% level, with 20,000 paths from seed 1.
func (f *Fit) Forecast(days int) Forecast { return Forecast{f, days, 20000, 0.01, 1} }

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
	return nil
}

// Horizons returns the forecasts for 1, 2, ... days.
func (c Forecast) Horizons() ([]Horizon, error) {
	if err := c.check(); err != nil {
		return nil, err
	}
	filter, returns, err := c.fit.start()
	if err != nil {
		return nil, err
	}
	laws, err := cache.Get(c.fit.key("forecast 1", c.days, c.paths, c.level, c.seed), func() ([]forecast.Law, error) {
		for _, r := range returns {
			filter.Observe(r, nil)
		}
		progress := exhibit.NewProgress("Simulating days", c.days)
		defer progress.Close()
		return forecast.Ahead(filter, c.days, c.paths, c.level, c.seed, progress.Step)
	})
	var horizons []Horizon
	for i, l := range laws {
		k := 100 / c.fit.model.Unit()
		horizons = append(horizons, Horizon{i + 1, k * l.Mean, k * k * l.Variance, l.Skewness, l.Kurtosis, l.JumpProbability,
			k * l.VaR, k * l.Shortfall, k * l.VaRError, k * k * l.DayVariance, l.DayJumpProbability})
	}
	return horizons, err
}

func (c Forecast) describe(caption *exhibit.Caption) {
	caption.Note("Log returns in percent, summed from the day after the last return; VaR and ES are losses at the %s level. One day is exact.", percent(c.level))
	if c.days > 1 {
		caption.Note("Longer horizons come from %d paths of the fitted model, seed %d.", c.paths, c.seed)
	}
	caption.Note("The estimates are taken as known.")
	c.fit.describe(caption)
}

// Table lists the forecasts: each of the first ten days, then whole months of 21 days and the last day.
func (c Forecast) Table() *exhibit.Table {
	return exhibit.NewTable(c.fit.title("Forecast"), func(t *exhibit.Table) error {
		horizons, err := c.Horizons()
		if err != nil {
			return err
		}
		t.Columns = []string{"Days", "Mean", "Variance", "Skewness", "Kurtosis", "P(jump)", "VaR", "ES", "s.e. of VaR", "Last day's variance"}
		for _, h := range horizons {
			if h.Days <= 10 || h.Days%21 == 0 || h.Days == c.days {
				t.Add(fmt.Sprint(h.Days), exhibit.Numbers(3, h.Mean, h.Variance, h.Skewness, h.Kurtosis, h.JumpProbability, h.VaR, h.Shortfall, h.VaRError, h.DayVariance)...)
			}
		}
		t.Note("P(jump) is the chance of at least one, and the s.e. is that of the simulation.")
		c.describe(&t.Caption)
		return nil
	})
}

// Figure draws the daily volatility and the tail losses against the horizon.
func (c Forecast) Figure() *exhibit.Figure {
	return exhibit.NewFigure(c.fit.title("Forecast"), func(f *exhibit.Figure) error {
		horizons, err := c.Horizons()
		if err != nil {
			return err
		}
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
		c.describe(&f.Caption)
		return nil
	})
}

// Show displays Table.
func (c Forecast) Show() { c.Table().Show() }
