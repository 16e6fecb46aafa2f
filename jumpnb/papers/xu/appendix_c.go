package xu

import (
	"maps"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// withVariation runs work on the measured variation, and notes its source.
func (s *Study) withVariation(c *exhibit.Caption, work func(v *realized.Variation)) error {
	in, err := s.intraday()
	if err == nil {
		work(in.Variation)
		sample.Describe(c, in.input())
	}
	return err
}

func (s *Study) intradayFigure(title string, draw func(f *exhibit.Figure, v *realized.Variation)) *exhibit.Figure {
	return exhibit.NewFigure(title, func(f *exhibit.Figure) error {
		return s.withVariation(&f.Caption, func(v *realized.Variation) { draw(f, v) })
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
		return s.withVariation(&t.Caption, func(v *realized.Variation) {
			t.Columns = []string{"", "Below −0.6%", "All downward", "All upward", "Above 0.6%"}
			span := series.Window{From: v.Days[0].Date, To: v.Days[len(v.Days)-1].Date}
			for _, last := range slices.Compact([]series.Date{span.To, min(span.To, beforeCrisis)}) {
				if last < span.From {
					continue
				}
				groups := lists.Map([][]float64{
					sizes(v, -1, realized.Medium, last), sizes(v, -1, 0, last), sizes(v, 1, 0, last), sizes(v, 1, realized.Medium, last),
				}, study.Summarize)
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
		hours := lists.Map(v.Minutes, func(minute int) float64 { return float64(minute) / 60 })
		f.AddPanel("", "Hour of the day at the exchange", "Variance over its mean").Level(1).Line("", hours, v.TimeOfDay)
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
