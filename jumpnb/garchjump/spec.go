package garchjump

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/variance"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

// A slot is a place for a working value. A specification frees some slots, and the rest are zero.
const (
	slotMu = iota
	// The premium's form decides what the three prices mean.
	slotPrice1
	slotPrice2
	slotPrice3
	slotRho1
	slotRho2
	slotVariance // the first of variance.Size
)

const (
	slotGamma0 = slotVariance + variance.Size + iota
	slotGamma1
	slotGammaRatio // γ₂/γ₁ ≤ 1, which keeps λ positive on any data
	slotTheta
	slotDelta
	slots
)

// term is a parameter and its slot. A linked parameter's Other is a slot too.
type term struct {
	slot int
	mle.Param
}

// part is the terms that a specification includes or drops together.
type part []term

// ranged declares a parameter whose bounds are limits of the search. Bounds and scales are for returns with unit variance.
func ranged(slot int, name, symbol string, lower, upper, scale float64) term {
	return term{slot, mle.Param{Name: name, Symbol: symbol, Lower: lower, Upper: upper, Scale: scale, Limits: mle.BothEnds}}
}

// held makes the given bounds restrictions of the theory.
func (t term) held(ends mle.Ends) term {
	t.Limits &^= ends
	return t
}

func (t term) withPole(pole float64) term {
	t.Pole = pole
	return t
}

func garchTerm(slot int, name, symbol string) term {
	lower, upper, scale := variance.Range(slot)
	return ranged(slotVariance+slot, name, symbol, lower, upper, scale).withPole(variance.Pole(slot))
}

func (t term) linked(link mle.Link, otherSlot int) term {
	t.Link, t.Other = link, otherSlot
	return t
}

var (
	intercept        = part{ranged(slotMu, "mu", "μ", -30, 30, 0.5)}
	anyVariancePrice = part{ranged(slotPrice1, "psi_v", "ψ_{v}", -30, 30, 0.5)}
	anyShapePrices   = part{ranged(slotPrice2, "psi_s", "ψ_{s}", -2, 2, 0.5), ranged(slotPrice3, "psi_k", "ψ_{k}", -2, 2, 0.1)}
	jumpPrice        = part{ranged(slotPrice2, "psi_j", "ψ_{j}", -30, 30, 1)}
	riskAversion     = part{ranged(slotPrice1, "gamma", "γ", -50, 100, 10)}
	stalePrices      = part{ranged(slotRho1, "rho1", "ρ_{1}", -2, 2, 0.3), ranged(slotRho2, "rho2", "ρ_{2}", -1, 1, 0.3)}

	// The signs of eq. 31.
	variancePrice = part{ranged(slotPrice1, "psi_v", "ψ_{v}", 0, 30, 0.5).held(mle.LowerEnd)}
	skewnessPrice = part{ranged(slotPrice2, "psi_s", "ψ_{s}", -2, 0, 0.5).held(mle.UpperEnd)}
	kurtosisPrice = part{ranged(slotPrice3, "psi_k", "ψ_{k}", 0, 1, 0.1).held(mle.LowerEnd)}

	longRun = part{
		garchTerm(variance.Omega, "omega", "ω").held(mle.LowerEnd),
		garchTerm(variance.Good1, "alpha1", "α_{1}").linked(mle.Exp, 0),
		garchTerm(variance.Beta1, "beta1", "β_{1}").held(mle.BothEnds),
		garchTerm(variance.Bad1, "alpha_a1", "α_{a,1}").linked(mle.ExpSum, slotVariance+variance.Good1),
	}
	shortRun = part{
		garchTerm(variance.Good2, "alpha2", "α_{2}").linked(mle.Exp, 0),
		garchTerm(variance.Beta2, "beta2", "β_{2}").held(mle.BothEnds),
		garchTerm(variance.Bad2, "alpha_a2", "α_{a,2}").linked(mle.ExpSum, slotVariance+variance.Good2),
	}
	longFeedback  = part{garchTerm(variance.Feedback1, "alpha_aj1", "α_{a,j,1}")}
	shortFeedback = part{garchTerm(variance.Feedback2, "alpha_aj2", "α_{a,j,2}")}

	jumps = part{
		ranged(slotGamma0, "gamma0", "γ_{0}", 1e-7, 5, 0.1).withPole(-1e-6),
		ranged(slotTheta, "theta", "θ", -30, 30, 1),
		ranged(slotDelta, "delta", "δ", 0.02, 30, 1).withPole(-1e-3),
	}
	clustering = part{
		ranged(slotGamma1, "gamma1", "γ_{1}", 0, 0.9999, 0.2).held(mle.BothEnds).withPole(1),
		ranged(slotGammaRatio, "gamma2", "γ_{2}", 0, 1, 0.3).held(mle.BothEnds).linked(mle.Ratio, slotGamma1).withPole(-0.02),
	}

	allPrices   = slices.Concat(variancePrice, skewnessPrice, kurtosisPrice)
	fullPremium = slices.Concat(intercept, allPrices)
	diffusion   = slices.Concat(longRun, shortRun)
	feedback    = slices.Concat(longFeedback, shortFeedback)
	dynamics    = slices.Concat(stalePrices, diffusion, feedback, jumps, clustering)
)

