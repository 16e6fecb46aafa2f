package garchjump

import (
	"github.com/jumprisk/jumprisk/jumpnb/internal/mixture"
	"github.com/jumprisk/jumprisk/jumpnb/internal/outside"
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// coefficients are one set of parameter values, laid out for the daily recursion.
type coefficients struct {
	z           [slots]float64
	form        premiumForm
	pricesShape bool // skewness or kurtosis has a price
	gamma2      float64
	variance    variance.Recursion
	mixture     *mixture.Mixture

	jump, jumpByTheta, jumpByDelta jumpMoments

	variables outside.Variables
	loadings  []float64
}

func (m *Model) coefficients(working []float64) *coefficients {
	own := len(m.slots) - len(m.variables)
	c := &coefficients{form: m.form, variables: m.variables, loadings: working[own:]}
	for i, slot := range m.slots[:own] {
		c.z[slot] = working[i]
		c.pricesShape = c.pricesShape || slot == slotPrice2 || slot == slotPrice3
	}
	theta, delta := c.z[slotTheta], c.z[slotDelta]
	c.gamma2 = c.z[slotGamma1] * c.z[slotGammaRatio]
	c.variance = variance.Recursion(c.z[slotVariance:slotGamma0])
	c.mixture = mixture.New(theta, delta, mixture.MaxJumps)
	c.jump.second, c.jump.third, c.jump.fourth = mixture.JumpMoments(theta, delta)
	c.jumpByTheta = jumpMoments{2 * theta, 3 * c.jump.second, 4 * c.jump.third}
	c.jumpByDelta = jumpMoments{2 * delta, 6 * theta * delta, 12 * delta * c.jump.second}
	return c
}

// state is what is known on the eve of a day, or derivatives of or with respect to it.
type state struct {
	variance variance.State
	lambda   float64 // before the outside variables tilt it
	u1, u2   float64 // the last two returns less their premia
}

// start puts the intensity at its long-run mean. It also returns each slot's
// effect on that first state.
func (c *coefficients) start(sampleVariance float64) (s state, bySlot []state) {
	memory, tilt := 1/(1-c.z[slotGamma1]), c.outsideOn(0).Tilt
	s.lambda = c.z[slotGamma0] * memory
	var slope float64
	s.variance, slope = variance.Start(sampleVariance, tilt*s.lambda*c.jump.second)
	slope *= tilt
	bySlot = make([]state, slots+len(c.variables))
	bySlot[slotGamma0].lambda, bySlot[slotGamma1].lambda = memory, s.lambda*memory
	bySlot[slotGamma0].variance.Long = slope * memory * c.jump.second
	bySlot[slotGamma1].variance.Long = slope * s.lambda * memory * c.jump.second
	bySlot[slotTheta].variance.Long = slope * s.lambda * c.jumpByTheta.second
	bySlot[slotDelta].variance.Long = slope * s.lambda * c.jumpByDelta.second
	for k, v := range c.variables {
		if v.In == model.InIntensity {
			bySlot[slots+k].variance.Long = slope * s.lambda * c.jump.second * v.Values[0]
		}
	}
	return s, bySlot
}

func (s *state) valid() bool { return s.variance.Total() > 0 && s.lambda >= 0 }

// law is the distribution of the coming return.
func (c *coefficients) law(s *state, today outside.Effect) mixture.Law {
	h, lambda, theta := s.variance.Total(), s.lambda*today.Tilt, c.z[slotTheta]
	mean := c.premium(h, lambda, nil) + today.Shift + c.z[slotRho1]*s.u1 + c.z[slotRho2]*s.u2
	return mixture.Law{Centre: mean - theta*lambda, H: h, Lambda: lambda, Theta: theta, Delta: c.z[slotDelta]}
}

// record holds one day's local derivatives.
type record struct {
	premium  premiumSlopes
	mixture  mixture.Slopes
	variance variance.Step

	// base and news are the intensity and the expected jumps, both without the tilt.
	base, news, tilt, u1, u2 float64
}

// observe moves s past the return r, and gives the density of r and the
// expected number of jumps in it. It fills day unless that is nil.
func (c *coefficients) observe(s *state, r float64, today outside.Effect, day *record) (f mixture.Density, jumps float64) {
	var (
		premium *premiumSlopes
		slopes  *mixture.Slopes
		step    *variance.Step
	)
	if day != nil {
		premium, slopes, step = &day.premium, &day.mixture, &day.variance
	}
	h, lambda := s.variance.Total(), s.lambda*today.Tilt
	m := c.premium(h, lambda, premium) + today.Shift
	e := r - c.z[slotRho1]*s.u1 - c.z[slotRho2]*s.u2 - m
	f, jumps = c.mixture.At(e+c.z[slotTheta]*lambda, h, lambda, slopes)
	news := jumps
	if today.Tilt != 1 {
		news /= today.Tilt
	}
	if day != nil {
		day.base, day.news, day.tilt, day.u1, day.u2 = s.lambda, news, today.Tilt, s.u1, s.u2
	}
	s.variance = c.variance.Next(s.variance, e, jumps, step)
	s.lambda = c.z[slotGamma0] + (c.z[slotGamma1]-c.gamma2)*s.lambda + c.gamma2*news
	s.u1, s.u2 = r-m, s.u1
	return f, jumps
}
