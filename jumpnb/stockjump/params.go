package stockjump

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// The places of the working values. The market has the first layerSize, and a stock all.
const (
	atPrice = 0
	// The variance recursion's nine follow, at the places in varianceAt.
	atFloor = iota + variance.Size
	atMemory
	atNewsRatio // a_y/b_y ≤ 1, which keeps the intensity positive on any data
	atTheta
	atDelta
	layerSize
)

const (
	atBeta1 = layerSize + iota
	atBeta2
	atP1
	atP2
	atPhi // only where φ is estimated
)

var varianceAt = [variance.Size]int{
	variance.Omega: 1, variance.Beta1: 2, variance.Good1: 3, variance.Feedback1: 4, variance.Bad1: 5,
	variance.Beta2: 6, variance.Good2: 7, variance.Feedback2: 8, variance.Bad2: 9,
}

const marketPrefix = "market."

// StockParams declares a stock's own 19 parameters. Here and in all other
// declarations, the limits of the search are for returns with a variance of 1.
// A fit scales them to its own.
func StockParams() []mle.Param { return Stock{}.Params() }

// JointParams declares the market's 15 parameters, named market.NAME, and then the stock's 19.
func JointParams() []mle.Param { return Stock{}.JointParams() }

// Params declares the stock's own parameters: those of StockParams, and φ if it is estimated.
func (s Stock) Params() []mle.Param { return s.ownParams(0, 1, 1) }

// JointParams declares the market's parameters, named market.NAME, and then those of Params.
func (s Stock) JointParams() []mle.Param { return s.jointParams(1, 1) }

func (s Stock) jointParams(marketSD, sd float64) []mle.Param {
	params := layerParams(0, marketSD, stride(marketSD))
	for i := range params {
		params[i].Name, params[i].Symbol = marketPrefix+params[i].Name, params[i].Symbol+"^{m}"
	}
	return append(params, s.ownParams(layerSize, marketSD, sd)...)
}

func (s Stock) ownParams(from int, marketSD, sd float64) []mle.Param {
	// At this β, the market would explain all of the stock's variance.
	whole := math.Log(sd / marketSD)
	params := append(layerParams(from, sd, stride(sd)),
		searched("beta1", "β_{1}", whole-6, whole+2, 0.5), searched("beta2", "β_{2}", -3, 3, 0.5),
		searched("p1", "p_{1}", -20, 20, 3), searched("p2", "p_{2}", -20, 20, 3))
	if s.EstimateCorrelation {
		params = append(params, mle.Param{Name: "phi", Symbol: "φ", Lower: -1, Upper: 1, Scale: 0.5})
	}
	return params
}

// searched declares a parameter that the theory leaves free, so that its bounds only limit the search.
func searched(name, symbol string, lower, upper, scale float64) mle.Param {
	return mle.Param{Name: name, Symbol: symbol, Lower: lower, Upper: upper, Scale: scale, Limits: mle.BothEnds}
}

// price is the Λ that does for returns with the given standard deviation what
// lambda does where that is 1. The mean is (Λ - 1/2) times a variance.
func price(lambda, sd float64) float64 { return 0.5 + (lambda-0.5)/sd }

// stride is the unit of the search's steps in a stock's fit. That form is not free of
// scale, so one stride serves all usual daily returns, and it follows only the others.
func stride(sd float64) float64 { return sd / min(max(sd, 0.5), 6) }

// layerParams declares the market's parameters, or a stock's own, to stand from the
// given position on. The limits follow the returns' standard deviation, and the steps the unit.
func layerParams(from int, sd, unit float64) []mle.Param {
	params := make([]mle.Param, layerSize)
	params[atPrice] = searched("Lambda", "Λ", price(-150, sd), price(150, sd), 5/unit)
	for slot, p := range [variance.Size]mle.Param{
		variance.Omega:     {Name: "w_z", Symbol: "w_{z}", Limits: mle.UpperEnd},
		variance.Beta1:     {Name: "b_z1", Symbol: "b_{z1}"},
		variance.Good1:     {Name: "tau11", Symbol: "τ_{11}", Limits: mle.UpperEnd, Link: mle.Exp},
		variance.Feedback1: {Name: "tau12", Symbol: "τ_{12}", Limits: mle.BothEnds},
		variance.Bad1:      {Name: "tau13", Symbol: "τ_{13}", Limits: mle.UpperEnd, Link: mle.ExpSum, Other: from + varianceAt[variance.Good1]},
		variance.Beta2:     {Name: "b_z2", Symbol: "b_{z2}"},
		variance.Good2:     {Name: "tau21", Symbol: "τ_{21}", Limits: mle.UpperEnd, Link: mle.Exp},
		variance.Feedback2: {Name: "tau22", Symbol: "τ_{22}", Limits: mle.BothEnds},
		variance.Bad2:      {Name: "tau23", Symbol: "τ_{23}", Limits: mle.UpperEnd, Link: mle.ExpSum, Other: from + varianceAt[variance.Good2]},
	} {
		if p.Lower, p.Upper, p.Scale = variance.Range(slot); slot == variance.Omega {
			p.Upper, p.Scale = p.Upper*sd*sd, p.Scale*unit*unit
		}
		params[varianceAt[slot]] = p
	}
	params[atFloor] = mle.Param{Name: "w_y", Symbol: "w_{y}", Lower: 1e-7, Upper: 2, Scale: 0.1, Limits: mle.UpperEnd}
	params[atMemory] = mle.Param{Name: "b_y", Symbol: "b_{y}", Upper: 0.9999, Scale: 0.2}
	params[atNewsRatio] = mle.Param{Name: "a_y", Symbol: "a_{y}", Upper: 1, Scale: 0.3, Link: mle.Ratio, Other: from + atMemory}
	params[atTheta] = searched("theta", "θ", -30*sd, 30*sd, unit)
	params[atDelta] = searched("delta", "δ", 0.02*sd, 50*sd, 1.5*unit)
	return params
}

// intensityOf is w_y/(1 - b_y), for the layer whose names have the prefix.
func intensityOf(prefix string) mle.Intensity {
	return mle.Intensity{Levels: []mle.Level{{Name: prefix + "w_y", PerDay: 1}}, Memory: prefix + "b_y"}
}