// dimension is the power of the returns' scale with which a parameter grows.
var dimension = map[string]float64{"mu": 1, "psi_v": -1, "psi_s": 1, "psi_k": 1, "psi_j": 1, "omega": 2, "theta": 1, "delta": 1}

var models = []*Model{
	specify("prudence", priceMoments, allPrices, dynamics),
	specify("intercept", priceMoments, fullPremium, dynamics),
	specify("unrestricted", priceMoments, intercept, anyVariancePrice, anyShapePrices, dynamics),
	specify("variance", priceMoments, intercept, variancePrice, dynamics),
	specify("skewness", priceMoments, intercept, variancePrice, skewnessPrice, dynamics),
	specify("kurtosis", priceMoments, intercept, variancePrice, kurtosisPrice, dynamics),
	specify("linear", priceLinear, anyVariancePrice, jumpPrice, dynamics),
	specify("gim1", priceMoments, intercept, variancePrice, stalePrices, longRun),
	specify("gim2", priceMoments, intercept, variancePrice, stalePrices, diffusion),
	specify("constant-lambda", priceMoments, fullPremium, stalePrices, diffusion, feedback, jumps),
	specify("no-ar", priceMoments, fullPremium, diffusion, feedback, jumps, clustering),
	specify("constant", priceMoments, intercept, dynamics),
	specify("no-feedback", priceMoments, fullPremium, stalePrices, diffusion, jumps, clustering),
	specify("one-component", priceMoments, fullPremium, stalePrices, longRun, longFeedback, jumps, clustering),
	specify("power", pricePower, intercept, riskAversion, dynamics),
}

func specify(name string, form premiumForm, parts ...part) *Model {
	terms := slices.Concat(parts...)
	slices.SortFunc(terms, func(a, b term) int { return a.slot - b.slot })
	m := &Model{name: name, form: form}
	for _, t := range terms {
		if t.Link == mle.ExpSum || t.Link == mle.Ratio {
			t.Other = slices.Index(m.slots, t.Other)
		}
		m.slots, m.params = append(m.slots, t.slot), append(m.params, t.Param)
	}
	return m
}

// Names lists the specifications, in the order of the paper's tables.
func Names() []string {
	names := make([]string, len(models))
	for i, m := range models {
		names[i] = m.name
	}
	return names
}

// Named returns a specification, such as "prudence" or "maheu/prudence".
func Named(name string) (*Model, error) {
	if i := slices.Index(Names(), strings.TrimPrefix(strings.ToLower(name), family)); i >= 0 {
		return models[i], nil
	}
	return nil, fmt.Errorf("there is no GARCH-jump model %q: choose from %s", name, strings.Join(Names(), ", "))
}
