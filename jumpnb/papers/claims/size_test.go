package claims

import (
	"flag"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
	"github.com/jumprisk/jumprisk/jumpnb/papers/xu"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// The benchmarks here measure how often each claim's test gives a verdict where
// the claim's own null is true. Run them with -benchtime 1x.

var (
	sizeSamples = flag.Int("samples", 100, "the samples drawn under each null")
	sizeDays    = flag.Int("days", 2000, "the returns in each")
)

// null is a model at the paper's estimates, but for those that the null sets.
type null struct {
	model  model.Model
	params map[string]float64
}

func (n null) with(name string, value float64) null {
	n.params = maps.Clone(n.params)
	n.params[name] = value
	return n
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func maheuNull(name string) null {
	n := null{must(garchjump.Named(name)), map[string]float64{
		"psi_v": 0.027, "psi_s": -0.028, "psi_k": 0, "rho1": 0.157, "rho2": -0.048, "omega": 0, "alpha1": -4.798, "beta1": 0.974,
		"alpha2": -8.254, "beta2": 0.76, "alpha_aj1": -2.131, "alpha_a1": 1.603, "alpha_aj2": -0.05, "alpha_a2": 6.222, "theta": -0.467, "delta": 0.942,
	}}
	if name == "constant-lambda" {
		return n.with("mu", 0).with("gamma0", 0.117)
	}
	return n.with("gamma0", 0.007).with("gamma1", 0.949).with("gamma2", 0.182)
}

var marketNull = null{stockjump.Market{}, map[string]float64{
	"Lambda": 0, "w_z": 0.0002, "b_z1": 0.976, "tau11": -5.013, "tau12": -1.611, "tau13": 0.954, "b_z2": 0.859, "tau21": -14.008,
	"tau22": -0.295, "tau23": 11.992, "w_y": 0.00045, "b_y": 0.997, "a_y": 0.055, "theta": -0.288, "delta": 1.156,
}}

func liNull(name string) null {
	return null{must(twostep.Parse(name)), map[string]map[string]float64{
		"C-NM": {"mu": 0.0586, "lambda": 4.783, "mu_z": -0.0072, "sigma_z": 0.0229},
		"C-EG": {"mu": 0.0613, "lambda": 11.702, "p": 0.1106, "eta": 0.0166, "kappa": 0.0075, "xi": 0.4068},
	}[name]}
}

// draw simulates a sample on the bundled index's first dates, from that index's presample.
func (n null) draw(days int, seed uint64) period {
	index := must(sample.Bundled().Index())
	own := index.Scale(n.model.Unit() / 100).Values
	warmup := own[:n.model.Warmup()]
	for rng := rand.New(rand.NewPCG(seed, 14)); ; {
		filter := must(n.model.Start(must(mle.Ordered(n.model.Params(), n.params)), must(n.model.Presample(own)), warmup))
		drawn, err := model.Path(filter, days-len(warmup), rng)
		percent := series.Series{Values: slices.Concat(warmup, drawn)}.Scale(100 / n.model.Unit()).Values
		if err == nil && floats.Norm(percent, math.Inf(1)) < 50 { // a path that explodes is drawn again
			return periodOfReturns(percent)
		}
	}
}

func periodOfReturns(percent []float64) period {
	dates := must(sample.Bundled().Index()).Dates[:len(percent)]
	return periodOf(sample.FromValues("draws", dates, percent, read.Options{Kind: read.KindLogReturns, Units: read.Percent}))
}

// rates are the shares of the samples with each verdict.
type rates [noData + 1]float64

func ratesOf(b *testing.B, try func(seed int) (evidence, error)) (r rates) {
	all, err := parallel.Map(*sizeSamples, try)
	if err != nil {
		b.Fatal(err)
	}
	for _, e := range all {
		r[e.verdict] += 1 / float64(len(all))
	}
	b.ReportMetric(100*r[holds], "%holds")
	b.ReportMetric(100*r[reversed], "%reversed")
	b.ReportMetric(100*(r[itsSide]+r[otherSide]+r[noData]), "%untested")
	return r
}

// checkSize fails a graded claim whose test rejects more than three standard errors too often.
func checkSize(b *testing.B, c claim, size float64) {
	if most := level + 3*math.Sqrt(level*(1-level)/float64(*sizeSamples)); c.noVerdict == "" && size > most {
		b.Errorf("%q gets a verdict in %.0f%% of the samples", c.text, 100*size)
	}
}

// raw applies a claim's test, also if the claim is not graded on it.
func raw(c claim, p period) (evidence, error) {
	c.noVerdict = ""
	return p.try(c)
}

func measureSize(b *testing.B, name string, c claim, draw func(seed int) period) {
	b.Run(name, func(b *testing.B) {
		r := ratesOf(b, func(seed int) (evidence, error) { return raw(c, draw(seed)) })
		checkSize(b, c, r[holds]+r[reversed])
	})
}

func BenchmarkSizeOnReturns(b *testing.B) {
	for _, c := range []struct {
		name string
		claim
		null
	}{
		{"theta", maheuPaper.claims[1], maheuNull("prudence").with("theta", 0)},
		{"psi_v", maheuPaper.claims[2], maheuNull("prudence").with("psi_v", 0)},
		{"psi_s", maheuPaper.claims[3], maheuNull("prudence").with("psi_s", 0)},
		{"Lambda", xiaoZhouPaper.claims[0], marketNull},
		{"equal_models", liPaper.claims[1], liNull("C-EG")}, // which both R-EG and A-EG nest; this one is slow
	} {
		measureSize(b, c.name, c.claim, func(seed int) period { return c.null.draw(*sizeDays, uint64(seed)) })
	}
}

// Vuong's null is that two different models fit equally well. No model at hand has that
// property, so the samples are blocks of the real index's daily gains, less their mean.
func BenchmarkSizeOfVuongsTest(b *testing.B) {
	const block = 50
	fit := liRivals(sample.Bundled())
	for i, rival := range []string{"A-EG", "R-NM", "R-DE"} {
		b.Run(rival, func(b *testing.B) {
			fits := must(fit.both("R-EG", rival))
			gains := must(dailyGains(fits))
			floats.AddConst(-stat.Mean(gains, nil), gains)
			r := ratesOf(b, func(seed int) (evidence, error) {
				rng, drawn := rand.New(rand.NewPCG(uint64(seed), 15)), make([]float64, *sizeDays)
				for t, start := 0, 0; t < len(drawn); t++ {
					if t%block == 0 {
						start = rng.IntN(len(gains))
					}
					drawn[t] = gains[(start+t%block)%len(gains)]
				}
				return vuong(drawn, fits[0].Free()), nil
			})
			checkSize(b, liPaper.claims[1+i], r[holds]+r[reversed])
		})
	}
}

// A bootstrap for each sample would take hours. So each sample gets one draw, and
// the size is the chance that a sample's statistic beats 19 of all those draws.
func BenchmarkSizeOfTheBootstraps(b *testing.B) {
	for name, c := range map[string]struct {
		nested
		null
	}{"maheu": {maheuClusters, maheuNull("constant-lambda")}, "li": {liClusters, liNull("C-NM")}} {
		b.Run(name, func(b *testing.B) {
			tests, err := parallel.Map(*sizeSamples, func(seed int) (fitted.BootstrapTest, error) {
				bootstrap, _, err := c.bootstrap(c.draw(*sizeDays, uint64(seed)).sample)
				if err != nil {
					return fitted.BootstrapTest{}, err
				}
				return bootstrap.WithDraws(1).WithSeed(uint64(seed)).Test()
			})
			if err != nil {
				b.Fatal(err)
			}
			var size, nominal float64
			for _, test := range tests {
				beaten, chance := 0, 1.0
				for _, other := range tests {
					if other.Draws[0] < test.Nominal.Statistic-1e-3 {
						beaten++
					}
				}
				for i := range fewestDraws {
					chance *= float64(max(beaten-i, 0)) / float64(len(tests)-i)
				}
				if size += chance / float64(len(tests)); test.Nominal.P() <= level {
					nominal += 1 / float64(len(tests))
				}
			}
			b.ReportMetric(100*size, "%holds")
			b.ReportMetric(100*nominal, "%by-chi-squared")
			checkSize(b, claim{text: "Jumps cluster"}, size)
		})
	}
}

// withoutPremium is eight years of the world with stochastic volatility, in which no risk is priced.
func withoutPremium(seed int) period {
	s := sample.Simulated(sample.World{Heston: true, NoPremium: true, Seed: uint32(seed + 1)}).Between("2000", "2007")
	return periodOf(s)
}

func BenchmarkSizeOnLisOptions(b *testing.B) {
	for i, name := range []string{"premium", "consumption", "credit"} {
		measureSize(b, name, liPaper.claims[4+i], withoutPremium)
	}
}

func BenchmarkSizeOnXusOptions(b *testing.B) {
	measureSize(b, "premium", xuPaper.claims[1], withoutPremium)
	corrected := xuPaper.claims[1]
	corrected.test = func(p period) (evidence, error) {
		return jumpPremium(xu.New(p.sample).WithLogLinearIndex().WithFittedCalls())
	}
	measureSize(b, "corrected_premium", corrected, withoutPremium)
	measureSize(b, "prediction", xuPaper.claims[2], withoutPremium)
	b.Run("power_of_prediction", func(b *testing.B) {
		r := ratesOf(b, func(seed int) (evidence, error) { return withTrueSlope(withoutPremium(seed).sample) })
		if r[holds] < 0.5 {
			b.Errorf("a large slope is found in %.0f%% of the samples", 100*r[holds])
		}
	})
}

// withTrueSlope adds to each month's return 3% for each standard deviation of the premium before it.
func withTrueSlope(s *sample.Sample) (evidence, error) {
	in, err := predictors(xu.New(s))
	if err != nil {
		return evidence{}, err
	}
	slope := 3 / stat.StdDev(in[1].Values, nil)
	in[0].Values = slices.Clone(in[0].Values)
	for i, d := range in[0].Dates {
		premium, _ := in[1].At(tailrisk.ThirdFriday(d, -1))
		in[0].Values[i] += slope * premium
	}
	return prediction(in[0], in[1], in[2])
}
