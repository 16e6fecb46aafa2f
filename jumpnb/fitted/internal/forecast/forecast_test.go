package forecast

import (
	"math"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

// independent has the same law every day, so the law of a sum is known.
type independent struct{ mixture.Law }

func (f independent) Moments() model.Moments { return model.Moments(f.Law.Moments()) }

func (i independent) Observe(float64, []float64) model.Day { return model.Day{} }
func (i independent) Clone() model.Filter                  { return i }

func TestTailOfANormalLaw(t *testing.T) {
	valueAtRisk, shortfall := Tail(independent{mixture.Law{Centre: 0.1, H: 4}}, 0.01)
	near(t, "VaR", valueAtRisk, 2*2.3263478740-0.1, 1e-8)
	near(t, "ES", shortfall, 2*2.6652142203-0.1, 1e-8)
}

func TestQuantileInvertsAnyMixture(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	spread := func(low, high float64) float64 { return low * math.Pow(high/low, rng.Float64()) }
	for range 2000 {
		law := mixture.Law{Centre: rng.NormFloat64(), H: spread(1e-4, 100), Lambda: spread(1e-4, 10), Theta: 5 * rng.NormFloat64(), Delta: spread(0.05, 30)}
		p := spread(1e-6, 0.5)
		if got := law.CDF(Quantile(independent{law}, p)); !(math.Abs(got/p-1) < 1e-6) {
			t.Fatalf("%+v: the quantile at %g has probability %g", law, p, got)
		}
	}
	if q := Quantile(independent{mixture.Law{H: math.NaN()}}, 0.01); !math.IsNaN(q) {
		t.Errorf("an undefined law has the quantile %g", q)
	}
}

func TestAheadGivesTheKnownLawOfASum(t *testing.T) {
	day := mixture.Law{Centre: 0.05, H: 0.7, Lambda: 0.1, Theta: -1, Delta: 1.5}
	laws, err := Ahead(independent{day}, 5, 40000, 0.01, 1, func() {})
	if err != nil {
		t.Fatal(err)
	}
	sum := mixture.Law{Centre: 5 * day.Centre, H: 5 * day.H, Lambda: 5 * day.Lambda, Theta: day.Theta, Delta: day.Delta}
	got, want := laws[4], sum.Moments()
	valueAtRisk, shortfall := Tail(independent{sum}, 0.01)
	near(t, "mean", got.Mean, want.Mean, 1e-9)
	near(t, "variance", got.Variance, want.Variance, 0.01)
	near(t, "skewness", got.Skewness, want.Skewness, 0.02)
	near(t, "kurtosis", got.Kurtosis, want.Kurtosis, 0.05)
	near(t, "jump probability", got.JumpProbability, want.JumpProbability, 0.01)
	near(t, "VaR", got.VaR, valueAtRisk, 3*got.VaRError)
	near(t, "ES", got.Shortfall, shortfall, 0.3)
	density := (sum.CDF(1e-4-valueAtRisk) - sum.CDF(-valueAtRisk)) / 1e-4
	near(t, "the error of VaR over its asymptotic value", got.VaRError/(math.Sqrt(0.01*0.99/40000)/density), 1, 0.5)
}

func TestAheadFollowsTheGARCHFormula(t *testing.T) {
	const omega, alpha, beta = 0.05, 0.1, 0.85
	f, _ := garchjump.GARCH{}.Start([]float64{0, omega, alpha, beta}, map[string]float64{"variance": 6}, nil)
	laws, err := Ahead(f, 10, 20000, 0.01, 1, func() {})
	if err != nil {
		t.Fatal(err)
	}
	h, total := f.Moments().Variance, 0.0
	for _, law := range laws {
		total += h
		near(t, "a day's variance", law.DayVariance, h, 0.015*h)
		near(t, "the sum's variance", law.Variance, total, 0.015*total)
		h = omega + (alpha+beta)*h
	}
	explosive, _ := garchjump.GARCH{}.Start([]float64{0, 1, 2, 0.99}, map[string]float64{"variance": 6}, nil)
	if _, err := Ahead(explosive, 100, 1000, 0.01, 1, func() {}); err == nil {
		t.Error("an explosive model gave forecasts")
	}
}

func TestCoverageAgainstHandValues(t *testing.T) {
	breached := make([]bool, 100)
	for _, day := range []int{10, 11, 12, 50} {
		breached[day] = true
	}
	n, kupiec, independence, conditional := Coverage(breached, 0.01)
	ln := math.Log
	near(t, "breaches", float64(n), 4, 0)
	near(t, "Kupiec", kupiec.Statistic, 2*(4*ln(0.04/0.01)+96*ln(0.96/0.99)), 1e-10)
	// The moves are 93 from calm to calm, and 2 of each other kind.
	near(t, "independence", independence.Statistic, 2*(93*ln(93.0/95)+2*ln(2.0/95)+4*ln(0.5)-95*ln(95.0/99)-4*ln(4.0/99)), 1e-10)
	near(t, "p of both", conditional.P(), math.Exp(-(kupiec.Statistic+independence.Statistic)/2), 1e-12)

	_, kupiec, independence, _ = Coverage(make([]bool, 250), 0.01)
	near(t, "Kupiec without a breach", kupiec.Statistic, -500*ln(0.99), 1e-10)
	near(t, "independence without a breach", independence.Statistic, 0, 0)
}

func TestLjungBox(t *testing.T) {
	// The autocorrelations of 1..5 are 0.4 and -0.1.
	plain, _ := LjungBox([]float64{1, 2, 3, 4, 5}, 2)
	near(t, "Q", plain.Statistic, 35*(0.16/4+0.01/3), 1e-12)

	const trials = 400
	var plainRate, robustRate float64
	for seed := range uint64(trials) {
		x, _ := garchjump.GARCH{}.Simulate([]float64{0, 0.05, 0.2, 0.75}, 1000, seed)
		plain, robust := LjungBox(x, 5)
		if plain.P() < 0.05 {
			plainRate += 1.0 / trials
		}
		if robust.P() < 0.05 {
			robustRate += 1.0 / trials
		}
	}
	near(t, "the robust test's size under GARCH", robustRate, 0.05, 0.03)
	if plainRate < 0.15 {
		t.Errorf("the plain test rejects only %g, so this sample does not tell the two apart", plainRate)
	}
}

func TestUniformityHasItsSizeAndPower(t *testing.T) {
	const trials = 2000
	var rate float64
	u := make([]float64, 200)
	for i := range trials {
		rng := Stream(7, i)
		for j := range u {
			u[j] = rng.Float64()
		}
		if _, logP := Uniformity(u); logP < math.Log(0.05) {
			rate += 1.0 / trials
		}
	}
	near(t, "size", rate, 0.05, 0.015)
	for j := range u {
		u[j] = distuv.UnitNormal.CDF(2 * NormalScore(u[j]))
	}
	if _, logP := Uniformity(u); logP > math.Log(0.01) {
		t.Errorf("twice the volatility passes with p = %g", math.Exp(logP))
	}
}

func TestMomentsOfASumOfKnownDays(t *testing.T) {
	// From 2, a day of 1 or 4 with the chances 2/3 and 1/3 ends at 3 or 6.
	day := model.Moments{Mean: 2, Variance: 2, Skewness: 1 / math.Sqrt2, Kurtosis: 1.5, JumpProbability: 0.25}
	var e expectations
	e.add(2, day)
	e.add(2, day)
	var powers [4]float64
	for i := range powers {
		k := float64(i + 1)
		powers[i] = (2*math.Pow(3, k) + math.Pow(6, k)) / 3
		near(t, "the growth of a power", e.growth[i], 2*(powers[i]-math.Pow(2, k)), 1e-10)
	}
	var law Law
	law.setMoments(powers)
	for i, got := range []float64{law.Mean, law.Variance, law.Skewness, law.Kurtosis, e.variance, e.chance} {
		near(t, "a moment", got, []float64{4, 2, day.Skewness, day.Kurtosis, 4, 0.5}[i], 1e-10)
	}
}

func TestTheTailOfKnownDraws(t *testing.T) {
	draws := make([]float64, 400)
	for i := range draws {
		draws[i] = float64(300 - i)
	}
	// The lowest 80 are -99 to -20, and the rank's standard deviation is √(400 × 0.2 × 0.8).
	var law Law
	law.setTail(draws, 0.2)
	near(t, "VaR", law.VaR, 19.5, 0)
	near(t, "ES", law.Shortfall, 59.5, 0)
	near(t, "the error of VaR", law.VaRError, 8, 0)
}

// tallied counts the calls of its distribution function.
type tallied struct {
	independent
	calls *atomic.Int64
}

func (c tallied) Clone() model.Filter { return c }

func (c tallied) CDF(r float64) float64 {
	c.calls.Add(1)
	return c.independent.CDF(r)
}

func TestAQuantileTakesFewSteps(t *testing.T) {
	for want, law := range map[int64]mixture.Law{
		1: {Centre: 3, H: 4}, 7: {Centre: 3, H: 4, Lambda: 0.2, Theta: -3, Delta: 3}, 11: {H: 0.01, Lambda: 0.02, Theta: -3, Delta: 1},
	} {
		f := tallied{independent{law}, new(atomic.Int64)}
		if Quantile(f, 0.01); f.calls.Load() > want {
			t.Errorf("%+v took %d steps, want %d at most", law, f.calls.Load(), want)
		}
	}
}

func TestEveryPathIsDrawnWhateverTheirNumber(t *testing.T) {
	day := mixture.Law{H: 1, Lambda: 0.5, Delta: 1}
	for _, paths := range []int{250, 251, 1001} {
		laws, err := Ahead(independent{day}, 2, paths, 0.1, 1, func() {})
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the second day's variance", laws[1].DayVariance, 1.5, 1e-12)
		near(t, "its chance of a jump", laws[1].DayJumpProbability, 1-math.Exp(-0.5), 1e-12)
	}
}

// A cached or published result depends on these streams.
func TestStreamsStayTheSame(t *testing.T) {
	if got := Stream(1, 2).Uint64(); got != 14652159871196433313 {
		t.Errorf("the first number is %d", got)
	}
}

func TestTheRobustLjungBoxByHand(t *testing.T) {
	// Less their mean, the products are 2, 0, 0, 2 at lag 1, and 0, -1, 0 at lag 2.
	_, robust := LjungBox([]float64{1, 2, 3, 4, 5}, 2)
	near(t, "Q", robust.Statistic, 16.0/8+1, 1e-12)
}

// The p-values are scipy's kstwobign.sf at Stephens's statistic.
func TestUniformityAgainstScipy(t *testing.T) {
	for _, c := range []struct {
		u           []float64
		distance, p float64
	}{{[]float64{0.1, 0.2, 0.25, 0.3, 0.9}, 0.5, 0.1108403374}, {[]float64{0.1, 0.35, 0.5, 0.7, 0.8}, 0.2, 0.9747892465}, {[]float64{0.5, 0.6, 0.7, 0.9, 0.95}, 0.5, 0.1108403374}} {
		distance, logP := Uniformity(c.u)
		near(t, "the distance", distance, c.distance, 1e-12)
		near(t, "p", math.Exp(logP), c.p, 1e-9)
	}
}
