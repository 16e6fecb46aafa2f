package lanes

import (
	"math/rand/v2"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/lanes/layout"
)

// randomPass has every input between 0.1 and 0.4, where the recursions are stable, but for returns of either sign.
func randomPass(kind Kind, seed uint64) *Pass {
	rng := rand.New(rand.NewPCG(seed, 0))
	fill := func(cells []float64) {
		for i := range cells {
			cells[i] = 0.1 + 0.3*rng.Float64()
		}
	}
	p := &Pass{Kind: kind, WantOuter: true, Days: make([]layout.Day[float64], 20+rng.IntN(20)), done: make(chan struct{}, 1)}
	fill(layout.Cells[float64](&p.Constants))
	fill(layout.Cells[float64](&p.First))
	for t := range p.Days {
		d := &p.Days[t]
		fill(layout.Cells[float64](d))
		d.Return, d.Market, d.Absent = rng.NormFloat64(), rng.NormFloat64(), rng.Float64()-0.2
	}
	return p
}

func TestEveryLaneOfEveryInstructionSetGivesTheSameBits(t *testing.T) {
	if !Available() {
		t.Skip("this build or processor has no vector kernels")
	}
	for kind := range queues {
		for set, k := range supported {
			e := &engine{kernels: k, Kind: kind}
			for lane := range Width {
				e.begin(randomPass(kind, uint64(lane)))
			}
			passes := e.passes
			for finished := 0; finished < Width; finished += e.finish() {
				e.advance(13)
			}
			for lane, got := range passes {
				want := randomPass(kind, uint64(lane))
				if !want.Run() || !got.sound || want.Gradient[0] == 0 || want.Outer[0][1] == 0 {
					t.Fatalf("%+v: no result in lane %d", kind, lane)
				}
				if got.LogLik != want.LogLik || got.Gradient != want.Gradient || got.Outer != want.Outer {
					t.Errorf("%+v, instruction set %d, lane %d: %v, and %v alone", kind, set, lane, got.LogLik, want.LogLik)
				}
			}
		}
	}
}
