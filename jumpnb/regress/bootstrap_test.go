package regress

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func monthly(name string, values []float64) series.Series {
	s := series.Series{Name: name, Values: values}
	for i := range values {
		s.Dates = append(s.Dates, series.NewDate(1990, 1, 1).MonthStart(i+1)-1)
	}
	return s
}

// world is a monthly return and a predictor whose shocks move with it.
type world struct {
	name                    string
	rho, correlation, slope float64
	// skewed makes the predictor lognormal, and the return's volatility rise with it, like a jump premium.
	skewed bool
}

func (w world) draw(random *rand.Rand, n int) (returns, predictor series.Series) {
	y, x, state := make([]float64, n), make([]float64, n), random.NormFloat64()
	for t := range n {
		u := random.NormFloat64()
		if y[t] = u; w.skewed {
			y[t] *= math.Exp(0.35 * state)
		}
		if t > 0 {
			y[t] += w.slope * x[t-1]
		}
		v := w.correlation*u + math.Sqrt(1-w.correlation*w.correlation)*random.NormFloat64()
		state = w.rho*state + math.Sqrt(1-w.rho*w.rho)*v
		if x[t] = state; w.skewed {
			x[t] = math.Exp(0.8 * state)
		}
	}
	return monthly("return", y), monthly("predictor", x)
}

// rejections are the shares of samples in which 5% tests reject.
type rejections struct{ normal, normalAbove, bootstrap, bootstrapAbove, driven float64 }

func (w world) rejections(tb testing.TB, horizon, samples, draws int) (share rejections) {
	random := rand.New(rand.NewPCG(uint64(horizon), 14))
	count := func(total *float64, rejects bool) {
		if rejects {
			*total += 1 / float64(samples)
		}
	}
	for range samples {
		y, x := w.draw(random, 240)
		r, err := Predict(y, horizon, x)
		if err != nil {
			tb.Fatal(err)
		}
		s := r.significance(1, draws)
		count(&share.normal, r.P[1] <= 0.05)
		count(&share.normalAbove, r.T[1] >= 1.645)
		count(&share.bootstrap, s.P <= 0.05)
		count(&share.bootstrapAbove, s.Above <= 0.05)
		count(&share.driven, r.Influence()[1].Driven)
	}
	return share
}

var nullWorlds = []world{
	{name: "plain", rho: 0.5},
	{name: "persistent", rho: 0.98, correlation: -0.9},
	{name: "skewed", rho: 0.8, correlation: -0.7, skewed: true},
}

func BenchmarkSize(b *testing.B) {
	for _, w := range nullWorlds {
		for _, horizon := range []int{1, 6, 12} {
			b.Run(fmt.Sprint(w.name, "/", horizon), func(b *testing.B) {
				share := w.rejections(b, horizon, 1000, 199)
				b.ReportMetric(100*share.normal, "%normal")
				b.ReportMetric(100*share.normalAbove, "%normal-above")
				b.ReportMetric(100*share.bootstrap, "%bootstrap")
				b.ReportMetric(100*share.bootstrapAbove, "%bootstrap-above")
				b.ReportMetric(100*share.driven, "%driven")
				if worst := max(share.bootstrap, share.bootstrapAbove); worst > 0.1 {
					b.Errorf("a 5%% test rejects too often: %+.3v", share)
				}
			})
		}
	}
}

func TestBootstrapKeepsItsSizeWhereNeweyWestDoesNot(t *testing.T) {
	share := nullWorlds[1].rejections(t, 6, 300, 39)
	if share.normalAbove < 0.18 || share.bootstrapAbove > 0.1 || share.bootstrap > 0.1 || share.bootstrapAbove < 0.02 {
		t.Errorf("%+v", share)
	}
}

func TestBootstrapFindsATrueSlopeOnItsOwnSide(t *testing.T) {
	y, x := world{rho: 0.8, correlation: -0.5, slope: -0.5}.draw(rand.New(rand.NewPCG(1, 2)), 240)
	_, noise := nullWorlds[0].draw(rand.New(rand.NewPCG(3, 4)), 240)
	r, err := Predict(y, 3, x, noise)
	if err != nil {
		t.Fatal(err)
	}
	s := r.Bootstrap()
	if !math.IsNaN(s[0].P) || s[1] != (Significance{P: 0.002, Above: 1, Below: 0.001}) || s[2].P < 0.05 {
		t.Errorf("%+v", s)
	}
}

func TestTheBootstrapsStatisticIsThatOfOLS(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	y, x := nullWorlds[2].draw(random, 90)
	_, other := nullWorlds[1].draw(random, 90)
	y.Values[40], x.Values[60] = math.NaN(), math.NaN()
	r, err := Predict(y, 4, x, other)
	if err != nil {
		t.Fatal(err)
	}
	null, err := newNullWorld(r.data, 0)
	if err != nil {
		t.Fatal(err)
	}
	null.draw(random)
	fit, err := null.drawn.fit(null.drawn.rows)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := null.tStatistic(5), fit.NeweyWest(5).T[2]; math.Abs(got-want) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}
