package realized

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.8g, want %.8g within %g", name, got, want, tolerance)
	}
}

// smile is a U-shaped time-of-day factor with a mean of one over 78 slots.
func smile(slot int) float64 { return 1 + 0.5*math.Cos(2*math.Pi*(float64(slot)+0.5)/78) }

// simulate gives sessions with a daily volatility of 0.8%, and the given jumps at slot 30.
func simulate(days int, jumps map[int]float64) []Session {
	r, price := rand.New(rand.NewPCG(1, 2)), 100.0
	sessions := make([]Session, days)
	for i := range sessions {
		price *= math.Exp(0.004 * r.NormFloat64())
		prices := []float64{price}
		for slot := range 78 {
			move := 0.008 * math.Sqrt(smile(slot)/78) * r.NormFloat64()
			if size, ok := jumps[i]; ok && slot == 30 {
				move = size
			}
			price *= math.Exp(move)
			prices = append(prices, price)
		}
		sessions[i] = Session{series.Date(i), 570, 5, prices}
	}
	return sessions
}

func measure(t *testing.T, sessions []Session) *Variation {
	t.Helper()
	v, err := Measure(sessions)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestMeasureRecoversTheSimulation(t *testing.T) {
	sessions := simulate(1500, map[int]float64{10: 0.01, 20: -0.02})
	v := measure(t, sessions)
	for slot, factor := range v.TimeOfDay {
		near(t, "time of day", factor/smile(slot), 1, 0.15)
	}
	var cvs []float64
	for i, d := range v.Days {
		var rv float64
		for j, p := range sessions[i].Prices[1:] {
			rv += math.Pow(math.Log(p/sessions[i].Prices[j]), 2)
		}
		near(t, "RV", d.RV(), rv, 1e-15)
		cvs = append(cvs, d.CV)
	}
	near(t, "mean CV over the truth", stat.Mean(cvs, nil)/(0.008*0.008), 0.97, 0.03) // truncation costs a little
	near(t, "JX+", v.Days[10].JXUp, math.Exp(0.01)-math.Exp(0.006), 1e-12)
	near(t, "JX-", v.Days[20].JXDown, math.Exp(-0.006)-math.Exp(-0.02), 1e-12)
	near(t, "JV-", v.Days[20].JVDown, 0.02*0.02, 2e-5)
	near(t, "overnight", v.Days[1].Overnight, math.Pow(math.Log(sessions[1].Prices[0]/sessions[0].Prices[78]), 2), 0)
	if !slices.ContainsFunc(v.Jumps, func(j Jump) bool { return j.Date == 10 && j.Minute == 570+31*5 }) {
		t.Error("the jump of day 10 was not found at its time")
	}
}

func TestHalfDaysDoNotMakeJumps(t *testing.T) {
	sessions := simulate(600, nil)
	full := len(measure(t, sessions).Jumps)
	for i := 1; i < len(sessions); i += 3 {
		sessions[i].Prices = sessions[i].Prices[:43]
	}
	if got := len(measure(t, sessions).Jumps); float64(got) > 1.4*float64(full) {
		t.Errorf("%d jumps with half days, %d without", got, full)
	}
}

func TestDetectedOnlyIgnoresAWildDiffusion(t *testing.T) {
	sessions := simulate(300, nil)
	for _, s := range sessions {
		for j, p := range s.Prices {
			s.Prices[j] = math.Pow(p/100, 6)
		}
	}
	v := measure(t, sessions)
	var all, detected float64
	for i, d := range v.DetectedOnly() {
		all, detected = all+v.Days[i].JXUp, detected+d.JXUp
	}
	if !(detected > 0 && detected < 0.15*all) {
		t.Errorf("index over detected jumps %v, over all returns %v", detected, all)
	}
}

func TestBadSessions(t *testing.T) {
	for want, spoil := range map[string]func([]Session){
		"09:40 on 1970-01-02": func(s []Session) { s[1].Prices[2] = 0 },
		"oldest first":        func(s []Session) { s[2].Date = 1 },
		"one grid":            func(s []Session) { s[2].Open++ },
		"3 or more":           func(s []Session) { s[2].Prices = nil },
		"never move": func(s []Session) {
			for i := range s {
				s[i].Prices = []float64{1, 1, 1}
			}
		},
	} {
		sessions := simulate(3, nil)
		spoil(sessions)
		if _, err := Measure(sessions); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}

// persistent gives days whose CV is a known HAR, and whose JX⁺ follows yesterday's CV.
func persistent(n int) []Day {
	r, days := rand.New(rand.NewPCG(3, 4)), make([]Day, n)
	for t := range days {
		d := Day{Date: series.Date(t), CV: 1, JVUp: r.Float64(), JVDown: r.Float64(), JXDown: r.Float64(), Overnight: r.Float64()}
		if t >= 5 {
			d.CV = 0.2 + 0.3*days[t-1].CV + 0.1*r.NormFloat64()
			for _, past := range days[t-5 : t] {
				d.CV += 0.5 * past.CV / 5
			}
			d.JXUp = 2*days[t-1].CV + 0.01*r.NormFloat64()
		}
		days[t] = d
	}
	return days
}

func TestHARRecoversItsCoefficients(t *testing.T) {
	h, err := FitHAR(persistent(6000))
	if err != nil {
		t.Fatal(err)
	}
	near(t, "JX+ on CV", h.next[jxUp].weights[0][cv], 2, 0.01)
	near(t, "CV on CV", h.next[cv].weights[0][cv], 0.4, 0.05)
	near(t, "CV on its third lag", h.next[cv].weights[2][cv], 0.1, 0.04)
	near(t, "CV on its tenth lag", h.next[cv].weights[9][cv], 0, 0.04)
}

func TestForecastEqualsSteppingTheModel(t *testing.T) {
	days := persistent(300)
	h, err := FitHAR(days)
	if err != nil {
		t.Fatal(err)
	}
	got := h.ForecastPerYear(days, 252)[200-month]
	path, sum := vectors(days[:200]), vector{}
	for range month {
		var y vector
		for v := range y {
			y[v] = h.next[v].at(path)
			sum[v] += y[v] * 252 / 22
		}
		path = append(path, y)
	}
	near(t, "date", float64(got.Date), 199, 0)
	near(t, "CV", got.CV, sum[cv]+sum[overnight], 1e-9)
	near(t, "JX+", got.JXUp, sum[jxUp], 1e-9)
	near(t, "JX-", got.JXDown, sum[jxDown], 1e-9)

	days[200].CV = -1e3 // a later day, which drags its own forecasts below the floor
	after := h.ForecastPerYear(days, 252)
	if after[200-month] != got {
		t.Error("a later day changed the forecast")
	}
	if f := after[201-month]; !f.FlooredUp || math.Abs(f.JXUp/(252*FloorShare*h.mean[jxUp])-1) > 1e-12 {
		t.Errorf("forecast %+v is not at the floor", f)
	}
}

func TestGapsAreNotBridged(t *testing.T) {
	sessions := simulate(300, nil)
	for i := 150; i < len(sessions); i++ {
		sessions[i].Date += 30
	}
	days := measure(t, sessions).Days
	h, err := FitHAR(days)
	if err != nil {
		t.Fatal(err)
	}
	if got := len(h.Forecast(days)); got != 2*(150-month) {
		t.Errorf("%d forecasts, want none for 22 days after the start and the gap", got)
	}
	if _, err := FitHAR(days[:100]); !errors.Is(err, ErrTooFewDays) {
		t.Errorf("100 days gave %v", err)
	}
}
