// Package garchjump is the GARCH-jump model of Maheu, McCurdy and Zhao, "Do
// Jumps Contribute to the Dynamics of the Equity Premium?", and plain GARCH(1,1).
//
// Returns are daily excess log returns in percent:
//
//	r = m + ρ₁u₋₁ + ρ₂u₋₂ + e,   u = r - m
//	e = σz + (sum of N jumps) - θλ,   N ~ Poisson(λ),   jump ~ N(θ, δ²)
//	λ ← γ₀ + γ₁λ + γ₂(E[N | r] - λ)
//
// σ² has a long-run and a short-run GARCH component, with feedback from jumps.
// The premium m prices the conditional variance, skewness and kurtosis.
// Model.WithVariables adds outside variables to m and λ.
package garchjump
