// Package regress holds the linear regression that every study uses: ordinary
// least squares with classical or Newey-West standard errors, and portfolio sorts.
package regress
