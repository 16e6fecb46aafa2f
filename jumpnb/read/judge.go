package read

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Bounds on the mean absolute daily return. No asset moves by 6% or more on a typical day, and no stock by under 0.12%.
const mostInDecimals, leastInPercent, mostInPercent = 0.06, 0.12, 12

func (c *column) meaning() heading.Meaning {
	if c.found.Heading != "" {
		return c.found.Meaning
	}
	return heading.Of(c.heading).Meaning
}

func (c *column) excess() bool { return c.meaning() == heading.Excess && c.report.Kind != KindPrices }

func meanSize(values []float64) (size float64) {
	for _, v := range values {
		size += math.Abs(v)
	}
	return size / float64(len(values))
}

// habits are what tells prices from returns.
type habits struct {
	n, negative int
	// persistence is the correlation of each value with the last.
	persistence, size, lowest, highest float64
}

func habitsOf(values []float64) habits {
	h := habits{n: len(values), size: meanSize(values), lowest: slices.Min(values), highest: slices.Max(values)}
	for _, v := range values {
		if v < 0 {
			h.negative++
		}
	}
	if h.n > 20 {
		h.persistence = stat.Correlation(values[1:], values[:h.n-1], nil)
	}
	return h
}

func (h habits) likePrices() bool  { return h.lowest > 0 && h.persistence > 0.6 }
func (h habits) changesSign() bool { return h.negative > h.n/10 }

// judge settles what a tidy column holds, and in which units.
func (c *column) judge(o Options) (err error) {
	s := c.series()
	if err := checkDaily(c.path, s.Dates); err != nil {
		return err
	}
	if o.Kind == KindLevels {
		return fmt.Errorf("%s is wanted as returns, so the kind must be prices, returns or log-returns", c.path)
	}
	h := habitsOf(s.Values)
	if c.report.Kind = o.Kind; o.Kind == "" {
		if c.report.Kind, err = c.kind(h); err != nil {
			return err
		}
	}
	if c.report.Kind != KindPrices {
		kind, units := c.kindByPrices()
		if o.Kind == "" && kind != "" && kind != c.report.Kind {
			c.report.Kind = kind
			c.report.Reasons[len(c.report.Reasons)-1] = fmt.Sprintf("%s, as the prices under %s show", kind, c.found.Witness)
		}
		if c.report.Units = cmp.Or(o.Units, units); c.report.Units == "" {
			c.report.Units, err = c.units(h.size)
		} else if o.Units == "" {
			c.report.because("%s, as the prices under %s show", units, c.found.Witness)
		}
	}
	if err == nil {
		c.checkHabits(h)
	}
	return err
}

// logHeading takes log_return and LogRet, but not Technology or LOGI.
var logHeading = regexp.MustCompile(`(?i)(^|[^a-z])(log|ln)([^a-z]|$|ret|r$)|logret|^(dlog|dln|lret)|对数`)

func (c *column) kind(h habits) (Kind, error) {
	meaning := c.meaning()
	priceHeading := meaning == heading.Adjusted || meaning == heading.Close
	returnHeading := meaning == heading.Return || meaning == heading.Excess || meaning == heading.Change
	byLayout := c.layout.Stacked || c.layout.Decimals || c.found.Vendors
	switch {
	case priceHeading && (!h.changesSign() || h.n <= 20 || h.persistence > 0.6 || c.found.Vendors):
		c.report.because("prices, by the heading")
		return KindPrices, nil
	case h.likePrices(): // whatever the heading: a total return index is a price
		c.report.because("prices, since the values are positive and each is near the last")
		return KindPrices, nil
	case h.negative > 0 && byLayout && h.persistence <= 0.6 && !logHeading.MatchString(c.heading), c.found.Vendors:
		c.report.because("simple returns, by the layout")
		return KindReturns, nil
	case h.lowest == h.highest:
		return "", fmt.Errorf("%s: %s is constant, so there is no variance to model: check the file and its column", c.path, c.heading)
	case h.n > 50 && (h.changesSign() || returnHeading) && h.persistence > 0.6,
		h.n > 50 && h.negative == 0 && h.persistence < 0.3 && math.Abs(h.size-1) < 0.02:
		return "", fmt.Errorf("%s: %s moves like neither prices nor returns (it may be a rate, or cumulative or gross returns): say what it is with the kind option", c.path, c.heading)
	case !h.changesSign() && !returnHeading && (!byLayout || h.highest > 20):
		c.report.because("prices, since the values are positive")
		return KindPrices, nil
	case priceHeading:
		c.doubt("read as returns despite the heading", series.Always(), "%s is headed as a price, but it changes sign and is read as returns: if it holds price changes, give the prices.", c.heading)
	}
	if logHeading.MatchString(c.heading) || !c.dated {
		c.report.because("log returns, since the values change sign and are undated or headed as logs")
		return KindLogReturns, nil
	}
	if len(c.heading) > len("LOGI") && strings.HasPrefix(strings.ToLower(c.heading), "log") {
		c.doubt("may be log returns", series.Always(), "%s is read as simple returns, though its heading starts with log: if they are logs, set the kind option.", c.heading)
	}
	c.report.because("returns, since the values change sign; simple ones, since the heading does not say log")
	return KindReturns, nil
}

