package twostep

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

var _ model.Cappable = Model{}

// Presample returns the first step's constants, "psi", "lower_cut" and "upper_cut".
func (Model) Presample(returns []float64) (map[string]float64, error) {
	s, err := FitSmoother(returns)
	if err != nil {
		return nil, err
	}
	return map[string]float64{"psi": s.Psi, "lower_cut": s.Lower, "upper_cut": s.Upper}, nil
}

// PathNames names what the filter reports for each day: the daily diffusive
// variance and jump intensity that applied to it, from the days before.
func (Model) PathNames() []string { return []string{"diffusive_variance", "intensity"} }

// Start returns the filter after the Window returns in seed.
func (m Model) Start(params []float64, presample map[string]float64, seed []float64) (model.Filter, error) {
	return m.start(params, Smoother{presample["psi"], presample["lower_cut"], presample["upper_cut"]}, seed)
}

func (m Model) start(params []float64, smoother Smoother, seed []float64) (*filter, error) {
	d, err := m.checked(params)
	if err != nil {
		return nil, err
	}
	if err := checkFilterable(seed); err != nil {
		return nil, err
	}
	average, err := smoother.seeded(seed)
	if err != nil {
		return nil, err
	}
	return &filter{d, average, d.motion.first}, nil
}

// filter is a model on the eve of a day.
type filter struct {
	*dynamics
	average movingAverage
	h       float64
}

var mixers = sync.Pool{New: func() any { return new(mixer) }}

func (f *filter) lambda() float64 { return f.h + f.motion.onVariance*f.average.variance }

// mixerAt returns a mixer set at the return r, which goes back to mixers after use.
func (f *filter) mixerAt(r float64) (m *mixer, centre float64) {
	m, centre = mixers.Get().(*mixer), f.centre(f.average.variance, f.lambda())
	m.set(r-centre, f.average.variance, f.lambda())
	return m, centre
}

func (f *filter) Clone() model.Filter {
	clone := *f
	return &clone
}

// below returns P(R ≤ r) and E[R; R ≤ r].
func (f *filter) below(r float64) (probability, partialMean float64) {
	switch {
	case math.IsNaN(r):
		return r, r
	case math.IsInf(r, -1):
		return 0, 0
	case math.IsInf(r, 1):
		return 1, f.Moments().Mean
	}
	m, centre := f.mixerAt(r)
	defer mixers.Put(m)
	probability, partialMean = m.below(f.law, f.limit)
	return probability, partialMean + centre*probability
}

func (f *filter) CDF(r float64) float64 {
	probability, _ := f.below(r)
	return probability
}

func (f *filter) PartialMean(r float64) float64 {
	_, partialMean := f.below(r)
	return partialMean
}

// chances returns the probabilities of no jump and of exactly one and two.
func (d *dynamics) chances(lambda float64) (none, one, two float64) {
	none = math.Exp(-lambda)
	one, two = none*lambda, none*lambda*lambda/2
	if d.limit == TwoJumps {
		none = 1 - one - two
	}
	return none, one, two
}

func (f *filter) Moments() model.Moments {
	lambda := f.lambda()
	none, one, two := f.chances(lambda)
	m1, m2, m3, m4 := f.meanJump, f.law.Moment(2), f.law.Moment(3), f.law.Moment(4)
	// k1 to k4 are the cumulants of the sum of the day's jumps.
	expected, k1, k2, k3, k4 := lambda, lambda*m1, lambda*m2, lambda*m3, lambda*m4
	if f.limit == TwoJumps {
		expected = one + 2*two
		s1, s2, s3, s4 := expected*m1, expected*m2+2*two*m1*m1, expected*m3+6*two*m1*m2, expected*m4+two*(8*m1*m3+6*m2*m2)
		k1, k2, k3 = s1, s2-s1*s1, s3-3*s1*s2+2*s1*s1*s1
		k4 = s4 - 4*s1*s3 - 3*s2*s2 + 12*s1*s1*s2 - 6*s1*s1*s1*s1
	}
	variance := f.average.variance + k2
	return model.Moments{
		Mean: f.centre(f.average.variance, lambda) + k1, Variance: variance,
		Skewness: k3 / (variance * math.Sqrt(variance)), Kurtosis: 3 + k4/(variance*variance),
		Intensity: expected, JumpProbability: 1 - none,
	}
}

