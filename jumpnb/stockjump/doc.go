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
//
// A Stock is fitted by the paper's likelihood or by the Conditional one, and
// either jointly with the market or given the market's estimates. All fits obey
// the restrictions in mle.Options, and set aside a maximum at which the variance
// collapses on zero returns.
//
// Where the processor has AVX2 or AVX-512, fits that run at the same time share
// its vector lanes: see InFlight.
package stockjump
