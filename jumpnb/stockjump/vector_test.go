package stockjump

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel"
)

// variant is one of the likelihoods that the kernels compute, at working values z.
type variant struct {
	name string
	*likelihood
	z []float64
}

func variants(s Stock) (all []variant) {
	for _, c := range []struct {
		likelihood Likelihood
		phi        []float64
	}{{Marginal, nil}, {Conditional, nil}, {Conditional, []float64{-0.7}}} {
		s.Likelihood, s.EstimateCorrelation = c.likelihood, c.phi != nil
		joint, err := s.likelihood()
		given := *joint
		if err != nil || given.hold(trueMarket) != nil {
			panic("no likelihood")
		}
		name := fmt.Sprint(c.likelihood, c.phi)
		all = append(all,
			variant{name + " joint", joint, mle.Working(s.JointParams(), slices.Concat(truth, c.phi))},
			variant{name + " given", &given, mle.Working(s.Params(), slices.Concat(trueStock, c.phi))})
	}
	return all
}

func needLanes(t testing.TB) {
	if !lanes.Available() {
		t.Skip("this build or processor has no vector kernels")
	}
}

func TestTheVectorPassEqualsThePlainOne(t *testing.T) {
	needLanes(t)
	s := simulated(603)
	s.Returns[0], s.Returns[300], s.Returns[602], s.Returns[400], s.Market[400] = math.NaN(), math.NaN(), math.NaN(), -25, -20
	s.Spread[300] = math.NaN()
	for _, c := range variants(s) {
		v, n := c.inLanes(), len(c.z)
		if !v.run(new(kernel.Pass), c.z) {
			t.Fatalf("%s: the kernels gave up", c.name)
		}
		plain, vector := mle.NewDerivs(n, true), mle.NewDerivs(n, true)
		if want, got := c.logLik(c.z, plain), v.logLik(c.z, vector); !(math.Abs(got-want) < 1e-8) {
			t.Errorf("%s: log-likelihood %v, want %v", c.name, got, want)
		}
		for i, row := range plain.Outer() {
			if got, want := vector.Gradient()[i], plain.Gradient()[i]; !(math.Abs(got-want) < 1e-7*math.Sqrt(row[i])) {
				t.Errorf("%s: derivative %d is %v, want %v", c.name, i, got, want)
			}
			for j, want := range row {
				if got := vector.Outer()[i][j]; !(math.Abs(got-want) < 1e-7*math.Sqrt(row[i]*plain.Outer()[j][j])) {
					t.Fatalf("%s: product %d, %d is %v, want %v", c.name, i, j, got, want)
				}
			}
		}
	}
}

// Without vector kernels, a search takes its gradients from the backward pass.
func TestThePlainPassGivesOneGradientInBothDirections(t *testing.T) {
	s := simulated(300)
	s.Returns[100] = math.NaN()
	for _, c := range variants(s) {
		forward, backward := mle.NewDerivs(len(c.z), true), mle.NewDerivs(len(c.z), false)
		c.logLik(c.z, forward)
		c.logLik(c.z, backward)
		for i, want := range forward.Gradient() {
			if got := backward.Gradient()[i]; !(math.Abs(got-want) < 1e-8*math.Sqrt(forward.Outer()[i][i])) {
				t.Errorf("%s: derivative %d is %v backward and %v forward", c.name, i, got, want)
			}
		}
	}
}

// BenchmarkPass reports the time for one day of one pass with the scores' outer product.
func BenchmarkPass(b *testing.B) {
	const days = 5000
	for _, c := range variants(simulated(days))[:4] {
		run := func(name string, together int, logLik func([]float64, *mle.Derivs) float64) {
			b.Run(c.name+"/"+name, func(b *testing.B) {
				var group sync.WaitGroup
				for range together {
					group.Go(func() {
						for range b.N {
							logLik(c.z, mle.NewDerivs(len(c.z), true))
						}
					})
				}
				group.Wait()
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*together*days), "ns/day")
			})
		}
		if run("plain", 1, c.logLik); lanes.Available() {
			run("lanes", lanes.Width, c.inLanes().logLik)
		}
	}
}

// Passes of other lengths and parameters come and go in the other lanes, on one engine or several.
func TestAPassDoesNotDependOnItsCompany(t *testing.T) {
	needLanes(t)
	s := simulated(500)
	type outcome struct {
		value    float64
		gradient []float64
		outer    [][]float64
	}
	var jobs []func() outcome
	for i := range 11 {
		for _, c := range variants(s.Before(250 + 23*i))[:4] {
			c.z[len(c.z)-1] += 0.1 * float64(i)
			v := c.inLanes()
			jobs = append(jobs, func() outcome {
				d := mle.NewDerivs(len(c.z), i%3 == 0)
				return outcome{v.logLik(c.z, d), d.Gradient(), d.Outer()}
			})
		}
	}
	var group sync.WaitGroup
	for i, alone := range lists.Map(jobs, func(job func() outcome) outcome { return job() }) {
		group.Go(func() {
			for range 3 {
				if got := jobs[i](); !reflect.DeepEqual(got, alone) {
					t.Errorf("pass %d gives %v alone and %v among others", i, alone.value, got.value)
				}
			}
		})
	}
	group.Wait()
}

func TestTheVectorPassHandsOverWhatItCannotCompute(t *testing.T) {
	needLanes(t)
	s := simulated(300)
	s.Returns[200] = -400
	for _, c := range variants(s) {
		if want, got := c.logLik(c.z, nil), c.inLanes().logLik(c.z, nil); got != want || math.IsInf(got, 0) {
			t.Errorf("%s, with a return whose density underflows: %v, want %v", c.name, got, want)
		}
		c.z[len(c.z)-len(c.Params())+varianceAt[variance.Omega]] = -0.5
		if got := c.inLanes().logLik(c.z, nil); !math.IsInf(got, -1) {
			t.Errorf("%s, with a negative variance: %v", c.name, got)
		}
	}
}
