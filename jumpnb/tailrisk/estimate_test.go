package tailrisk

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// quotes prices a day's strikes, on both sides of the thresholds.
func quotes(sd float64, price func(k float64) float64) Day {
	d := Day{SD: sd}
	for i := 1.0; i <= 24; i++ {
		d.Calls = append(d.Calls, Quote{0.13 * i * sd, price(0.13 * i * sd)})
		d.Puts = append(d.Puts, Quote{-0.27 * i * sd, price(-0.27 * i * sd)})
	}
	return d
}

// noisyMonth has thresholds that shrink with maturity, an error in each price, and an error common to the day.
func noisyMonth(r *rand.Rand, j Jumps, days int) (month []Day, expected []Sides) {
	for i := range days {
		sd, common := 0.04-0.02*float64(i)/float64(days), 0.1*r.NormFloat64()
		j.KUp, j.KDown = UpCutoff*sd, DownCutoff*sd
		month = append(month, quotes(sd, func(k float64) float64 { return j.TailPrice(k) * math.Exp(common+0.02*r.NormFloat64()) }))
		expected = append(expected, j.ExpectedIndex())
	}
	return month, expected
}

var typical = Jumps{Shapes{50, 16, 5}, 0.8, 1.1, 0.05, -0.06}

func TestExactPricesGiveTheTruth(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 8 {
		m := randomModel(r)
		want := m.jumps()
		var days []Day
		var expected []Sides
		for _, shrink := range []float64{1.2, 1, 0.8} {
			// The same shapes, λQ and φ hold beyond each day's own thresholds. Prices come by quadrature.
			day := m
			day.kUp, day.kDown = shrink*m.kUp, shrink*m.kDown
			day.lambda *= want.LambdaQ / day.jumps().LambdaQ
			days = append(days, quotes(day.kUp/1.75, func(k float64) float64 { return outward(k, payoff(k), day.q) }))
			expected = append(expected, day.index())
		}
		got, err := Estimate(days)
		if err != nil {
			t.Fatal(err)
		}
		if !math.IsNaN(got.Lambda()) {
			t.Errorf("λ = %v before φ is known", got.Lambda())
		}
		if got.Phi, err = IntensityPremium(days, got.Shapes, expected); err != nil {
			t.Fatal(err)
		}
		near(t, "a+", got.AlphaQUp, want.AlphaQUp, 1e-6)
		near(t, "a-", got.AlphaQDown, want.AlphaQDown, 1e-6)
		near(t, "λQ", got.LambdaQ, want.LambdaQ, 1e-6)
		near(t, "γ", got.Gamma, m.gamma, 1e-6)
		near(t, "φ", got.Phi, m.phi, 1e-6)
		near(t, "λ", got.Lambda(), m.lambda, 1e-6)
	}
}

func TestMedianOverPairsEqualsListingThem(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for trial := range 300 {
		draw := func() []float64 {
			values := make([]float64, 1+r.IntN(25))
			for i := range values {
				if values[i] = math.Exp(3 * r.NormFloat64()); trial%3 == 0 {
					values[i] = float64(1 + r.IntN(3)) // ties
				}
			}
			slices.Sort(values)
			return values
		}
		var days []pairs
		var all []float64
		for range 1 + r.IntN(4) {
			d := pairs{calls: draw(), puts: draw()}
			days = append(days, d)
			for _, c := range d.calls {
				for _, p := range d.puts {
					all = append(all, math.Log(c+p))
				}
			}
		}
		near(t, "median", medianLogSum(days), median(all), 0)
	}
}

func TestShapePremiumMinimisesAbsoluteDeviations(t *testing.T) {
	days, _ := noisyMonth(rand.New(rand.NewPCG(7, 8)), typical, 6)
	s, err := EstimateShapes(days)
	if err != nil {
		t.Fatal(err)
	}
	levels, _ := intensityPairs(days, s)
	loss := func(g float64) (sum float64) {
		for _, d := range levels {
			model := g*d.width + math.Log(s.AlphaQUp*(s.AlphaQDown+g)/((s.AlphaQUp-g)*s.AlphaQDown))
			for _, c := range d.calls {
				for _, p := range d.puts {
					sum += math.Abs(math.Log(p/c) - model)
				}
			}
		}
		return sum
	}
	for g, best := 0.01-s.AlphaQDown, loss(s.Gamma); g < s.AlphaQUp-1; g += 0.05 {
		if loss(g) < best-1e-9 {
			t.Fatalf("γ = %v loses to %v", s.Gamma, g)
		}
	}
}

