package expr

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
)

// target is an instruction set. All targets do the same arithmetic in the same order, so their results are equal to the bit.
type target struct {
	name, prefix     string
	registers, lanes int
}

var targets = []target{{"AVX2", "Y", 16, 4}, {"AVX512", "Z", 32, 8}}

const vectorBytes = 8 * lanes.Width

// pointers hold the arguments. R10 points at the literals, R11 at the spills, and R12 counts the lanes left.
var pointers = []string{"AX", "BX", "CX", "DX", "SI", "DI"}

// literals are the numbers that the kernels use, in order of appearance.
type literals []uint64

func (l *literals) index(bits uint64) int {
	if !slices.Contains(*l, bits) {
		*l = append(*l, bits)
	}
	return slices.Index(*l, bits)
}

// emitter writes one kernel. When it needs a register, it takes the one whose value is wanted last.
type emitter struct {
	target
	literals *literals
	text     strings.Builder
	// uses lists the steps still to come that read each node.
	uses   map[*Node][]int
	held   []*Node // by register
	spills []*Node // by slot
	step   int
	// locked are the operands of the instruction being written.
	locked []*Node
}

func (e *emitter) line(mnemonic op, operands ...string) {
	fmt.Fprintf(&e.text, "\t%s %s\n", mnemonic, strings.Join(operands, ", "))
}

func (e *emitter) register(i int) string   { return fmt.Sprint(e.prefix, i) }
func (e *emitter) inRegister(n *Node) bool { return slices.Contains(e.held, n) }

func (p place) String() string {
	return fmt.Sprintf("%d(%s)", p.cell*vectorBytes, pointers[p.argument])
}

// home is where a node's value lies in memory, or "" if nowhere.
func (e *emitter) home(n *Node) string {
	switch slot := slices.Index(e.spills, n); {
	case n.op == opLoad:
		return n.place.String()
	case n.op == opNumber:
		return fmt.Sprintf("%d(R10)", e.literals.index(n.bits)*vectorBytes)
	case len(n.stores) > 0:
		return n.stores[0].String()
	case slot >= 0:
		return fmt.Sprintf("%d(R11)", slot*8*e.lanes)
	}
	return ""
}

func (e *emitter) nextUse(n *Node) int {
	if len(e.uses[n]) == 0 {
		return math.MaxInt
	}
	return e.uses[n][0]
}

// vacate returns a free register.
func (e *emitter) vacate() int {
	best := -1
	for i, n := range e.held {
		if !slices.Contains(e.locked, n) && (best < 0 || e.nextUse(n) > e.nextUse(e.held[best])) {
			best = i
		}
	}
	if n := e.held[best]; len(e.uses[n]) > 0 && e.home(n) == "" {
		slot := slices.IndexFunc(e.spills, func(old *Node) bool { return len(e.uses[old]) == 0 && !slices.Contains(e.locked, old) })
		if slot < 0 {
			e.spills = append(e.spills, n)
		} else {
			e.spills[slot] = n
		}
		e.line("VMOVUPD", e.register(best), e.home(n))
	}
	e.held[best] = nil
	return best
}

// anywhere names a node's register if it has one, and else its memory.
func (e *emitter) anywhere(n *Node) string {
	if i := slices.Index(e.held, n); i >= 0 {
		return e.register(i)
	}
	return e.home(n)
}

// loaded names a node's register, and loads it if need be.
func (e *emitter) loaded(n *Node) string {
	if !e.inRegister(n) {
		i := e.vacate()
		e.line("VMOVUPD", e.home(n), e.register(i))
		e.held[i] = n
	}
	return e.anywhere(n)
}

// result gives n a register. It may be that of an operand, since those are read first.
func (e *emitter) result(n *Node) string {
	e.locked = slices.DeleteFunc(e.locked, e.inRegister)
	i := e.vacate()
	e.held[i] = n
	return e.register(i)
}

// soon is the number of steps within which a second use makes it pay to load an operand.
const soon = 12

