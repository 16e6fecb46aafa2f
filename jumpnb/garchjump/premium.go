package garchjump

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/outside"
	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
)

// premiumForm is how the equity premium m depends on the day's risks.
type premiumForm int

const (
	priceMoments premiumForm = iota // μ + ψv v + ψs s + ψk k, eq. 31
	priceLinear                     // ψv σ² + ψj λ, eq. 37
	pricePower                      // power utility with risk aversion γ, eq. 32-33
)

// premiumSlopes are the derivatives of m.
type premiumSlopes struct {
	price                   [3]float64
	h, lambda, theta, delta float64
}

// premium returns m for the diffusive variance h and the intensity λ, and fills d unless it is nil.
func (c *coefficients) premium(h, lambda float64, d *premiumSlopes) (m float64) {
	p1, p2, p3 := c.z[slotPrice1], c.z[slotPrice2], c.z[slotPrice3]
	if c.form == priceLinear {
		if d != nil {
			*d = premiumSlopes{price: [3]float64{h, lambda}, h: p1, lambda: p2}
		}
		return p1*h + p2*lambda
	}

	// m is a function of the cumulants v, k3 and k4, with derivatives m2, m3 and m4.
	v, k3, k4 := h+lambda*c.jump.second, lambda*c.jump.third, lambda*c.jump.fourth
	var m2, m3, m4, load1, load2, load3 float64
	switch {
	case c.form == pricePower:
		prices, slopes := powerPrices(p1)
		fourth := k4 + 3*v*v
		m = prices[0]*v + prices[1]*k3 + prices[2]*fourth
		m2, m3, m4 = prices[0]+6*prices[2]*v, prices[1], prices[2]
		load1 = slopes[0]*v + slopes[1]*k3 + slopes[2]*fourth
	case !c.pricesShape:
		m, m2, load1 = p1*v, p1, v
	default:
		inverse := 1 / v
		per3, per4 := inverse*inverse*math.Sqrt(v), inverse*inverse
		skewness, excess := k3*per3, k4*per4
		m = p1*v + p3*(3+excess) + p2*skewness
		m2, m3, m4 = p1-(1.5*p2*skewness+2*p3*excess)*inverse, p2*per3, p3*per4
		load1, load2, load3 = v, skewness, 3+excess
	}
	if d != nil {
		d.price[0], d.price[1], d.price[2] = load1, load2, load3
		d.h, d.lambda = m2, c.jump.weigh(m2, m3, m4)
		d.theta, d.delta = lambda*c.jumpByTheta.weigh(m2, m3, m4), lambda*c.jumpByDelta.weigh(m2, m3, m4)
	}
	return c.z[slotMu] + m
}

// powerPrices returns the prices of the central moments 2 to 4 under the risk aversion g, and their
// derivatives. Eq. 33 is in decimals, so in percent each further moment carries a factor of 1/100.
func powerPrices(g float64) (prices, slopes [3]float64) {
	cubic := (3*g*g - 3*g + 1) / 6
	return [3]float64{(g - 0.5) * 1e-2, -cubic * 1e-4, (((4*g-6)*g+4)*g - 1) / 24 * 1e-6}, [3]float64{1e-2, -(g - 0.5) * 1e-4, cubic * 1e-6}
}

// jumpMoments are the raw moments of one jump, or their derivatives.
type jumpMoments struct{ second, third, fourth float64 }

func (j *jumpMoments) weigh(w2, w3, w4 float64) float64 {
	return w2*j.second + w3*j.third + w4*j.fourth
}

// Risk is the premium and its sources on a day with given volatility and
// intensity, in percent a day.
type Risk struct {
	Premium, Variance, Skewness, Kurtosis float64
	// ByIntensity is ∂m/∂λ, and ByVolatility is ∂m/∂σ.
	ByIntensity, ByVolatility float64
}

// Pricing returns the model's risk and premium as a function of the diffusive
// volatility σ and the jump intensity λ. Outside variables in the mean count as zero.
func (m *Model) Pricing(params []float64) (func(sigma, lambda float64) Risk, error) {
	c, err := m.coefficientsAt(params)
	if err != nil {
		return nil, err
	}
	return func(sigma, lambda float64) Risk {
		var d premiumSlopes
		premium := c.premium(sigma*sigma, lambda, &d)
		moments := c.law(&state{variance: variance.State{Long: sigma * sigma}, lambda: lambda}, outside.Effect{Tilt: 1}).Moments()
		return Risk{premium, moments.Variance, moments.Skewness, moments.Kurtosis, d.lambda, 2 * sigma * d.h}
	}, nil
}
