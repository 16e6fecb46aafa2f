package kernel

import (
	"math/rand/v2"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"
)

// randomPass has every input between 0.1 and 0.4, where the recursions are stable, but for returns of either sign.
func randomPass(kind Kind, seed uint64) *Pass {
	rng := rand.New(rand.NewPCG(seed, 0))
	fill := func(cells []float64) {
		for i := range cells {
			cells[i] = 0.1 + 0.3*rng.Float64()
		}
	}
	p := &Pass{Kind: kind, WantOuter: true, Days: make([]layout.Day[float64], 35)}
	fill(lanes.Cells[float64](&p.Constants))
	fill(lanes.Cells[float64](&p.First))
	for t := range p.Days {
		d := &p.Days[t]
		fill(lanes.Cells[float64](d))
		d.Return, d.Market, d.Absent = rng.NormFloat64(), rng.NormFloat64(), rng.Float64()-0.2
	}
	return p
}

func TestEveryLaneOfEveryInstructionSetGivesTheSameBits(t *testing.T) {
	if !lanes.Available() {
		t.Skip("this build or processor has no vector kernels")
	}
	for kind := range queues {
		for set := lanes.AVX2; set <= lanes.Best(); set++ {
			e, passes := newEngine(kind, set), [lanes.Width]*Pass{}
			for lane := range passes {
				passes[lane] = randomPass(kind, uint64(lane))
				e.Begin(lane, passes[lane])
			}
			for range 7 {
				e.Advance(5, lanes.Width)
			}
			for lane, got := range passes {
				e.End(lane, got)
				want := randomPass(kind, uint64(lane))
				if !want.Run() || want.Gradient[0] == 0 || want.Outer[0][1] == 0 {
					t.Fatalf("%+v: no result in lane %d", kind, lane)
				}
				if got.LogLik != want.LogLik || got.Gradient != want.Gradient || got.Outer != want.Outer {
					t.Errorf("%+v, instruction set %d, lane %d: %v, and %v alone", kind, set, lane, got.LogLik, want.LogLik)
				}
			}
		}
	}
}
