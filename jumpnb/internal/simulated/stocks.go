package simulated

import "github.com/jumprisk/jumprisk/jumpnb/read"

// Stocks returns the simulated stocks.
func Stocks() []read.Member { return nil }
