package xiaozhou

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// Table7 sorts the stocks each day on their total premium, on its four parts, and on their OLS beta.
func (s *Study) Table7() *exhibit.Table {
	return s.table("Table 7. Portfolios sorted on the risk premia", func(t *exhibit.Table, p *panel) error {
		t.Columns = slices.Concat([]string{"Portfolio", "Total"}, sources, []string{"OLS beta"})
		// The last list holds the returns.
		members := make([][][]float64, len(t.Columns))
		err := p.each(func(m *member, days []stockjump.Day) {
			for i := range members {
				members[i] = append(members[i], slices.Repeat([]float64{math.NaN()}, p.market.Len()))
			}
			market := lists.Map(days, func(d stockjump.Day) float64 { return m.Market[d.Index] })
			beta := stat.Covariance(m.input.Values, market, nil) / stat.Variance(market, nil)
			for _, d := range days {
				parts := list(d.Premium)
				for i, v := range []float64{d.Premium.Total(), parts[0], parts[1], parts[2], parts[3], beta, m.Returns[d.Index] * daysPerYear / 100} {
					members[i][len(members[i])-1][m.offset+d.Index] = v
				}
			}
		})
		var sorts []regress.Portfolios
		var spreads, tStats []float64
		for i := 0; err == nil && i+1 < len(members); i++ {
			var sort regress.Portfolios
			if sort, err = regress.Sort(members[i], members[len(members)-1], s.groups); err == nil {
				var spread, tStat float64
				spread, tStat, err = sort.Spread()
				sorts, spreads, tStats = append(sorts, sort), append(spreads, spread), append(tStats, tStat)
			}
		}
		if errors.Is(err, regress.ErrTooFew) {
			return &sample.MissingError{Role: "stocks", Reason: fmt.Sprintf("never has %d stocks on one day; add stocks, or ask for fewer portfolios with WithGroups", s.groups)}
		} else if err != nil {
			return err
		}
		for g := range s.groups {
			t.Add(fmt.Sprint(g+1), lists.Map(sorts, func(sort regress.Portfolios) exhibit.Cell { return exhibit.Number(stat.Mean(sort.Returns[g], nil), 3) })...)
		}
		t.Add("High less low", exhibit.Numbers(3, spreads...)...)
		t.Add("t", exhibit.Numbers(3, tStats...)...)
		t.Add("p, one-sided", exhibit.Numbers(3, lists.Map(tStats, func(t float64) float64 { return math.Erfc(t/math.Sqrt2) / 2 })...)...)
		days := sorts[0].Periods
		t.Note("Mean log returns a year, in decimals, of equally weighted portfolios, on the %d days from %s that have a stock for each. Stocks are sorted from low to high on premia known the evening before: "+
			"systematic (S) or idiosyncratic (I), diffusive (D) or jump (J). The parameters and the OLS beta come from the whole sample, so this is no out-of-sample test. Newey-West errors on %d lags.",
			len(days), p.market.Dates[days[0]], regress.DefaultLags(len(days)))
		return nil
	})
}

// averages are means over the stocks present each day.
type averages struct {
	stocks series.Series
	premia [4]series.Series
	// Shares in percent: the idiosyncratic part of intensity, diffusive variance and the premium, and the jump part of the premium.
	intensity, variance, ownPremium, jumpPremium series.Series
}

func (p *panel) averages() (a averages, err error) {
	sums := make([][7]float64, p.market.Len())
	err = p.each(func(m *member, days []stockjump.Day) {
		for _, d := range days {
			parts, v := list(d.Premium), d.Variance
			for i, x := range []float64{parts[0], parts[1], parts[2], parts[3], d.OwnIntensity / (d.OwnIntensity + d.P*d.MarketIntensity),
				v.IdiosyncraticDiffusive / (v.IdiosyncraticDiffusive + v.SystematicDiffusive), 1} {
				sums[m.offset+d.Index][i] += x
			}
		}
	})
	daily := func(of func(sum [7]float64) float64) (s series.Series) {
		for t, sum := range sums {
			if sum[6] > 0 {
				s.Dates, s.Values = append(s.Dates, p.market.Dates[t]), append(s.Values, of(sum))
			}
		}
		return s
	}
	for i := range a.premia {
		a.premia[i] = daily(func(sum [7]float64) float64 { return sum[i] / sum[6] })
	}
	a.stocks = daily(func(sum [7]float64) float64 { return sum[6] })
	a.intensity = daily(func(sum [7]float64) float64 { return 100 * sum[4] / sum[6] })
	a.variance = daily(func(sum [7]float64) float64 { return 100 * sum[5] / sum[6] })
	share := func(i, j int) series.Series {
		return daily(func(sum [7]float64) float64 {
			if total := sum[0] + sum[1] + sum[2] + sum[3]; total > 0 {
				return 100 * (sum[i] + sum[j]) / total
			}
			return math.NaN() // a share of a negative premium means nothing
		})
	}
	a.ownPremium, a.jumpPremium = share(2, 3), share(1, 3)
	return a, err
}

const averagesNote = "Averages over the stocks present each day. The premium's shares are those of the average premium, on the days when it is positive."

// Text gives the shares that the paper reports outside its tables.
func (s *Study) Text() *exhibit.Table {
	return s.table("The shares in the text", func(t *exhibit.Table, p *panel) error {
		a, err := p.averages()
		t.Columns = []string{"", "Percent", "First half", "Second half"}
		for i, share := range []series.Series{a.intensity, a.variance, a.ownPremium, a.jumpPremium} {
			label := []string{"Idiosyncratic share of jump intensity", "Idiosyncratic share of diffusive variance", "Idiosyncratic share of the premium", "Jump share of the premium"}[i]
			half := share.Len() / 2
			t.Add(label, exhibit.Numbers(2, study.Summarize(share.Values).Mean, study.Summarize(share.Values[:half]).Mean, study.Summarize(share.Values[half:]).Mean)...)
		}
		t.Note("Means over all days, and over each half of them. %s", averagesNote)
		return err
	})
}

// Export returns the market's daily series and, if the sample has stocks, their average premia and shares.
func (s *Study) Export() *exhibit.Table {
	return exhibit.NewTable("Daily series: Xiao and Zhou", func(t *exhibit.Table) error {
		market, err := s.market()
		if err != nil {
			return err
		}
		own := market.Export()
		t.Columns, t.Rows, t.Notes = own.Columns, own.Rows, own.Notes
		p, _, err := s.fitted()
		if _, lacking := errors.AsType[exhibit.Unavailable](err); lacking || own.Err() != nil {
			return own.Err()
		} else if err != nil {
			return err
		}
		a, err := p.averages()
		t.Columns = append(t.Columns, "stocks", "stock_premium_sd", "stock_premium_sj", "stock_premium_id", "stock_premium_ij", "idiosyncratic_intensity_percent", "idiosyncratic_variance_percent")
		for day, date := range p.market.Dates {
			for _, average := range slices.Concat([]series.Series{a.stocks}, a.premia[:], []series.Series{a.intensity, a.variance}) {
				v, _ := average.At(date)
				t.Rows[day].Cells = append(t.Rows[day].Cells, exhibit.Significant(v, 6))
			}
		}
		p.describe(&t.Caption)
		return err
	})
}
