package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func normals(days int, sd func(t int) float64) (returns, variances []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for t := range days {
		returns, variances = append(returns, sd(t)*rng.NormFloat64()), append(variances, sd(t)*sd(t))
	}
	return returns, variances
}

func TestASpikeOnZeroReturnsIsACollapseAtAnyScale(t *testing.T) {
	for _, unit := range []float64{1e-4, 1, 100} {
		for _, rate := range []float64{0, 0.02} {
			returns, variances := normals(1000, func(int) float64 { return unit })
			for t := 0; t < len(returns); t += 5 {
				returns[t] = -rate * unit
			}
			if reason := Collapse(returns, variances); reason != "" {
				t.Errorf("zero returns alone: %s", reason)
			}
			spike := slices.Repeat([]float64{math.Pow(0.05*unit, 2)}, len(returns))
			if reason := Collapse(returns, spike); !strings.Contains(reason, "zero returns") || !strings.Contains(reason, " 2") {
				t.Errorf("unit %v, rate %v: got %q", unit, rate, reason)
			}
			if variances[500] = spike[0]; Collapse(returns, variances) != "" {
				t.Error("one narrow day is taken for a collapse")
			}
			if variances[500] = spike[0] * 1e-6; Collapse(returns, variances) == "" {
				t.Error("a needle on a zero return is not a collapse")
			}
		}
	}
}

func TestALongStaleSpellIsJudgedByTheMovesAroundIt(t *testing.T) {
	returns, variances := normals(1000, func(int) float64 { return 1 })
	for t := 400; t < 600; t++ {
		returns[t], variances[t] = -0.01, 1e-4
	}
	if Collapse(returns, variances) == "" {
		t.Error("the collapse is missed")
	}
}

func TestAPeggedPriceIsNoCollapse(t *testing.T) {
	for end := 300; end < 340; end++ {
		returns, variances := normals(800, func(t int) float64 { return map[bool]float64{true: 0.005, false: 1}[100 < t && t < end] })
		if reason := Collapse(returns, variances); reason != "" {
			t.Errorf("a peg to day %d: %s", end, reason)
		}
	}
	if Collapse(nil, nil) != "" {
		t.Error("no returns collapse")
	}
}

func TestCheckReturnsGivesTheMomentsOrTheCause(t *testing.T) {
	if mean, variance, err := CheckReturns([]float64{1, 2, 6}, 3); mean != 3 || math.Abs(variance-14.0/3) > 1e-15 || err != nil {
		t.Errorf("got %v, %v, %v", mean, variance, err)
	}
	for cause, returns := range map[string][]float64{"at least 3": {1, 2}, "number 2 is +Inf": {1, math.Inf(1), 2}, "constant": {2, 2, 2}} {
		if _, _, err := CheckReturns(returns, 3); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
}
