// Package stockjump is the model of Xiao and Zhou, "The Decomposition of Jump
// Risks in Individual Stock Returns". Returns are daily excess log returns in percent.
//
// The market is a GARCH-jump process whose diffusive and jump risks have the
// one price Λ. A stock is such a process of its own, plus β times the market's
// diffusion, plus a jump for each market jump with probability p:
//
//	β = exp(β₁ + β₂ BC),   p = logistic(p₁ + p₂ BC),
//
// where BC is the default spread in percent.
package stockjump
