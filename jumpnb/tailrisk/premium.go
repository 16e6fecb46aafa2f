package tailrisk

import "math"

// EquityPremium returns the jump part of the market's equity premium,
// ERPJ = λ∫(e^x - 1)f - λQ∫(e^x - 1)fQ (eq. 3.10), by side.
func (j Jumps) EquityPremium() Sides { return j.PortfolioPremium(Sides{1, 1}, Sides{}) }

// PortfolioPremium returns the jump premium of a portfolio whose log return
// jumps by βx (eq. 3.16), over the jumps beyond the given sizes. The zero Sides
// takes all large jumps; [DeepTails] gives the paper's deeper set. A side on
// which β makes the expected jump infinite is NaN.
func (j Jumps) PortfolioPremium(beta, beyond Sides) Sides {
	side := func(p, q tail, beta, size float64) float64 {
		size = max(size, p.edge)
		return p.from(size).gain(beta) - q.from(size).gain(beta)
	}
	pUp, pDown := j.physical()
	qUp, qDown := j.riskNeutral()
	return Sides{side(pUp, qUp, beta.Up, beyond.Up), side(pDown, qDown, beta.Down, -beyond.Down)}
}

// DeepTails returns the thresholds of footnote 48, 1.75 and -2 times
// VIX √(30/365), for a VIX given as a decimal.
func DeepTails(vix float64) Sides {
	sd := vix * math.Sqrt(30.0/365)
	return Sides{UpCutoff * sd, DownCutoff * sd}
}

// VariancePremium returns the jump part of the variance premium,
// VRPJ = λQ∫x²fQ - λ∫x²f.
func (j Jumps) VariancePremium() float64 {
	pUp, pDown := j.physical()
	qUp, qDown := j.riskNeutral()
	return qUp.variance() + qDown.variance() - pUp.variance() - pDown.variance()
}

// ContinuousVariancePremium returns VRPcv = VIX² - 2λQ∫(e^x - 1 - x)fQ - E[CV]
// (section 4.4), for a VIX given as a decimal and a yearly E[CV].
func (j Jumps) ContinuousVariancePremium(vix, expectedCV float64) float64 {
	up, down := j.riskNeutral()
	return vix*vix - 2*(up.gain(1)-up.drift()+down.gain(1)-down.drift()) - expectedCV
}
