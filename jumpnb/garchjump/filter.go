package garchjump

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// PathNames names the daily values that the filter gives, in percent a day.
// All are known the evening before.
func (m *Model) PathNames() []string {
	return []string{
		"premium", "simple_premium", "variance", "skewness", "kurtosis",
		"diffusive_variance", "long_run", "short_run", "intensity",
	}
}

// Start returns the filter on the eve of the first day. The seed is not used.
func (m *Model) Start(params []float64, presample map[string]float64, _ []float64) (model.Filter, error) {
	c, err := m.coefficientsAt(params)
	if err != nil {
		return nil, err
	}
	if !(presample["variance"] > 0) {
		return nil, fmt.Errorf("%s needs a positive presample value named variance", m.Name())
	}
	s, _ := c.start(presample["variance"])
	return &filter{c: c, state: s}, nil
}

type filter struct {
	c     *coefficients
	state state
	day   int
}

func (f *filter) law() mixture.Law { return f.c.law(&f.state, f.c.outsideOn(f.day)) }

func (f *filter) Moments() model.Moments             { return model.Moments(f.law().Moments()) }
func (f *filter) CDF(r float64) float64              { return f.law().CDF(r) }
func (f *filter) PartialMean(r float64) float64      { return f.law().PartialMean(r) }
func (f *filter) Draw(rng *rand.Rand) (float64, int) { return f.law().Draw(rng) }
func (f *filter) Clone() model.Filter                { return &filter{f.c, f.state, f.day} }

func (f *filter) Observe(r float64, paths []float64) model.Day {
	before, today := f.state, f.c.outsideOn(f.day)
	law := f.c.law(&f.state, today)
	density, jumps := f.c.observe(&f.state, r, today, nil)
	f.day++
	day := model.Day{LogDensity: density.Log(), Jumps: jumps, JumpProbability: mixture.JumpProbability(r-law.Centre, law.H, law.Lambda, density)}
	if paths != nil {
		premium, moments := f.c.premium(law.H, law.Lambda, nil)+today.Shift, law.Moments()
		copy(paths, []float64{
			premium, simplePremium(premium, law), moments.Variance, moments.Skewness, moments.Kurtosis,
			law.H, before.variance.Long, before.variance.Short, law.Lambda,
		})
	}
	return day
}

// simplePremium is eq. 66, exp(m + σ²/2 + λξ) - 1 with ξ = exp(θ + δ²/2) - 1 - θ.
// The equation holds in decimals; the arguments and the result are in percent.
func simplePremium(m float64, law mixture.Law) float64 {
	theta, delta := law.Theta/100, law.Delta/100
	xi := math.Expm1(theta+delta*delta/2) - theta
	return 100 * math.Expm1(m/100+law.H/2e4+law.Lambda*xi)
}

// Simulate draws daily returns from the model, after a burn-in of 1,000 days.
// With outside variables there is no burn-in, so that return t goes with their value t.
func (m *Model) Simulate(params []float64, days int, seed uint64) ([]float64, error) {
	if err := m.variables.Cover(days); err != nil {
		return nil, err
	}
	f, err := m.Start(params, map[string]float64{"variance": 1}, nil)
	if err != nil {
		return nil, err
	}
	if m.variables != nil && days >= 0 {
		return model.Path(f, days, rand.New(rand.NewPCG(seed, 0)))
	}
	return model.Simulate(f, days, seed)
}
