package garchjump

import "github.com/jumprisk/jumprisk/jumpnb/internal/variance"

// forward carries each free parameter's effect on the state from day to day,
// which gives every day's own score.
type forward struct {
	c      *coefficients
	lanes  []lane
	scores []float64
	// bySlot points the slots that are not free at a spare lane.
	bySlot    [slots]*lane
	variances [variance.Size]*variance.State
}

// lane holds derivatives in one parameter.
type lane struct {
	state
	// The parameter's own effect today on m, e, the log density and the expected jumps.
	m, e, logDensity, jumps float64
}

func newForward(c *coefficients, free []int, first *[slots]state) *forward {
	f := &forward{c: c, lanes: make([]lane, len(free)), scores: make([]float64, len(free))}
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

func (f *forward) score(day *record) []float64 {
	c, of := f.c, &f.bySlot
	l, n, m := &day.mixture.LogDensity, &day.mixture.Jumps, &day.premium
	theta, twoDelta := c.z[slotTheta], 2*c.z[slotDelta]
	of[slotPrice1].m, of[slotPrice2].m, of[slotPrice3].m = m.price[0], m.price[1], m.price[2]
	of[slotRho1].e, of[slotRho2].e = -day.u1, -day.u2
	of[slotTheta].m, of[slotTheta].logDensity, of[slotTheta].jumps = m.theta, l.Theta+l.X*day.lambda, n.Theta+n.X*day.lambda
	of[slotDelta].m, of[slotDelta].logDensity, of[slotDelta].jumps = m.delta, twoDelta*l.Delta2, twoDelta*n.Delta2

	lLambda, nLambda, decay := l.Lambda+l.X*theta, n.Lambda+n.X*theta, c.z[slotGamma1]-c.gamma2
	scores := f.scores[:len(f.lanes)]
	for i := range f.lanes {
		d := &f.lanes[i]
		dh := d.variance.Total()
		dm := d.m + m.h*dh + m.lambda*d.lambda
		de := d.e - dm - c.z[slotRho1]*d.u1 - c.z[slotRho2]*d.u2
		dn := d.jumps + n.X*de + n.H*dh + nLambda*d.lambda
		scores[i] = d.logDensity + l.X*de + l.H*dh + lLambda*d.lambda
		d.variance = c.variance.Carry(&day.variance, d.variance, de, dn)
		d.lambda = decay*d.lambda + c.gamma2*dn
		d.u1, d.u2 = -dm, d.u1
	}

	c.variance.AddDirect(&day.variance, &f.variances)
	of[slotGamma0].lambda++
	of[slotGamma1].lambda += day.lambda + c.z[slotGammaRatio]*day.surprise
	of[slotGammaRatio].lambda += c.z[slotGamma1] * day.surprise
	return scores
}
