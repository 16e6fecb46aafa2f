package realized

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// slowDays have a CV that moves slowly, and rare jumps whose chance a day is 0.1 CV up and 0.2 √CV down.
func slowDays(n int) []Day {
	r, days, state := rand.New(rand.NewPCG(5, 6)), make([]Day, n), 0.0
	for t := range days {
		state = 0.999*state + 0.03*r.NormFloat64()
		d := Day{Date: series.Date(t), CV: math.Exp(state), Overnight: 0.25 * math.Exp(state)}
		if r.Float64() < 0.1*d.CV {
			d.JXUp = 1
		}
		if r.Float64() < 0.2*math.Sqrt(d.CV) {
			d.JXDown = 1
		}
		days[t] = d
	}
	return days
}

func TestLogLinearRecoversTheRates(t *testing.T) {
	days := slowDays(20_000)
	model, err := FitLogLinear(days)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "elasticity up", model.up[1]+model.up[2], 1, 0.1)
	near(t, "elasticity down", model.down[1]+model.down[2], 0.5, 0.1)
	for i := range days[:month+1] {
		days[i].CV = 2
	}
	f := model.ForecastPerYear(days[1:month+1], 100)[0]
	near(t, "CV", f.CV, 250, 8)
	near(t, "JX+", f.JXUp, 20, 2)
	near(t, "JX-", f.JXDown, 20*math.Sqrt2, 2.5)
}

// At the quasi-likelihood's maximum, the errors are orthogonal to each term.
func TestLogLinearSolvesItsScoreEquations(t *testing.T) {
	days := slowDays(600)
	model, err := FitLogLinear(days)
	if err != nil {
		t.Fatal(err)
	}
	var scores [3]float64
	for _, f := range model.ForecastPerYear(days, 1)[:len(days)-2*month+1] {
		var coming, five, all float64
		for lag := range 22 {
			coming, all = coming+days[int(f.Date)+1+lag].JXDown/22, all+days[int(f.Date)-lag].CV/22
			if lag < 5 {
				five += days[int(f.Date)-lag].CV / 5
			}
		}
		for i, term := range []float64{1, math.Log(five), math.Log(all)} {
			scores[i] += (coming - f.JXDown) * term
		}
	}
	for _, score := range scores {
		near(t, "score", score, 0, 1e-9)
	}
}

func TestLogLinearLooksNeitherAheadNorAcrossAGap(t *testing.T) {
	days := slowDays(400)
	model, err := FitLogLinear(days)
	if err != nil {
		t.Fatal(err)
	}
	before := model.ForecastPerYear(days, 252)
	days[200].CV, days[200].Overnight = 100, math.NaN()
	after := model.ForecastPerYear(days, 252)
	if last := 200 - month; after[last] != before[last] || after[last].Date != 199 || after[last+1].Date != 200+month {
		t.Errorf("around the gap: %+v, then %+v", after[last], after[last+1])
	}
}

func TestLogLinearRefusesTooLittle(t *testing.T) {
	days := slowDays(400)
	if _, err := FitLogLinear(days[:120]); !errors.Is(err, ErrTooFewDays) {
		t.Errorf("120 days gave %v", err)
	}
	for i := range days {
		days[i].JXUp = 0
	}
	for _, jumps := range []int{0, 1} {
		days[100].JXUp = float64(jumps)
		if _, err := FitLogLinear(days); !errors.Is(err, ErrTooFewDays) {
			t.Errorf("%d jumps gave %v", jumps, err)
		}
	}
}

func TestJackknifeLeavesOutEachRunOnce(t *testing.T) {
	sums, _ := jackknife([]int{1, 2, 4, 8, 16, 32}, 3, func(rows []int) (sum int, _ error) {
		for _, r := range rows {
			sum += r
		}
		return sum, nil
	})
	if len(sums) != 3 || [3]int(sums) != [3]int{60, 51, 15} {
		t.Errorf("got %v", sums)
	}
}

func TestAYearFollowsTheCalendar(t *testing.T) {
	days := persistent(300)
	h, err := FitHAR(days)
	if err != nil {
		t.Fatal(err)
	}
	daily := h.ForecastPerYear(days, 1)[0].CV
	near(t, "seven days a week", h.Forecast(days)[0].CV/daily, 365, 1e-9)
	for i := range days {
		days[i].Date = series.NewDate(2001, 1, 1) + series.Date(i+i/5*2)
	}
	near(t, "five days a week", h.Forecast(days)[0].CV/daily, 252, 1e-9)
}
