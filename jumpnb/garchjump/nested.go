package garchjump

import (
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// contains reports whether inner is m with some parts switched off or some signs imposed.
func (m *Model) contains(inner *Model) bool {
	return m.name != inner.name && m.form == inner.form && !slices.ContainsFunc(inner.params, func(p mle.Param) bool {
		return !slices.ContainsFunc(m.params, func(q mle.Param) bool { return q.Name == p.Name && q.Lower <= p.Lower && p.Upper <= q.Upper })
	})
}

// Nested returns the largest named models that m contains, with m's outside variables.
func (m *Model) Nested() (largest []*Model) {
	for _, inner := range models {
		if m.contains(inner) && !slices.ContainsFunc(models, func(between *Model) bool { return m.contains(between) && between.contains(inner) }) {
			largest = append(largest, m.sibling(inner))
		}
	}
	return largest
}

// sibling gives another named model m's outside variables.
func (m *Model) sibling(other *Model) *Model {
	if m.variables == nil {
		return other
	}
	return other.with(m.variables)
}

// switchedOff gives the values at which a part has no effect, where that is not zero.
var switchedOff = map[string]float64{"alpha2": -20, "gamma0": 1e-7, "delta": 1}

// Embed orders named values as Params does. It ignores names that the model
// lacks and switches off the parts that the values lack, so that a nested
// model's estimates become a start with the same likelihood.
func (m *Model) Embed(values map[string]float64) []float64 {
	x := make([]float64, len(m.params))
	for i, p := range m.params {
		v, given := values[p.Name]
		if !given {
			v = switchedOff[p.Name]
		}
		x[i] = v
	}
	return x
}

func (m *Model) named(x []float64) map[string]float64 {
	values := map[string]float64{}
	for i, p := range m.params {
		values[p.Name] = x[i]
	}
	return values
}

// cutTo returns the named model that the restrictions turn m into, or nil if there is none.
func (m *Model) cutTo(r mle.Restrictions) *Model {
	var off [slots]bool
	for _, b := range r.Bounds() {
		i := slices.IndexFunc(m.params, func(p mle.Param) bool { return p.Name == b.Name })
		if i < 0 || m.slots[i] >= slots || !b.Fixed() {
			continue
		}
		if off[m.slots[i]] = b.Lower == 0; m.params[i].Link == mle.Exp {
			off[m.slots[i]] = b.Lower <= switchedOff["alpha2"]
		}
	}
	// Some parameters have no effect once others are off.
	idle := func(when bool, others ...int) {
		for _, slot := range others {
			off[slot] = off[slot] || when
		}
	}
	const v = slotVariance
	idle(off[slotGamma0], slotGamma1, slotTheta, slotDelta, slotPrice2, slotPrice3, v+variance.Feedback1, v+variance.Feedback2)
	idle(off[slotGamma1], slotGammaRatio)
	idle(off[v+variance.Good2] && off[v+variance.Bad2], v+variance.Beta2, v+variance.Feedback2)

	left := slices.DeleteFunc(slices.Clone(m.slots), func(slot int) bool { return slot >= slots || off[slot] })
	for _, inner := range models {
		// A model that only imposes signs, as intercept does on unrestricted, is not reached by fixing.
		signs := slices.ContainsFunc(inner.params, func(p mle.Param) bool { return m.has(p.Name) && m.param(p.Name).Limits != p.Limits })
		if m.contains(inner) && !signs && slices.Equal(inner.slots, left) {
			return m.sibling(inner)
		}
	}
	return nil
}
