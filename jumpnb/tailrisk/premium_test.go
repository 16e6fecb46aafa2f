package tailrisk

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g within %g", name, got, want, tolerance)
	}
}

// model states the jump measures from first principles, for quadrature: P's
// density of eq. 2.3, and Q's as that times e^(φ - γx).
type model struct{ lambda, up, down, gamma, phi, kUp, kDown float64 }

func randomModel(r *rand.Rand) model {
	sd := 0.02 + 0.05*r.Float64()
	return model{0.05 + r.Float64()/2, 25 + 50*r.Float64(), 14 + 15*r.Float64(), -2 + 10*r.Float64(), -0.5 + 2*r.Float64(), 1.75 * sd, -2 * sd}
}

func (m model) p(x float64) float64 {
	if x > 0 {
		return m.lambda / 2 * m.up * math.Exp(-m.up*(x-m.kUp))
	}
	return m.lambda / 2 * m.down * math.Exp(m.down*(x-m.kDown))
}

func (m model) q(x float64) float64 { return m.p(x) * math.Exp(m.phi-m.gamma*x) }

// outward integrates g × density from the edge away from zero.
func outward(edge float64, g, density func(float64) float64) float64 {
	far := edge + math.Copysign(8, edge)
	return quad.Fixed(func(x float64) float64 { return g(x) * density(x) }, min(edge, far), max(edge, far), 100, nil, 0)
}

func (m model) both(g, density func(float64) float64) float64 {
	return outward(m.kUp, g, density) + outward(m.kDown, g, density)
}

func payoff(k float64) func(float64) float64 {
	return func(x float64) float64 { return math.Abs(math.Exp(x) - math.Exp(k)) }
}

func (m model) jumps() Jumps {
	lambdaQ := m.both(func(float64) float64 { return 1 }, m.q)
	return Jumps{Shapes{m.up + m.gamma, m.down - m.gamma, m.gamma}, lambdaQ, m.phi, m.kUp, m.kDown}
}

func (m model) index() Sides {
	return Sides{outward(0.006, payoff(0.006), m.p), outward(-0.006, payoff(-0.006), m.p)}
}

func TestClosedFormsAgreeWithQuadrature(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 25 {
		m := randomModel(r)
		j := m.jumps()
		premium := func(beta, edge float64) float64 {
			gain := func(x float64) float64 { return math.Expm1(beta * x) }
			return outward(edge, gain, m.p) - outward(edge, gain, m.q)
		}
		const tolerance = 1e-10
		near(t, "λ", j.Lambda(), m.lambda, tolerance)
		near(t, "ERPJ+", j.EquityPremium().Up, premium(1, m.kUp), tolerance)
		near(t, "ERPJ-", j.EquityPremium().Down, premium(1, m.kDown), tolerance)

		beta, deep := Sides{3*r.Float64() - 1.5, 3*r.Float64() - 1.5}, DeepTails(0.1+0.3*r.Float64())
		got := j.PortfolioPremium(beta, deep)
		near(t, "deep portfolio ERPJ+", got.Up, premium(beta.Up, max(deep.Up, m.kUp)), tolerance)
		near(t, "deep portfolio ERPJ-", got.Down, premium(beta.Down, min(deep.Down, m.kDown)), tolerance)

		square := func(x float64) float64 { return x * x }
		near(t, "VRPJ", j.VariancePremium(), m.both(square, m.q)-m.both(square, m.p), tolerance)
		bias := 2 * m.both(func(x float64) float64 { return math.Expm1(x) - x }, m.q)
		near(t, "VRPcv", j.ContinuousVariancePremium(0.3, 0.02), 0.09-bias-0.02, tolerance)

		near(t, "call", j.TailPrice(0.15), outward(0.15, payoff(0.15), m.q), tolerance)
		near(t, "put", j.TailPrice(-0.2), outward(-0.2, payoff(-0.2), m.q), tolerance)
		near(t, "EJX+", j.ExpectedIndex().Up/m.index().Up, 1, 1e-8)
		near(t, "EJX-", j.ExpectedIndex().Down/m.index().Down, 1, 1e-8)
	}
}

func TestNoPremiumWithoutAChangeOfMeasure(t *testing.T) {
	j := Jumps{Shapes{40, 15, 0}, 0.8, 0, 0.05, -0.06}
	near(t, "ERPJ", math.Abs(j.EquityPremium().Up)+math.Abs(j.EquityPremium().Down), 0, 1e-15)
	near(t, "VRPJ", j.VariancePremium(), 0, 1e-15)
}

func TestInfinitePortfolioPremiumIsNaN(t *testing.T) {
	got := Jumps{Shapes{40, 3, 2}, 0.8, 1, 0.05, -0.06}.PortfolioPremium(Sides{1, -3.5}, Sides{})
	if math.IsNaN(got.Up) || !math.IsNaN(got.Down) {
		t.Errorf("premium = %v, want a number on the right and NaN on the left", got)
	}
}

func TestCalibration(t *testing.T) {
	c := PaperCalibration()
	near(t, "γφc against Table D.1's price", c.MyopicPrice(), 0.0160, 5e-5)

	// The hedging term must solve the equation for A_q in appendix A.1.
	hedge, phiC := c.Price()-c.MyopicPrice(), c.loading(c.WealthLeverage)
	near(t, "Euler equation", c.Kappa*hedge/c.VolOfVol-hedge*hedge/2+6*phiC*phiC, 0, 1e-18)

	// Step E[q] through the month under both measures. The last price makes κQ zero.
	for _, price := range []float64{c.Price(), c.MyopicPrice(), c.Kappa / c.VolOfVol} {
		implied, phiM := c.Implied(price), c.loading(c.MarketLeverage)
		for _, q0 := range []float64{c.Mu, 5 * c.Mu} {
			const dt = 0.05
			p, q, gap := q0, q0, 0.0
			for range int(stepsPerMonth / dt) {
				p += dt * c.Kappa * (c.Mu - p)
				q += dt * (c.Kappa*(c.Mu-q) + c.VolOfVol*price*q)
				gap += dt * (q - p)
			}
			vrp := 12 * phiM * phiM * gap
			near(t, "ERPV", implied.Line.Premium(vrp), 12*(4*c.Endowment+stepsPerMonth*phiM*price*q0), 1e-6)
			if q0 == c.Mu {
				near(t, "mean VRPcv", implied.MeanVRP, vrp, 1e-6)
			}
		}
	}
}
