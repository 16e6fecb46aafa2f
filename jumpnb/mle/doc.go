// Package mle maximises a likelihood within bounds, from exact or numerical
// derivatives, and gives standard errors and likelihood-ratio tests. Options
// carry a user's restrictions and number of starts, so a model that passes its
// Options on to Maximize has both.
//
// The search is a damped quasi-Newton method. Its curvature starts as the
// outer product of the per-observation scores (BHHH) and is then refined by
// BFGS updates. Each step solves a quadratic programme within the bounds, so a
// parameter can end exactly on one. A fit has converged when the projected
// gradient, measured in standard errors, is negligible.
package mle
