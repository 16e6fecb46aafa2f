package xu

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// beforeCrisis is the last day of the paper's subsamples.
var beforeCrisis = series.NewDate(2007, 12, 31)

// TableB1 counts the options a month, by moneyness.
func (s *Study) TableB1() *exhibit.Table {
	return s.counts("Table B.1. The option quotes", series.Always().To)
}

// TableB2 is TableB1 up to 2007.
func (s *Study) TableB2() *exhibit.Table {
	return s.counts("Table B.2. The option quotes, up to 2007", beforeCrisis)
}

func (s *Study) counts(title string, last series.Date) *exhibit.Table {
	return exhibit.NewTable(title, func(t *exhibit.Table) error {
		all, source, _, err := s.options()
		if err != nil {
			return err
		}
		in, total := sample.Input{Source: source}, census{}
		for i, m := range all.Months {
			if m.Expiry <= last && m.Quotes != nil {
				in.Dates = append(in.Dates, m.Expiry)
				for bin, c := range all.Counts[i] {
					total[bin].Number, total[bin].Volume = total[bin].Number+c.Number, total[bin].Volume+c.Volume
				}
			}
		}
		if in.Dates == nil {
			return &sample.MissingError{Role: "options", Reason: fmt.Sprint("has no expiry up to ", last)}
		}
		t.Columns = []string{"Moneyness", "Number", "Volume"}
		for i, bin := range bins {
			if i%4 == 0 {
				t.AddPanel([]string{"Fixed", "Floating"}[i/4])
			}
			t.Add(bin.label, exhibit.Number(total[i].Number/float64(len(in.Dates)), 2), exhibit.Number(total[i].Volume/float64(len(in.Dates)), 0))
		}
		t.Note("Means a month of the cleaned out-of-the-money quotes and their volume. k is log(K/F), and σ the at-the-money volatility.")
		sample.Describe(&t.Caption, in)
		return nil
	})
}

// FigureB1 shows the scaled option prices of the months with the thinnest and the fattest left tail.
func (s *Study) FigureB1() *exhibit.Figure {
	return s.figure("Figure B.1. Option tails and moneyness", needOptions, 2, func(f *exhibit.Figure, e *estimates) error {
		months := slices.DeleteFunc(slices.Clone(e.months), func(m Month) bool { return m.Missing != "" })
		slices.SortFunc(months, func(a, b Month) int { return cmp.Compare(b.Jumps.AlphaQDown, a.Jumps.AlphaQDown) })
		for i, m := range []Month{months[0], months[len(months)-1]} {
			var k, logPrice []float64
			for _, day := range m.Quotes {
				for _, q := range slices.Concat(day.Puts, day.Calls) {
					k, logPrice = append(k, q.K), append(logPrice, math.Log(q.Price))
				}
			}
			f.AddPanel(fmt.Sprintf("%s left tail: expiry %s", []string{"Thinnest", "Fattest"}[i], m.Expiry), "Log moneyness k", "Log scaled price").Points("Quotes", k, logPrice).
				Curve("Fitted tails", slices.Min(k), slices.Max(k), func(k float64) float64 {
					if m.Jumps.KDown < k && k < m.Jumps.KUp {
						return math.NaN()
					}
					return math.Log(m.Jumps.TailPrice(k))
				})
		}
		f.Note("Puts lie on the left and calls on the right. The scaled price is e^{rτ} mid/(τF), eq. 4.1.")
		return nil
	})
}

// intraday runs work on the measured variation, and notes its source.
func (s *Study) intraday(c *exhibit.Caption, work func(v *realized.Variation)) error {
	v, source, _, err := s.variation()
	if err == nil {
		work(v)
		sample.Describe(c, sample.Input{Series: series.Series{Dates: lists.Map(v.Days, func(d realized.Day) series.Date { return d.Date })}, Source: source})
	}
	return err
}

func (s *Study) intradayFigure(title string, draw func(f *exhibit.Figure, v *realized.Variation)) *exhibit.Figure {
	return exhibit.NewFigure(title, func(f *exhibit.Figure) error {
		return s.intraday(&f.Caption, func(v *realized.Variation) { draw(f, v) })
	})
}

// sizes returns the detected jumps in percent that lie beyond a size, on its side, up to a date.
func sizes(v *realized.Variation, sign, beyond float64, last series.Date) (percent []float64) {
	for _, j := range v.Jumps {
		if sign*j.Size > beyond && j.Date <= last {
			percent = append(percent, 100*j.Size)
		}
	}
	return percent
}

// TableC1 counts the detected intraday jumps.
func (s *Study) TableC1() *exhibit.Table {
	return exhibit.NewTable("Table C.1. Jumps in the intraday prices", func(t *exhibit.Table) error {
		return s.intraday(&t.Caption, func(v *realized.Variation) {
			t.Columns = []string{"", "Below −0.6%", "All downward", "All upward", "Above 0.6%"}
			span := series.Window{From: v.Days[0].Date, To: v.Days[len(v.Days)-1].Date}
			for _, last := range slices.Compact([]series.Date{span.To, min(span.To, beforeCrisis)}) {
				if last < span.From {
					continue
				}
				groups := lists.Map([][2]float64{{-1, realized.Medium}, {-1, 0}, {1, 0}, {1, realized.Medium}}, func(g [2]float64) study.Summary { return study.Summarize(sizes(v, g[0], g[1], last)) })
				t.AddPanel(series.Window{From: span.From, To: last}.String())
				t.Add("Number", lists.Map(groups, func(g study.Summary) exhibit.Cell { return exhibit.Count(g.N) })...)
				t.Add("Mean size", lists.Map(groups, func(g study.Summary) exhibit.Cell { return exhibit.Number(g.Mean, 4) })...)
			}
			t.Note("A jump is a return beyond the threshold of appendix C. Sizes are log returns in percent.")
		})
	})
}

