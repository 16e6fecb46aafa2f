package expr

import "slices"

// Edge is a derivative in the node To.
type Edge struct{ To, Slope *Node }

// Define returns value, with the given derivatives in place of those that its formula implies.
func Define(value *Node, partials func() []Edge) *Node {
	n := fresh(expression{op: opAlias, args: [3]*Node{value}})
	n.partials = partials
	return n
}

// Varying returns value, with a known derivative in each parameter. Nil stands for zero.
func Varying(value *Node, tangent func(param int) *Node) *Node {
	n := Define(value, nil)
	n.tangent = tangent
	return n
}

// Parameter marks value as the parameter at a position.
func Parameter(value *Node, position int) *Node {
	return Varying(value, func(param int) *Node {
		if param == position {
			return Number(1)
		}
		return nil
	})
}

// Shared returns value, whose tangents are then computed once for all that depends on it.
func Shared(value *Node) *Node {
	return Varying(value, func(param int) *Node { return Tangent(value, param) })
}

// Tangent is the derivative of n in a parameter. One backward sweep gives n's
// slopes in the few sources that it depends on, and serves all parameters.
func Tangent(n *Node, param int) *Node {
	if n.slopes == nil {
		n.slopes = sweep(n)
	}
	direct, carried := Number(0), []Edge{}
	for _, e := range n.slopes {
		if t := e.To.tangent(param); t != nil && t.is(1) {
			direct = Add(direct, e.Slope)
		} else if t != nil {
			carried = append(carried, Edge{t, e.Slope})
		}
	}
	for _, e := range carried {
		direct = Add(direct, Mul(e.Slope, e.To))
	}
	return direct
}

// sweep is reverse-mode differentiation, down to the nodes that have tangents.
func sweep(result *Node) (slopes []Edge) {
	adjoint := map[*Node]*Node{result: Number(1)}
	for _, n := range slices.Backward(building.nodes[:result.id+1]) {
		switch w := adjoint[n]; {
		case w == nil:
		case n.tangent != nil:
			slopes = append(slopes, Edge{n, w})
		default:
			for _, e := range n.pull(w) {
				if earlier := adjoint[e.To]; earlier != nil {
					e.Slope = Add(earlier, e.Slope)
				}
				adjoint[e.To] = e.Slope
			}
		}
	}
	return slopes
}

// pull passes the derivative w in n on to n's arguments.
func (n *Node) pull(w *Node) (edges []Edge) {
	a, b, c := n.args[0], n.args[1], n.args[2]
	switch n.op {
	case opLoad, opNumber:
		return nil
	case opNegate:
		return []Edge{{a, Negate(w)}}
	case opAdd:
		return []Edge{{a, w}, {b, w}}
	case opSub:
		return []Edge{{a, w}, {b, Negate(w)}}
	case opMul:
		if a == b {
			return []Edge{{a, Mul(w, Add(a, a))}}
		}
		return []Edge{{a, Mul(w, b)}, {b, Mul(w, a)}}
	case opDiv:
		byNumerator := Mul(w, Divide(Number(1), b))
		return []Edge{{a, byNumerator}, {b, Negate(Mul(byNumerator, n))}}
	case opSqrt:
		return []Edge{{a, Mul(w, Divide(Number(0.5), n))}}
	case opSelect:
		return []Edge{{b, IfNegative(a, w, Number(0))}, {c, IfNegative(a, Number(0), w)}}
	case opAlias:
		for _, e := range n.partials() {
			edges = append(edges, Edge{e.To, Mul(w, e.Slope)})
		}
		return edges
	}
	panic("no derivative of " + n.op)
}
