package expr

import "math"

// Exp is e^q, for q up to 700. Below -460 it stays at 1e-200, which keeps subnormal numbers out of the products.
func Exp(q *Node) *Node { return ExpOfAll(q)[0] }

// ExpOfAll takes 2ᵏ exp(r), with k the integer nearest q/ln 2 and a Taylor
// series in r = q - k ln 2. It works on all arguments in turn at each stage,
// since a stage waits on the one before.
func ExpOfAll(qs ...*Node) []*Node {
	// Adding this leaves k + 1023, the exponent field of 2ᵏ, in the low bits.
	rounder := Number(0x1.8p52 + 1023)
	r, power := make([]*Node, len(qs)), make([]*Node, len(qs))
	for i, q := range qs {
		q = apply(opMax, q, Number(-460))
		rounded := Add(Scaled(math.Log2E, q), rounder)
		r[i], power[i] = Sub(q, Scaled(math.Ln2, Sub(rounded, rounder))), apply(opRaise, rounded)
	}
	values := make([]*Node, len(qs))
	for i, q := range qs {
		square := Mul(r[i], r[i])
		two := func(n float64) *Node { return Add(Number(1/math.Gamma(n+1)), Scaled(1/math.Gamma(n+2), r[i])) }
		four := func(n float64) *Node { return Add(two(n), Mul(square, two(n+2))) }
		fourth := Mul(square, square)
		value := Mul(power[i], Add(Mul(fourth, Add(Mul(fourth, four(8)), four(4))), four(0)))
		values[i] = Define(value, func() []Edge { return []Edge{{q, value}} })
	}
	return values
}

// BoundedExp is Exp for an argument of any size.
func BoundedExp(q *Node) *Node {
	return Exp(Define(Least(q, Number(700)), func() []Edge { return []Edge{{q, Number(1)}} }))
}
