package stockjump

import "github.com/jumprisk/jumprisk/jumpnb/internal/variance"

// back takes the derivative w of the log-likelihood in the state one day back.
// It adds the working values' own effects to g, and returns the derivatives in what the market added.
func (l *layer) back(day *record, w *state, g *[layerSize]float64, gVariance *variance.Recursion) systematic {
	f, n := &day.mixture.LogDensity, &day.mixture.Jumps
	share := day.own / day.total
	wVariance, we, wOwn := l.variance.Back(&day.variance, w.variance, gVariance)
	wOwn += l.news * w.intensity
	wn, wShare := wOwn*share, wOwn*day.jumps/day.total
	wx, wH := we+f.X+wn*n.X, f.H+wn*n.H
	wTotal := f.Lambda + wn*n.Lambda - we*l.theta - wShare*share

	surprise := day.jumps*share - day.own
	g[atPrice] -= wx * (day.variance.From.Total()/100 + l.perJump.x*day.own)
	g[atFloor] += w.intensity
	g[atMemory] += w.intensity * (day.own + l.newsRatio*surprise)
	g[atNewsRatio] += w.intensity * l.memory * surprise
	g[atTheta] += f.Theta + wn*n.Theta - we*day.total - wx*l.perJump.theta*day.own
	g[atDelta] += 2*l.delta*(f.Delta2+wn*n.Delta2) - wx*l.perJump.delta*day.own

	wh := wH - wx*l.perVariance
	w.variance.Long, w.variance.Short = wVariance.Long+wh, wVariance.Short+wh
	w.intensity = (l.memory-l.news)*w.intensity + wTotal + wShare - wx*l.perJump.value
	return systematic{-wx, wH, wTotal}
}

// finish completes a backward pass with the effects through the variance recursion and the first state.
func finish(g *[layerSize]float64, gVariance *variance.Recursion, w state, first *[layerSize]state) {
	for slot, at := range varianceAt {
		g[at] += gVariance[slot]
	}
	for i := range g {
		g[i] += w.variance.Long*first[i].variance.Long + w.intensity*first[i].intensity
	}
}

// tangent holds derivatives in one parameter.
type tangent struct {
	state
	added systematic
	// The parameter's own effect today on x, on e beyond that, on the log density and on the expected jumps.
	x, e, logDensity, jumps float64
}

// tangents carries derivatives from day to day. own is the layer's own parameters among all.
type tangents struct {
	all, own  []tangent
	variances [variance.Size]*variance.State
}

func newTangents(count, ownFrom int, first *[layerSize]state) *tangents {
	d := &tangents{all: make([]tangent, count)}
	d.own = d.all[ownFrom : ownFrom+layerSize]
	for i := range d.own {
		d.own[i].state = first[i]
	}
	for slot, at := range varianceAt {
		d.variances[slot] = &d.own[at].variance
	}
	return d
}

// forward adds the day's score in each parameter to scores, and moves the tangents on.
func (l *layer) forward(day *record, d *tangents, scores []float64) {
	f, n := &day.mixture.LogDensity, &day.mixture.Jumps
	price, theta, delta := &d.own[atPrice], &d.own[atTheta], &d.own[atDelta]
	price.x = -day.variance.From.Total()/100 - l.perJump.x*day.own
	theta.x, theta.e, theta.logDensity, theta.jumps = -l.perJump.theta*day.own, -day.total, f.Theta, n.Theta
	delta.x, delta.logDensity, delta.jumps = -l.perJump.delta*day.own, 2*l.delta*f.Delta2, 2*l.delta*n.Delta2

	share, perTotal := day.own/day.total, day.jumps/day.total
	scores = scores[:len(d.all)]
	for i := range d.all {
		a := &d.all[i]
		dh := a.variance.Total()
		dx := a.x - a.added.mean - l.perVariance*dh - l.perJump.value*a.intensity
		dH, dTotal := a.added.variance+dh, a.added.intensity+a.intensity
		scores[i] += a.logDensity + f.X*dx + f.H*dH + f.Lambda*dTotal
		dOwn := share*(a.jumps+n.X*dx+n.H*dH+n.Lambda*dTotal) + perTotal*(a.intensity-share*dTotal)
		a.variance = l.variance.Carry(&day.variance, a.variance, a.e+dx-l.theta*dTotal, dOwn)
		a.intensity = (l.memory-l.news)*a.intensity + l.news*dOwn
	}

	surprise := day.jumps*share - day.own
	l.variance.AddDirect(&day.variance, &d.variances)
	d.own[atFloor].intensity++
	d.own[atMemory].intensity += day.own + l.newsRatio*surprise
	d.own[atNewsRatio].intensity += l.memory * surprise
}
