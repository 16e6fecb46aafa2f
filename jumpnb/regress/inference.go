package regress

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Inference holds the sampling errors of a fit's coefficients, the constant first.
type Inference struct {
	Cov [][]float64
	SE  []float64
	T   []float64 // coefficient over standard error
	P   []float64 // two-sided, from the normal law: a large-sample value
}

// Classical returns the errors σ²(X'X)⁻¹, which assume independent residuals of equal variance.
func (f *Fit) Classical() Inference {
	var cov mat.Dense
	cov.Mul(f.influence.T(), f.influence)
	return f.infer(&cov, f.Sigma*f.Sigma)
}

// NeweyWest returns errors that allow for heteroscedasticity and for serial
// correlation, with the Bartlett weights 1 - l/(lags+1) of Newey and West (1987).
// With no lag they are White's errors. There is no small-sample correction.
func (f *Fit) NeweyWest(lags int) Inference { return f.infer(f.longRun(lags), 1) }

// NeweyWestAdjusted is NeweyWest with the covariance scaled by N/(N-k), as Stata's newey reports it.
func (f *Fit) NeweyWestAdjusted(lags int) Inference {
	return f.infer(f.longRun(lags), float64(f.N())/float64(f.N()-len(f.Coef)))
}

// DefaultLags returns the common rule of thumb ⌊4(n/100)^(2/9)⌋ for n observations.
func DefaultLags(n int) int { return int(4 * math.Pow(float64(max(n, 0))/100, 2.0/9)) }

// longRun returns Σₗ wₗ Σₜ uₜu'ₜ₋ₗ over l = -lags…lags, where uₜ = eₜ(X'X)⁻¹xₜ.
func (f *Fit) longRun(lags int) *mat.Dense {
	n, k := f.influence.Dims()
	u := mat.DenseCopyOf(f.influence)
	for t, e := range f.Residuals {
		floats.Scale(e, u.RawRowView(t))
	}
	var sum, lagged mat.Dense
	sum.Mul(u.T(), u)
	for l := 1; l <= min(lags, n-1); l++ {
		lagged.Mul(u.Slice(l, n, 0, k).T(), u.Slice(0, n-l, 0, k))
		lagged.Scale(1-float64(l)/(float64(lags)+1), &lagged)
		sum.Add(&sum, &lagged)
		sum.Add(&sum, lagged.T())
	}
	return &sum
}

func (f *Fit) infer(cov *mat.Dense, factor float64) Inference {
	cov.Scale(factor, cov)
	var in Inference
	for i, b := range f.Coef {
		se := math.Sqrt(cov.At(i, i))
		in.Cov = append(in.Cov, cov.RawRowView(i))
		in.SE = append(in.SE, se)
		in.T = append(in.T, b/se)
		in.P = append(in.P, math.Erfc(math.Abs(b/se)/math.Sqrt2))
	}
	return in
}
