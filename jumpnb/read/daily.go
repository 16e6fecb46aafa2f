package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/table"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Daily is a series of daily returns.
type Daily struct {
	// Returns are log returns in percent. Dates is nil if the file has no dates.
	Returns series.Series
	// Prices is empty if the file held returns.
	Prices series.Series
	// RiskFree is the daily log rate in percent, if the file has an RF column.
	RiskFree series.Series
	// Excess says that Returns are already less a risk-free rate, which the file does not give.
	Excess bool
	// MarketValue is a stock's at each close, if the file gives it. A known vendor's is in millions.
	MarketValue series.Series
	// TotalLoss is the day on which a stock lost everything, or nil. That day has no log return.
	TotalLoss *series.Date
	// Doubts are those of the report's warnings that only the file can show. The function Doubts finds the others.
	Doubts []Doubt
	Report Report
}

// columns returns the column that is meant and, if it is wanted as daily returns and the file has one, the risk-free rate.
func columns(path string, o Options, daily bool) (chosen, riskFree *column, err error) {
	if c, isChart, err := yahooChart(path); err != nil {
		return nil, nil, err
	} else if isChart {
		return c, nil, c.tidy()
	}
	t, err := openTable(path, o)
	if err != nil {
		return nil, nil, err
	}
	defer t.Close()
	tracks, err := t.Tracks()
	if held := slices.DeleteFunc(slices.Clone(tracks), t.Empty); len(held) > 0 {
		tracks = held
	}
	if len(tracks) > 1 {
		err = t.Several(tracks)
	}
	if err != nil {
		if daily { // no choice of column would make a monthly file daily
			err = cmp.Or(checkDaily(path, t.HeadDates()), err)
		}
		return nil, nil, err
	}
	if rate, ok := t.Rate(tracks[0]); ok && daily {
		tracks = append(tracks, rate)
	}
	loaded, err := t.Load(tracks, true)
	if err != nil {
		return nil, nil, err
	}
	defer loaded.Close()
	if chosen, err = columnOf(t, loaded, 0); err == nil && len(tracks) > 1 && loaded.Count(1) > 0 {
		riskFree, err = columnOf(t, loaded, 1)
	}
	if sheet, others := t.Sheets(); len(others) > 0 {
		chosen.unreadSheets(sheet, others)
	}
	return chosen, riskFree, err
}

func (c *column) unreadSheets(sheet string, others []string) {
	c.doubt("", series.Always(), "The sheet %s is read, and not %s: name another with the sheet option.", sheet, table.Listing(others))
}

// Returns reads one series of daily prices or returns.
func Returns(path string, o Options) (Daily, error) {
	c, riskFree, err := columns(path, o, true)
	if err != nil {
		return Daily{}, err
	}
	if line := c.found.NaNLine; line != 0 {
		return Daily{}, fmt.Errorf("%s, line %d: %s is NaN: mend the value, or delete the row to skip that day", path, line, c.heading)
	}
	if err := c.judge(o); err != nil {
		return Daily{}, err
	}
	var rates series.Series
	if riskFree != nil && c.report.Kind != KindPrices {
		if rates, err = c.takeRates(riskFree); err != nil {
			return Daily{}, err
		}
	}
	d, err := c.daily()
	if d.RiskFree = rates; rates.Len() > 0 {
		d.Excess = false
	}
	if d.Excess {
		d.Report.Warnings = append(d.Report.Warnings, c.heading+" comes without RF, so it also stands in for the whole return.")
	} else if RoundedRate(d.RiskFree) {
		d.Report.Warnings = append(d.Report.Warnings, "RF is rounded to two decimals a day, which loses rates under 1.25% a year; a sample with macro/DTB3 uses that instead.")
	}
	return d, err
}

// takeRates returns the daily log rate in percent, and adds the rate back to returns that are in excess of it.
func (c *column) takeRates(riskFree *column) (series.Series, error) {
	const highest = 0.15 // percent a day, or 46% a year
	rates, whole := riskFree.series(), c.report.Units.whole()
	if size := 100 * meanSize(rates.Values) / whole; size > highest {
		c.doubt("risk-free column not used", series.Always(), "%s is not used, since in the units of %s it is %.2g%% a day: give it as a daily rate in those units.", riskFree.heading, c.heading, size)
		return series.Series{}, nil
	}
	for i := 0; c.excess() && i < len(c.values); i++ {
		rate, ok := rates.At(c.values[i].Date)
		if !ok {
			return rates, fmt.Errorf("%s, line %d: %s is missing: fill it in or delete the row", c.path, c.values[i].Line, riskFree.heading)
		}
		c.values[i].Value += rate
	}
	return rates.Map(func(r float64) float64 { return 100 * math.Log1p(r/whole) }), nil
}

// RoundedRate reports whether a daily log rate in percent was printed with only two decimals.
func RoundedRate(rate series.Series) bool {
	return slices.ContainsFunc(rate.Values, func(r float64) bool { return r != 0 }) && !slices.ContainsFunc(rate.Values, func(r float64) bool {
		hundredths := 1e4 * math.Expm1(r/100)
		return math.Abs(hundredths-math.Round(hundredths)) > 1e-6
	})
}

// Levels reads one dated series of any frequency, as it is. Cells that a workbook shows as percent are taken as shown.
func Levels(path string, o Options) (series.Series, Report, error) {
	c, _, err := columns(path, o, false)
	if err == nil && !c.dated {
		err = noDates(path)
	}
	if err != nil {
		return series.Series{}, Report{}, err
	}
	c.report.Kind = KindLevels
	if c.found.PercentCells {
		c.report.because("percent, as the cells are shown")
		return c.series().Scale(100), c.report, nil
	}
	return c.series(), c.report, nil
}

func noDates(path string) error {
	return fmt.Errorf("%s has no dates: give a table such as date,value", path)
}

// FromValues makes daily returns of values in memory, by the rules for a
// file's column of that name. Dates may be nil.
func FromValues(name string, dates []series.Date, values []float64, o Options) (Daily, error) {
	if err := o.Check(); err != nil {
		return Daily{}, err
	}
	if dates != nil && len(dates) != len(values) {
		return Daily{}, fmt.Errorf("%s has %d dates and %d values: give one date for each value", name, len(dates), len(values))
	}
	c := &column{path: name, name: name, heading: name, dated: dates != nil, report: Report{Layout: "memory", Column: name}}
	for i, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return Daily{}, fmt.Errorf("%s, line %d: the value is %v: mend it or leave that day out", name, i+1, v)
		}
		if c.values = append(c.values, observation{Line: int32(i + 1), Value: v}); c.dated {
			c.values[i].Date = dates[i]
		}
	}
	if err := c.tidy(); err != nil {
		return Daily{}, err
	}
	if err := c.judge(o); err != nil {
		return Daily{}, err
	}
	return c.daily()
}
