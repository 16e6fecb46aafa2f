package main

import (
	"github.com/jumprisk/jumprisk/jumpnb/garchjump/internal/kernel/layout"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lanes/expr"
)

type (
	level = layout.Level[*node]
	state = layout.State[*node]
)

// eve is the model on the eve of a day, and what the day's return means to it.
type eve struct {
	layout.Constants[*node]
	level
	from *state
	// intensity is the level's, times the tilt that outside variables give it.
	intensity, tilt *node
	// excess is the return less the premium, and innovation is that less the stale prices' part.
	excess, innovation *node
	law                sum
}

func newEve(variables int) *eve {
	e := &eve{Constants: *expr.Load[layout.Constants[*node]](argConstants), from: expr.Load[state](argFrom)}
	for i, cells := 0, lanes.Cells[*node](&e.Working); i < len(cells); i++ {
		cells[i] = expr.Parameter(cells[i], i)
	}
	for i, value := range lanes.Cells[*node](&e.from.Level) {
		lanes.Cells[*node](&e.level)[i] = expr.Varying(value, func(param int) *node { return lanes.Cells[*node](&e.from.By[param])[i] })
	}
	day, shift, logTilt := expr.Load[layout.Day[*node]](argDay), number(0), number(0)
	for k := range variables {
		loading := expr.Parameter(e.Loadings[k], layout.Size+k)
		shift = add(shift, mul(loading, ifNegative(e.Tilts[k], number(0), day.Values[k])))
		logTilt = add(logTilt, mul(loading, ifNegative(e.Tilts[k], day.Values[k], number(0))))
	}
	if e.intensity, e.tilt = e.Intensity, number(1); variables > 0 {
		e.tilt = expr.BoundedExp(logTilt)
		e.intensity = shared(mul(e.Intensity, e.tilt))
	}
	h, delta2 := shared(add(e.Long, e.Short)), mul(e.Delta, e.Delta)
	e.excess = shared(sub(sub(day.Return, shift), e.premium(h, delta2)))
	e.innovation = shared(sub(sub(e.excess, mul(e.Rho1, e.U1)), mul(e.Rho2, e.U2)))
	e.law = sum{X: add(e.innovation, mul(e.Theta, e.intensity)), H: h, Intensity: e.intensity, Theta: e.Theta, Delta2: delta2}
	return e
}

// premium is the expected excess return, for the diffusive variance h.
func (e *eve) premium(h, delta2 *node) *node {
	theta2 := mul(e.Theta, e.Theta)
	v := add(h, mul(e.intensity, add(theta2, delta2)))
	k3 := mul(e.intensity, mul(e.Theta, add(theta2, scaled(3, delta2))))
	k4 := mul(e.intensity, add(mul(theta2, add(theta2, scaled(6, delta2))), scaled(3, mul(delta2, delta2))))
	inverse := expr.Reciprocal(v)
	per4 := mul(inverse, inverse)
	skewness, kurtosis := mul(k3, per4, expr.Sqrt(v)), add(number(3), mul(k4, per4))
	return add(e.Mu,
		mul(e.Prices[0], ifNegative(e.Linear, h, v)),
		mul(e.Prices[2], ifNegative(e.Raw, add(k4, scaled(3, mul(v, v))), kurtosis)),
		mul(e.Prices[1], ifNegative(e.Linear, e.intensity, ifNegative(e.Raw, k3, skewness))))
}

// begin starts the sum that is the day's density.
func begin(variables int) {
	m := firstTerms(newEve(variables).law)
	expr.Store(argSum, &m)
}

// finish scores the day, and moves the state and its derivatives past it.
func finish(variables int) {
	e := newEve(variables)
	total, jumps := posterior(e.law, expr.Load[sum](argSum))
	jumps = shared(jumps)
	square := mul(e.innovation, e.innovation)
	impact := func(good, bad, feedback *node) *node {
		return mul(ifNegative(e.innovation, mul(bad, expr.BoundedExp(mul(feedback, jumps))), good), square)
	}
	gamma2, news := mul(e.Gamma1, e.GammaRatio), jumps
	if variables > 0 {
		news = mul(jumps, expr.Reciprocal(e.tilt))
	}
	to := state{Level: level{
		Long:      add(e.Omega, mul(e.Beta1, e.Long), impact(e.Good1, e.Bad1, e.Feedback1)),
		Short:     add(mul(e.Beta2, e.Short), impact(e.Good2, e.Bad2, e.Feedback2)),
		Intensity: add(e.Gamma0, mul(sub(e.Gamma1, gamma2), e.Intensity), mul(gamma2, news)),
		U1:        e.excess, U2: e.U1,
	}}
	density, before := expr.Density{Factor: total, Exponent: negate(e.intensity)}, e.from.Total
	before.Least = expr.Least(before.Least, e.law.H, e.intensity)
	to.Total = expr.Times(before, density)

	var scores lanes.Scores[*node]
	logDensity := density.Logarithm()
	for param := range layout.Size + variables {
		scores[param] = expr.Tangent(logDensity, param)
		for i, next := range lanes.Cells[*node](&to.Level) {
			lanes.Cells[*node](&to.By[param])[i] = expr.Tangent(next, param)
		}
	}
	expr.Store(argTo, &to)
	expr.Store(argScores, &scores)
}
