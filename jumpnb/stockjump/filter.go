package stockjump

import (
	"errors"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/internal/outside"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// marketFilter is the market on the eve of a day. Its state's intensity is before any outside variables tilt it.
type marketFilter struct {
	layer        *layer
	variables    outside.Variables
	coefficients []float64
	state        state
	day          int
}

func newMarketFilter(z []float64, sampleVariance float64, variables outside.Variables) *marketFilter {
	f := &marketFilter{layer: newLayer(z), variables: variables, coefficients: z[layerSize:]}
	f.start(sampleVariance)
	return f
}

func startFilter(declared []mle.Param, params []float64, presample map[string]float64, variables outside.Variables) (model.Filter, error) {
	z, err := working(declared, params)
	if err != nil {
		return nil, err
	}
	f := newMarketFilter(z, presample["variance"], variables)
	if !f.state.valid() {
		return nil, errors.New("xiaozhou/market needs w_y > 0, b_y < 1 and a positive presample variance")
	}
	return f, nil
}

// start sets the first state, and returns its derivatives in all working values.
func (f *marketFilter) start(sampleVariance float64) *tangents {
	// The first variance is that of a layer whose w_y is tilted.
	tilt, tilted := f.today().Tilt, *f.layer
	tilted.floor *= tilt
	first, by := tilted.start(sampleVariance)
	d := newTangents(layerSize+len(f.variables), 0, &by)
	for k, v := range f.variables {
		if v.In == model.InIntensity {
			d.all[layerSize+k].variance.Long = by[atFloor].variance.Long * tilted.floor * v.Values[0]
		}
	}
	d.own[atFloor].variance.Long *= tilt
	d.own[atMemory].intensity /= tilt
	f.state = state{first.variance, first.intensity / tilt}
	return d
}

func (f *marketFilter) today() outside.Effect { return f.variables.On(f.day, f.coefficients) }

func (s state) tilted(by outside.Effect) *state { return &state{s.variance, s.intensity * by.Tilt} }

func (f *marketFilter) law() mixture.Law {
	today := f.today()
	return f.layer.law(f.state.tilted(today), systematic{mean: today.Shift})
}

// step moves past the return r.
func (f *marketFilter) step(r float64, today outside.Effect, day *record) mixture.Density {
	next := f.state.tilted(today)
	density := f.layer.observe(next, systematic{mean: today.Shift}, r, day)
	if today.Tilt != 1 {
		next.intensity = f.layer.floor + (next.intensity-f.layer.floor)/today.Tilt
	}
	f.state = *next
	f.day++
	return density
}

// collapse filters the returns, and gives the reason to reject the variances, if there is one.
func (f *marketFilter) collapse(returns []float64) string {
	variances := make([]float64, len(returns))
	var day record
	for t, r := range returns {
		variances[t] = f.state.variance.Total()
		f.step(r, f.today(), &day)
	}
	return model.Collapse(returns, variances)
}

func (f *marketFilter) Moments() model.Moments             { return model.Moments(f.law().Moments()) }
func (f *marketFilter) CDF(r float64) float64              { return f.law().CDF(r) }
func (f *marketFilter) PartialMean(r float64) float64      { return f.law().PartialMean(r) }
func (f *marketFilter) Draw(rng *rand.Rand) (float64, int) { return f.law().Draw(rng) }

func (f *marketFilter) Clone() model.Filter {
	clone := *f
	return &clone
}

func (f *marketFilter) Observe(r float64, paths []float64) model.Day {
	var day record
	today, law := f.today(), f.law()
	before := f.state.tilted(today)
	density := f.step(r, today, &day)
	if paths != nil {
		diffusive, jump := f.layer.premia(before)
		premium, z := diffusive+jump+today.Shift, diffusion(law.H, &day)
		copy(paths, []float64{premium, law.Moments().Variance, law.H, before.variance.Long, before.variance.Short, law.Lambda, z, day.x - z})
	}
	return model.Day{LogDensity: density.Log(), Jumps: day.jumps, JumpProbability: mixture.JumpProbability(day.x, law.H, law.Lambda, density)}
}
