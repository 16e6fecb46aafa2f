package li

import (
	"errors"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Export returns a row per day: the return, the state of the model R-EG at that
// day's close and, on days with option quotes, the jump measures and premiums.
func (s *Study) Export() *exhibit.Table {
	return s.table("Daily series: Li", func(t *exhibit.Table, in *index) error {
		best, err := in.runAll(&t.Caption, s.best())
		if err != nil {
			return err
		}
		t.Columns = []string{"date"}
		var columns []series.Series
		add := func(name string, s series.Series) { t.Columns, columns = append(t.Columns, name), append(columns, s) }
		add("log_return", in.days)
		add("diffusive_variance_annual", in.annual("", in.variances))
		add("intensity_annual", in.annual("", best[0].Intensity))
		add("jumps", series.Series{Dates: in.days.Dates, Values: best[0].Jumps})
		add("log_density", series.Series{Dates: in.days.Dates, Values: best[0].LogDensity})
		t.Note("Log returns in decimals. The variance and the intensity are those known at the day's close, which apply to the next day.")
		t.Detail("jumps", "The expected number of the day's jumps, given its return.")

		var lacking exhibit.Unavailable
		if p, err := s.premiumsOf(&t.Caption, in, best[0]); errors.As(err, &lacking) {
			t.Doubt("", "there are no premiums", "There are no premiums: %s.", exhibit.Literal(lacking.Error()))
		} else if err != nil {
			return err
		} else {
			for i, side := range []*tail{&p.right, &p.left} {
				name := []string{"right", "left"}[i]
				add(name+"_tail_neutral", side.neutral)
				add(name+"_tail_physical", side.physical)
				add(name+"_premium", side.premium)
				add(name+"_extrapolated", side.flags())
			}
		}

		for _, date := range in.days.Dates {
			cells := make([]exhibit.Cell, len(columns))
			for j, column := range columns {
				if v, ok := column.At(date); ok {
					cells[j] = exhibit.Significant(v, 6)
				}
			}
			t.Add(date.String(), cells...)
		}
		return nil
	})
}

// flags is 1 on the days whose quotes stop short of the strike, and 0 on the other days with quotes.
func (t *tail) flags() series.Series {
	out := series.Series{Dates: t.premium.Dates, Values: make([]float64, t.premium.Len())}
	for i, date := range out.Dates {
		if _, ok := t.extrapolated.At(date); ok {
			out.Values[i] = 1
		}
	}
	return out
}
