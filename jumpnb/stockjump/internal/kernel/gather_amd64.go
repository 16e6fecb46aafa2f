//go:build !purego

package kernel

import "github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"

// gatherFour copies the next days of four lanes into four neighbouring places in each vector of a block.
//
//go:noescape
func gatherFour(to *float64, from *[4]*layout.Day[float64], days int)
