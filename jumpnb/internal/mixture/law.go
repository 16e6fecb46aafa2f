package mixture

import (
	"math"
	"math/rand/v2"
)

// Law is the distribution of Centre + N(0, H) + a Poisson(Lambda) number of
// N(Theta, Delta²) jumps, with no cap on their number.
type Law struct{ Centre, H, Lambda, Theta, Delta float64 }

// JumpMoments returns the second, third and fourth raw moments of one jump.
// Times λ, they are the jumps' contribution to the cumulants.
func JumpMoments(theta, delta float64) (second, third, fourth float64) {
	t2, d2 := theta*theta, delta*delta
	return t2 + d2, theta * (t2 + 3*d2), t2*t2 + 6*t2*d2 + 3*d2*d2
}

// Moments has the fields of model.Moments, and converts to it.
type Moments struct {
	Mean, Variance, Skewness, Kurtosis float64
	Intensity, JumpProbability         float64
}

// Moments returns the law's moments.
func (l Law) Moments() Moments {
	second, third, fourth := JumpMoments(l.Theta, l.Delta)
	v := l.H + l.Lambda*second
	return Moments{
		Mean: l.Centre + l.Lambda*l.Theta, Variance: v,
		Skewness: l.Lambda * third / (v * math.Sqrt(v)), Kurtosis: 3 + l.Lambda*fourth/(v*v),
		Intensity: l.Lambda, JumpProbability: -math.Expm1(-l.Lambda),
	}
}

// average returns the mean of f over the number of jumps.
func (l Law) average(f func(mean, sd float64) float64) (total float64) {
	if !(l.Lambda < maxIntensity) {
		return math.NaN()
	}
	weight := math.Exp(-l.Lambda)
	for j := 0.0; j <= l.Lambda || weight > 1e-18; j++ {
		total += weight * f(l.Centre+j*l.Theta, math.Sqrt(l.H+j*l.Delta*l.Delta))
		weight *= l.Lambda / (j + 1)
	}
	return total
}

// maxIntensity is where e^-λ nears underflow. Only an exploded simulation gets there.
const maxIntensity = 600

func normalCDF(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// CDF returns P(R ≤ r).
func (l Law) CDF(r float64) float64 {
	return l.average(func(mean, sd float64) float64 { return normalCDF((r - mean) / sd) })
}

// PartialMean returns E[R; R ≤ r].
func (l Law) PartialMean(r float64) float64 {
	return l.average(func(mean, sd float64) float64 {
		z := (r - mean) / sd
		return mean*normalCDF(z) - sd*math.Exp(-z*z/2-logRoot2Pi)
	})
}

// Draw simulates a value and its number of jumps.
func (l Law) Draw(rng *rand.Rand) (r float64, jumps int) {
	if !(l.Lambda < maxIntensity) {
		return math.NaN(), 0
	}
	jumps = Poisson(rng, l.Lambda)
	j := float64(jumps)
	return l.Centre + j*l.Theta + math.Sqrt(l.H+j*l.Delta*l.Delta)*rng.NormFloat64(), jumps
}

// Poisson draws a count by inversion, from one uniform number.
func Poisson(rng *rand.Rand, lambda float64) (count int) {
	u := rng.Float64()
	for weight := math.Exp(-lambda); u > weight && weight > 0; weight *= lambda / float64(count) {
		u -= weight
		count++
	}
	return count
}
