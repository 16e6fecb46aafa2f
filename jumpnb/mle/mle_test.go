package mle

import (
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func draws(n int, mean, sd float64) []float64 {
	rng, x := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for i := range x {
		x[i] = mean + sd*rng.NormFloat64()
	}
	return x
}

// normal is the likelihood of a variance, the last parameter, and a mean that is the sum of the others.
func normal(x []float64, params ...Param) Problem {
	return Problem{Params: params, N: len(x), LogLik: func(z []float64, d *Derivs) (total float64) {
		last, mean := len(z)-1, 0.0
		for _, part := range z[:last] {
			mean += part
		}
		v, score := z[last], make([]float64, len(z))
		for _, r := range x {
			e := r - mean
			total -= (math.Log(2*math.Pi*v) + e*e/v) / 2
			for i := range last {
				score[i] = e / v
			}
			score[last] = (e*e/v - 1) / (2 * v)
			if d != nil {
				d.Add(score)
			}
		}
		return total
	}}
}

var (
	meanParam     = Param{Name: "mean", Lower: -10, Upper: 10}
	varianceParam = Param{Name: "variance", Lower: 0, Upper: 50}
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s: got %.10g, want %.10g", what, got, want)
	}
}

func fit(t *testing.T, p Problem, opts Options, starts ...[]float64) *Result {
	t.Helper()
	r, err := Maximize(p, opts, starts...)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestNormalMatchesClosedForm(t *testing.T) {
	x := draws(1000, 1, 2)
	mean, v := stat.PopMeanVariance(x, nil)
	logged := varianceParam
	logged.Link, logged.Lower = Exp, 1e-9
	r := fit(t, normal(x, meanParam, logged), Options{Tolerance: 1e-13}, []float64{-5, -2})
	if !r.Converged || r.Doubts() != nil {
		t.Fatal(r.Doubts())
	}
	near(t, "mean", r.Estimates[0].Value, mean, 1e-7)
	near(t, "log variance", r.Estimates[1].Value, math.Log(v), 1e-7)
	near(t, "error of the mean", r.Estimates[0].SE, math.Sqrt(v/1000), 1e-5)
	near(t, "error of the log variance", r.Estimates[1].SE, math.Sqrt(2.0/1000), 1e-5)
	near(t, "sandwich error of the log variance", r.Estimates[1].Sandwich, math.Sqrt((stat.Moment(4, x, nil)/(v*v)-1)/1000), 1e-5)
}

func TestMaximumOnABound(t *testing.T) {
	x := draws(500, -1, 1)
	r := fit(t, normal(x, Param{Name: "mean", Upper: 10}, varianceParam), Options{}, []float64{3, 1})
	if e := r.Estimates[0]; !r.Converged || e.Value != 0 || e.Status != AtBound || !math.IsNaN(e.SE) {
		t.Errorf("got %+v", r)
	}
	near(t, "variance", r.Estimates[1].Value, stat.MomentAbout(2, x, 0, nil), 1e-4)
}

func TestFlatDirectionCostsOnlyItsOwnErrors(t *testing.T) {
	x := draws(500, 1, 1)
	r := fit(t, normal(x, meanParam, meanParam, varianceParam), Options{}, []float64{0, 0.3, 2})
	if !r.Converged || r.Estimates[0].Status != Flat || r.Estimates[1].Status != Flat {
		t.Errorf("got %+v", r)
	}
	near(t, "error of the variance", r.Estimates[2].SE, r.Estimates[2].Value*math.Sqrt(2.0/500), 1e-3)
}

// twoHills has maxima near -1 and 1, the second higher, and a minimum between them.
func twoHills(tilt float64) Problem {
	return Problem{Params: []Param{{Name: "x", Lower: -3, Upper: 3}}, N: 2, LogLik: func(z []float64, d *Derivs) float64 {
		x := z[0]
		if d != nil {
			d.Add([]float64{-4*x*(x*x-1) + 2})
			d.Add([]float64{tilt - 2})
		}
		return tilt*x - (x*x-1)*(x*x-1)
	}}
}

func TestSeveralStartsReportTheRival(t *testing.T) {
	starts := [][]float64{{-1.5}, {1.5}, {-0.8}}
	r := fit(t, twoHills(0.2), Options{}, starts...)
	if r.Estimates[0].Value < 1 || len(r.Rivals) != 1 || r.Rivals[0].Values[0] > -0.9 {
		t.Errorf("got %+v", r)
	}
	if again := fit(t, twoHills(0.2), Options{Parallel: true}, starts...); !reflect.DeepEqual(r, again) {
		t.Errorf("in parallel: got %+v, want %+v", again, r)
	}
}

func TestAStationaryPointIsNotTakenForAMaximum(t *testing.T) {
	near(t, "x", math.Abs(fit(t, twoHills(0), Options{}, []float64{0}).Estimates[0].Value), 1, 1e-3)
}

func TestStoppingEarlyIsSaid(t *testing.T) {
	p := normal(draws(500, 1, 1), meanParam, varianceParam)
	if r := fit(t, p, Options{MaxIterations: 1}, []float64{-9, 40}); r.Converged || !strings.HasPrefix(r.Doubts()[0], "Not converged") {
		t.Errorf("got %+v", r)
	}
	if r, err := Evaluate(p, []float64{0, 1}); err != nil || r.Converged || r.LogLik != p.LogLik([]float64{0, 1}, nil) {
		t.Errorf("got %+v, %v", r, err)
	}
	for _, start := range [][]float64{{0, 0}, {0}, {math.NaN(), 1}} {
		if _, err := Maximize(p, Options{}, start); err == nil {
			t.Errorf("the start %v was accepted", start)
		}
	}
}

func TestLinksInvertWithTheirJacobian(t *testing.T) {
	params := []Param{{Link: Exp}, {Link: ExpSum, Other: 0}, {}, {Link: Ratio, Other: 2}}
	want := []float64{-2, 0.5, 0.9, 0.3}
	z := Working(params, want)
	x, jacobian := natural(params, z)
	for j := range z {
		near(t, "round trip", x[j], want[j], 1e-14)
		z[j] += 1e-8
		beside, _ := natural(params, z)
		z[j] -= 1e-8
		for i := range z {
			near(t, "derivative", 1+jacobian[i][j], 1+(beside[i]-x[i])/1e-8, 1e-6)
		}
	}
}

// The step must satisfy the Karush-Kuhn-Tucker conditions of its quadratic programme.
func TestBoundedStepIsOptimal(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		const n = 6
		params, z, g, b := make([]Param, n), make([]float64, n), make([]float64, n), newSquare(n)
		for i := range n {
			params[i], z[i], g[i] = Param{Upper: 1, Scale: 1e6}, float64(rng.IntN(3))/2, rng.NormFloat64()
		}
		for range n + 2 {
			v := make([]float64, n)
			for i := range v {
				v[i] = rng.NormFloat64()
			}
			b.addOuter(1, v)
		}
		d, _ := boundedStep(params, z, g, b)
		for i, bd := range b.times(d) {
			end, slope := z[i]+d[i], g[i]-bd
			if end < -1e-12 || end > 1+1e-12 || slope > 1e-7 && end < 1 || slope < -1e-7 && end > 0 {
				t.Fatalf("parameter %d ends at %v with slope %v", i, end, slope)
			}
		}
	}
}

func TestChiSquaredTails(t *testing.T) {
	near(t, "5% point", ChiSquared(3.841458821, 1).P(), 0.05, 1e-8)
	near(t, "two degrees of freedom", ChiSquared(3000, 2).LogP, -1500, 1e-14)
	near(t, "1872.4 on 12", LikelihoodRatio(936.2, 0, 12).LogP/math.Ln10+394, math.Log10(1.56), 0.01)
	near(t, "across the change of method", ChiSquared(1018.0001, 9).LogP, ChiSquared(1017.9999, 9).LogP, 1e-6)
}
