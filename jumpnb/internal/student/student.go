// Package student is Student's t law, scaled to a given variance.
package student

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
)

// Law is the distribution of Mean + √(Variance (ν-2)/ν) T, where T has Nu > 2 degrees of freedom.
type Law struct{ Mean, Variance, Nu float64 }

func (l Law) scale() float64 { return math.Sqrt(l.Variance * (l.Nu - 2) / l.Nu) }

// LogConstant is log Γ((ν+1)/2) - log Γ(ν/2) - log(π(ν-2))/2, the log density at the mean for a unit variance.
func LogConstant(nu float64) float64 {
	above, _ := math.Lgamma((nu + 1) / 2)
	below, _ := math.Lgamma(nu / 2)
	return above - below - math.Log(math.Pi*(nu-2))/2
}

// LogKernel is the log density less LogConstant.
func (l Law) LogKernel(r float64) float64 {
	e := r - l.Mean
	return -(math.Log(l.Variance) + (l.Nu+1)*math.Log1p(e*e/((l.Nu-2)*l.Variance))) / 2
}

// LogDensity returns the logarithm of the density at r.
func (l Law) LogDensity(r float64) float64 { return LogConstant(l.Nu) + l.LogKernel(r) }

// Moments returns the law's moments. Skewness needs ν > 3, and kurtosis ν > 4.
func (l Law) Moments() mixture.Moments {
	m := mixture.Moments{Mean: l.Mean, Variance: l.Variance, Skewness: math.NaN(), Kurtosis: math.NaN()}
	if l.Nu > 3 {
		m.Skewness = 0
	}
	if l.Nu > 4 {
		m.Kurtosis = 3 + 6/(l.Nu-4)
	}
	return m
}

// CDF returns P(R ≤ r).
func (l Law) CDF(r float64) float64 {
	t := (r - l.Mean) / l.scale()
	if math.IsNaN(t) {
		return t
	}
	return distuv.StudentsT{Sigma: 1, Nu: l.Nu}.CDF(t)
}

// PartialMean returns E[R; R ≤ r] = mean F(r) - ((ν-2) variance + (r-mean)²) f(r)/(ν-1).
func (l Law) PartialMean(r float64) float64 {
	e := r - l.Mean
	return l.Mean*l.CDF(r) - ((l.Nu-2)*l.Variance+e*e)*math.Exp(l.LogDensity(r))/(l.Nu-1)
}

// Draw simulates a value. It has no jumps.
func (l Law) Draw(rng *rand.Rand) (r float64, jumps int) {
	if !(l.Nu > 2) {
		return math.NaN(), 0
	}
	return distuv.StudentsT{Mu: l.Mean, Sigma: l.scale(), Nu: l.Nu, Src: rng}.Rand(), 0
}
