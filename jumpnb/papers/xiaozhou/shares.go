package xiaozhou

import (
	"errors"
	"math"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// totals are sums over the stocks present on a day: of their premia, and of the
// idiosyncratic shares of their intensities and diffusive variances.
type totals struct {
	Stocks              float64
	Premia              [4]float64
	Intensity, Variance float64
}

func (t *totals) add(other totals) {
	t.Stocks, t.Intensity, t.Variance = t.Stocks+other.Stocks, t.Intensity+other.Intensity, t.Variance+other.Variance
	for i, premium := range other.Premia {
		t.Premia[i] += premium
	}
}

// contribution is one stock's part in the totals of one of the market's days.
type contribution struct {
	day    int
	totals totals
}

func contributions(days []stockjump.Day, offset int) []contribution {
	all := make([]contribution, len(days))
	for t := range days {
		d := &days[t]
		intensity, variance := ownShares(d)
		all[t] = contribution{offset + d.Index, totals{1, list(d.Premium), intensity, variance}}
	}
	return all
}

// The shares, in percent.

func (t totals) ownIntensity() float64 { return 100 * t.Intensity / t.Stocks }
func (t totals) ownVariance() float64  { return 100 * t.Variance / t.Stocks }
func (t totals) ownPremium() float64   { return t.ofPremium(t.Premia[2] + t.Premia[3]) }
func (t totals) jumpPremium() float64  { return t.ofPremium(t.Premia[1] + t.Premia[3]) }

func (t totals) ofPremium(part float64) float64 {
	if whole := t.Premia[0] + t.Premia[1] + t.Premia[2] + t.Premia[3]; whole > 0 {
		return 100 * part / whole
	}
	return math.NaN() // a share of a negative premium means nothing
}

// daily is a share on the days that have a stock.
func (p *panel) daily(share func(totals) float64) (s series.Series) {
	for t, day := range p.Totals {
		if day.Stocks > 0 {
			s.Dates, s.Values = append(s.Dates, p.market.Dates[t]), append(s.Values, share(day))
		}
	}
	return s
}

const positivePremium = "The premium's shares are those of the average premium, on the days when it is positive."

// Text gives the shares that the paper reports outside its tables.
func (s *Study) Text() *exhibit.Table {
	return s.table("The shares in the text", func(t *exhibit.Table, p *panel) error {
		t.Columns = []string{"", "Percent", "First half", "Second half"}
		add := func(label string, share func(totals) float64) {
			all := p.daily(share).Values
			first, second := all[:len(all)/2], all[len(all)/2:]
			t.Add(label, exhibit.Numbers(2, study.Summarize(all).Mean, study.Summarize(first).Mean, study.Summarize(second).Mean)...)
		}
		add("Idiosyncratic share of jump intensity", totals.ownIntensity)
		add("Idiosyncratic share of diffusive variance", totals.ownVariance)
		add("Idiosyncratic share of the premium", totals.ownPremium)
		add("Jump share of the premium", totals.jumpPremium)
		t.Note("Averages over the stocks present each day, then over all days and over each half of them.")
		t.Detail("", positivePremium)
		return nil
	})
}

var exportColumns = []string{
	"stocks", "stock_premium_sd", "stock_premium_sj", "stock_premium_id", "stock_premium_ij",
	"idiosyncratic_intensity_percent", "idiosyncratic_variance_percent",
}

// exported follows exportColumns. A day without stocks has no values.
func (t totals) exported() []float64 {
	if t.Stocks == 0 {
		return slices.Repeat([]float64{math.NaN()}, len(exportColumns))
	}
	values := []float64{t.Stocks}
	for _, premium := range t.Premia {
		values = append(values, premium/t.Stocks)
	}
	return append(values, t.ownIntensity(), t.ownVariance())
}

// lacking reports whether an error only says that an input is missing.
func lacking(err error) bool {
	_, is := errors.AsType[exhibit.Unavailable](err)
	return is
}

// Export returns the market's daily series and, if the sample has stocks, their average premia and shares.
func (s *Study) Export() *exhibit.Table {
	return exhibit.NewTable("Daily series: Xiao and Zhou", func(t *exhibit.Table) error {
		market, err := s.market()
		if err != nil {
			return err
		}
		own := market.Export()
		t.Columns, t.Rows, t.Notes, t.Diagnostics, t.Simulated = own.Columns, own.Rows, own.Notes, own.Diagnostics, own.Simulated
		p, err := s.fitted(valuesOnly)
		if lacking(err) || own.Err() != nil {
			return own.Err()
		} else if err != nil {
			return err
		}
		t.Columns = append(t.Columns, exportColumns...)
		for day, sums := range p.Totals {
			row := &t.Rows[day]
			row.Cells = slices.Grow(row.Cells, len(exportColumns))
			for _, v := range sums.exported() {
				row.Cells = append(row.Cells, exhibit.Significant(v, 6))
			}
		}
		p.describe(&t.Caption)
		return nil
	})
}
