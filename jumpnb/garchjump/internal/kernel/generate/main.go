// Generate writes the assembly of package kernel into the current folder. The
// model's day is in model.go, and its mixture in mixture.go.
package main

import (
	"log"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes/expr"
)

type node = expr.Node

// Short names keep the formulas legible.
var (
	number, add, sub, mul, scaled, negate = expr.Number, expr.Add, expr.Sub, expr.Mul, expr.Scaled, expr.Negate
	ifNegative, define, shared            = expr.IfNegative, expr.Define, expr.Shared
)

// The positions of the kernels' arguments.
const (
	argSum = iota
	argConstants
	argReturn
	argFrom
	argTo
	argScores

	argCounts = argConstants
)

var generated = expr.Package{Name: "kernel", Kernels: []expr.Kernel{
	{Name: "begin", Arguments: "m *sum, c *constants, r *vector, from *state", Build: begin},
	{Name: "extend", Arguments: "m *sum, n *counts", Build: extend},
	{Name: "finish", Arguments: "m *sum, c *constants, r *vector, from *state, to *state, s *scores", Build: finish},
}}

func main() {
	if err := generated.Write("."); err != nil {
		log.Fatal(err)
	}
}
