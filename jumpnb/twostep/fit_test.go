package twostep

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func TestRestrictionsAndTheCapReachEveryIntensityAndEstimator(t *testing.T) {
	const limit = 0.03
	for _, m := range []Model{{}, {Intensity: Affine}, {Intensity: Autoregressive}, {Intensity: Autoregressive, Estimator: Iterated}} {
		l := simulated(t, m, 3000)
		fit, err := l.fit(mle.Options{Restrictions: mle.Restrictions{}.CapIntensity(limit).Fix("mu_z", -0.02)}, mle.Exploration{}, l.starts())
		must(t, err)
		x := fit.Values()
		yearly := [...]func() float64{
			Constant:       func() float64 { return x[1] },
			Affine:         func() float64 { return x[1] + x[2]*stat.Mean(l.variances, nil)*DaysPerYear },
			Autoregressive: func() float64 { return x[1] * x[3] / (x[1] - x[2]) },
		}[m.Intensity]()
		near(t, m.Version()+" long-run intensity", yearly/DaysPerYear, limit, 1e-8)
		if size, _ := fit.Named("mu_z"); !fit.Converged || !fit.Capped || size.Value != -0.02 || size.Status != mle.Fixed {
			t.Errorf("%s %s: %+v", m, m.Version(), fit)
		}
	}
}

func TestAMovingIntensityNeverEndsBelowAConstantOne(t *testing.T) {
	returns := simulated(t, Model{}, 700).returns
	for _, size := range []Size{Normal, DoubleExponential} {
		constant, err := Model{Size: size}.Fit(returns, mle.Options{})
		must(t, err)
		for _, intensity := range []Intensity{Affine, Autoregressive} {
			m, x := Model{Intensity: intensity, Size: size}, constant.Values()
			fit, err := m.Fit(returns, mle.Options{})
			must(t, err)
			if fit.LogLik < constant.LogLik-1e-3 {
				t.Errorf("%s reaches %.3f, and a constant intensity %.3f", m, fit.LogLik, constant.LogLik)
			}
			widened, err := m.Evaluate(returns, append(append(x[:1:1], intensities[intensity].fromConstant(x[1], DaysPerYear)...), x[2:]...))
			must(t, err)
			near(t, m.String()+" at the constant intensity", widened.LogLik, constant.LogLik, 1e-6)
		}
	}
}

func TestTheLengthOfAYearChangesOnlyTheUnits(t *testing.T) {
	m := Model{Intensity: Autoregressive}
	returns := simulated(t, m, 2500).returns
	usual, err := m.Fit(returns, mle.Options{})
	must(t, err)
	m.DaysPerYear = 365
	longer, err := m.Fit(returns, mle.Options{})
	must(t, err)
	near(t, "log-likelihood", longer.LogLik, usual.LogLik, 1e-4)
	for i, factor := range []float64{365.0 / 252, 365.0 / 252, 365.0 / 252, 365.0 / 252, 1, 1} {
		e := usual.Estimates[i]
		near(t, e.Name, longer.Estimates[i].Value, factor*e.Value, 1e-3*math.Abs(e.Value))
	}
}

// The drift -V/2 is not free of scale, but it is tiny in both of these.
func TestTheBoundsFollowTheReturnsScale(t *testing.T) {
	for _, m := range []Model{{Intensity: Affine}, {Size: DoubleExponential}} {
		returns := simulated(t, m, 1500).returns
		var maxima []float64
		for _, factor := range []float64{0.02, 0.002} {
			fit, err := m.Fit(floats.ScaleTo(make([]float64, len(returns)), factor, returns), mle.Options{})
			must(t, err)
			maxima = append(maxima, fit.LogLik+float64(fit.N)*math.Log(factor))
		}
		near(t, m.String(), maxima[0], maxima[1], 0.01)
	}
}
