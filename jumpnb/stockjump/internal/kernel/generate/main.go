// Generate writes the assembly of package kernel into the current folder. The
// model's day is in model.go, and the two returns' joint density in conditional.go.
package main

import (
	"log"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes/expr"
)

// Short names keep the formulas legible.
type (
	node    = expr.Node
	edge    = expr.Edge
	density = expr.Density
)

var (
	number, add, sub, mul, scaled, negate       = expr.Number, expr.Add, expr.Sub, expr.Mul, expr.Scaled, expr.Negate
	reciprocal, ifNegative, least               = expr.Reciprocal, expr.IfNegative, expr.Least
	exp, expOfAll, boundedExp                   = expr.Exp, expr.ExpOfAll, expr.BoundedExp
	define, varying, parameter, shared, tangent = expr.Define, expr.Varying, expr.Parameter, expr.Shared, expr.Tangent
)

// by is a derivative by the node to.
func by(to, slope *node) edge { return edge{To: to, Slope: slope} }

// dayArguments are in the order of argConstants and the rest.
const dayArguments = "c *constants, d *day, from *state, to *state, s *scores, m *meeting"

var generated = expr.Package{Name: "kernel", Kernels: []expr.Kernel{
	{Name: "expose", Arguments: "c *constants, d *day", Build: expose},
	{Name: "stepGiven", Arguments: dayArguments, Build: func() { step(false) }},
	{Name: "stepJoint", Arguments: dayArguments, Build: func() { step(true) }},
	{Name: "meetGiven", Arguments: dayArguments, Build: func() { meet(false) }},
	{Name: "meetJoint", Arguments: dayArguments, Build: func() { meet(true) }},
	{Name: "rescoreGiven", Arguments: dayArguments, Build: func() { rescore(false) }},
	{Name: "rescoreJoint", Arguments: dayArguments, Build: func() { rescore(true) }},
	{Name: "term", Arguments: "m *meeting, n *counts, shared *vector, missed *vector", Build: term},
}}

func main() {
	if err := generated.Write("."); err != nil {
		log.Fatal(err)
	}
}
