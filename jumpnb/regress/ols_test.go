package regress_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
)

func ExampleOLS() {
	x := []float64{1, 2, 3, 4, 5, 6}
	y := []float64{2.9, 5.2, 6.8, 9.1, 11.2, 12.8}
	fit, err := regress.OLS(y, x)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("slope %.3f, Newey-West error %.3f, R² %.3f\n", fit.Coef[1], fit.NeweyWest(1).SE[1], fit.R2)
	// Output: slope 1.994, Newey-West error 0.029, R² 0.997
}

// numericRows returns the numbers on each line of a known-answer file that has exactly width of them.
func numericRows(t *testing.T, name string, width int) (rows [][]float64) {
	t.Helper()
	text, err := os.ReadFile(testenv.Path(t, "known-answers/"+name))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(strings.ReplaceAll(string(text), ",", " ")) {
		var row []float64
		for _, field := range strings.Fields(line) {
			if v, err := strconv.ParseFloat(field, 64); err == nil {
				row = append(row, v)
			}
		}
		if len(row) == width {
			rows = append(rows, row)
		}
	}
	return rows
}

func columnOf(rows [][]float64, j int) (column []float64) {
	for _, row := range rows {
		column = append(column, row[j])
	}
	return column
}

func mustFit(t *testing.T, y []float64, x ...[]float64) *regress.Fit {
	t.Helper()
	fit, err := regress.OLS(y, x...)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func agree(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func TestLongley(t *testing.T) {
	rows := numericRows(t, "Longley.dat", 7)
	var x [][]float64
	for j := 1; j < 7; j++ {
		x = append(x, columnOf(rows, j))
	}
	fit := mustFit(t, columnOf(rows, 0), x...)
	certified := numericRows(t, "Longley.dat", 2)
	certified = certified[len(certified)-7:]
	for i, c := range certified {
		agree(t, "coefficient", fit.Coef[i], c[0], 1e-10*math.Abs(c[0]))
		agree(t, "standard error", fit.Classical().SE[i], c[1], 1e-10*c[1])
	}
	agree(t, "sigma", fit.Sigma, 304.854073561965, 1e-8)
	agree(t, "R²", fit.R2, 0.995479004577296, 1e-12)
}

func TestNeweyWestMatchesStataAndR(t *testing.T) {
	rows := numericRows(t, "macrodata.csv", 14)
	var investment, gdp, rate []float64
	for i := 1; i < len(rows); i++ {
		investment = append(investment, 400*math.Log(rows[i][4]/rows[i-1][4]))
		gdp = append(gdp, 400*math.Log(rows[i][2]/rows[i-1][2]))
		rate = append(rate, rows[i-1][13])
	}
	fit := mustFit(t, investment, gdp, rate)
	coef, cov := numericRows(t, "neweywest_lag4_coef.csv", 2), numericRows(t, "neweywest_lag4_cov.csv", 3)
	plain, adjusted := fit.NeweyWest(4), fit.NeweyWestAdjusted(4)
	for i := range 3 {
		agree(t, "coefficient", fit.Coef[i], coef[i][0], 1e-10)
		agree(t, "adjusted error", adjusted.SE[i], coef[i][1], 1e-10)
		for j := range 3 {
			agree(t, "covariance", plain.Cov[i][j], cov[i][j], 1e-10)
			agree(t, "adjusted covariance", adjusted.Cov[i][j], cov[3+i][j], 1e-10)
		}
	}
}

func TestErrorOfAMeanIsTheBartlettSum(t *testing.T) {
	y := []float64{1, 4, 2, 8, 5, 7, 3}
	for _, lags := range []int{0, 2, 20} {
		fit, sum := mustFit(t, y), 0.0
		for s := range y {
			for u := range y {
				sum += max(0, 1-math.Abs(float64(s-u))/float64(lags+1)) * (y[s] - 30.0/7) * (y[u] - 30.0/7)
			}
		}
		agree(t, "mean", fit.Predict(), 30.0/7, 1e-14)
		agree(t, "error", fit.NeweyWest(lags).SE[0], math.Sqrt(sum)/7, 1e-14)
	}
}

func TestRecoversSlopesWhateverTheUnits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var y, small, large []float64
	for range 20000 {
		a, b := 1e-9*random.NormFloat64(), 1e9*(5+random.NormFloat64())
		y, small, large = append(y, 1+2e9*a-3e-9*b+random.NormFloat64()), append(small, a), append(large, b)
	}
	fit := mustFit(t, y, small, large)
	for i, want := range []float64{1, 2e9, -3e-9} {
		se := fit.Classical().SE[i]
		agree(t, "coefficient", fit.Coef[i], want, 4*se)
		agree(t, "robust error", fit.NeweyWest(regress.DefaultLags(fit.N())).SE[i], se, 0.1*se)
	}
}

func TestOLSRefusals(t *testing.T) {
	y := []float64{1, 3, 2, 5}
	if _, err := regress.OLS(y[:2], y[:2]); !errors.Is(err, regress.ErrTooFew) {
		t.Errorf("two rows: %v", err)
	}
	for _, x := range [][]float64{{0.1, 0.1, 0.1, 0.1}, {0, 0, 0, 0}, {3, 7, 5, 11}} {
		if _, err := regress.OLS([]float64{1, 0, 0, 2}, y, x); !errors.Is(err, regress.ErrCollinear) {
			t.Errorf("%v: %v", x, err)
		}
	}
	for want, x := range map[string][]float64{"row 2": {1, math.NaN(), 2, 3}, "align": {1, 2}} {
		if _, err := regress.OLS(y, x); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v", x, err)
		}
	}
}
