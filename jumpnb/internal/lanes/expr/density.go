package expr

import "github.com/jumprisk/jumprisk/jumpnb/internal/lanes"

// Density is Factor·exp(Exponent).
type Density struct{ Factor, Exponent *Node }

// Logarithm serves only for its derivatives: its value is never computed.
func (d Density) Logarithm() *Node {
	return Define(Number(0), func() []Edge { return []Edge{{d.Factor, Divide(Number(1), d.Factor)}, {d.Exponent, Number(1)}} })
}

// Times multiplies a likelihood by a day's densities, of which there may be up to three.
func Times(t lanes.Total[*Node], densities ...Density) lanes.Total[*Node] {
	for _, d := range densities {
		t.Mantissa, t.Exponent, t.Least = Mul(t.Mantissa, d.Factor), Add(t.Exponent, d.Exponent), Least(t.Least, d.Factor)
	}
	doublings := Sub(apply(opOr, apply(opLower, t.Mantissa), Number(0x1p52)), Number(0x1p52+1023))
	t.Mantissa, t.Doublings = apply(opOr, apply(opAnd, t.Mantissa, pattern(1<<52-1)), Number(1)), Add(t.Doublings, doublings)
	return t
}
