package li

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/golden"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study/studytest"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// givenValues are near the paper's.
var givenValues = map[string]float64{
	"mu": 0.06, "lambda": 5, "lambda0": 3, "lambda1": 150, "alpha": 190, "beta": 125, "theta": 2.4,
	"mu_z": -0.01, "sigma_z": 0.025, "p": 0.2, "eta1": 0.017, "eta2": 0.012, "eta": 0.017, "kappa": 0.008, "xi": 0.35,
	"kappa1": 0.01, "xi1": 0.3, "kappa2": 0.008, "xi2": 0.35,
}

// given puts every model at givenValues, with standard errors of 0.01, so that no exhibit depends on a search.
type given struct{}

func (given) fit(m twostep.Model, data sample.Input) (*fitted.Fit, error) {
	values := map[string]float64{}
	for _, p := range m.Params() {
		values[p.Name] = givenValues[p.Name]
	}
	key := m.Name() + m.Version() + data.Span().String() + fmt.Sprint(data.YearLength)
	return cache.Memory(cache.Key("given", key), func() (*fitted.Fit, error) {
		fit, err := fitted.Evaluate(m, data, values)
		if err != nil {
			return nil, err
		}
		return studytest.WithErrors(fit, 0.01), nil
	})
}

func atGivenValues(s *sample.Sample) *Study {
	study := New(s)
	study.source = given{}
	return study
}

func fourYears() *Study { return atGivenValues(sample.Bundled().Between("2007", "2010-12-15")) }

func TestEveryExhibitHasItsReviewedNumbersAndAShortNote(t *testing.T) {
	for _, entry := range fourYears().Exhibits() {
		e := entry.Make()
		studytest.CheckNote(t, entry.Name, e)
		// The exhibits from options are simulated, and are checked against the quotes themselves.
		fromOptions := slices.Contains([]string{"table-4", "table-5", "figure-6"}, entry.Name)
		if studytest.Caption(e).Simulated != fromOptions {
			t.Errorf("%s: simulated is %v", entry.Name, !fromOptions)
		} else if !fromOptions {
			golden.Check(t, entry.Name, e.(golden.Exhibit), golden.Tolerance{Relative: 1e-4, Absolute: 1e-9})
		}
	}
}

// Equation 10 for C-NM, with the chance of three or more jumps given to none.
func TestTables2And3AreTheNormalMixturesLikelihood(t *testing.T) {
	s := fourYears()
	in := studytest.Must(s.index())
	const lambda = 5.0 / 252
	jumps := distuv.Poisson{Lambda: lambda}
	weights := []float64{1 - jumps.Prob(1) - jumps.Prob(2), jumps.Prob(1), jumps.Prob(2)}
	var logLik float64
	var onFalls []float64
	for day, r := range in.days.Values {
		v, density := in.variances[day], 0.0
		for j, w := range weights {
			n := float64(j)
			density += w * distuv.Normal{Mu: 0.06/252 - v/2 - 0.01*(n-lambda), Sigma: math.Sqrt(v + n*0.025*0.025)}.Prob(r)
		}
		if logLik += math.Log(density); r < -0.06 {
			onFalls = append(onFalls, math.Log(density))
		}
	}
	estimates, ranges := s.Table2(), s.Table3()
	studytest.CheckCell(t, estimates, "LL", "C-NM", logLik, 1e-6)
	studytest.CheckCell(t, estimates, "AIC", "C-NM", 8-2*logLik, 1e-6)
	studytest.CheckCell(t, estimates, "BIC", "C-NM", 4*math.Log(float64(in.days.Len()))-2*logLik, 1e-6)
	studytest.CheckCell(t, ranges, "< −0.06", "C-NM", stat.Mean(onFalls, nil), 1e-6)
	studytest.CheckCell(t, ranges, "< −0.06", "Days", float64(len(onFalls)), 0)
}

func TestTheTextFollowsFromTheLawsOnEitherCalendar(t *testing.T) {
	for _, year := range []float64{252, 365} {
		s := atGivenValues(fourYears().sample.WithDaysPerYear(year))
		in := studytest.Must(s.index())
		text, variances := s.Text(), in.variances[1:]
		studytest.CheckCell(t, text, "A-NM mean intensity", "Value", 3+150*year*stat.Mean(variances, nil), 1e-9)
		studytest.CheckCell(t, text, "A-NM rise in intensity per std. dev. of V", "Value", 150*year*stat.StdDev(variances, nil), 1e-9)
		studytest.Near(t, "Figure 1", s.Figure1().Data().Rows[1].Cells[1].Value, 100*math.Sqrt(year*variances[0]), 1e-9)

		// The law of a jump with next to no rises is that of a fall.
		falls := studytest.Must(twostep.Model{Size: twostep.ExponentialExtreme}.Jump([]float64{0, 1, 1e-6, 0.017, 0.008, 0.35}))
		studytest.CheckCell(t, text, "C-EG mean fall (%)", "Value", -100*falls.Moment(1), 1e-4)
		studytest.CheckCell(t, text, "C-EG std. dev. of a fall (%)", "Value", 100*math.Sqrt(falls.Moment(2)-math.Pow(falls.Moment(1), 2)), 1e-4)
	}
}

func TestFigure3IsTheDensityTimesTheIntensity(t *testing.T) {
	checked := 0
	for _, row := range fourYears().Figure3().Data().Rows {
		if row.Label == "C-NM" {
			want := 5.0 / 252 * distuv.Normal{Mu: -0.01, Sigma: 0.025}.Prob(row.Cells[0].Value)
			studytest.Near(t, "λν(Z)", row.Cells[1].Value, want, 1e-9*want)
			checked++
		}
	}
	if checked < 40 {
		t.Errorf("%d points", checked)
	}
}

func TestTheScorecardGivesEachInputsDates(t *testing.T) {
	card := fourYears().Compare()
	studytest.CheckNote(t, "scorecard", card)
	if note := card.FullNote(); !strings.Contains(note, "index 2007–2010 (1950–2014), options 2007–2010 (1996–2013), macro series ") || strings.Contains(note, "not in our") {
		t.Error(note)
	}
}