func (f *filter) Draw(rng *rand.Rand) (r float64, jumps int) {
	return f.draw(rng, f.average.variance, f.lambda())
}

func (d *dynamics) draw(rng *rand.Rand, variance, lambda float64) (r float64, jumps int) {
	if jumps = mixture.Poisson(rng, lambda); d.limit == TwoJumps && jumps > 2 {
		jumps = 0
	}
	r = d.centre(variance, lambda) + math.Sqrt(variance)*rng.NormFloat64()
	for range jumps {
		r += d.law.Draw(rng)
	}
	return r, jumps
}

// Observe gives a return that is too far out to compute a log density of -Inf,
// and counts it as one jump, so that the filter can go on.
func (f *filter) Observe(r float64, paths []float64) model.Day {
	m, _ := f.mixerAt(r)
	defer mixers.Put(m)
	if paths != nil {
		paths[0], paths[1] = m.variance, m.lambda
	}
	day := model.Day{LogDensity: math.Inf(-1), Jumps: 1, JumpProbability: 1}
	if !math.IsNaN(r) && !math.IsInf(r, 0) && m.observe(f.law, f.limit) {
		none, _, _ := f.chances(m.lambda)
		day.LogDensity, day.Jumps = m.density.Log(), m.jumps
		day.JumpProbability = max(0, 1-none*inverseRoot2Pi/m.sd*math.Exp(-m.x*m.x/(2*m.variance)-day.LogDensity))
	}
	f.h = f.motion.next(f.h, day.Jumps)
	f.average.push(r)
	return day
}

// Paths are a model's daily series for returns[Window:].
type Paths struct {
	// Variance and Intensity are the daily V and λ that apply to each return,
	// from the returns before it. Each has one more value, for the day after the sample.
	Variance, Intensity []float64
	// LogDensity is each return's log-likelihood, and Jumps is E[jumps | return].
	LogDensity, Jumps []float64
}

// Filter runs the model over the returns, with the variance from the given smoother.
func (m Model) Filter(returns, params []float64, smoother Smoother) (Paths, error) {
	if err := checkFilterable(returns); err != nil {
		return Paths{}, err
	}
	f, err := m.start(params, smoother, returns[:Window])
	if err != nil {
		return Paths{}, err
	}
	p := Paths{Variance: []float64{f.average.variance}, Intensity: []float64{f.lambda()}}
	for t, r := range returns[Window:] {
		day := f.Observe(r, nil)
		if math.IsInf(day.LogDensity, -1) {
			return Paths{}, fmt.Errorf("return %d, %g, is all but impossible under %s at these parameters: check that value, or fit the model to a sample that holds it", Window+t+1, r, m)
		}
		p.LogDensity, p.Jumps = append(p.LogDensity, day.LogDensity), append(p.Jumps, day.Jumps)
		p.Variance, p.Intensity = append(p.Variance, f.average.variance), append(p.Intensity, f.lambda())
	}
	return p, nil
}

// Simulate draws a return and its number of jumps for each of the given daily
// variances, which the model does not explain. An autoregressive intensity
// responds to the filtered counts, as it does in the likelihood.
func (m Model) Simulate(params, variances []float64, rng *rand.Rand) (returns []float64, jumps []int, err error) {
	d, err := m.checked(params)
	if err != nil {
		return nil, nil, err
	}
	h, day := d.motion.first, new(mixer)
	for t, v := range variances {
		if !(v > 0) || math.IsInf(v, 0) {
			return nil, nil, fmt.Errorf("variance %d is %v: give positive, finite variances", t+1, v)
		}
		lambda := h + d.motion.onVariance*v
		r, count := d.draw(rng, v, lambda)
		returns, jumps = append(returns, r), append(jumps, count)
		filtered := float64(count)
		if day.set(r-d.centre(v, lambda), v, lambda); d.motion.onJumps > 0 && day.observe(d.law, d.limit) {
			filtered = day.jumps
		}
		h = d.motion.next(h, filtered)
	}
	return returns, jumps, nil
}
