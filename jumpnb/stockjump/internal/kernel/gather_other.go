//go:build !amd64 || purego

package kernel

import "github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/kernel/layout"

func gatherFour(*float64, *[4]*layout.Day[float64], int) { panic("this build has no vector kernels") }
