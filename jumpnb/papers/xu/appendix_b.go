package xu

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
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
		q, err := s.quoted()
		if err != nil {
			return err
		}
		in, total := sample.Input{Source: q.source}, census{}
		for _, m := range q.months {
			if m.Expiry <= last && m.Days != nil {
				in.Dates = append(in.Dates, m.Expiry)
				total.add(m.Counts)
			}
		}
		if in.Dates == nil {
			return &sample.MissingError{Role: "options", Reason: fmt.Sprint("has no expiry up to ", last)}
		}
		t.Columns = []string{"Moneyness", "Number", "Volume"}
		months := float64(len(in.Dates))
		for i, bin := range bins {
			if i%4 == 0 {
				t.AddPanel([]string{"Fixed", "Floating"}[i/4])
			}
			number, volume := total[i].Number/months, total[i].Volume/months
			t.Add(bin.label, exhibit.Number(number, 2), exhibit.Number(volume, 0))
		}
		t.Note("Means a month of the cleaned out-of-the-money quotes and their volume. k is log(K/F), and σ the at-the-money volatility.")
		sample.Describe(&t.Caption, in)
		return nil
	})
}

// FigureB1 shows the scaled option prices of the months with the thinnest and the fattest left tail.
func (s *Study) FigureB1() *exhibit.Figure {
	return s.figure("Figure B.1. Option tails and moneyness", needOptions, 2, func(f *exhibit.Figure, e *monthlies) error {
		var months []Month
		for i, m := range e.months {
			if m.Quotes = lists.Map(e.quoted.months[i].Days, tailrisk.Day.Deep); m.Missing == "" {
				months = append(months, m)
			}
		}
		slices.SortFunc(months, func(a, b Month) int { return cmp.Compare(b.Jumps.AlphaQDown, a.Jumps.AlphaQDown) })
		for i, m := range []Month{months[0], months[len(months)-1]} {
			var k, logPrice []float64
			for _, day := range m.Quotes {
				for _, q := range slices.Concat(day.Puts, day.Calls) {
					k, logPrice = append(k, q.K), append(logPrice, math.Log(q.Price))
				}
			}
			title := fmt.Sprintf("%s left tail: expiry %s", []string{"Thinnest", "Fattest"}[i], m.Expiry)
			f.AddPanel(title, "Log moneyness k", "Log scaled price").Points("Quotes", k, logPrice).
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
