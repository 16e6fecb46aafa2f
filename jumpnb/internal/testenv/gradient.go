package testenv

import (
	"math"
	"slices"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// CheckGradient compares a problem's derivatives at the parameters x, both as
// a total and as a sum of scores, with central differences of its value. The
// tolerance is in units of the gradient's own standard deviation.
func CheckGradient(t testing.TB, p mle.Problem, x []float64, tolerance float64) {
	t.Helper()
	z := mle.Working(p.Params, x)
	total, scores := mle.NewDerivs(len(z), false), mle.NewDerivs(len(z), true)
	value := p.LogLik(z, nil)
	for _, d := range []*mle.Derivs{total, scores} {
		if got := p.LogLik(z, d); !(math.Abs(got-value) <= 1e-10*math.Abs(value)) {
			t.Fatalf("the log-likelihood is %v alone and %v with derivatives", value, got)
		}
	}
	for i, param := range p.Params {
		sd := math.Sqrt(scores.Outer()[i][i])
		step := min(1e-3/sd, 1e-4*max(math.Abs(z[i]), 1e-2))
		up, down := slices.Clone(z), slices.Clone(z)
		up[i], down[i] = z[i]+step, z[i]-step
		want := (p.LogLik(up, nil) - p.LogLik(down, nil)) / (2 * step)
		for _, got := range []float64{total.Gradient()[i], scores.Gradient()[i]} {
			if !(math.Abs(got-want) <= tolerance*max(sd, math.Abs(want), 1e-2)) {
				t.Errorf("%s: derivative %.10g, finite difference %.10g", param.Name, got, want)
			}
		}
	}
}
