package maheu

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study/studytest"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// givenValues are near the paper's, with every price of risk away from zero.
var givenValues = map[string]float64{
	"mu": 0.01, "psi_v": 0.027, "psi_s": -0.028, "psi_k": 0.001, "psi_j": 0.1, "gamma": 2.7, "rho1": -0.05, "rho2": -0.03,
	"omega": 0.002, "alpha1": -4.8, "beta1": 0.974, "alpha_a1": 1.6, "alpha_aj1": -2.1, "alpha2": -8.2, "beta2": 0.76, "alpha_a2": 6.2, "alpha_aj2": -0.05,
	"gamma0": 0.007, "gamma1": 0.95, "gamma2": 0.18, "theta": -0.47, "delta": 0.94,
}

// given puts every model at givenValues, with standard errors of 0.01, so that no exhibit depends on a search.
type given struct{}

func (given) fits(s *Study, models []string) (fits []*fitted.Fit, err error) {
	for _, name := range models {
		m, values := studytest.Must(garchjump.Named(name)), map[string]float64{}
		for _, p := range m.Params() {
			values[p.Name] = givenValues[p.Name]
		}
		fit, err := fitted.Evaluate(m, studytest.Must(s.sample.Market()), values)
		if err != nil {
			return nil, err
		}
		fits = append(fits, studytest.WithErrors(fit, 0.01))
	}
	return fits, nil
}

func atGivenValues(s *sample.Sample) *Study { return &Study{sample: s, source: given{}} }

func threeYears() *Study { return atGivenValues(sample.Bundled().Between("2006", "2008")) }

func givenPath(s *Study, model, name string) []float64 {
	return studytest.Must(studytest.Must(s.fits(model))[0].Path(name)).Values
}

func TestEveryExhibitHasItsReviewedNumbersAndAShortNote(t *testing.T) {
	for _, entry := range threeYears().Exhibits() {
		e := entry.Make()
		studytest.CheckNote(t, entry.Name, e)
		golden.Check(t, entry.Name, e.(golden.Exhibit), golden.Tolerance{Relative: 1e-6, Absolute: 1e-9})
	}
}

func TestTableIIsTheMomentsOfTheReturns(t *testing.T) {
	table := New(sample.FromValues("r", nil, []float64{-3, 0, 1, 2}, read.Options{Kind: read.KindLogReturns, Units: read.Percent})).TableI()
	for column, want := range map[string]float64{"Obs": 4, "Mean": 0, "StDev": math.Sqrt(14.0 / 3), "Skewness": -4.5 / math.Pow(3.5, 1.5), "Kurtosis": 2, "Min": -3, "Max": 2} {
		studytest.CheckCell(t, table, "r_t", column, want, 1e-12)
	}
}

func TestTheTablesOfEstimatesHoldEachModelsOwn(t *testing.T) {
	s := threeYears()
	for _, table := range []*exhibit.Table{s.TableII(), s.TableIII(), s.TableIV()} {
		for _, model := range table.Columns[1:] {
			fit := studytest.Must(s.fits(model))[0]
			studytest.CheckCell(t, table, "Log-likelihood", model, fit.LogLik, 0)
			if cell := studytest.Must(table.Cell("ψ_v", model)); cell.Value != 0.027 || math.Abs(cell.Second-2.7) > 1e-12 {
				t.Errorf("%s: ψv is %v (%v)", model, cell.Value, cell.Second)
			}
		}
	}
}

func TestASumIsShownWhereItsPartIsNotIdentified(t *testing.T) {
	fits := studytest.Must(threeYears().fits("prudence"))
	fits[0].Estimates[slices.IndexFunc(fits[0].Estimates, func(e mle.Estimate) bool { return e.Name == "alpha1" })].Status = mle.Flat
	if rows := strings.Join(allRows(fits), " "); !strings.Contains(rows, " alpha_a1 alpha1+alpha_a1 ") || !strings.Contains(rows, " alpha_a2 alpha2+alpha_a2 ") {
		t.Error(rows)
	}
}

func TestTableVIsTwiceTheLossInLikelihood(t *testing.T) {
	s := threeYears()
	table, full := s.TableV(), studytest.Must(s.fits("intercept"))[0]
	for i, df := range []float64{3, 2, 2, 2, 4, 9, 12, 2} {
		r := restrictions[i]
		ratio := max(0, 2*(full.LogLik-studytest.Must(s.fits(r.model))[0].LogLik))
		studytest.CheckCell(t, table, r.label, "df", df, 0)
		studytest.CheckCell(t, table, r.label, "Statistic", ratio, 1e-9)
		logP := studytest.Must(table.Cell(r.label, "Statistic")).Second
		studytest.Near(t, "p of "+r.model, math.Exp(logP), distuv.ChiSquared{K: df}.Survival(ratio), 1e-9)
	}
}

