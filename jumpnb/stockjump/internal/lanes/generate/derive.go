package main

import "slices"

// edge is a derivative in the node to.
type edge struct{ to, slope *node }

// define returns value, with the given derivatives in place of those that its formula implies.
func define(value *node, partials func() []edge) *node {
	n := fresh(expression{op: opAlias, args: [3]*node{value}})
	n.partials = partials
	return n
}

// varying returns value, with a known derivative in each parameter. Nil stands for zero.
func varying(value *node, tangent func(param int) *node) *node {
	n := define(value, nil)
	n.tangent = tangent
	return n
}

// parameter marks value as the parameter at a position.
func parameter(value *node, position int) *node {
	return varying(value, func(param int) *node {
		if param == position {
			return number(1)
		}
		return nil
	})
}

// shared returns value, whose tangents are then computed once for all that depends on it.
func shared(value *node) *node {
	return varying(value, func(param int) *node { return tangent(value, param) })
}

// tangent is the derivative of n in a parameter. One backward sweep gives n's
// slopes in the few sources that it depends on, and serves all parameters.
func tangent(n *node, param int) *node {
	if n.slopes == nil {
		n.slopes = sweep(n)
	}
	direct, carried := number(0), []edge{}
	for _, e := range n.slopes {
		if t := e.to.tangent(param); t != nil && t.is(1) {
			direct = add(direct, e.slope)
		} else if t != nil {
			carried = append(carried, edge{t, e.slope})
		}
	}
	for _, e := range carried {
		direct = add(direct, mul(e.slope, e.to))
	}
	return direct
}

// sweep is reverse-mode differentiation, down to the nodes that have tangents.
func sweep(result *node) (slopes []edge) {
	adjoint := map[*node]*node{result: number(1)}
	for _, n := range slices.Backward(building.nodes[:result.id+1]) {
		switch w := adjoint[n]; {
		case w == nil:
		case n.tangent != nil:
			slopes = append(slopes, edge{n, w})
		default:
			for _, e := range n.pull(w) {
				if earlier := adjoint[e.to]; earlier != nil {
					e.slope = add(earlier, e.slope)
				}
				adjoint[e.to] = e.slope
			}
		}
	}
	return slopes
}

// pull passes the derivative w in n on to n's arguments.
func (n *node) pull(w *node) (edges []edge) {
	a, b, c := n.args[0], n.args[1], n.args[2]
	switch n.op {
	case opLoad, opNumber:
		return nil
	case opNegate:
		return []edge{{a, negate(w)}}
	case opAdd:
		return []edge{{a, w}, {b, w}}
	case opSub:
		return []edge{{a, w}, {b, negate(w)}}
	case opMul:
		if a == b {
			return []edge{{a, mul(w, add(a, a))}}
		}
		return []edge{{a, mul(w, b)}, {b, mul(w, a)}}
	case opSelect:
		return []edge{{b, ifNegative(a, w, number(0))}, {c, ifNegative(a, number(0), w)}}
	case opAlias:
		for _, e := range n.partials() {
			edges = append(edges, edge{e.to, mul(w, e.slope)})
		}
		return edges
	}
	panic("no derivative of " + n.op)
}
