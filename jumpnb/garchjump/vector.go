package garchjump

import (
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump/internal/kernel"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump/internal/kernel/layout"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// fitsLanes reports whether the vector kernels can compute the model.
func (m *Model) fitsLanes() bool {
	return lanes.Available() && m.HasIntensity() && len(m.variables) <= layout.Variables
}

var passes = sync.Pool{New: func() any { return new(kernel.Pass) }}

// logLikInLanes is the vector twin of logLik. It leaves to that the rare values at which the kernels would underflow.
func (m *Model) logLikInLanes(z, returns []float64, sampleVariance float64, d *mle.Derivs) float64 {
	p := passes.Get().(*kernel.Pass)
	defer passes.Put(p)
	c := m.coefficients(z)
	c.prepare(p, sampleVariance)
	p.Returns, p.WantOuter = returns, d != nil && d.PerObservation()
	sound := c.z[slotGamma0] > 0 && p.Run()
	if p.Returns, p.Variables = nil, nil; !sound {
		return m.logLik(z, returns, sampleVariance, d)
	}
	if d == nil {
		return p.LogLik
	}
	if m.form == pricePower {
		_, slopes := powerPrices(c.z[slotPrice1])
		mergePrices(&p.Derivatives, slopes)
	}
	// The free slots are in order, so they can move to the front in place.
	for i, row := range m.slots {
		p.Gradient[i] = p.Gradient[row]
		for j, column := range m.slots {
			p.Outer[i][j] = p.Outer[row][column]
		}
	}
	d.AddTotals(p.Totals(len(z)))
	return p.LogLik
}

// prepare gives a pass its constants and its first state.
func (c *coefficients) prepare(p *kernel.Pass, sampleVariance float64) {
	p.Constants = layout.Constants[float64]{}
	copy(lanes.Cells[float64](&p.Constants.Working), c.z[:])
	for k, v := range c.variables {
		p.Variables, p.Constants.Loadings[k] = append(p.Variables, v.Values), c.loadings[k]
		if v.In == model.InIntensity {
			p.Constants.Tilts[k] = -1
		}
	}
	switch c.form {
	case priceLinear:
		p.Constants.Linear = -1
	case pricePower:
		p.Constants.Prices, _ = powerPrices(c.z[slotPrice1])
		p.Constants.Raw = -1
	}
	first, bySlot := c.start(sampleVariance)
	p.First.Level = first.laidOut()
	clear(p.First.By[:])
	for slot := range bySlot {
		p.First.By[slot] = bySlot[slot].laidOut()
	}
}

func (s state) laidOut() layout.Level[float64] {
	return layout.Level[float64]{Long: s.variance.Long, Short: s.variance.Short, Intensity: s.lambda, U1: s.u1, U2: s.u2}
}

// mergePrices puts in the first price's slot the derivatives in a parameter that moves all three, with the given slopes.
func mergePrices(d *lanes.Derivatives, slopes [3]float64) {
	merged := func(row *[lanes.Columns]float64) float64 {
		return slopes[0]*row[slotPrice1] + slopes[1]*row[slotPrice2] + slopes[2]*row[slotPrice3]
	}
	d.Gradient[slotPrice1] = merged(&d.Gradient)
	var cross [lanes.Columns]float64
	for slot := range cross {
		cross[slot] = merged(&d.Outer[slot])
	}
	cross[slotPrice1] = merged(&cross)
	for slot := range d.Outer {
		d.Outer[slot][slotPrice1], d.Outer[slotPrice1][slot] = cross[slot], cross[slot]
	}
}
