package student

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func TestTheFormulasAreIntegralsOfTheDensity(t *testing.T) {
	law := Law{Mean: 0.3, Variance: 2.5, Nu: 9}
	integral := func(to float64, f func(r float64) float64) float64 {
		return quad.Fixed(func(r float64) float64 { return f(r) * math.Exp(law.LogDensity(r)) }, math.Inf(-1), to, 2000, nil, 0)
	}
	moment := func(power float64) float64 {
		return integral(math.Inf(1), func(r float64) float64 { return math.Pow(r-law.Mean, power) })
	}
	rng, below := rand.New(rand.NewPCG(1, 2)), 0.0
	for range 40000 {
		if r, _ := law.Draw(rng); r <= -2 {
			below++
		}
	}
	for _, c := range []struct {
		what                 string
		got, want, tolerance float64
	}{
		{"mass", 1, moment(0), 1e-8},
		{"variance", law.Moments().Variance, moment(2), 1e-8},
		{"kurtosis", law.Moments().Kurtosis, moment(4) / (2.5 * 2.5), 1e-6},
		{"CDF", law.CDF(-2), integral(-2, func(float64) float64 { return 1 }), 1e-8},
		{"partial mean", law.PartialMean(-2), integral(-2, func(r float64) float64 { return r }), 1e-8},
		{"share of draws", below / 40000, law.CDF(-2), 0.004},
	} {
		if !(math.Abs(c.got-c.want) <= c.tolerance) {
			t.Errorf("%s is %g, want %g", c.what, c.got, c.want)
		}
	}
	if m := (Law{Variance: 1, Nu: 3}).Moments(); !math.IsNaN(m.Skewness) || !math.IsNaN(m.Kurtosis) {
		t.Errorf("three degrees of freedom have the moments %+v", m)
	}
}
