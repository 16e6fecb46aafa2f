package garchjump

import (
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// reverse returns the gradient in the free slots by walking the days
// backwards. Its cost does not grow with the number of parameters. A name with
// the prefix w is the derivative of the log-likelihood in that quantity.
func (c *coefficients) reverse(tape []record, free []int, first []state) []float64 {
	var w state
	all := make([]float64, len(first))
	g, gOutside := (*[slots]float64)(all), all[slots:]
	gVariance := (*variance.Recursion)(g[slotVariance:slotGamma0])
	theta, twoDelta := c.z[slotTheta], 2*c.z[slotDelta]
	for t := len(tape) - 1; t >= 0; t-- {
		day := &tape[t]
		l, n, m := &day.mixture.LogDensity, &day.mixture.Jumps, &day.premium
		wVariance, we, wn := c.variance.Back(&day.variance, w.variance, gVariance)
		wn += c.gamma2 / day.tilt * w.lambda
		wx := l.X + wn*n.X
		we += wx
		wm := -we - w.u1
		wh := l.H + wn*n.H + wm*m.h
		wLambda := l.Lambda + wn*n.Lambda + wx*theta + wm*m.lambda
		lambda, surprise := day.base*day.tilt, day.news-day.base

		g[slotMu] += wm
		g[slotPrice1] += wm * m.price[0]
		g[slotPrice2] += wm * m.price[1]
		g[slotPrice3] += wm * m.price[2]
		g[slotRho1] -= we * day.u1
		g[slotRho2] -= we * day.u2
		g[slotGamma0] += w.lambda
		g[slotGamma1] += w.lambda * (day.base + c.z[slotGammaRatio]*surprise)
		g[slotGammaRatio] += w.lambda * c.z[slotGamma1] * surprise
		g[slotTheta] += l.Theta + wn*n.Theta + wx*lambda + wm*m.theta
		g[slotDelta] += twoDelta*(l.Delta2+wn*n.Delta2) + wm*m.delta
		for k, v := range c.variables {
			if v.In == model.InMean {
				gOutside[k] += wm * v.Values[t]
			} else {
				gOutside[k] += (wLambda*lambda - w.lambda*c.gamma2*day.news) * v.Values[t]
			}
		}

		w.variance.Long, w.variance.Short = wVariance.Long+wh, wVariance.Short+wh
		w.lambda = (c.z[slotGamma1]-c.gamma2)*w.lambda + day.tilt*wLambda
		w.u1, w.u2 = w.u2-c.z[slotRho1]*we, -c.z[slotRho2]*we
	}
	gradient := make([]float64, len(free))
	for i, slot := range free {
		gradient[i] = all[slot] + w.variance.Long*first[slot].variance.Long + w.lambda*first[slot].lambda
	}
	return gradient
}