func (e *emitter) compute(n *Node) {
	e.locked = slices.Clone(n.operands())
	for _, a := range n.operands() {
		e.uses[a] = e.uses[a][1:]
	}
	for _, a := range n.operands() {
		if e.nextUse(a) <= e.step+soon {
			e.loaded(a)
		}
	}
	a, b, c := n.args[0], n.args[1], n.args[2]
	switch n.op {
	case opLoad, opNumber:
	case opSqrt:
		e.line(n.op, e.anywhere(a), e.result(n))
	case opRaise, opLower:
		e.line(n.op, "$52", e.loaded(a), e.result(n))
	case opSelect:
		sign, otherwise := e.loaded(a), e.loaded(c)
		if e.lanes == 4 {
			e.line("VBLENDVPD", sign, e.anywhere(b), otherwise, e.result(n))
		} else {
			e.line("VPMOVQ2M", sign, "K1")
			e.line("VBLENDMPD", e.anywhere(b), otherwise, "K1", e.result(n))
		}
	case opMulAdd, opMulSub, opSubFrom:
		e.fused(n)
	default:
		if n.op.commutes() && !e.inRegister(a) {
			a, b = b, a
		}
		first := e.loaded(a)
		e.line(n.op, e.anywhere(b), first, e.result(n))
	}
	for _, p := range n.stores {
		e.line("VMOVUPD", e.loaded(n), p.String())
	}
}

// fused writes a·b + c or its like. The instruction overwrites one operand: a
// dying one if there is one, and else a copy, best of one that had to be loaded anyway.
func (e *emitter) fused(n *Node) {
	over := slices.IndexFunc(n.args[:], func(a *Node) bool { return e.inRegister(a) && len(e.uses[a]) == 0 })
	dying := over >= 0
	if !dying {
		over = max(slices.IndexFunc(n.args[:], func(a *Node) bool { return !e.inRegister(a) }), 0)
	}
	// Only the instruction's last source may lie in memory.
	form, source, last := op("231PD"), n.args[0], n.args[1]
	if over < 2 {
		form, source, last = "213PD", n.args[1-over], n.args[2]
	}
	if !e.inRegister(source) {
		if source, last = last, source; over < 2 {
			form = "132PD"
		}
	}
	second := e.loaded(source)
	into := slices.Index(e.held, n.args[over])
	if !dying {
		into = e.vacate()
		e.line("VMOVUPD", e.anywhere(n.args[over]), e.register(into))
	}
	e.line(n.op+form, e.anywhere(last), second, e.register(into))
	e.held[into] = n
}

func isNumber(n *Node) bool { return n.op == opNumber }

// assembly returns a kernel's function. Its arguments are pointers, and last the number of lanes in use.
func (t target) assembly(k Kernel, program []*Node, numbers *literals) string {
	e := &emitter{target: t, literals: numbers, uses: map[*Node][]int{}, held: make([]*Node, t.registers)}
	program = slices.DeleteFunc(slices.Clone(program), func(n *Node) bool { return len(n.operands())+len(n.stores) == 0 })
	for step, n := range program {
		for _, a := range n.operands() {
			e.uses[a] = append(e.uses[a], step)
		}
	}
	arguments := k.pointers()
	for i, a := range arguments {
		e.line("MOVQ", fmt.Sprintf("%s+%d(FP)", a, 8*i), pointers[i])
	}
	if slices.ContainsFunc(program, func(n *Node) bool { return isNumber(n) || slices.ContainsFunc(n.operands(), isNumber) }) {
		e.line("MOVQ", "·literals(SB)", "R10")
	}
	e.line("LEAQ", "63(SP)", "R11")
	e.line("ANDQ", "$-64", "R11")
	if t.lanes < lanes.Width {
		e.line("MOVQ", fmt.Sprintf("lanes+%d(FP)", 8*len(arguments)), "R12")
		e.text.WriteString("\nhalf:\n")
	}
	for step, n := range program {
		e.step = step
		e.compute(n)
	}
	if t.lanes < lanes.Width {
		for _, pointer := range pointers[:len(arguments)] {
			e.line("ADDQ", fmt.Sprint("$", 8*t.lanes), pointer)
		}
		e.line("SUBQ", fmt.Sprint("$", t.lanes), "R12")
		e.line("JGT", "half")
	}
	frame := len(e.spills)*8*t.lanes + 64
	return fmt.Sprintf("\nTEXT ·%s%s(SB), 0, $%d-%d\n%s\tVZEROUPPER\n\tRET\n", k.Name, t.name, frame, 8*len(arguments)+8, &e.text)
}