// byHand is eq. 31 at givenValues, with the moments of a normal plus Poisson normal jumps.
func byHand(sigma, lambda float64) (variance, skewness, kurtosis, premium float64) {
	const theta, delta = -0.47, 0.94
	variance = sigma*sigma + lambda*(theta*theta+delta*delta)
	skewness = lambda * (theta*theta*theta + 3*theta*delta*delta) / math.Pow(variance, 1.5)
	kurtosis = 3 + lambda*(math.Pow(theta, 4)+6*theta*theta*delta*delta+3*math.Pow(delta, 4))/(variance*variance)
	return variance, skewness, kurtosis, 0.027*variance - 0.028*skewness + 0.001*kurtosis
}

func slopeByIntensity(sigma, lambda float64) float64 {
	return fd.Derivative(func(x float64) float64 { _, _, _, m := byHand(sigma, x); return m }, lambda, &fd.Settings{Formula: fd.Central})
}

func TestThePremiumsFollowEquation31OnEitherCalendar(t *testing.T) {
	for _, year := range []float64{252, 365} {
		s := atGivenValues(sample.Bundled().Between("2006", "2008").WithDaysPerYear(year))
		intensity, diffusive := givenPath(s, "prudence", "intensity"), givenPath(s, "prudence", "diffusive_variance")
		v, skew, k, m := byHand(7/math.Sqrt(year), stat.Mean(intensity, nil))
		table := s.TableVI()
		for column, want := range map[string]float64{"s": skew, "ψ_v × v": year * 0.027 * v, "ψ_s × s": year * -0.028 * skew, "ψ_k × k": year * 0.001 * k, "m": year * m} {
			studytest.CheckCell(t, table, "0.07", column, want, 1e-9)
		}

		var premium, skewness, perJump float64
		n := float64(len(intensity))
		for day, lambda := range intensity {
			_, skew, _, m := byHand(math.Sqrt(diffusive[day]), lambda)
			premium, skewness, perJump = premium+m/n, skewness+skew/n, perJump+slopeByIntensity(math.Sqrt(diffusive[day]), lambda)/n
		}
		jumps := year * stat.Mean(intensity, nil)
		throughVariance, text := 0.027*jumps*(0.47*0.47+0.94*0.94), s.Text()
		for row, want := range map[string]float64{
			"Mean premium": year * premium, "Skewness premium": year * -0.028 * skewness, "Skewness share of the premium": -2.8 * skewness / premium,
			"Jumps a year": jumps, "Marginal effect of a jump": perJump, "Jump premium": perJump * jumps,
			"Jump premium through variance": throughVariance, "Jump premium through higher moments": perJump*jumps - throughVariance,
			"Risk aversion under power utility": 2.7, "Risk aversion from the variance model": 3.2,
		} {
			studytest.CheckCell(t, text, row, "Value", want, 1e-6)
		}
		studytest.CheckCell(t, s.TableVII(), "prudence", "Mean", premium, 1e-12)
		studytest.CheckCell(t, s.TableVIII(), "Skewness", "Mean", skewness, 1e-12)
	}
}

func TestFigure2DrawsTheSlopeOfEquation31(t *testing.T) {
	s := threeYears()
	var sigma float64
	for _, h := range givenPath(s, "prudence", "diffusive_variance") {
		sigma += math.Sqrt(h) / 755
	}
	checked := 0
	for _, row := range s.Figure2().Data().Rows {
		if strings.HasPrefix(row.Label, "Average") {
			studytest.Near(t, "∂m/∂λ", row.Cells[1].Value, slopeByIntensity(sigma, row.Cells[0].Value), 1e-7)
			checked++
		}
	}
	if checked < 20 {
		t.Errorf("%d points", checked)
	}
}