func TestJackknifeMatchesTheSpreadOfEstimates(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	var logs, variances []float64
	for range 150 {
		days, expected := noisyMonth(r, typical, 12)
		j, err := Estimate(days)
		if err != nil {
			t.Fatal(err)
		}
		j.Phi, _ = IntensityPremium(days, j.Shapes, expected)
		logs, variances = append(logs, math.Log(j.Lambda())), append(variances, math.Pow(LogLambdaError(days, expected, nil), 2))
	}
	near(t, "jackknife error over true spread", math.Sqrt(stat.Mean(variances, nil))/stat.StdDev(logs, nil), 1, 0.3)

	// λ is proportional to the index, so two rivals at e^±0.1 add a variance of 0.01.
	days, expected := noisyMonth(r, typical, 8)
	rivals := make([][]Sides, 2)
	for _, e := range expected {
		for i, f := range []float64{math.Exp(0.1), math.Exp(-0.1)} {
			rivals[i] = append(rivals[i], Sides{f * e.Up, f * e.Down})
		}
	}
	with, without := LogLambdaError(days, expected, rivals), LogLambdaError(days, expected, nil)
	near(t, "forecast variance", with*with-without*without, 0.01, 1e-12)
}

func TestBadMonthsSayWhy(t *testing.T) {
	for want, spoil := range map[string]func(*Day){
		"too few deep quotes": func(d *Day) { d.Calls = d.Calls[:15] },
		"ordered outward":     func(d *Day) { slices.Reverse(d.Puts) },
		"positive prices":     func(d *Day) { d.Calls[20].Price = math.NaN() },
		"must be positive":    func(d *Day) { d.SD = 0 },
		"fall too slowly":     func(d *Day) { *d = quotes(0.03, func(k float64) float64 { return math.Exp(k / 2) }) },
		"too dear": func(d *Day) {
			for i := range d.Puts {
				d.Puts[i].Price *= 1e6
			}
		},
	} {
		day := quotes(0.03, typical.TailPrice)
		spoil(&day)
		if _, err := Estimate([]Day{day}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
	if _, err := IntensityPremium([]Day{quotes(0.03, typical.TailPrice)}, typical.Shapes, []Sides{{0.01, -0.01}}); err == nil {
		t.Error("a negative index was accepted")
	}
}

func TestInMonth(t *testing.T) {
	for _, c := range []struct {
		date, expiry string
		want         bool
	}{
		{"2019-05-17", "2019-06-21", false}, // the previous expiry
		{"2019-05-20", "2019-06-21", true},
		{"2019-06-13", "2019-06-21", true},
		{"2019-06-14", "2019-06-21", false},
		{"2019-06-03", "2019-06-14", false}, // a weekly
		{"2008-10-09", "2008-10-18", true},  // Saturday
		{"2008-10-10", "2008-10-18", false},
		{"2019-04-10", "2019-04-18", true}, // the eve of Good Friday
		{"2018-12-24", "2019-01-18", true},
	} {
		date, _ := series.ParseDate(c.date)
		expiry, _ := series.ParseDate(c.expiry)
		if got := InMonth(date, expiry); got != c.want {
			t.Errorf("InMonth(%s, %s) = %v", date, expiry, got)
		}
	}
}

func TestBetaIsRecovered(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	var portfolio, market, shape []float64
	for range 3000 {
		m, a := r.NormFloat64(), 5+15*r.Float64()
		portfolio, market, shape = append(portfolio, (0.3-6/a)*m+0.2*r.NormFloat64()), append(market, m), append(shape, a)
	}
	b, err := EstimateBeta(portfolio, market, shape)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "β0", b.Coef[1], 0.3, 3*b.SE[1])
	near(t, "β1", b.Coef[2], -6, 3*b.SE[2])
	near(t, "β at 10", b.At(10), -0.3, 0.02)
	if _, err := EstimateBeta(portfolio[:10], market[:10], nil); !errors.Is(err, regress.ErrTooFew) {
		t.Errorf("10 days gave %v", err)
	}
}
