package mle

import (
	"bytes"
	"encoding/gob"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// linked has every link, and an intensity level/(1 - memory).
var linked = []Param{
	{Name: "good", Lower: 1e-9, Upper: 3, Link: Exp, Limits: UpperEnd},
	{Name: "extra", Lower: 1e-9, Upper: 20, Link: ExpSum, Other: 0, Limits: UpperEnd},
	{Name: "level", Lower: 1e-7, Upper: 5, Scale: 0.1, Limits: BothEnds},
	{Name: "memory", Upper: 0.999},
	{Name: "news", Upper: 1, Link: Ratio, Other: 3},
	{Name: "tilt", Upper: math.Inf(1), Link: Sum, Other: 3},
}

var linkedPeak, linkedStart = []float64{-1, 0.5, 0.1, 0.8, 0.4, -0.3}, []float64{-2, 1, 0.02, 0.5, 0.1, 0}

const linkedError = 0.05

// bowl is a likelihood whose parameters, in their own terms, are independent normals around linkedPeak.
func bowl() Problem {
	return Problem{Params: linked, N: 10, Intensities: []Intensity{{Levels: []Level{{"level", 1}}, Memory: "memory"}},
		LogLik: func(z []float64, d *Derivs) (total float64) {
			x, jacobian := natural(linked, z)
			for i, peak := range linkedPeak {
				gap := (x[i] - peak) / linkedError
				total -= gap * gap / 2
				for _, noise := range []float64{math.Sqrt2 / 2, -math.Sqrt2 / 2} {
					score := make([]float64, len(z))
					for j := range score {
						score[j] = (noise - gap/2) / linkedError * jacobian[i][j]
					}
					if d != nil {
						d.Add(score)
					}
				}
			}
			return total
		}}
}

func TestAnyParameterCanBeFixedOrBounded(t *testing.T) {
	for i, p := range linked {
		peak, inf := linkedPeak[i], math.Inf(1)
		for _, c := range []struct {
			lower, upper, want float64
			status             Status
		}{
			{peak - 0.07, peak - 0.07, peak - 0.07, Fixed},
			{peak + 0.03, inf, peak + 0.03, AtBound},
			{-inf, peak - 0.03, peak - 0.03, AtBound},
			{peak - 0.06, peak + 0.09, peak, Free},
			{peak - 0.06, inf, peak, Free},
		} {
			under := Restrictions{}.Bound(p.Name, c.lower, c.upper)
			r := fit(t, bowl(), Options{Restrictions: under, Tolerance: 1e-12}, linkedStart)
			if free := r.FreeParams(); !r.Converged || r.Restrictions != under || (free == 5) != (c.status == Fixed) {
				t.Errorf("%v: %d free, %+v", under, free, r)
			}
			for j, e := range r.Estimates {
				want, status := linkedPeak[j], Free
				if j == i {
					want, status = c.want, c.status
				}
				near(t, under.String()+": "+e.Name, e.Value, want, 1e-5)
				if e.Status != status || math.IsNaN(e.SE) != (status != Free) {
					t.Errorf("%v: %+v", under, e)
				} else if status == Free {
					near(t, under.String()+": error of "+e.Name, e.SE, linkedError, 1e-4)
				}
			}
		}
	}
}

func TestFixingALinkedParameterMovesTheOtherIfItMust(t *testing.T) {
	r := fit(t, bowl(), Options{Restrictions: Restrictions{}.Fix("news", 0.9).Fix("extra", 0.5)}, linkedStart)
	if memory := r.Estimates[3]; memory.Value != 0.9 || memory.Status != AtBound || r.FreeParams() != 4 {
		t.Errorf("got %+v", r)
	}
	near(t, "error of the sum", r.Sums[0].SE, linkedError, 1e-3)
	r = fit(t, bowl(), Options{Restrictions: Restrictions{}.Fix("memory", 0)}, linkedStart)
	if news := r.Estimates[4]; news.Value != 0 || news.Status != Fixed || r.FreeParams() != 4 {
		t.Errorf("with no memory: got %+v", r)
	}
}

func TestTheCapOnTheIntensity(t *testing.T) {
	// The nearest point to (0.1, 0.8) on level + 0.3·memory = 0.3.
	const limit, shift = 0.3, (0.1 + 0.3*0.8 - 0.3) / (1 + 0.3*0.3)
	under := Restrictions{}.CapIntensity(limit)
	r := fit(t, bowl(), Options{Restrictions: under, Tolerance: 1e-12}, linkedStart)
	near(t, "level", r.Estimates[2].Value, 0.1-shift, 1e-5)
	near(t, "memory", r.Estimates[3].Value, 0.8-limit*shift, 1e-5)
	near(t, "error of the memory", r.Estimates[3].SE, linkedError/math.Hypot(1, limit), 1e-4)
	if !r.Capped || r.FreeParams() != 6 || !strings.Contains(r.Doubts()[0], "cap of 0.3") {
		t.Errorf("got %+v", r)
	}
	r = fit(t, bowl(), Options{Restrictions: under.Fix("level", 0.09)}, linkedStart)
	near(t, "memory under a fixed level", r.Estimates[3].Value, 0.7, 1e-9)
	if r = fit(t, bowl(), Options{Restrictions: under.CapIntensity(0.6)}, linkedStart); r.Capped || r.LogLik < -1e-6 {
		t.Errorf("a cap that does not bind: got %+v", r)
	}
}

func TestChartsHaveTheRightJacobianAndStayInRange(t *testing.T) {
	p := bowl()
	p.Params = append(p.Params[:5:5], Param{Name: "second", Upper: 9}, Param{Name: "tilt", Lower: -1, Upper: 1})
	p.Intensities[0].Levels = append(p.Intensities[0].Levels, Level{"second", 0.2})
	p.Intensities[0].Factor = func(z []float64) (float64, []float64) { return math.Exp(z[6]), []float64{6: math.Exp(z[6])} }
	c, err := newChart(p, Restrictions{}.CapIntensity(0.3).Bound("extra", 0, 1).Bound("news", 0.1, 0.5))
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(5, 5))
	for range 100 {
		u := make([]float64, len(c.box))
		for i, b := range c.box {
			u[i] = b.Lower + rng.Float64()*(b.Upper-b.Lower)
		}
		at := c.at(u)
		x, _ := natural(p.Params, at.z)
		if at.empty || x[1] < 0 || x[1] > 1 || x[4] < 0.1 || x[4] > min(0.5, x[3]) || p.Intensities[0].at(p.Params, at.z) > 0.3 {
			t.Fatalf("%v is out of range", x)
		}
		for j, back := range c.locate(x) {
			near(t, "round trip", 1+back, 1+u[j], 1e-9)
			up, down := c.at(shifted(u, j, 1e-7)), c.at(shifted(u, j, -1e-7))
			for i := range u {
				near(t, "slope", 30+at.jacobian[i][j], 30+(up.z[i]-down.z[i])/2e-7, 1e-6)
			}
		}
	}
}