// FigureC1 shows the time-of-day factor.
func (s *Study) FigureC1() *exhibit.Figure {
	return s.intradayFigure("Figure C.1. Time-of-day factor", func(f *exhibit.Figure, v *realized.Variation) {
		f.AddPanel("", "Hour of the day in New York", "Continuous variance over its mean").Level(1).
			Line("", lists.Map(v.Minutes, func(minute int) float64 { return float64(minute) / 60 }), v.TimeOfDay)
	})
}

// FigureC2 shows the number of medium-sized jumps each day.
func (s *Study) FigureC2() *exhibit.Figure {
	return s.intradayFigure("Figure C.2. The number of medium-sized jumps", func(f *exhibit.Figure, v *realized.Variation) {
		for i, sign := range []float64{1, -1} {
			counts := map[series.Date]float64{}
			for _, j := range v.Jumps {
				if sign*j.Size > realized.Medium {
					counts[j.Date]++
				}
			}
			var daily series.Series
			for _, day := range v.Days {
				daily.Dates, daily.Values = append(daily.Dates, day.Date), append(daily.Values, counts[day.Date])
			}
			f.AddPanel([]string{"Above 0.6%", "Below −0.6%"}[i], "", "Jumps a day").Series("", daily)
		}
	})
}

// FigureC3 shows the sizes of the medium-sized jumps.
func (s *Study) FigureC3() *exhibit.Figure {
	return s.intradayFigure("Figure C.3. The sizes of medium-sized jumps", func(f *exhibit.Figure, v *realized.Variation) {
		const width = 0.1
		counts := map[float64]float64{}
		for _, size := range slices.Concat(sizes(v, 1, realized.Medium, series.Always().To), sizes(v, -1, realized.Medium, series.Always().To)) {
			counts[width*(math.Floor(size/width)+0.5)]++
		}
		centres := slices.Sorted(maps.Keys(counts))
		f.AddPanel("", "Log return (%)", "Number of jumps").Bars("", centres, lists.Map(centres, func(c float64) float64 { return counts[c] }), width)
	})
}

// TableD1 solves the calibration by appendix A.2. It uses no data.
func (s *Study) TableD1() *exhibit.Table {
	return exhibit.NewTable("Table D.1. Calibration of the volatility premium", func(t *exhibit.Table) error {
		c := tailrisk.PaperCalibration()
		t.Columns = []string{"", "Ours", "Without hedging", "Printed"}
		t.AddPanel("The paper's inputs")
		for i, v := range []float64{c.RiskAversion, c.Endowment, c.WealthLeverage, c.MarketLeverage, c.Mu, c.Kappa, c.VolOfVol} {
			t.Add([]string{"Risk aversion", "σ_{c}^{2}", "φ_{c}^{2}μ_{q}", "φ_{m}^{2}μ_{q}", "μ_{q}", "κ_{q}", "φ_{q}"}[i], exhibit.Significant(v, 3))
		}
		t.AddPanel("What they imply")
		implied := func(price float64) []float64 {
			x := c.Implied(price)
			return []float64{x.Line.Slope, price, 100 * x.MeanVRP, x.Autocorrelation, 100 * x.MeanERPV}
		}
		ours, myopic, printed := implied(c.Price()), implied(c.MyopicPrice()), scorecard.Column(published(), "table-d.1", "Ours")
		for i, label := range []string{"c", "Price of volatility risk", "Mean VRP^{cv}", "Autocorrelation of VRP^{cv}", "Mean ERPV"} {
			t.Add(label, exhibit.Significant(ours[i], 4), exhibit.Significant(myopic[i], 4), exhibit.Significant(printed[label], 4))
		}
		t.Note("The variances are monthly, the factor's parameters are for five minutes, and the premia are in percent a year. c is the slope of ERPV in VRP^{cv}. " +
			"The first column includes the hedging term of appendix A.1, and the second leaves it out. The other exhibits use the printed c.")
		return nil
	})
}

// FigureD1 shows the mean volatility premium against the leverage effect. It uses no data.
func (s *Study) FigureD1() *exhibit.Figure {
	return exhibit.NewFigure("Figure D.1. The mean volatility premium", func(f *exhibit.Figure) error {
		panel := f.AddPanel("", "Share w of the market's variance that is endowment or volatility risk", "Mean ERPV (% a year)")
		for _, aversion := range []float64{3, 4, 5} {
			panel.Curve(fmt.Sprint("γ = ", aversion), 0.2, 0.6, func(w float64) float64 {
				c := tailrisk.PaperCalibration().WithShare(w)
				c.RiskAversion = aversion
				return 100 * c.Implied(c.Price()).MeanERPV
			})
		}
		f.Note("From the inputs of Table D.1, with the hedging term. γ is the risk aversion.")
		return nil
	})
}
