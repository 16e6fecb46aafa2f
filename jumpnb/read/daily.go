package read

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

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
	// MarketValue is a stock's at each close, if the file gives it. CRSP's and Compustat's are in millions.
	MarketValue series.Series
	// TotalLoss is the day on which a stock lost everything, or nil. That day has no log return.
	TotalLoss *series.Date
	Report    Report
}

// columns returns the column that is meant and, if the file has one, the risk-free rate.
func columns(path string, o Options, daily bool) (chosen, riskFree *column, err error) {
	if c, isChart, err := yahooChart(path); isChart || err != nil {
		return c, nil, err
	}
	r, err := open(path, o)
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	h, err := findHeader(r)
	if err != nil {
		return nil, nil, err
	}
	i, err := h.choose(path, o)
	if err != nil {
		if daily { // no choice of column would make a monthly file daily
			err = cmp.Or(checkDaily(path, h.headDates(r, o)), err)
		}
		return nil, nil, err
	}
	if rf := find(h.names, "rf"); rf >= 0 && rf != i && h.date >= 0 {
		both, err := load(r, h, o, -1, i, rf)
		return both[0], both[1], err
	}
	all, err := load(r, h, o, find(h.names, "permno ticker symbol"), i)
	switch {
	case err != nil:
		return nil, nil, err
	case len(all) != 1:
		return nil, nil, &severalError{path, len(all)}
	}
	return all[0], nil, nil
}

type severalError struct {
	path  string
	count int
}

func (e *severalError) Error() string {
	return fmt.Sprintf("%s holds %d stocks, not one series: put it under stocks/ in a sample folder", e.path, e.count)
}

// Returns reads one series of daily prices or returns.
func Returns(path string, o Options) (Daily, error) {
	c, riskFree, err := columns(path, o, true)
	if err != nil {
		return Daily{}, err
	}
	if err := c.tidy(); err != nil {
		return Daily{}, err
	}
	for _, line := range c.writtenNaN {
		if first, last := c.values[0].line, c.values[len(c.values)-1].line; min(first, last) < line && line < max(first, last) {
			return Daily{}, fmt.Errorf("%s, line %d: %s is NaN: mend the value, or delete the row to skip that day", path, line, c.heading)
		}
	}
	excess := fold(c.heading) == "mktrf"
	if riskFree == nil {
		d, err := c.daily(o)
		if d.Excess = excess; excess {
			d.Report.Warnings = append(d.Report.Warnings, "Mkt-RF comes without RF, so it also stands in for the whole return.")
		}
		return d, err
	}
	if err := riskFree.tidy(); err != nil {
		return Daily{}, err
	}
	rates := riskFree.series()
	for i, v := range c.values {
		if rate, ok := rates.At(v.date); excess && !ok {
			return Daily{}, fmt.Errorf("%s, line %d: RF is missing: fill it in or delete the row", path, v.line)
		} else if excess {
			c.values[i].value += rate
		}
	}
	d, err := c.daily(o)
	if unit := map[Units]float64{Percent: 100, Decimals: 1}[d.Report.Units]; unit != 0 {
		d.RiskFree = rates.Map(func(r float64) float64 { return 100 * math.Log1p(r/unit) })
		if RoundedRate(d.RiskFree) {
			d.Report.Warnings = append(d.Report.Warnings, "RF is rounded to two decimals a day, which loses rates under 1.25% a year; a sample with macro/DTB3 uses that instead.")
		}
	}
	return d, err
}

// RoundedRate reports whether a daily log rate in percent was printed with only two decimals.
func RoundedRate(rate series.Series) bool {
	return slices.ContainsFunc(rate.Values, func(r float64) bool { return r != 0 }) && !slices.ContainsFunc(rate.Values, func(r float64) bool {
		hundredths := 1e4 * math.Expm1(r/100)
		return math.Abs(hundredths-math.Round(hundredths)) > 1e-6
	})
}

// Levels reads one dated series of any frequency, as it is.
func Levels(path string, o Options) (series.Series, Report, error) {
	c, _, err := columns(path, o, false)
	if err == nil {
		err = c.tidy()
	}
	if err == nil && !c.dated {
		err = fmt.Errorf("%s has no dates: give a table such as date,value", path)
	}
	if err != nil {
		return series.Series{}, Report{}, err
	}
	c.report.Kind = KindLevels
	return c.series(), c.report, nil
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
		if c.values = append(c.values, observation{line: int32(i + 1), value: v}); c.dated {
			c.values[i].date = dates[i]
		}
	}
	if err := c.tidy(); err != nil {
		return Daily{}, err
	}
	return c.daily(o)
}

