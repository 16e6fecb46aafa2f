package expr

import "slices"

// value returns the node that an alias stands for.
func (n *Node) value() *Node {
	for n.op == opAlias {
		n = n.args[0]
	}
	return n
}

func (n *Node) operands() []*Node {
	if i := slices.Index(n.args[:], nil); i >= 0 {
		return n.args[:i]
	}
	return n.args[:]
}

// program lists the nodes that a store needs, without aliases, and with each
// product that only one sum uses fused into it.
func (g *graph) program() []*Node {
	minusOne := Number(-1)
	for _, n := range g.nodes {
		for i, a := range n.operands() {
			n.args[i] = a.value()
		}
		switch n.op {
		case opAlias:
			n.args[0].stores, n.stores = append(n.args[0].stores, n.stores...), nil
		case opNegate:
			n.op, n.args[1] = opMul, minusOne
		}
	}
	live, uses := g.live()
	for _, n := range live {
		if n.op != opAdd && n.op != opSub {
			continue
		}
		// The later operand first, so that a chain of sums fuses along its length.
		sides := []int{0, 1}
		if n.args[1].id > n.args[0].id {
			sides = []int{1, 0}
		}
		for _, side := range sides {
			if product := n.args[side]; product.op == opMul && uses[product] == 1 {
				fused := opMulAdd
				if n.op == opSub {
					fused = []op{opMulSub, opSubFrom}[side]
				}
				n.op, n.args = fused, [3]*Node{product.args[0], product.args[1], n.args[1-side]}
				break
			}
		}
	}
	live, _ = g.live()
	return live
}

// live returns the nodes that a store needs, and how often each is used or stored.
func (g *graph) live() (live []*Node, uses map[*Node]int) {
	uses = map[*Node]int{}
	for _, n := range slices.Backward(g.nodes) {
		if uses[n] += len(n.stores); uses[n] > 0 {
			live = append(live, n)
			for _, a := range n.operands() {
				uses[a]++
			}
		}
	}
	slices.Reverse(live)
	return live, uses
}
