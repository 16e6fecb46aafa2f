package tailrisk

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/diff/fd"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
)

// diffusiveMonth has one law for the month, whose thresholds are at the mean SD, and calls with diffusive value on top.
func diffusiveMonth(share, noise float64, r *rand.Rand) (days []Day, truth Jumps) {
	truth = typical
	truth.KUp, truth.KDown = UpCutoff*0.03, DownCutoff*0.03
	for _, sd := range []float64{0.038, 0.034, 0.03, 0.026, 0.022} {
		years := sd * sd / 0.0225
		d := quotes(sd, func(k float64) float64 {
			if k < 0 {
				return truth.TailPrice(k)
			}
			return (truth.TailPrice(k) + chain.Black(k, share*sd)/years) * math.Exp(noise*r.NormFloat64())
		})
		d.Years = years
		days = append(days, d)
	}
	return days, truth
}

func TestFittedCallsGiveTheTruthWhereThePapersDoNot(t *testing.T) {
	for _, share := range []float64{0.6, 0.8, 0.95} {
		days, truth := diffusiveMonth(share, 0, rand.New(rand.NewPCG(1, 2)))
		fit, _ := FitCalls(days)
		near(t, "share", fit.Share, share, 1e-4)
		fitted, err := withFittedCalls(days)
		if err != nil {
			t.Fatal(err)
		}
		got, err := Estimate(fitted)
		if err != nil {
			t.Fatal(err)
		}
		e := truth.ExpectedIndex()
		got.Phi, _ = IntensityPremium(fitted, got.Shapes, []Sides{e, e, e, e, e})
		near(t, "a+", got.AlphaQUp, truth.AlphaQUp, 1e-2)
		near(t, "γ", got.Gamma, truth.Gamma, 1e-2)
		near(t, "λQ", got.LambdaQ, truth.LambdaQ, 1e-3)
		near(t, "φ", got.Phi, truth.Phi, 1e-3)
		if paper, _ := Estimate(days); share >= 0.8 && !(paper.Gamma < truth.Gamma-1) {
			t.Errorf("with the share %v, the paper's γ is %v", share, paper.Gamma)
		}
	}
}

func TestTheCallsScoreIsTheSlopeOfTheirLoss(t *testing.T) {
	calls := []call{{0.04, -3, 0.03, 0.05}, {0.06, -4.5, 0.03, 0.05}, {0.05, -4, 0.02, 0.03}}
	at := func(x []float64) CallFit { return CallFit{math.Exp(x[0]), x[1], x[2]} }
	x := []float64{-0.2, -2, 45}
	_, score, information := at(x).loss(calls)
	slopes := fd.Gradient(nil, func(x []float64) float64 { loss, _, _ := at(x).loss(calls); return loss }, x, &fd.Settings{Formula: fd.Central})
	for i := range score {
		near(t, "score", score[i], -slopes[i], 1e-6)
	}
	near(t, "symmetry", information[1], information[3], 1e-12)
}

func TestFittedCallsShrugOffAnOutlier(t *testing.T) {
	days, truth := diffusiveMonth(0.8, 0.01, rand.New(rand.NewPCG(3, 4)))
	days[2].Calls[23].Price *= 20
	fit, err := FitCalls(days)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "a+", fit.AlphaQUp, truth.AlphaQUp, 1)
	e := truth.ExpectedIndex()
	if se := FittedLogLambdaError(days, []Sides{e, e, e, e, e}, nil); !(se > 0 && se < 0.1) {
		t.Errorf("the error of log λ is %v", se)
	}
}

func TestBadCallsSayWhy(t *testing.T) {
	for want, spoil := range map[string]func(*Day){
		"time to expiry":      func(d *Day) { d.Years = 0 },
		"too few deep quotes": func(d *Day) { d.Calls = d.Calls[:15] },
		"no exponential tail": func(d *Day) {
			for i, q := range d.Calls {
				d.Calls[i].Price = chain.Black(q.K, 0.9*d.SD) / d.Years
			}
		},
	} {
		days, _ := diffusiveMonth(0.8, 0, rand.New(rand.NewPCG(1, 2)))
		spoil(&days[0])
		if _, err := withFittedCalls(days[:1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}
