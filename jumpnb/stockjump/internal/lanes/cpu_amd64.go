//go:build !purego

package lanes

import (
	"math"

	"golang.org/x/sys/cpu"

	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/lanes/layout"
)

// supported lists the kernels that this processor can run, the fastest first.
var supported = func() []*kernels {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return nil
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return []*kernels{&withAVX512, &withAVX2}
	}
	return []*kernels{&withAVX2}
}()

// spread repeats each number across a vector.
func spread(bits ...uint64) []vector {
	vectors := make([]vector, len(bits))
	for i, b := range bits {
		vectors[i] = all(math.Float64frombits(b))
	}
	return vectors
}

// gatherFour copies the next days of four lanes into four neighbouring places in each vector of a block.
//
//go:noescape
func gatherFour(to *float64, from *[4]*layout.Day[float64], days int)
