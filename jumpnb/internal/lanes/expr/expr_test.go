package expr

import (
	"math"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
)

// interpret builds a kernel, and runs its program on one lane. It loads from in and stores to the result.
func interpret(build func(), in ...float64) map[int]float64 {
	building = &graph{known: map[expression]*Node{}}
	build()
	values, out := map[*Node]float64{}, map[int]float64{}
	value := func(n *Node) float64 {
		switch {
		case n == nil:
			return 0
		case n.op == opLoad:
			return in[n.place.cell]
		case n.op == opNumber:
			return math.Float64frombits(n.bits)
		}
		return values[n]
	}
	bits, float := math.Float64bits, math.Float64frombits
	for _, n := range building.program() {
		a, b, c := value(n.args[0]), value(n.args[1]), value(n.args[2])
		values[n] = map[op]float64{
			opAdd: a + b, opSub: a - b, opMul: a * b, opDiv: a / b, opSqrt: math.Sqrt(a), opMin: min(a, b), opMax: max(a, b),
			opAnd: float(bits(a) & bits(b)), opOr: float(bits(a) | bits(b)), opRaise: float(bits(a) << 52), opLower: float(bits(a) >> 52),
			opMulAdd: math.FMA(a, b, c), opMulSub: math.FMA(a, b, -c), opSubFrom: math.FMA(-a, b, c),
			opSelect: map[bool]float64{true: b, false: c}[math.Signbit(a)],
		}[n.op]
		for _, p := range n.stores {
			out[p.cell] = value(n)
		}
	}
	return out
}

func TestExpIsAccurateAndStaysInRange(t *testing.T) {
	build := func() { Store(1, &[1]*Node{BoundedExp(*Load[*Node](0))}) }
	for q := -500.0; q < 750; q += 3.7 {
		if got, want := interpret(build, q)[0], math.Exp(min(max(q, -460), 700)); !(math.Abs(got/want-1) < 5e-14) {
			t.Errorf("exp(%v) = %v, want %v", q, got, want)
		}
	}
}

func TestAFormulaAndItsTangentsAgreeWithPlainArithmetic(t *testing.T) {
	plain := func(x, y float64) float64 {
		s := x*y - 2
		branch := -x*x - y
		if s < 0 {
			branch = math.Sqrt(y) / x
		}
		return branch*math.Exp(-s) - s*s + 1/(y+3*s*s)
	}
	build := func() {
		in := Load[[2]*Node](0)
		x, y := Parameter(in[0], 0), Parameter(in[1], 1)
		s := Shared(Sub(Mul(x, y), Number(2)))
		branch := IfNegative(s, Divide(Sqrt(y), x), Add(Mul(Negate(x), x), Negate(y)))
		f := Add(Sub(Mul(branch, Exp(Negate(s))), Mul(s, s)), Reciprocal(Add(y, Scaled(3, Mul(s, s)))))
		Store(1, &[4]*Node{f, Tangent(f, 0), Tangent(f, 1), Tangent(f, 2)})
	}
	const h = 1e-6
	for _, at := range [][2]float64{{0.5, 1.5}, {1.7, 2}, {-0.8, 0.3}} {
		x, y := at[0], at[1]
		got := interpret(build, x, y)
		for i, want := range []float64{plain(x, y), (plain(x+h, y) - plain(x-h, y)) / (2 * h), (plain(x, y+h) - plain(x, y-h)) / (2 * h), 0} {
			if !(math.Abs(got[i]-want) < 1e-7) {
				t.Errorf("at %v, result %d is %v, want %v", at, i, got[i], want)
			}
		}
	}
}

func TestTimesKeepsALikelihoodInRange(t *testing.T) {
	got := interpret(func() {
		in := Load[struct {
			total lanes.Total[*Node]
			day   Density
		}](0)
		total := Times(in.total, in.day)
		Store(1, &total)
	}, 1.5, 10, -4, 1, 0.1875, -2)
	// 1.5 · 0.1875 = 1.125 · 2⁻²
	if got[0] != 1.125 || got[1] != 8 || got[2] != -6 || got[3] != 0.1875 {
		t.Errorf("got %v", got)
	}
}