// statedUnits are those that the file itself gives, if it does.
func (c *column) statedUnits() Units {
	name := strings.ToLower(c.heading)
	switch {
	case c.found.PercentCells:
		return Decimals
	case c.found.PercentSign, strings.Contains(name, "%"), strings.Contains(name, "percent"),
		strings.Contains(name, "pct") && !strings.Contains(name, "change"):
		return Percent
	}
	return ""
}

func (c *column) units(size float64) (Units, error) {
	switch stated := c.statedUnits(); {
	case stated == Decimals:
		c.report.because("decimals, since the cells are formatted as percent")
		return Decimals, nil
	case stated == Percent && !c.found.PercentSign && size < mostInDecimals && len(c.values) > 20:
		return "", fmt.Errorf("%s: %s is headed as percent, but a mean absolute value of %.2g is that of decimals: say which with the units option", c.path, c.heading, size)
	case stated == Percent:
		c.report.because("percent, as the file says")
		return Percent, nil
	case c.layout.Decimals && (size < leastInPercent || len(c.values) <= 20 && size <= 1), size < mostInDecimals:
		c.report.because("decimals, since the mean absolute value is %.2g", size)
		if wild := 0.045; size > wild && !c.layout.Decimals && len(c.values) > 50 {
			c.doubt("units may be wrong", series.Always(), "%s is read as decimals, so it moves by %.1f%% on a typical day: if it is a calm asset's percent, set the units option.", c.heading, 100*size)
		}
		return Decimals, nil
	case size > mostInPercent:
		return "", fmt.Errorf("%s: with a mean absolute value of %.3g, %s is too large for daily returns in percent (it may be in basis points or index points): convert it, or set the units option", c.path, size, c.heading)
	case size > leastInPercent:
		c.report.because("percent, since the mean absolute value is %.2g", size)
		return Percent, nil
	}
	return "", fmt.Errorf("%s: with a mean absolute value of %.2g, %s may be in percent or in decimals: say which with the units option", c.path, size, c.heading)
}

// checkHabits holds the kind and the units, whoever chose them, against the values.
func (c *column) checkHabits(h habits) {
	const leastPercent = 0.03
	if h.n <= 50 {
		return
	}
	switch percent := 100 * h.size / c.report.Units.whole(); {
	case c.report.Kind == KindPrices:
		if h.persistence < 0.3 && c.meaning() != heading.Adjusted && !c.found.Vendors {
			c.doubt("may not be prices", series.Always(), "%s is read as prices, but each value has little to do with the last: check the column and the kind options.", c.heading)
		}
	case h.persistence > 0.6:
		c.doubt("may not be returns", series.Always(), "%s is read as returns, but it moves like a price, each value near the last: check the kind option.", c.heading)
	case percent > mostInPercent || percent < leastPercent:
		c.doubt("units may be wrong", series.Always(), "Read as %s, %s moves by %.2g%% on a typical day, which few assets do: check the units option.", c.report.Units, c.heading, percent)
	}
}
