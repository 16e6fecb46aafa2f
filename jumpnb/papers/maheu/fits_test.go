package maheu

import (
	"math"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study/studytest"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func searchOn(s *sample.Sample, options ...fitted.Option) *search {
	return newSearch(studytest.Must(s.Market()), options)
}

// ratios returns the rows of Table V, without the full searches that only its note needs.
func ratios(s *search) (all []float64) {
	family := studytest.Must(s.family())
	for _, name := range []string{"constant", "variance", "no-feedback", "constant-lambda", "one-component", "gim2", "gim1", "no-ar"} {
		all = append(all, 2*(family[named("intercept")].LogLik-family[named(name)].LogLik))
	}
	return all
}

func TestTheLikelihoodRatiosOfTheReference(t *testing.T) {
	got := ratios(searchOn(sample.Open(testenv.Path(t, "sample")).Between("", "2007")))
	for i, want := range []float64{14.1, 9.2, 32.2, 106.1, 223.4, 1462.8, 1840.2, 480.6} {
		if math.Abs(got[i]-want) > 0.06 {
			t.Errorf("row %d: got %.2f, want %.1f", i+1, got[i], want)
		}
	}
}

func TestNoFitIsBelowANestedModelOrTheReportedOne(t *testing.T) {
	s := searchOn(sample.Bundled().Between("2003-11", "2004"))
	shown, highest := studytest.Must(s.showAll(allModels(), false)), studytest.Must(s.showAll(allModels(), true))
	for i, m := range allModels() {
		gap := highest[i].LogLik - shown[i].LogLik
		if gap < 0 || highest[i].Reached < 1 || highest[i].Starts < 3 {
			t.Errorf("%s: the fit is %.4f above the reported one, from %d of %d starts", m.Name(), gap, highest[i].Reached, highest[i].Starts)
		}
		if doubts := strings.Join(shown[i].Doubts(), " "); gap > distinct && !strings.Contains(doubts, "higher") {
			t.Errorf("%s: a maximum %.2f higher is not named in %q", m.Name(), gap, doubts)
		}
		for _, inner := range m.Nested() {
			for _, find := range []func(*garchjump.Model) (*fitted.Fit, error){s.shown, func(m *garchjump.Model) (*fitted.Fit, error) { return s.highest[m]() }} {
				if a, b := studytest.Must(find(inner)), studytest.Must(find(m)); a.LogLik > b.LogLik+1e-3 {
					t.Errorf("%s reaches %.3f, and %s only %.3f", a.Model, a.LogLik, b.Model, b.LogLik)
				}
			}
		}
	}
}

// From the published estimates, constant can stop 45 points below variance, whose ψv is all but zero.
func TestALowerMaximumDoesNotInflateALikelihoodRatio(t *testing.T) {
	family := studytest.Must(searchOn(sample.Bundled()).family())
	priced, constant := family[named("variance")], family[named("constant")]
	price, _ := priced.Named("psi_v")
	ratio, wald := 2*(priced.LogLik-constant.LogLik), 0.0
	if price.Value != 0 {
		wald = math.Pow(price.T(), 2)
	}
	if !(math.Abs(ratio-wald) < 0.5) {
		t.Errorf("for ψv = 0 the likelihood ratio is %.2f, and the Wald statistic %.2f", ratio, wald)
	}
}

// A collapsed variance would make the first ratio tens of thousands.
func TestZeroReturnsDoNotInflateALikelihoodRatio(t *testing.T) {
	for i, ratio := range ratios(searchOn(sample.Open(testenv.Path(t, "sample/stocks/PEP.csv")).Between("1972", "1979"))) {
		if !(ratio > -1e-3 && ratio < 200) {
			t.Errorf("row %d: the ratio is %.1f", i+1, ratio)
		}
	}
}

func TestOptionsReachEveryModelThatTheyHaveMeaningFor(t *testing.T) {
	bundled := sample.Bundled().Between("2003", "2004")
	market := studytest.Must(bundled.Market())
	level := series.Series{Name: "level", Dates: market.Dates[100:]}
	for i := range level.Dates {
		level.Values = append(level.Values, math.Sin(float64(i)/20))
	}
	s := searchOn(bundled, fitted.Fix("theta", -1), fitted.InIntensity(level, 1))
	jumps, plain := studytest.Must(s.published[named("prudence")]()), studytest.Must(s.published[named("gim1")]())
	if _, ok := jumps.Named("intensity_level"); !ok || jumps.Params()["theta"] != -1 || plain.N != jumps.N || plain.N >= market.Len()-100 {
		t.Errorf("got %v on %d days, and gim1 on %d", jumps.Params(), jumps.N, plain.N)
	}
	if fit := studytest.Must(searchOn(bundled, fitted.Starts(30)).own[named("gim1")]()); fit.Starts < 30 {
		t.Errorf("%d starts were made", fit.Starts)
	}
	restricted := New(bundled).With(fitted.Fix("theta", -1))
	if _, err := restricted.Fit("gim1"); err == nil || !strings.Contains(err.Error(), `no parameter "theta"`) {
		t.Errorf("gim1 with θ fixed: got %v", err)
	}
	if _, err := restricted.With(fitted.Fix("nothing", 0)).Reported("gim1"); err == nil || !strings.Contains(err.Error(), "any of these models") {
		t.Errorf("a name that no model has: got %v", err)
	}
}
