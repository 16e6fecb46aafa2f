package main

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/stockjump/internal/lanes/layout"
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
	args  [3]*node
	place place
	bits  uint64
}

// place is a vector in the memory that one of the kernel's arguments points to.
type place struct{ argument, cell int }

// node is a vector that the kernel computes. Nodes are computed in the order in which they were made.
type node struct {
	expression
	id     int
	stores []place
	// An alias has partials, or else it is a source of derivatives, whose tangent in each parameter is known.
	partials func() []edge
	tangent  func(param int) *node
	slopes   []edge
}

// graph is one kernel's nodes.
type graph struct {
	nodes []*node
	known map[expression]*node
}

// building is the graph that new nodes go to.
var building *graph

func fresh(e expression) *node {
	n := &node{expression: e, id: len(building.nodes)}
	building.nodes = append(building.nodes, n)
	return n
}

func intern(e expression) *node {
	if building.known[e] == nil {
		building.known[e] = fresh(e)
	}
	return building.known[e]
}

func apply(o op, args ...*node) *node {
	e := expression{op: o}
	copy(e.args[:], args)
	if o.commutes() && e.args[0].id > e.args[1].id {
		e.args[0], e.args[1] = e.args[1], e.args[0]
	}
	return intern(e)
}

func (o op) commutes() bool { return o == opAdd || o == opMul || o == opAnd || o == opOr }

func pattern(bits uint64) *node { return intern(expression{op: opNumber, bits: bits}) }
func number(x float64) *node    { return pattern(math.Float64bits(x)) }

func (n *node) is(x float64) bool { return n.op == opNumber && n.bits == math.Float64bits(x) }

// load returns the structure that an argument points to.
func load[S any](argument int) *S {
	s := new(S)
	for cell, cells := 0, layout.Cells[*node](s); cell < len(cells); cell++ {
		cells[cell] = intern(expression{op: opLoad, place: place{argument, cell}})
	}
	return s
}

// store writes the cells of s that are set to where an argument points. A cell
// is written as soon as it is computed, so what it held must not be needed after that.
func store[S any](argument int, s *S) {
	for cell, n := range layout.Cells[*node](s) {
		if n != nil {
			n.stores = append(n.stores, place{argument, cell})
		}
	}
}

func negate(a *node) *node {
	switch {
	case a.op == opNegate:
		return a.args[0]
	case a.is(0):
		return a
	}
	return apply(opNegate, a)
}

func add(a *node, more ...*node) *node {
	for _, b := range more {
		switch {
		case b.is(0):
		case a.is(0):
			a = b
		case a.op == opNegate && b.op == opNegate:
			a = negate(apply(opAdd, a.args[0], b.args[0]))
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

func sub(a, b *node) *node { return add(a, negate(b)) }

func mul(a *node, more ...*node) *node {
	for _, b := range more {
		switch {
		case a.is(0) || b.is(1):
		case b.is(0) || a.is(1):
			a = b
		case a.op == opNegate:
			a = negate(mul(a.args[0], b))
		case b.op == opNegate:
			a = negate(mul(a, b.args[0]))
		default:
			a = apply(opMul, a, b)
		}
	}
	return a
}

func scaled(factor float64, a *node) *node { return mul(number(factor), a) }

func reciprocal(a *node) *node {
	r := apply(opDiv, number(1), a)
	return define(r, func() []edge { return []edge{{a, negate(mul(r, r))}} })
}

// ifNegative is a in the lanes where sign is negative, and b in the others.
func ifNegative(sign, a, b *node) *node {
	if a == b {
		return a
	}
	return apply(opSelect, sign, a, b)
}

func least(a *node, more ...*node) *node {
	for _, b := range more {
		a = apply(opMin, a, b)
	}
	return a
}

// exp is e^q, for q up to 700. Below -460 it stays at 1e-200, which keeps subnormal numbers out of the products.
func exp(q *node) *node { return expOfAll(q)[0] }

// expOfAll takes 2ᵏ exp(r), with k the integer nearest q/ln 2 and a Taylor
// series in r = q - k ln 2. It works on all arguments in turn at each stage,
// since a stage waits on the one before.
func expOfAll(qs ...*node) []*node {
	// Adding this leaves k + 1023, the exponent field of 2ᵏ, in the low bits.
	rounder := number(0x1.8p52 + 1023)
	r, power := make([]*node, len(qs)), make([]*node, len(qs))
	for i, q := range qs {
		q = apply(opMax, q, number(-460))
		rounded := add(scaled(math.Log2E, q), rounder)
		r[i], power[i] = sub(q, scaled(math.Ln2, sub(rounded, rounder))), apply(opRaise, rounded)
	}
	values := make([]*node, len(qs))
	for i, q := range qs {
		square := mul(r[i], r[i])
		two := func(n float64) *node { return add(number(1/math.Gamma(n+1)), scaled(1/math.Gamma(n+2), r[i])) }
		four := func(n float64) *node { return add(two(n), mul(square, two(n+2))) }
		fourth := mul(square, square)
		value := mul(power[i], add(mul(fourth, add(mul(fourth, four(8)), four(4))), four(0)))
		values[i] = define(value, func() []edge { return []edge{{q, value}} })
	}
	return values
}

// boundedExp is exp for an argument of any size.
func boundedExp(q *node) *node {
	return exp(define(least(q, number(700)), func() []edge { return []edge{{q, number(1)}} }))
}

// split returns a positive number's mantissa, from 1 to 2, and its power of two.
func split(a *node) (mantissa, doublings *node) {
	mantissa = apply(opOr, apply(opAnd, a, pattern(1<<52-1)), number(1))
	return mantissa, sub(apply(opOr, apply(opLower, a), number(0x1p52)), number(0x1p52+1023))
}
