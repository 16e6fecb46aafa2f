//go:build !amd64 || purego

package lanes

import "github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/lanes/layout"

var supported []*kernels

func gatherFour(*float64, *[4]*layout.Day[float64], int) {
	panic("lanes: no vector kernels in this build")
}