func TestRestrictionsThatMakeNoSenseAreRefused(t *testing.T) {
	var none Restrictions
	for cause, r := range map[string]Restrictions{
		"the names are good, extra": none.Fix("Good", 0),
		"cannot hold":               none.Bound("level", 2, 1),
		"give a finite value":       none.Fix("level", math.NaN()),
		"0 ≤ memory ≤ 0.999":        none.Fix("memory", 1.5),
		"which has level ≥ 0":       none.Fix("level", -1),
		"is not negative":           none.Fix("news", -0.1),
		"give both ends":            none.Bound("level", 7, math.Inf(1)),
		"no value of memory":        none.Fix("memory", 0.2).Fix("news", 0.3),
		"positive number":           none.CapIntensity(0),
		"raise the cap":             none.CapIntensity(0.1).Fix("level", 0.2),
	} {
		if _, err := Maximize(bowl(), Options{Restrictions: r}, linkedStart); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: got %v, want %q", r, err, cause)
		}
	}
	if _, err := Maximize(twoHills(0), Options{Restrictions: none.CapIntensity(1)}, []float64{1}); err == nil {
		t.Error("a model without jumps took a cap")
	}
}

func TestRestrictionsAreValues(t *testing.T) {
	a := Restrictions{}.Fix("x", 3).Bound("odd \"name\"\n", math.Inf(-1), 1e-300).CapIntensity(0.3).Fix("x", math.Copysign(0, -1))
	b := Restrictions{}.CapIntensity(0.3).Fix("x", 0).Bound("odd \"name\"\n", math.Inf(-1), 1e-300)
	if a != b || len(a.Bounds()) != 2 || a.For([]Param{{Name: "x"}}).String() != "x = 0, long-run intensity ≤ 0.3" {
		t.Errorf("got %q and %q", a, b)
	}
	for _, r := range []Restrictions{a, a.Uncapped(), {}} {
		var buffer bytes.Buffer
		var back Result
		if err := errors.Join(gob.NewEncoder(&buffer).Encode(Result{Restrictions: r}), gob.NewDecoder(&buffer).Decode(&back)); err != nil || back.Restrictions != r {
			t.Errorf("%q came back as %q, %v", r, back.Restrictions, err)
		}
	}
}

func TestALimitOfTheSearchIsToldFromTheTheoryAndGivesWayToARestriction(t *testing.T) {
	p := normal(draws(500, -1, 1), Param{Name: "mean", Upper: 10, Lower: -0.5, Limits: LowerEnd}, Param{Name: "variance", Lower: 2, Upper: 9})
	r := fit(t, p, Options{}, []float64{3, 3})
	want := []Doubt{
		{"at a bound", "At a bound: variance.", []string{"variance"}, true},
		{"at a search limit", "At a limit of the search, not of the theory: mean.", []string{"mean"}, false},
	}
	if !reflect.DeepEqual(r.Concerns(), want) {
		t.Errorf("got %+v", r.Concerns())
	}
	if r = fit(t, p, Options{Restrictions: Restrictions{}.Bound("mean", -5, 5)}, []float64{3, 3}); r.Estimates[0].Status != Free {
		t.Errorf("got %+v", r)
	}
}

