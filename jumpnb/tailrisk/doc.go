// Package tailrisk is the model of Xu (2014), "Tail Risk and Equity Risk
// Premia": large jumps with exponential tails, estimated month by month from
// deep out-of-the-money options, and the premia that follow.
//
// Jumps x lie beyond the thresholds k⁺ > 0 > k⁻. Under the physical measure P
// they arrive λ times a year, half on each side, and decay at the rates α⁺ and
// α⁻. The risk-neutral measure Q weights them by e^(φ - γx), which makes the
// rates a⁺ = α⁺ + γ and a⁻ = α⁻ - γ and the intensity λQ.
//
// [Estimate] finds all that options alone reveal. [IntensityPremium] adds φ,
// given the expected medium-sized jumps of package realized. The methods of
// [Jumps] give the premia in closed form. All values are decimals per year.
// [FitCalls] is a step before these that the paper does not take.
package tailrisk
