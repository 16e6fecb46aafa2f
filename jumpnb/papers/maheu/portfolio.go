package maheu

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/utility"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// The paper states no bounds on the weight. These allow no short sale and ample leverage.
const lowestWeight, highestWeight = 0, 3

const monthsPerYear = 12

// lastEstimationDay leaves the last six years for the portfolio, or the last third if that is less.
func lastEstimationDay(data series.Series) series.Date {
	sixYears := series.DateOf(data.Span().To.Time().AddDate(-6, 0, 0))
	return max(sixYears, data.Dates[data.Len()*2/3])
}

// investor is the one of Table IX. All its returns are simple, and in decimals.
type investor struct {
	utility utility.Cubic
	// logRate is the risk-free rate in percent, and is empty if the sample has none.
	logRate      series.Series
	daysPerMonth float64
}

func (in investor) riskFree(d series.Date) float64 {
	if rate, ok := in.logRate.At(d); ok {
		return math.Expm1(rate / 100)
	}
	return 0
}

// newInvestor has the utility that the prudence model's prices of risk imply.
func (s *Study) newInvestor(prudence *fitted.Fit, data sample.Input) (investor, error) {
	in := investor{daysPerMonth: data.DaysPerYear() / monthsPerYear}
	if rate, err := s.sample.RiskFree(data.Dates); err == nil { // Market has reported any fault in it
		in.logRate = rate.Series
	}
	f, err := filter(prudence)
	if err != nil {
		return in, err
	}
	var rates []float64
	for _, d := range f.Data.Dates {
		rates = append(rates, in.riskFree(d))
	}
	// The prices are for returns in percent, and the utility for decimals.
	p := f.Params()
	psiV, psiS, variance := 100*p["psi_v"], p["psi_s"]/100, f.summary("variance").Mean/1e4
	if in.utility, err = utility.Calibrate(psiV, psiS, variance, stat.Mean(rates, nil)); err != nil {
		return in, &sample.MissingError{Role: "market", Reason: "gives estimates to which no utility can be calibrated: " + err.Error()}
	}
	return in, nil
}

// forecast is the day's excess return as the model saw it the evening before.
func (f filtered) forecast(day int) utility.Forecast {
	variance := f.path["variance"].Values[day] / 1e4
	return utility.Forecast{
		Mean:        f.path["premium"].Values[day] / 100,
		Variance:    variance,
		ThirdMoment: f.path["skewness"].Values[day] * math.Pow(variance, 1.5),
	}
}

// performance is a row of Table IX.
type performance struct {
	// utility is a month's.
	utility, weight study.Summary
	// equivalent is the certainty-equivalent return in percent a year, and atBound a percentage of days.
	equivalent, equivalentSE, atBound float64
}

// follow invests by a model's forecasts on the days after split.
func (in investor) follow(f filtered, split series.Date) performance {
	var weights, utilities []float64
	bound := 0.0
	for day, d := range f.Data.Dates {
		if d <= split {
			continue
		}
		riskFree := in.riskFree(d)
		w := in.utility.Weight(f.forecast(day), riskFree, lowestWeight, highestWeight)
		excess := (1 + riskFree) * math.Expm1(f.Data.Values[day]/100)
		weights, utilities = append(weights, w), append(utilities, in.daysPerMonth*in.utility.Of(riskFree+w*excess))
		if w == lowestWeight || w == highestWeight {
			bound++
		}
	}
	const percentAYear = 100 * monthsPerYear
	p, days := performance{utility: study.Summarize(utilities), weight: study.Summarize(weights)}, float64(len(weights))
	sure := in.utility.Equivalent(p.utility.Mean)
	p.equivalent = percentAYear * sure
	p.equivalentSE = percentAYear * stat.StdErr(p.utility.SD, days) / in.utility.Marginal(sure)
	p.atBound = 100 * bound / days
	return p
}

var portfolioModels = []string{"prudence", "variance", "gim1", "constant"}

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
		fits, err := s.between("", split.String()).fits(portfolioModels...)
		if err != nil {
			return err
		}
		in, err := s.newInvestor(fits[0], data)
		if err != nil {
			return err
		}
		t.Columns = []string{"Model", "Utility mean", "Utility s.d.", "CEQ", "Weight mean", "Weight s.d.", "At a bound"}
		for i, fit := range fits {
			whole, err := fit.Filter(data)
			if err != nil {
				return err
			}
			f, err := filter(whole)
			if err != nil {
				return err
			}
			p := in.follow(f, split)
			t.Add(portfolioModels[i], exhibit.Significant(p.utility.Mean, 4), exhibit.Significant(p.utility.SD, 3),
				exhibit.Number(p.equivalent, 3).WithSE(p.equivalentSE),
				exhibit.Number(p.weight.Mean, 3), exhibit.Number(p.weight.SD, 3), exhibit.Number(p.atBound, 0))

			// The note gives the doubts of the estimation, and the dates of the whole.
			described := *fit
			described.Data, fits[i] = whole.Data, &described
		}
		in.note(&t.Caption, split)
		s.describe(&t.Caption, fits...)
		return nil
	})
}

func (in investor) note(c *exhibit.Caption, split series.Date) {
	c.Note("Estimated to %s, then filtered with no look-ahead. CEQ is the certainty-equivalent return, in percent a year. In brackets, standard errors.", split)
	c.Detail("Utility", "Utility is cubic, with U^{(2)} = %.2f and U^{(3)} = %.0f from the prudence estimates (eq. 91-94). "+
		"A day's is multiplied by %.3g to give a month's. CEQ is 12 times the sure monthly return with the same mean utility.",
		in.utility.Second, max(in.utility.Third, 0), in.daysPerMonth)
	c.Detail("Weight", "Each day's weight in the market is the local maximum of expected utility, kept between %d and %d. "+
		"The last column is the percentage of days on those bounds.", lowestWeight, highestWeight)
	if in.utility.Second >= 0 {
		c.Doubt("Utility", "the investor is not risk averse", "This utility is not risk averse, so the table says little about the models.")
	}
}
