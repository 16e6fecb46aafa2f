package read

import (
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// daily turns a judged column into log returns in percent, and cross-checks them.
func (c *column) daily() (d Daily, err error) {
	if c.dated {
		c.dropFilledWeekends()
		d.MarketValue = c.marketValue()
	}
	if c.report.Kind == KindPrices {
		err = c.fromPrices(&d)
	} else {
		err = c.fromReturns(&d)
	}
	if err == nil && c.found.Delisting != nil && c.dated {
		err = c.delist(&d)
	}
	if err != nil {
		return Daily{}, err
	}
	if c.dated {
		c.checkWeekdays()
		c.checkHolidays()
	}
	if d.TotalLoss != nil {
		c.doubt("", spanOf([]series.Date{*d.TotalLoss}), "Everything is lost on %s, which ends the series. That day has no log return, but a sort counts the loss.", *d.TotalLoss)
	}
	d.Excess, d.Doubts, d.Report = c.excess(), c.doubts, c.report
	d.Report.Warnings = append(d.Report.Warnings, Warnings(d.Returns)...)
	return d, nil
}

func (c *column) fromPrices(d *Daily) error {
	d.Prices = c.series()
	d.Returns = series.Series{Name: c.name, Values: make([]float64, 0, len(c.values))}
	last := 0.0
	for i, v := range c.values {
		if v.Value <= 0 {
			return fmt.Errorf("%s, line %d: the price %v is not positive: mend it or, if these are returns, set the kind option", c.path, v.Line, v.Value)
		}
		level := math.Log(v.Value)
		if i > 0 {
			d.Returns.Values = append(d.Returns.Values, 100*(level-last))
		}
		last = level
	}
	if c.dated {
		d.Returns.Dates = d.Prices.Dates[1:]
	}
	c.checkPricesByReturns()
	return nil
}

func (c *column) fromReturns(d *Daily) error {
	whole := c.report.Units.whole()
	if last := c.values[len(c.values)-1]; c.report.Kind == KindReturns && last.Value == -whole && c.dated {
		d.TotalLoss, c.values = &last.Date, c.values[:len(c.values)-1]
	}
	d.Returns = c.series()
	for i, v := range c.values {
		switch {
		case c.report.Kind == KindLogReturns:
			d.Returns.Values[i] *= 100 / whole
		case v.Value <= -whole:
			return fmt.Errorf("%s, line %d: the return %v loses everything or more: mend it, or set the units or kind option", c.path, v.Line, v.Value)
		default:
			d.Returns.Values[i] = 100 * math.Log1p(v.Value/whole)
		}
	}
	return nil
}

// delist compounds the delisting return into its day: (1 + r)(1 + delisting) - 1.
func (c *column) delist(d *Daily) error {
	last, returns := c.found.Delisting, &d.Returns
	simple := last.Value / max(c.report.Units.whole(), 1)
	i, traded := slices.BinarySearch(returns.Dates, last.Date)
	switch {
	case simple < -1 || simple == -1 && last.Date < returns.Span().To:
		return fmt.Errorf("%s, line %d: the delisting return %v loses everything or more: mend it, or delete the stock's later rows", c.path, last.Line, last.Value)
	case d.TotalLoss != nil:
	case simple == -1:
		d.TotalLoss, *returns = &last.Date, returns.Slice(0, i)
	case traded:
		returns.Values[i] += 100 * math.Log1p(simple)
	default:
		returns.Dates = slices.Insert(slices.Clone(returns.Dates), i, last.Date)
		returns.Values = slices.Insert(returns.Values, i, 100*math.Log1p(simple))
	}
	return nil
}

func (c *column) marketValue() (s series.Series) {
	for i, v := range c.values {
		if v.Size > 0 {
			if s.Dates == nil {
				s = series.Series{Name: c.name, Dates: make([]series.Date, 0, len(c.values)-i), Values: make([]float64, 0, len(c.values)-i)}
			}
			s.Dates, s.Values = append(s.Dates, v.Date), append(s.Values, v.Size)
		}
	}
	return s
}
