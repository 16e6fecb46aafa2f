// Package regress holds the linear regression that every study uses, on slices
// (OLS) or on dated series (On, Predict), with classical or Newey-West errors,
// bootstrap p-values and a check on influence. It also holds the core of a
// portfolio sort; package sorts applies that to a sample's stocks.
package regress
