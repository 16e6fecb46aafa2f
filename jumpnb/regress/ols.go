package regress

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

var (
	// ErrTooFew reports that a regression has no more observations than coefficients.
	ErrTooFew = errors.New("too few observations")
	// ErrCollinear reports that a regressor is constant or a combination of the others.
	ErrCollinear = errors.New("collinear regressors")
)

// collinearError is ErrCollinear with the number of the regressor.
type collinearError int

func (j collinearError) Error() string {
	return fmt.Sprintf("%v: regressor %d is constant or a combination of those before it; drop it", ErrCollinear, int(j))
}

func (collinearError) Unwrap() error { return ErrCollinear }

// Fit is a least-squares fit of y = b₀ + b₁x₁ + … + bₖxₖ + e.
type Fit struct {
	Coef      []float64 // the constant, then a slope for each regressor
	Residuals []float64
	Sigma     float64 // the residuals' standard deviation, on N-len(Coef) degrees of freedom
	R2, AdjR2 float64 // NaN if y is constant

	// influence is X(X'X)⁻¹: row t says how y[t] moves each coefficient.
	influence *mat.Dense
}

// N returns the number of observations.
func (f *Fit) N() int { return len(f.Residuals) }

// OLS regresses y on a constant and the columns x. With no column it estimates
// the mean of y. A NaN is an error: drop the incomplete rows first.
func OLS(y []float64, x ...[]float64) (*Fit, error) {
	if err := checkColumns(y, x); err != nil {
		return nil, err
	}
	n, k := len(y), len(x)+1
	q, r, err := orthonormalise(n, x)
	if err != nil {
		return nil, err
	}
	fit := &Fit{Coef: make([]float64, k), Residuals: append([]float64(nil), y...)}
	projection := make([]float64, k)
	projectOut(fit.Residuals, q, projection)

	var inverse mat.TriDense
	// orthonormalise has judged the rank column by column, so a large condition number is only a matter of units.
	if err := inverse.InverseTri(r); err != nil && !errors.As(err, new(mat.Condition)) {
		return nil, err
	}
	mat.NewVecDense(k, fit.Coef).MulVec(&inverse, mat.NewVecDense(k, projection))
	fit.influence = new(mat.Dense)
	fit.influence.Mul(q.T(), inverse.T())

	unexplained := floats.Dot(fit.Residuals, fit.Residuals)
	fit.Sigma = math.Sqrt(unexplained / float64(n-k))
	fit.R2, fit.AdjR2 = math.NaN(), math.NaN()
	if floats.Min(y) < floats.Max(y) {
		variance := stat.Variance(y, nil)
		fit.R2 = max(0, 1-unexplained/(variance*float64(n-1)))
		fit.AdjR2 = 1 - fit.Sigma*fit.Sigma/variance
	}
	return fit, nil
}

// Predict returns the fitted value at one value of each regressor.
// It is NaN if the number of values is not the number of regressors.
func (f *Fit) Predict(x ...float64) float64 {
	if len(x) != len(f.Coef)-1 {
		return math.NaN()
	}
	return f.Coef[0] + floats.Dot(f.Coef[1:], x)
}

func checkColumns(y []float64, x [][]float64) error {
	for j, column := range append([][]float64{y}, x...) {
		name := "the dependent variable"
		if j > 0 {
			name = fmt.Sprintf("regressor %d", j)
		}
		if len(column) != len(y) {
			return fmt.Errorf("%s has %d values and the dependent variable %d: align them first", name, len(column), len(y))
		}
		for t, v := range column {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("%s is %v in row %d: drop that row or mend its value", name, v, t+1)
			}
		}
	}
	if len(y) <= len(x)+1 {
		return fmt.Errorf("%w: %d for %d coefficients; give at least %d", ErrTooFew, len(y), len(x)+1, len(x)+2)
	}
	return nil
}

// orthonormalise factors [1 x] as q'r by Gram-Schmidt. Unlike mat.QR it never
// forms an n×n matrix, and it can name the column that adds nothing.
func orthonormalise(n int, x [][]float64) (q *mat.Dense, r *mat.TriDense, err error) {
	const negligible = 1e-12 // share of a column's length below which the rest is rounding
	k := len(x) + 1
	q, r = mat.NewDense(k, n, nil), mat.NewTriDense(k, mat.Upper, nil)
	floats.AddConst(1/math.Sqrt(float64(n)), q.RawRowView(0))
	r.SetTri(0, 0, math.Sqrt(float64(n)))
	for j := 1; j < k; j++ {
		column, projection := q.RawRowView(j), make([]float64, j)
		copy(column, x[j-1])
		projectOut(column, q, projection)
		length := floats.Norm(column, 2)
		if length <= negligible*floats.Norm(x[j-1], 2) {
			return nil, nil, collinearError(j)
		}
		floats.Scale(1/length, column)
		for i, p := range append(projection, length) {
			r.SetTri(i, j, p)
		}
	}
	return q, r, nil
}

// projectOut removes from v its part along the first len(projection) rows of q,
// and records those parts. The second pass restores orthogonality to rounding.
func projectOut(v []float64, q *mat.Dense, projection []float64) {
	for range 2 {
		for i := range projection {
			p := floats.Dot(q.RawRowView(i), v)
			floats.AddScaled(v, -p, q.RawRowView(i))
			projection[i] += p
		}
	}
}
