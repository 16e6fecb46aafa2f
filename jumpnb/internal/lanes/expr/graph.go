package expr

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
)

// op is an operation on whole vectors. The values of those that are instructions are their mnemonics.
type op string

const (
	opLoad    op = "load"
	opNumber  op = "number"
	opAlias   op = "alias"  // the same value, with its own rule for derivatives
	opNegate  op = "negate" // mostly absorbed by the sums around it
	opSelect  op = "select"
	opAdd     op = "VADDPD"
	opSub     op = "VSUBPD"
	opMul     op = "VMULPD"
	opDiv     op = "VDIVPD"
	opSqrt    op = "VSQRTPD"
	opMin     op = "VMINPD"
	opMax     op = "VMAXPD"
	opAnd     op = "VANDPD"
	opOr      op = "VORPD"
	opRaise   op = "VPSLLQ" // moves the low bits into the exponent field
	opLower   op = "VPSRLQ" // and back
	opMulAdd  op = "VFMADD"
	opMulSub  op = "VFMSUB"
	opSubFrom op = "VFNMADD"
)

// expression identifies a value, so that equal ones are computed once.
type expression struct {
	op    op
	args  [3]*Node
	place place
	bits  uint64
}

// place is a vector in the memory that one of the kernel's arguments points to.
type place struct{ argument, cell int }

// Node is a vector that the kernel computes. Nodes are computed in the order in which they were made.
type Node struct {
	expression
	id     int
	stores []place
	// An alias has partials, or else it is a source of derivatives, whose tangent in each parameter is known.
	partials func() []Edge
	tangent  func(param int) *Node
	slopes   []Edge
}

// graph is one kernel's nodes.
type graph struct {
	nodes []*Node
	known map[expression]*Node
}

// building is the graph that new nodes go to.
var building *graph

func fresh(e expression) *Node {
	n := &Node{expression: e, id: len(building.nodes)}
	building.nodes = append(building.nodes, n)
	return n
}

func intern(e expression) *Node {
	if building.known[e] == nil {
		building.known[e] = fresh(e)
	}
	return building.known[e]
}

func apply(o op, args ...*Node) *Node {
	e := expression{op: o}
	copy(e.args[:], args)
	if o.commutes() && e.args[0].id > e.args[1].id {
		e.args[0], e.args[1] = e.args[1], e.args[0]
	}
	return intern(e)
}

func (o op) commutes() bool { return o == opAdd || o == opMul || o == opAnd || o == opOr }

func pattern(bits uint64) *Node { return intern(expression{op: opNumber, bits: bits}) }

// Number is x in every lane.
func Number(x float64) *Node { return pattern(math.Float64bits(x)) }

func (n *Node) is(x float64) bool { return n.op == opNumber && n.bits == math.Float64bits(x) }

// Load returns the structure that an argument points to.
func Load[S any](argument int) *S {
	s := new(S)
	for cell, cells := 0, lanes.Cells[*Node](s); cell < len(cells); cell++ {
		cells[cell] = intern(expression{op: opLoad, place: place{argument, cell}})
	}
	return s
}

// Store writes the cells of s that are set to where an argument points. A cell
// is written as soon as it is computed, so what it held must not be needed after that.
func Store[S any](argument int, s *S) {
	for cell, n := range lanes.Cells[*Node](s) {
		if n != nil {
			n.stores = append(n.stores, place{argument, cell})
		}
	}
}

// Negate is -a.
func Negate(a *Node) *Node {
	switch {
	case a.op == opNegate:
		return a.args[0]
	case a.is(0):
		return a
	}
	return apply(opNegate, a)
}

// Add sums from left to right. A product that nothing else uses is fused into the sum.
func Add(a *Node, more ...*Node) *Node {
	for _, b := range more {
		switch {
		case b.is(0):
		case a.is(0):
			a = b
		case a.op == opNegate && b.op == opNegate:
			a = Negate(apply(opAdd, a.args[0], b.args[0]))
		case b.op == opNegate:
			a = apply(opSub, a, b.args[0])
		case a.op == opNegate:
			a = apply(opSub, b, a.args[0])
		default:
			a = apply(opAdd, a, b)
		}
	}
	return a
}

// Sub is a - b.
func Sub(a, b *Node) *Node { return Add(a, Negate(b)) }

// Mul multiplies from left to right.
func Mul(a *Node, more ...*Node) *Node {
	for _, b := range more {
		switch {
		case a.is(0) || b.is(1):
		case b.is(0) || a.is(1):
			a = b
		case a.op == opNegate:
			a = Negate(Mul(a.args[0], b))
		case b.op == opNegate:
			a = Negate(Mul(a, b.args[0]))
		default:
			a = apply(opMul, a, b)
		}
	}
	return a
}

// Scaled is factor · a.
func Scaled(factor float64, a *Node) *Node { return Mul(Number(factor), a) }

// Divide is a/b.
func Divide(a, b *Node) *Node { return apply(opDiv, a, b) }

// Sqrt is √a.
func Sqrt(a *Node) *Node { return apply(opSqrt, a) }

// Reciprocal is 1/a, with a cheaper derivative than Divide's.
func Reciprocal(a *Node) *Node {
	r := apply(opDiv, Number(1), a)
	return Define(r, func() []Edge { return []Edge{{a, Negate(Mul(r, r))}} })
}

// IfNegative is a in the lanes where sign is negative, and b in the others.
func IfNegative(sign, a, b *Node) *Node {
	if a == b {
		return a
	}
	return apply(opSelect, sign, a, b)
}

// Least is the minimum. It has no derivative.
func Least(a *Node, more ...*Node) *Node {
	for _, b := range more {
		a = apply(opMin, a, b)
	}
	return a
}
