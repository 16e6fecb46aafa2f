package garchjump

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"sync"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func needLanes(t testing.TB) {
	if !lanes.Available() {
		t.Skip("this processor or build has no vector kernels")
	}
}

func TestTheVectorPassEqualsThePlainOneWhateverSharesItsLanes(t *testing.T) {
	needLanes(t)
	returns := simulated(t, "intercept", 600)
	returns[300] = -22
	var all sync.WaitGroup
	var alone sync.Mutex
	var checks []func()
	for k, m := range models {
		for draw := 0; m.fitsLanes() && draw < 4; draw++ {
			m, values := m.with(variables(600)[:draw]), dice{rand.New(rand.NewPCG(uint64(k), uint64(draw)))}.regime()
			maps.Copy(values, loadings)
			z := mle.Working(m.params, m.startFrom(values, 1))
			days := returns[:400+50*draw]
			all.Go(func() {
				got, want := mle.NewDerivs(len(z), true), mle.NewDerivs(len(z), true)
				value, plain := m.logLikInLanes(z, days, 1, got), m.logLik(z, days, 1, want)
				if math.IsInf(value, -1) && value == plain {
					return // both exploded
				}
				if !(math.Abs(value-plain) < 1e-7) || value == plain {
					t.Errorf("%s: %.12f in lanes, %.12f plain", m.name, value, plain)
				}
				outer := want.Outer()
				for i := range z {
					if gap := got.Gradient()[i] - want.Gradient()[i]; !(math.Abs(gap) <= 1e-6*math.Sqrt(outer[i][i])) {
						t.Errorf("%s: the derivative in %s is off by %g", m.name, m.params[i].Name, gap)
					}
					for j := range z {
						if gap := got.Outer()[i][j] - outer[i][j]; !(math.Abs(gap) <= 1e-6*math.Sqrt(outer[i][i]*outer[j][j])) {
							t.Errorf("%s: the outer product at %d, %d is off by %g", m.name, i, j, gap)
						}
					}
				}
				alone.Lock()
				defer alone.Unlock()
				checks = append(checks, func() {
					if again := mle.NewDerivs(len(z), true); m.logLikInLanes(z, days, 1, again) != value || !reflect.DeepEqual(again, got) {
						t.Errorf("%s differs when it runs alone", m.name)
					}
				})
			})
		}
	}
	all.Wait()
	for _, check := range checks {
		check()
	}
}

func BenchmarkPassInLanes(b *testing.B) {
	needLanes(b)
	m, returns := mustNamed(b, "intercept"), simulated(b, "intercept", 20000)
	for _, gamma0 := range []float64{0.008, 0.12} {
		values := maps.Clone(truth)
		values["gamma0"] = gamma0
		z := mle.Working(m.params, m.Embed(values))
		b.Run(fmt.Sprint("gamma0=", gamma0), func(b *testing.B) {
			for b.Loop() {
				var all sync.WaitGroup
				for range lanes.Width {
					all.Go(func() { m.logLikInLanes(z, returns, 1, mle.NewDerivs(len(z), true)) })
				}
				all.Wait()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*lanes.Width*len(returns)), "ns/day")
		})
	}
}
