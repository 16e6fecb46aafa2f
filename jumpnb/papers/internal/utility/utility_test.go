package utility

import (
	"math"
	"testing"
)

// The investor whose utility is calibrated to a premium must want to hold the market at that premium.
func TestTheCalibratedInvestorHoldsTheMarket(t *testing.T) {
	const psiV, psiS, v, skewness, riskFree = 2.7, -2.8e-4, 1e-4, -0.5, 1.5e-4
	u, err := Calibrate(psiV, psiS, v, riskFree)
	if err != nil {
		t.Fatal(err)
	}
	f := Forecast{psiV*v + psiS*skewness, v, skewness * math.Pow(v, 1.5)}
	if w := u.Weight(f, riskFree, 0, 5); math.Abs(w-1) > 0.05 {
		t.Errorf("weight %v", w)
	}
	if _, err := Calibrate(psiV, -0.01, v, riskFree); err == nil {
		t.Error("a price of skewness beyond the pole of eq. 91 was accepted")
	}
}

func TestWeightAgainstAGridOnATwoPointReturn(t *testing.T) {
	const p, down, up, riskFree = 0.1, -0.03, 0.004, 2e-3
	mean := p*down + (1-p)*up
	moment := func(k float64) float64 { return p*math.Pow(down-mean, k) + (1-p)*math.Pow(up-mean, k) }
	for _, u := range []Cubic{{-3, 600}, {-3, 0}, {1, 600}, {1, 0}, {-0.5, 0}} {
		best, most := 0.0, math.Inf(-1)
		for w := 0.0; w <= 3; w += 1e-4 {
			if expected := p*u.Of(riskFree+w*down) + (1-p)*u.Of(riskFree+w*up); expected > most {
				best, most = w, expected
			}
		}
		if w := u.Weight(Forecast{mean, moment(2), moment(3)}, riskFree, 0, 3); math.Abs(w-best) > 2e-4 {
			t.Errorf("%+v: weight %v, on the grid %v", u, w, best)
		}
		if r := u.Equivalent(u.Of(0.005)); !(math.Abs(r-0.005) < 1e-14) {
			t.Errorf("%+v: the equivalent of a sure 0.005 is %v", u, r)
		}
	}
}

func TestCalibrationByHand(t *testing.T) {
	// κ₂ = -0.05/(-0.025 + 0.125) and κ₁ = 2(1 + 0.25) + 0.25.
	if u, err := Calibrate(2, -0.05, 0.25, 0.25); err != nil || math.Abs(u.Second+2.2) > 1e-12 || math.Abs(u.Third-0.8) > 1e-12 {
		t.Error(u, err)
	}
	if u := (Cubic{-2, 12}); u.Of(0.5) != 0.5 || u.Marginal(0.5) != 1.5 {
		t.Error(u.Of(0.5), u.Marginal(0.5))
	}
}

func TestWithoutALocalMaximumTheBetterBoundIsTaken(t *testing.T) {
	// The slope of expected utility is 1 + w/2 + w², or its negative.
	if w := (Cubic{0.25, 0.4}).Weight(Forecast{1, 1, 1}, 0, -3, 2); w != 2 {
		t.Error(w)
	}
	if w := (Cubic{-0.25, 0.4}).Weight(Forecast{-1, 1, -1}, 0, -3, 2); w != -3 {
		t.Error(w)
	}
	// Expected utility is w² - 2w, which is as high at -1 as at 3.
	for high, want := range map[float64]float64{2.9: -1, 3.1: 3.1} {
		if w := (Cubic{0.25, 0}).Weight(Forecast{-2, 4, 0}, 0, -1, high); w != want {
			t.Errorf("up to %v, the weight is %v", high, w)
		}
	}
	if r := (Cubic{-2, 0}).Equivalent(1); !math.IsNaN(r) {
		t.Errorf("a utility above the highest has the equivalent %v", r)
	}
}

func TestTheWeightCountsALargeMeanInTheThirdMoment(t *testing.T) {
	// A sure return of 0.5 gives U(w/2) = w/2 - w³/48, whose slope is zero at w = √8.
	if w := (Cubic{0, -1}).Weight(Forecast{Mean: 0.5}, 0, 0, 5); math.Abs(w-math.Sqrt(8)) > 1e-12 {
		t.Error(w)
	}
}

func TestEquivalentsOfLargeAndTinyReturns(t *testing.T) {
	u := Cubic{2, 0}
	for _, want := range []float64{1, 1e-9} {
		if r := u.Equivalent(u.Of(want)); !(math.Abs(r/want-1) < 1e-13) {
			t.Errorf("the equivalent of a sure %v is %v", want, r)
		}
	}
}
