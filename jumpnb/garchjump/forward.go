package garchjump

import (
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// forward carries each free parameter's effect on the state from day to day,
// which gives every day's own score.
type forward struct {
	c      *coefficients
	lanes  []lane
	scores []float64
	// bySlot points the slots that are not free at a spare lane.
	bySlot    []*lane
	variances [variance.Size]*variance.State
}

// lane holds derivatives in one parameter.
type lane struct {
	state
	// The parameter's own effect today on m, e, the log density and the expected jumps.
	m, e, logDensity, jumps float64
}

func newForward(c *coefficients, free []int, first []state) *forward {
	f := &forward{c: c, lanes: make([]lane, len(free)), scores: make([]float64, len(free))}
	f.bySlot = make([]*lane, len(first))
	spare := new(lane)
	for slot := range f.bySlot {
		f.bySlot[slot] = spare
	}
	for i, slot := range free {
		f.lanes[i].state, f.bySlot[slot] = first[slot], &f.lanes[i]
	}
	for i := range f.variances {
		f.variances[i] = &f.bySlot[slotVariance+i].variance
	}
	f.bySlot[slotMu].m = 1
	return f
}

func (f *forward) score(t int, day *record) []float64 {
	c, of, lambda := f.c, f.bySlot, day.base*day.tilt
	l, n, m := &day.mixture.LogDensity, &day.mixture.Jumps, &day.premium
	theta, twoDelta := c.z[slotTheta], 2*c.z[slotDelta]
	of[slotPrice1].m, of[slotPrice2].m, of[slotPrice3].m = m.price[0], m.price[1], m.price[2]
	of[slotRho1].e, of[slotRho2].e = -day.u1, -day.u2
	of[slotTheta].m, of[slotTheta].logDensity, of[slotTheta].jumps = m.theta, l.Theta+l.X*lambda, n.Theta+n.X*lambda
	of[slotDelta].m, of[slotDelta].logDensity, of[slotDelta].jumps = m.delta, twoDelta*l.Delta2, twoDelta*n.Delta2

	// These three are slopes in the intensity before its tilt.
	mLambda, lLambda, nLambda := day.tilt*m.lambda, day.tilt*(l.Lambda+l.X*theta), day.tilt*(n.Lambda+n.X*theta)
	for k, v := range c.variables {
		if d, x := of[slots+k], v.Values[t]; v.In == model.InMean {
			d.m = x
		} else {
			d.m, d.logDensity, d.jumps = mLambda*day.base*x, lLambda*day.base*x, nLambda*day.base*x
		}
	}

	decay, perJump := c.z[slotGamma1]-c.gamma2, c.gamma2/day.tilt
	scores := f.scores[:len(f.lanes)]
	for i := range f.lanes {
		d := &f.lanes[i]
		dh := d.variance.Total()
		dm := d.m + m.h*dh + mLambda*d.lambda
		de := d.e - dm - c.z[slotRho1]*d.u1 - c.z[slotRho2]*d.u2
		dn := d.jumps + n.X*de + n.H*dh + nLambda*d.lambda
		scores[i] = d.logDensity + l.X*de + l.H*dh + lLambda*d.lambda
		d.variance = c.variance.Carry(&day.variance, d.variance, de, dn)
		d.lambda = decay*d.lambda + perJump*dn
		d.u1, d.u2 = -dm, d.u1
	}

	c.variance.AddDirect(&day.variance, &f.variances)
	of[slotGamma0].lambda++
	of[slotGamma1].lambda += day.base + c.z[slotGammaRatio]*(day.news-day.base)
	of[slotGammaRatio].lambda += c.z[slotGamma1] * (day.news - day.base)
	for k, v := range c.variables {
		if v.In == model.InIntensity {
			of[slots+k].lambda -= c.gamma2 * day.news * v.Values[t]
		}
	}
	return scores
}