// daily turns a tidy column into log returns in percent.
func (c *column) daily(o Options) (d Daily, err error) {
	s := c.series()
	if err := checkDaily(c.path, s.Dates); err != nil {
		return d, err
	}
	if c.report.Kind, err = c.kind(s.Values, o); err != nil {
		return d, err
	}
	if c.report.Kind == KindPrices {
		d.Prices, d.Returns = s, series.Series{Name: s.Name}
		for i, v := range c.values {
			if v.value <= 0 {
				return d, fmt.Errorf("%s, line %d: the price %v is not positive: mend it or, if these are returns, set the kind option", c.path, v.line, v.value)
			} else if i > 0 {
				d.Returns.Values = append(d.Returns.Values, 100*(math.Log(v.value)-math.Log(s.Values[i-1])))
			}
		}
		if c.dated {
			d.Returns.Dates = s.Dates[1:]
		}
	} else {
		if c.report.Units, err = c.units(s.Values, o); err != nil {
			return d, err
		}
		unit := map[Units]float64{Percent: 100, Decimals: 1}[c.report.Units]
		if d.Returns = s.Scale(100 / unit); c.report.Kind == KindReturns {
			for i, v := range c.values {
				if v.value <= -unit {
					return d, fmt.Errorf("%s, line %d: the return %v loses everything or more: mend it, or set the units or kind option", c.path, v.line, v.value)
				}
				d.Returns.Values[i] = 100 * math.Log1p(v.value/unit)
			}
		}
	}
	if d.Report = c.report; c.dated {
		d.Report.Warnings = append(d.Report.Warnings, Warnings(d.Returns)...)
	}
	return d, nil
}

// logHeading takes log_return and LogRet, but not Technology or LOGI.
var logHeading = regexp.MustCompile(`(?i)(^|[^a-z])(log|ln)([^a-z]|$|ret)|logret`)

func (c *column) kind(values []float64, o Options) (Kind, error) {
	if o.Kind == KindLevels {
		return "", fmt.Errorf("%s is wanted as returns, so the kind must be prices, returns or log-returns", c.path)
	} else if o.Kind != "" {
		return o.Kind, nil
	}
	negative, heading := 0, []string{c.heading}
	for _, v := range values {
		if v < 0 {
			negative++
		}
	}
	n := len(values)
	switch {
	case find(heading, adjustedNames+" "+closeNames) == 0:
		c.report.because("prices, by the heading")
		return KindPrices, nil
	case n > 20 && slices.Min(values) > 0 && stat.Correlation(values[1:], values[:n-1], nil) > 0.6:
		// Whatever the heading: a total return index is a price.
		c.report.because("prices, since the values are positive and each is near the last")
		return KindPrices, nil
	case negative > 0 && (c.report.Layout == frenchTable || c.report.Layout == "CRSP"):
		c.report.because("simple returns, by the layout")
		return KindReturns, nil
	case slices.Min(values) == slices.Max(values):
		return "", fmt.Errorf("%s: %s is constant, so there is no variance to model: check the file and its column", c.path, c.heading)
	case n > 50 && negative > n/10 && stat.Correlation(values[1:], values[:n-1], nil) > 0.6,
		n > 50 && negative == 0 && stat.Correlation(values[1:], values[:n-1], nil) < 0.3 && math.Abs(stat.Mean(values, nil)-1) < 0.02:
		return "", fmt.Errorf("%s: %s moves like neither prices nor returns (it may be a rate, or gross returns): say what it is with the kind option", c.path, c.heading)
	case negative <= n/10 && find(heading, returnNames) != 0 && (c.report.Layout != "CRSP" && c.report.Layout != frenchTable || slices.Max(values) > 20):
		c.report.because("prices, since the values are positive")
		return KindPrices, nil
	case logHeading.MatchString(c.heading) || !c.dated:
		c.report.because("log returns, since the values change sign and are undated or headed as logs")
		return KindLogReturns, nil
	}
	c.report.because("returns, since the values change sign; simple ones, since the heading does not say log")
	return KindReturns, nil
}

func (c *column) units(values []float64, o Options) (Units, error) {
	// No asset moves by 6% or more on a typical day, and no stock by under 0.12%.
	const mostInDecimals, leastInPercent, mostInPercent = 0.06, 0.12, 12
	size, name := 0.0, strings.ToLower(c.heading)
	for _, v := range values {
		size += math.Abs(v) / float64(len(values))
	}
	switch {
	case o.Units != "":
		return o.Units, nil
	case c.percentSign || strings.Contains(name, "(%)") || strings.Contains(name, "pct") && !strings.Contains(name, "change") || strings.Contains(name, "percent"):
		c.report.because("percent, as the file says")
		return Percent, nil
	case c.report.Layout == "CRSP" && size < leastInPercent, size < mostInDecimals:
		c.report.because("decimals, since the mean absolute value is %.2g", size)
		return Decimals, nil
	case size > mostInPercent:
		return "", fmt.Errorf("%s: with a mean absolute value of %.3g, %s is too large for daily returns in percent (it may be in basis points or index points): convert it, or set the units option", c.path, size, c.heading)
	case size > leastInPercent:
		c.report.because("percent, since the mean absolute value is %.2g", size)
		return Percent, nil
	}
	return "", fmt.Errorf("%s: with a mean absolute value of %.2g, %s may be in percent or in decimals: say which with the units option", c.path, size, c.heading)
}
