// Package twostep estimates the jump models of Li (2017), "On the Jump Dynamics
// and Jump Risk Premiums". A day's log return, in decimals, is
//
//	R = μ - λZ̄ - V/2 + √V ε + Z₁ + … + Z_J,
//
// where ε is standard normal, J is Poisson with mean λ, and the jumps Z have
// mean Z̄. The first step measures the diffusive variance V without a model, by
// a truncated moving average (Smoother). The second maximises the likelihood of
// a Model: one of three laws of motion for λ, with one of four laws for Z.
//
// Parameters are in the units of the paper's Table 2: μ and the intensity's are
// annual, and those of the jump size are plain decimals.
package twostep

// DaysPerYear turns daily variances and intensities into annual ones, unless a Model has its own.
const DaysPerYear = 252
