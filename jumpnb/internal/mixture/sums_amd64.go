//go:build !purego

package mixture

import (
	"math"

	"golang.org/x/sys/cpu"
)

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func (m *Mixture) sum(x, h, lambda float64, blocks int, s *sums) {
	if hasVectors {
		sumVector(m, &kernel, x, h, lambda, blocks, s)
	} else {
		m.sumPlain(x, h, lambda, blocks, s)
	}
}

//go:noescape
func sumVector(m *Mixture, c *constants, x, h, lambda float64, blocks int, s *sums)

type vector [lanes]float64

// constants serve exp(q) = 2ᵏ exp(r), with k the integer nearest q/ln 2 and a
// Taylor series in r = q - k ln 2.
type constants struct {
	one, minusHalf, log2e, ln2High, ln2Low vector
	// floor keeps 2ᵏ a normal number; a term that small cannot matter.
	floor vector
	// Adding rounder leaves k + 1023, the exponent field of 2ᵏ, in the low bits.
	rounder vector
	taylor  [13]vector
}

var kernel = func() constants {
	all := func(x float64) vector { return vector{x, x, x, x} }
	const ln2High = 0x1.62e42feep-1 // few enough bits that k·ln2High is exact
	c := constants{
		one: all(1), minusHalf: all(-0.5), log2e: all(math.Log2E), ln2High: all(ln2High), ln2Low: all(math.Ln2 - ln2High),
		floor: all(-600), rounder: all(0x1.8p52 + 1023),
	}
	factorial := 1.0
	for i := range c.taylor {
		c.taylor[i] = all(1 / factorial)
		factorial *= float64(i + 1)
	}
	return c
}()
