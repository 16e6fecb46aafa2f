package twostep

import "github.com/jumprisk/jumprisk/jumpnb/mle"

// Intensity is a law of motion for the expected number of jumps.
type Intensity int

// The intensities, with the letters that stand for them in a model's name.
const (
	Constant       Intensity = iota // C: λ
	Affine                          // A: λ₀ + λ₁V
	Autoregressive                  // R: λ moves by α(θ - λ) + β E[jumps | return], from αθ/(α-β)
)

// String returns the letter C, A or R.
func (i Intensity) String() string { return intensities[i].code }

const maxIntensityParams = 3

// motion covers all three intensities, in daily units:
//
//	λₜ = hₜ + onVariance·Vₜ,   hₜ₊₁ = base + onPast·hₜ + onJumps·E[jumps | Rₜ₊₁],   h₀ = first.
type motion struct{ first, base, onVariance, onPast, onJumps float64 }

func (m *motion) next(h, jumps float64) float64 { return m.base + m.onPast*h + m.onJumps*jumps }

// intensityPart declares one Intensity.
type intensityPart struct {
	code   string
	params []mle.Param
	// motion takes working values and the length of a day in years, and also returns its derivative in each value.
	motion func(z []float64, day float64) (motion, [maxIntensityParams]motion)
	// start gives the parameters of a guess, for a mean annual variance.
	start func(g guess, variance float64) []float64
	// longRun is the mean daily intensity, for a mean daily variance.
	longRun func(day, variance float64) mle.Intensity
	// fromConstant gives the parameters at which the intensity is constant.
	fromConstant func(rate, year float64) []float64
}

// maxRate is in jumps a year, before any self-excitation.
const maxRate = 2 * DaysPerYear

var intensities = [...]intensityPart{
	Constant: {
		code:   "C",
		params: []mle.Param{{Name: "lambda", Symbol: "λ", Upper: maxRate, Scale: 20, Limits: mle.UpperEnd}},
		motion: func(z []float64, day float64) (motion, [maxIntensityParams]motion) {
			return motion{first: z[0] * day, base: z[0] * day}, [maxIntensityParams]motion{{first: day, base: day}}
		},
		start: func(g guess, _ float64) []float64 { return []float64{g.rate} },
		longRun: func(day, _ float64) mle.Intensity {
			return mle.Intensity{Levels: []mle.Level{{Name: "lambda", PerDay: day}}}
		},
	},
	Affine: {
		code: "A",
		params: []mle.Param{
			{Name: "lambda0", Symbol: "λ_{0}", Upper: maxRate, Scale: 20, Limits: mle.UpperEnd},
			{Name: "lambda1", Symbol: "λ_{1}", Upper: 1e6, Scale: 1000, Limits: mle.UpperEnd},
		},
		motion: func(z []float64, day float64) (motion, [maxIntensityParams]motion) {
			return motion{first: z[0] * day, base: z[0] * day, onVariance: z[1]},
				[maxIntensityParams]motion{{first: day, base: day}, {onVariance: 1}}
		},
		start: func(g guess, variance float64) []float64 { return []float64{g.rate / 2, g.rate / 2 / variance} },
		longRun: func(day, variance float64) mle.Intensity {
			return mle.Intensity{Levels: []mle.Level{{Name: "lambda0", PerDay: day}, {Name: "lambda1", PerDay: variance}}}
		},
		fromConstant: func(rate, _ float64) []float64 { return []float64{rate, 0} },
	},
	Autoregressive: {
		code: "R",
		params: []mle.Param{
			{Name: "alpha", Symbol: "α", Lower: 0.1, Upper: DaysPerYear, Scale: 100, Limits: mle.LowerEnd},
			{Name: "beta", Symbol: "β", Upper: 0.999, Scale: 0.3, Link: mle.Ratio, Other: 1},
			{Name: "theta", Symbol: "θ", Lower: 1e-3, Upper: maxRate, Scale: 10, Limits: mle.BothEnds},
		},
		motion: func(z []float64, day float64) (motion, [maxIntensityParams]motion) {
			alpha, ratio, theta := z[0]*day, z[1], z[2]*day
			first := theta / (1 - ratio)
			return motion{first: first, base: alpha * theta, onPast: 1 - alpha, onJumps: alpha * ratio},
				[maxIntensityParams]motion{
					{base: theta * day, onPast: -day, onJumps: ratio * day},
					{first: first / (1 - ratio), onJumps: alpha},
					{first: day / (1 - ratio), base: alpha * day},
				}
		},
		start: func(g guess, _ float64) []float64 {
			return []float64{g.decay, g.decay * g.caused, g.rate * (1 - g.caused)}
		},
		longRun: func(day, _ float64) mle.Intensity {
			return mle.Intensity{Levels: []mle.Level{{Name: "theta", PerDay: day}}, Memory: "beta"}
		},
		fromConstant: func(rate, year float64) []float64 { return []float64{year / 2, 0, rate} },
	},
}
