package lanes

import (
	"math"
	"sync"
	"sync/atomic"
	"testing"
)

// series is a pass whose score in parameter i is seed + i on each day.
type series struct {
	seed float64
	days int
	Derivatives
}

const params = 6

// adder is an engine that only sums.
type adder struct {
	sums   Sums
	seeds  Vector
	blocks *atomic.Int64
}

func (a *adder) Begin(lane int, s *series) int {
	a.seeds[lane] = s.seed
	a.sums.Begin(lane, s.days%2 == 0)
	return s.days
}

func (a *adder) Advance(days, lanes int) {
	a.blocks.Add(1)
	for t := range days {
		for i := range params {
			for lane := range lanes {
				a.sums.Scores[t][i][lane] = a.seeds[lane] + float64(i)
			}
		}
	}
	a.sums.Add(days, lanes)
}

func (a *adder) End(lane int, s *series) { a.sums.End(lane, &s.Derivatives) }

func TestPassesOfAnyLengthShareEnginesAndGetTheirOwnSums(t *testing.T) {
	if !Available() {
		t.Skip("this build or processor has no vector kernels")
	}
	for set := AVX2; set <= Best(); set++ {
		var (
			blocks atomic.Int64
			group  sync.WaitGroup
		)
		q := NewQueue(func() Engine[*series] { return &adder{sums: Sums{Set: set, Params: params}, blocks: &blocks} })
		alone := 0
		for k := range 100 {
			s := &series{seed: float64(k), days: 97 * k}
			alone += s.days / Block
			group.Go(func() {
				q.Run(s)
				gradient, outer := s.Totals(params)
				for i, row := range outer {
					total := float64(s.days) * (s.seed + float64(i))
					for j, got := range row {
						if want := total * (s.seed + float64(j)); gradient[i] != total || s.days%2 == 0 && got != want {
							t.Errorf("set %d, pass %d: sums %v and %v at %d, %d; want %v and %v", set, k, gradient[i], got, i, j, total, want)
						}
					}
				}
			})
		}
		if group.Wait(); blocks.Load() >= int64(alone) {
			t.Errorf("the passes took %d blocks together, and would take %d alone", blocks.Load(), alone)
		}
	}
}

func TestALikelihoodNearUnderflowIsNotTrusted(t *testing.T) {
	var total Total[Vector]
	SetLane(&total, 2, &Total[float64]{Mantissa: 1.5, Doublings: 3, Exponent: -7, Least: 1e-90})
	SetLane(&total, 3, &Total[float64]{Mantissa: 1.5, Least: 1e-110})
	if got := LogLik(&total, 2); math.Abs(got-(math.Log(12)-7)) > 1e-14 || !math.IsNaN(LogLik(&total, 3)) {
		t.Errorf("log-likelihoods %v and %v", got, LogLik(&total, 3))
	}
}