// The investor of eq. 91-94, with each day's weight found on a grid.
func TestTableIXByBruteForce(t *testing.T) {
	index := studytest.Must(sample.Bundled().Between("2003", "2005").Index())
	s := atGivenValues(studytest.WithRate(t, index.Series, 0.02))
	data := studytest.Must(s.sample.Market())
	split, riskFree := lastEstimationDay(data.Series), 0.0002
	early := studytest.Must(s.between("", split.String()).fits("prudence"))[0]
	f := studytest.Must(filter(studytest.Must(early.Filter(data))))

	v := stat.Mean(f.path["variance"].Values[:early.N], nil) / 1e4
	kappa2 := -0.00028 / (-0.00056*v + math.Pow(v, 1.5))
	second, third := -(2.7*(1-2*kappa2*v)-2*kappa2*riskFree)/(1+riskFree), -2*kappa2/(1+riskFree)
	u := func(r float64) float64 { return r + second*r*r/2 + third*r*r*r/6 }
	var weights, utilities []float64
	for day := early.N; day < data.Len(); day++ {
		m, v := f.path["premium"].Values[day]/100, f.path["variance"].Values[day]/1e4
		m3 := f.path["skewness"].Values[day] * math.Pow(v, 1.5)
		expected := func(w float64) float64 {
			mean := riskFree + w*m
			return u(mean) + (second+third*mean)*w*w*v/2 + third*w*w*w*m3/6
		}
		w := 0.0
		for w < 3-1e-9 && expected(w+2e-4) > expected(w) {
			w += 2e-4
		}
		market := (1+riskFree)*math.Exp(data.Values[day]/100) - 1
		weights, utilities = append(weights, w), append(utilities, 21*u((1-w)*riskFree+w*market))
	}
	table := s.TableIX()
	studytest.CheckCell(t, table, "prudence", "Weight mean", stat.Mean(weights, nil), 2e-5)
	studytest.CheckCell(t, table, "prudence", "Utility mean", stat.Mean(utilities, nil), 2e-6)
	equivalent := studytest.Must(table.Cell("prudence", "CEQ"))
	studytest.Near(t, "the utility of the CEQ", u(equivalent.Value/1200), stat.Mean(utilities, nil), 2e-6)
	utilityError := stat.StdErr(stat.StdDev(utilities, nil), float64(len(utilities)))
	studytest.Near(t, "the CEQ's error", equivalent.Second, 1200*utilityError/fd.Derivative(u, equivalent.Value/1200, nil), 1e-3)
	if equivalent.Value < 1 || len(weights) != 251 {
		t.Errorf("%d days: %v", len(weights), table)
	}
}

func TestThePortfolioTakesSixYearsOrAThird(t *testing.T) {
	index := studytest.Must(sample.Bundled().Index())
	if got := lastEstimationDay(index.Series); got != series.NewDate(2014, 4, 17) {
		t.Error(got)
	}
	if got := lastEstimationDay(index.Slice(0, 300)); got != index.Dates[200] {
		t.Error(got)
	}
}

func TestThePortfolioNeverSeesItsOwnDay(t *testing.T) {
	index := studytest.Must(sample.Bundled().Index()).Slice(0, 600)
	weight := func(last float64) float64 {
		values := append(slices.Clone(index.Values[:599]), last)
		table := atGivenValues(sample.FromValues("r", index.Dates, values, read.Options{Kind: read.KindLogReturns, Units: read.Percent})).TableIX()
		return studytest.Must(table.Cell("prudence", "Weight mean")).Value
	}
	if calm, crash := weight(0.1), weight(-20); calm != crash {
		t.Errorf("the last return moved the weights from %v to %v", calm, crash)
	}
}

func TestTheScorecardGradesEveryPublishedNumberOnThePapersDatesAlone(t *testing.T) {
	card := atGivenValues(sample.Bundled().Between("2005", "2012")).Compare()
	studytest.CheckNote(t, "scorecard", card)
	if note := card.FullNote(); !strings.Contains(note, "market 2005–2007 (1926–2007)") || strings.Contains(note, "not in our tables") {
		t.Error(note)
	}
	for _, n := range published() {
		if n.Cause == "" {
			t.Errorf("a miss in %s, %s would have no cause", n.Exhibit, n.Row)
		}
	}
}

func TestOptionsReachTheExhibitsWhichSaySo(t *testing.T) {
	s := threeYears().With(fitted.Fix("psi_k", 0.001)).With(fitted.Fix("psi_s", -0.028))
	for _, e := range []exhibit.Exhibit{s.TableII(), s.TableV(), s.TableIX(), s.Figure4(), s.Compare()} {
		if note := studytest.Caption(e).FullNote(); strings.Count(note, "psi_k = 0.001, psi_s = -0.028") != 1 {
			t.Errorf("%v: %s", e.Err(), note)
		}
	}
	// With ψs held away from zero, ψs = 0 is no special case.
	s.source = withIntercept{studytest.Must(s.FitFrom("intercept", studytest.Must(s.fits("intercept"))[0].Params()))}
	table := s.TableV()
	if statistic := studytest.Must(table.Cell(restrictions[1].label, "Statistic")).Value; !math.IsNaN(statistic) {
		t.Error(table)
	}
	if !strings.Contains(table.FullNote(), "the options void a test") {
		t.Error(table)
	}
}

// withIntercept is given, but for the first model.
type withIntercept struct{ fit *fitted.Fit }

func (w withIntercept) fits(s *Study, models []string) ([]*fitted.Fit, error) {
	rest, err := given{}.fits(s, models[1:])
	return append([]*fitted.Fit{w.fit}, rest...), err
}

func TestASensitivityHasARangeEvenIfTheRiskIsConstant(t *testing.T) {
	figure, constant := new(exhibit.Figure), study.Summarize([]float64{2, 2})
	sensitivity(figure.AddPanel("", "", ""), "σ", constant, constant, func(x, _ float64) float64 { return x })
	rows := figure.Data().Rows
	studytest.Near(t, "the curve's end", rows[len(rows)-1].Cells[0].Value, 3, 1e-12)
}
