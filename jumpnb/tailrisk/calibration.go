package tailrisk

import "math"

const (
	monthsPerYear = 12
	stepsPerMonth = 22 * 78 // of five minutes
)

// VolatilityLine is the volatility part of the equity premium as a function of
// the continuous variance premium, ERPV = Base + Slope (VRPcv - Offset), per year.
type VolatilityLine struct{ Base, Slope, Offset float64 }

// Premium returns ERPV.
func (l VolatilityLine) Premium(vrpCV float64) float64 { return l.Base + l.Slope*(vrpCV-l.Offset) }

// PaperLine returns the calibration that the paper applies: the base γσc² and
// the slope of Table D.1, and the offset of appendix D. The slope in that
// appendix's text, 0.1443, does not give the peak that section 5.3 reports.
func PaperLine() VolatilityLine {
	c := PaperCalibration()
	return VolatilityLine{Base: monthsPerYear * c.RiskAversion * c.Endowment, Slope: 0.2066, Offset: 0.0051}
}

// Calibration sets the diffusive side of the model (section 3.2), in which the
// volatility factor follows dq = κ(μ - q)dt + φq √q dW.
type Calibration struct {
	RiskAversion float64

	// Variances per month.
	Endowment      float64 // σc²
	WealthLeverage float64 // φc² μ
	MarketLeverage float64 // φm² μ
	MarketVariance float64 // σc² + φm² μ + σm²

	// Per five minutes, of which a month has 1,716.
	Mu, Kappa, VolOfVol float64
}

// PaperCalibration returns the inputs of Table D.1.
func PaperCalibration() Calibration {
	const consumption, market = 0.0066 * 0.0066, 0.048 * 0.048
	return Calibration{
		RiskAversion: 4, Endowment: 0.8 * consumption, WealthLeverage: 0.2 * consumption, MarketVariance: market,
		Mu: 3.17e-4, Kappa: 3.81e-4, VolOfVol: 0.0714,
	}.WithShare(0.6)
}

// WithShare returns the calibration in which σc² + φm²μ is the share w of the
// market's variance.
func (c Calibration) WithShare(w float64) Calibration {
	c.MarketLeverage = w*c.MarketVariance - c.Endowment
	return c
}

// loading turns a monthly variance φ²μ into the five-minute loading φ.
func (c Calibration) loading(variance float64) float64 {
	return math.Sqrt(variance / stepsPerMonth / c.Mu)
}

// MyopicPrice returns γφc: the price of volatility risk without the hedging term.
func (c Calibration) MyopicPrice() float64 { return c.RiskAversion * c.loading(c.WealthLeverage) }

// Price returns the price of volatility risk, γφc + ϕq, with the hedging term of
// appendix A.1, ϕq = κ/φq - √((κ/φq)² + γ(γ-1)φc²). The paper gives no value for
// the linearisation constant κ₁; over five minutes it is taken as one.
func (c Calibration) Price() float64 {
	ratio, phiC := c.Kappa/c.VolOfVol, c.loading(c.WealthLeverage)
	return c.MyopicPrice() + ratio - math.Sqrt(ratio*ratio+c.RiskAversion*(c.RiskAversion-1)*phiC*phiC)
}

// Implied is what a calibration implies at one price of volatility risk. The
// premia are per year.
type Implied struct {
	Line            VolatilityLine
	MeanVRP         float64 // the mean of VRPcv
	MeanERPV        float64
	Autocorrelation float64 // of VRPcv, a month apart
}

// Implied solves appendix A.2. Under Q the factor reverts at κQ = κ - φq × price,
// so VRPcv = φm² (E^Q - E)∫q ds is linear in q, as is ERPV = γσc² + φm × price × q.
func (c Calibration) Implied(price float64) Implied {
	phiM := c.loading(c.MarketLeverage)
	slopeP, levelP := c.integratedFactor(c.Kappa)
	slopeQ, levelQ := c.integratedFactor(c.Kappa - c.VolOfVol*price)
	vrpSlope, vrpLevel := phiM*phiM*(slopeQ-slopeP), phiM*phiM*(levelQ-levelP)
	line := VolatilityLine{
		Base:   monthsPerYear * c.RiskAversion * c.Endowment,
		Slope:  stepsPerMonth * phiM * price / vrpSlope,
		Offset: monthsPerYear * vrpLevel,
	}
	meanVRP := monthsPerYear * (vrpLevel + vrpSlope*c.Mu)
	return Implied{line, meanVRP, line.Premium(meanVRP), math.Exp(-c.Kappa * stepsPerMonth)}
}

// integratedFactor returns E∫q ds = level + slope × q over a month, when q has
// the drift κμ - reversion × q.
func (c Calibration) integratedFactor(reversion float64) (slope, level float64) {
	const t = stepsPerMonth
	if math.Abs(reversion*t) < 1e-8 {
		return t, c.Kappa * c.Mu * t * t / 2
	}
	slope = -math.Expm1(-reversion*t) / reversion
	return slope, c.Kappa * c.Mu * (t - slope) / reversion
}
