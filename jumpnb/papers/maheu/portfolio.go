package maheu

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/utility"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

const (
	daysPerMonth = daysPerYear / 12
	// The paper states no bounds on the weight. These allow no short sale and ample leverage.
	lowestWeight, highestWeight = 0, 3
)

// lastEstimationDay leaves the last six years for the portfolio, or the last third if that is less.
func lastEstimationDay(data series.Series) series.Date {
	sixYears := series.DateOf(data.Span().To.Time().AddDate(-6, 0, 0))
	return max(sixYears, data.Dates[data.Len()*2/3])
}

// TableIX compares four models' portfolios out of sample.
func (s *Study) TableIX() *exhibit.Table {
	return exhibit.NewTable("Table IX. Out-of-sample portfolio performance", func(t *exhibit.Table) error {
		data, err := study.Dated(s.sample.Market())
		if err != nil {
			return err
		}
		if data.Len() == 0 {
			return &sample.MissingError{Role: "market", Reason: "has no returns"}
		}
		split := lastEstimationDay(data.Series)
		models := []string{"prudence", "variance", "gim1", "constant"}
		fits, err := s.between("", split.String()).reported(models...)
		if err != nil {
			return err
		}
		riskFree := make([]float64, data.Len())
		if rate, err := s.sample.RiskFree(data.Dates); err == nil && rate.Len() > 0 { // Market has reported any fault in it
			riskFree = rate.Map(func(r float64) float64 { return math.Expm1(r / 100) }).Values
		}
		prudence, err := filter(fits[0], nil)
		if err != nil {
			return err
		}
		first, p := prudence.N, prudence.Params()
		u, err := utility.Calibrate(100*p["psi_v"], p["psi_s"]/100, prudence.summary("variance").Mean/1e4, stat.Mean(riskFree[:first], nil))
		if err != nil {
			return &sample.MissingError{Role: "market", Reason: "gives estimates to which no utility can be calibrated: " + err.Error()}
		}

		t.Columns = []string{"Model", "Utility mean", "Utility s.d.", "CEQ", "Weight mean", "Weight s.d.", "At a bound"}
		for i, fit := range fits {
			f, err := filter(fit.Filter(data))
			if err != nil {
				return err
			}
			var weights, utilities []float64
			bound := 0.0
			for day := first; day < data.Len(); day++ {
				v := f.path["variance"].Values[day] / 1e4
				forecast := utility.Forecast{Mean: f.path["premium"].Values[day] / 100, Variance: v, ThirdMoment: f.path["skewness"].Values[day] * v * math.Sqrt(v)}
				w := u.Weight(forecast, riskFree[day], lowestWeight, highestWeight)
				if w == lowestWeight || w == highestWeight {
					bound += 100 / float64(data.Len()-first)
				}
				excess := (1 + riskFree[day]) * math.Expm1(data.Values[day]/100)
				weights, utilities = append(weights, w), append(utilities, daysPerMonth*u.Of(riskFree[day]+w*excess))
			}
			realized, held := study.Summarize(utilities), study.Summarize(weights)
			t.Add(models[i], exhibit.Significant(realized.Mean, 4), exhibit.Significant(realized.SD, 3), exhibit.Number(1200*u.Equivalent(realized.Mean), 3).WithSE(1200*realized.SD/math.Sqrt(float64(realized.N))),
				exhibit.Number(held.Mean, 3), exhibit.Number(held.SD, 3), exhibit.Number(bound, 0))
		}
		t.Note("Estimated to %s, then filtered with no look-ahead. Utility is cubic, with U^{(2)} = %.2f and U^{(3)} = %.0f from the prudence estimates (eq. 91-94). "+
			"Each day's weight in the market is the local maximum of expected utility, kept between %d and %d; the last column is the percentage of days on those bounds. "+
			"A day's utility is multiplied by %d to give a month's. CEQ is 12 times the sure monthly return with the same mean utility, in percent, with its standard error.",
			split, u.Second, u.Third, lowestWeight, highestWeight, daysPerMonth)
		if u.Second >= 0 {
			t.Note("This utility is not risk averse, so the table says little about the models.")
		}
		for i := range fits {
			whole := *fits[i]
			whole.Data, fits[i] = data, &whole
		}
		describe(&t.Caption, fits...)
		return nil
	})
}
