package regress

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// invented is the data of ../sorts/testdata/expected.py.
func invented() (returns, level series.Series) {
	returns.Name, level.Name = "return", "level"
	for d := series.NewDate(2001, 1, 1); d.Year() <= 2005; d++ {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			returns.Dates, returns.Values = append(returns.Dates, d), append(returns.Values, 0)
		}
	}
	state, sum := 1, 0.0
	uniform := func() float64 {
		state = state * 48271 % 2147483647
		return float64(state)/2147483647 - 0.5
	}
	returns = returns.Map(func(float64) float64 { return 4 * uniform() })
	return returns, returns.Named("level").Map(func(float64) float64 { sum += uniform(); return sum })
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestDatedRegressionsAgreeWithStatsmodels(t *testing.T) {
	returns, level := invented()
	for _, c := range []struct {
		*Regression
		want []float64
	}{
		{must(On(returns, level.Lag(1), returns.Lag(2))),
			[]float64{1303, -0.008149746866175, 0.001329259383963, 0.03838927863205, 0.04008758191189, 0.009047984849704, 0.02680307795997, 0.001492286376011, -4.38793372568e-05}},
		{must(Predict(returns.Compound(series.Months), 3, level.Last(series.Months))),
			[]float64{57, -1.285533379919, 0.05927017345765, 1.718686598082, 0.4260392096968, 0.0004551708528826, -0.01771837149525}},
	} {
		if got := slices.Concat([]float64{float64(c.N())}, c.Coef, c.SE, []float64{c.R2, c.AdjR2}); !floats.EqualApprox(got, c.want, 1e-10) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func TestPredictingOnePeriodIsRegressingALead(t *testing.T) {
	returns, level := invented()
	a, b := must(Predict(returns, 1, level)), must(On(returns.Lead(1), level))
	if !slices.Equal(a.Coef, b.Coef) || !slices.Equal(a.Dates, b.Dates) || a.Lags != b.Lags {
		t.Errorf("%v against %v", a.Coef, b.Coef)
	}
	if white := a.WithLags(0); !slices.Equal(white.SE, a.NeweyWest(0).SE) || a.Lags != 7 {
		t.Errorf("%d lags, then %d", a.Lags, white.Lags)
	}
}

func TestAHorizonNeverSpansAMissingMonth(t *testing.T) {
	y, x := nullWorlds[0].draw(rand.New(rand.NewPCG(1, 2)), 60)
	y.Dates, y.Values = slices.Delete(y.Dates, 30, 31), slices.Delete(y.Values, 30, 31)
	r := must(Predict(y, 3, x))
	if r.N() != 54 || r.Dates[26] != x.Dates[26] || r.Dates[27] != x.Dates[30] || !strings.Contains(fmt.Sprint(r.Table().Diagnostics), "want of a value: 3.") {
		t.Error(r.Dates, r.Remarks)
	}
}

func TestTheTableHoldsTheEstimatesAndTheMarkOfSimulation(t *testing.T) {
	y, x := nullWorlds[1].draw(rand.New(rand.NewPCG(1, 2)), 120)
	x.Synthetic = true
	r := must(Predict(y, 2, x))
	table, heading := r.Table(), "return, next 2 months"
	for row, want := range map[string]float64{"predictor": r.Coef[1], "R^{2}": r.R2, "Observations": 118, "Bootstrap p, predictor": r.Bootstrap()[1].P} {
		if got := must(table.Cell(row, heading)).Value; got != want {
			t.Errorf("%s: got %v, want %v", row, got, want)
		}
	}
	if !table.Simulated || must(table.Cell("Constant", heading)).Second != r.T[0] || must(On(y)).Table().Simulated {
		t.Error(table)
	}
}

func TestAFewPeriodsThatDriveASlopeAreNamed(t *testing.T) {
	y, x := nullWorlds[0].draw(rand.New(rand.NewPCG(3, 4)), 200)
	for _, month := range []int{100, 101} {
		x.Values[month], y.Values[month+1] = 25, -20
	}
	r := must(Predict(y, 1, x))
	in := r.Influence()[1]
	if !in.Driven || len(in.Dates) != 3 || !slices.Contains(in.Dates, x.Dates[100]) || !slices.Contains(in.Dates, x.Dates[101]) {
		t.Fatalf("%+v", in)
	}
	for _, d := range in.Dates {
		x.Values[slices.Index(x.Dates, d)] = math.NaN()
	}
	if without := must(Predict(y, 1, x)); in.Coef != without.Coef[1] || in.T != without.T[1] {
		t.Errorf("%+v, against %v", in, without.Coef)
	}
	if note := r.Table().FullNote(); !strings.Contains(note, "a few months drive a slope") {
		t.Error(note)
	}
}

func TestABroadSlopeIsNotCalledDriven(t *testing.T) {
	for _, slope := range []float64{0.4, -0.4} {
		if share := (world{rho: 0.5, slope: slope}).rejections(t, 1, 50, 1); share.driven > 0 || share.normal < 0.9 {
			t.Errorf("%+v", share)
		}
	}
}

func TestARegressionSaysWhatIsWrong(t *testing.T) {
	returns, level := invented()
	infinite := level.Map(func(float64) float64 { return math.Inf(1) })
	for want, x := range map[string][]series.Dated{
		"twice is constant or a combination": {level, level.Scale(2).Named("twice")},
		"level runs from 2001-01-01":         {level.Slice(0, 2)},
		"level is +Inf on 2001-01-01":        {infinite},
		"x1 has no dates":                    {series.Series{Values: level.Values}},
		"Last(jumpnb.Months)":                {level.Last(series.Months)},
		"is nil":                             {nil},
	} {
		if _, err := On(returns, x...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("no %q in %v", want, err)
		}
	}
	if _, err := On(returns, level, level); !errors.Is(err, ErrCollinear) {
		t.Error(err)
	}
	if _, err := Predict(returns, 2000, level); !errors.Is(err, ErrTooFew) {
		t.Error(err)
	}
	if _, err := Predict(returns, 0, level); err == nil {
		t.Error("a horizon of 0 passed")
	}
}
