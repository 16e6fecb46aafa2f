// Generate writes the assembly of package kernel into the current folder. The
// model's day is in model.go, and its mixture in mixture.go.
package main

import (
	"log"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump/internal/kernel/layout"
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
	argDay
	argFrom
	argTo
	argScores

	argCounts = argConstants
)

const (
	beginArguments  = "m *sum, c *constants, d *day, from *state"
	finishArguments = beginArguments + ", to *state, s *scores"
)

var generated = expr.Package{Name: "kernel", Kernels: []expr.Kernel{
	{Name: "extend", Arguments: "m *sum, n *counts", Build: extend},
	{Name: "beginPlain", Arguments: beginArguments, Build: func() { begin(0) }},
	{Name: "finishPlain", Arguments: finishArguments, Build: func() { finish(0) }},
	{Name: "beginOutside", Arguments: beginArguments, Build: func() { begin(layout.Variables) }},
	{Name: "finishOutside", Arguments: finishArguments, Build: func() { finish(layout.Variables) }},
}}

func main() {
	if err := generated.Write("."); err != nil {
		log.Fatal(err)
	}
}
