package custom

import (
	"math"
	"math/rand/v2"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/internal/student"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Step takes the state on the eve of a day, calls one method of day to state the
// return's law and learn the return, and gives the next state. It must change
// nothing else. The exported numbers of a state that is a struct become paths.
type Step[S any] func(state S, day *Day) S

// Day is a day whose return is not known yet.
type Day struct {
	r float64
	// detailed asks for the law and the chance of a jump, which a search does without.
	detailed bool

	calls int
	seen  model.Day
	law   law

	// jumps is the mixture for the latest theta and delta.
	jumps        *mixture.Mixture
	theta, delta float64
	// peak is the highest intensity so far.
	peak float64
}

// law is the part of model.Filter that describes a day.
type law interface {
	Moments() mixture.Moments
	CDF(r float64) float64
	PartialMean(r float64) float64
	Draw(rng *rand.Rand) (r float64, jumps int)
}

// Mixture says that the return is normal plus a Poisson number of normal jumps:
//
//	r = mean + N(0, variance) + Σ N(theta, delta²) - intensity·theta.
//
// So mean is that of the whole return, and variance that of its normal part. It
// returns r, and the expected number of jumps in r. The sum stops at 25 jumps.
func (d *Day) Mixture(mean, variance, intensity, theta, delta float64) (r, jumps float64) {
	if !(variance > 0 && intensity >= 0) {
		return d.undefined(), math.NaN()
	}
	if d.jumps == nil || theta != d.theta || delta != d.delta {
		d.jumps, d.theta, d.delta = mixture.New(theta, delta, mixture.MaxJumps), theta, delta
	}
	centre := mean - intensity*theta
	density, jumps := d.jumps.At(d.r-centre, variance, intensity, nil)
	d.calls, d.peak = d.calls+1, max(d.peak, intensity)
	if d.seen = (model.Day{LogDensity: density.Log(), Jumps: jumps}); d.detailed {
		d.seen.JumpProbability = mixture.JumpProbability(d.r-centre, variance, intensity, density)
		d.law = mixture.Law{Centre: centre, H: variance, Lambda: intensity, Theta: theta, Delta: delta}
	}
	return d.r, jumps
}

// Normal says that the return is normal, and returns it.
func (d *Day) Normal(mean, variance float64) (r float64) {
	r, _ = d.Mixture(mean, variance, 0, 0, 0)
	return r
}

// StudentT says that the return has Student's law with nu > 2 degrees of
// freedom, scaled to the given variance, and returns it.
func (d *Day) StudentT(mean, variance, nu float64) (r float64) {
	if !(variance > 0 && nu > 2) {
		return d.undefined()
	}
	t := student.Law{Mean: mean, Variance: variance, Nu: nu}
	d.calls++
	if d.seen = (model.Day{LogDensity: t.LogDensity(d.r)}); d.detailed {
		d.law = t
	}
	return d.r
}

// LogDensity states any other law, by the logarithm of its density, and returns
// the return. Such a model has estimates and paths, but no forecasts or simulations.
func (d *Day) LogDensity(at func(r float64) float64) (r float64) {
	d.calls++
	d.seen, d.law = model.Day{LogDensity: at(d.r)}, unknownLaw{}
	return d.r
}

func (d *Day) undefined() float64 {
	return d.LogDensity(func(float64) float64 { return math.NaN() })
}

// begin readies the day for a step on the return r.
func (d *Day) begin(r float64) { d.r, d.calls = r, 0 }

// end leaves the day without a density unless the step stated just one law.
func (d *Day) end() {
	if d.calls != 1 {
		d.seen, d.law = model.Day{LogDensity: math.NaN()}, unknownLaw{}
	}
}

type unknownLaw struct{}

func (unknownLaw) CDF(float64) float64            { return math.NaN() }
func (unknownLaw) PartialMean(float64) float64    { return math.NaN() }
func (unknownLaw) Draw(*rand.Rand) (float64, int) { return math.NaN(), 0 }

func (unknownLaw) Moments() mixture.Moments {
	nan := math.NaN()
	return mixture.Moments{Mean: nan, Variance: nan, Skewness: nan, Kurtosis: nan, Intensity: nan, JumpProbability: nan}
}