func TestEqualBoundsFixAParameter(t *testing.T) {
	x := draws(500, 1, 2)
	r := fit(t, normal(x, Param{Name: "mean", Lower: 0.5, Upper: 0.5}, varianceParam), Options{}, []float64{3, 1})
	if !r.Converged || r.Estimates[0].Status != Fixed || r.Estimates[0].Value != 0.5 || r.Doubts() != nil {
		t.Errorf("got %+v", r)
	}
	near(t, "variance", r.Estimates[1].Value, stat.MomentAbout(2, x, 0.5, nil), 1e-4)
}

func TestProblemsWithoutDerivatives(t *testing.T) {
	x := draws(1000, 1, 2)
	exact := normal(x, meanParam, varianceParam)
	total, each := exact, exact
	total.LogLik = func(z []float64, _ *Derivs) float64 { return exact.LogLik(z, nil) }
	each.LogLik, each.LogDensities = nil, func(z, out []float64) {
		for t, r := range x {
			out[t] = -(math.Log(2*math.Pi*z[1]) + (r-z[0])*(r-z[0])/z[1]) / 2
		}
	}
	for _, under := range []Restrictions{{}, Restrictions{}.Bound("mean", 1.5, 3), Restrictions{}.Fix("mean", 0)} {
		want := fit(t, exact, Options{Restrictions: under}, []float64{-5, 0.3})
		for _, p := range []Problem{total, each} {
			got := fit(t, p, Options{Restrictions: under, Parallel: true}, []float64{-5, 0.3})
			g, w := got.Estimates[1], want.Estimates[1]
			near(t, "log-likelihood", got.LogLik, want.LogLik, 1e-9)
			near(t, "error", g.SE, w.SE, 1e-3)
			if p.LogDensities != nil {
				near(t, "sandwich error", g.Sandwich, w.Sandwich, 1e-3)
			}
			if !got.Converged || math.IsNaN(g.OPG) != (p.LogDensities == nil) || got.Estimates[0].Status != want.Estimates[0].Status {
				t.Errorf("%v: got %+v", under, got)
			}
		}
	}
}

func TestStartsAreCountedAndALoneOneIsFragile(t *testing.T) {
	r := fit(t, twoHills(0.2), Options{}, []float64{-1.5}, []float64{1.5}, []float64{-0.8})
	if r.Starts != 3 || r.Reached != 1 || !r.Fragile || !strings.HasPrefix(r.Doubts()[0], "Fragile: 1 of 3") {
		t.Errorf("got %+v", r)
	}
	p := twoHills(0.2)
	p.Params[0].Scale = 3
	r = fit(t, p, Options{Starts: 40}, []float64{-0.5})
	if r.Starts != 40 || r.Reached < 2 || r.Reached > 38 || r.Fragile || r.Estimates[0].Value < 1 {
		t.Errorf("got %+v", r)
	}
	if again := fit(t, p, Options{Starts: 40, Parallel: true}, []float64{-0.5}); !reflect.DeepEqual(r, again) {
		t.Errorf("in parallel: got %+v, want %+v", again, r)
	}
}

func TestNeighboursAreTriedInDoubtAndComingBackProvesNothing(t *testing.T) {
	p, asked := twoHills(0.2), 0
	from := func(neighbour float64, starts ...[]float64) *Result {
		p.Explore.Neighbours = func([]float64) [][]float64 { asked++; return [][]float64{{neighbour}} }
		return fit(t, p, Options{}, starts...)
	}
	if r := from(1.5, []float64{-1.5}, []float64{-0.8}); asked != 0 || r.Estimates[0].Value > 0 {
		t.Errorf("two starts agree, yet a neighbour was tried: %+v", r)
	}
	if r := from(1.5, []float64{-1.5}); r.Estimates[0].Value < 1 || r.Starts != 2 || len(r.Rivals) != 1 {
		t.Errorf("the neighbour's higher maximum is missed: %+v", r)
	}
	alone := fit(t, twoHills(0.2), Options{}, []float64{-1.5}, []float64{1.5})
	r := from(0.8, []float64{-1.5}, []float64{1.5})
	if r.Starts != 2 || r.Reached != 1 || !r.Fragile || r.Evaluations <= alone.Evaluations {
		t.Errorf("a neighbour that came back is counted, or its passes are not: %+v", r)
	}
}

func TestARejectedMaximumIsNeverTheResult(t *testing.T) {
	p := twoHills(0.2)
	p.Reject = func(z []float64) string { return map[bool]string{true: "it is too far right"}[z[0] > 0] }
	r := fit(t, p, Options{}, []float64{1.5}, []float64{-1.5}, []float64{-0.8})
	if r.Estimates[0].Value > 0 || r.Rivals != nil || r.Doubts()[0] != "1 of 3 searches were set aside, because it is too far right." {
		t.Errorf("got %+v", r)
	}
	if _, err := Maximize(p, Options{}, []float64{1.5}); !errors.As(err, new(*RejectedError)) || !strings.Contains(err.Error(), "too far right") {
		t.Errorf("got %v", err)
	}
}
