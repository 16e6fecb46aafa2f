// Package realized splits the variation of intraday prices into a continuous
// part and jumps, and forecasts both, as in appendix C of Xu (2014), "Tail
// Risk and Equity Risk Premia".
//
// Returns are log returns in decimals. [Measure] gives each day's variation,
// and [FitHAR] the model that forecasts it a month ahead. [FitLogLinear] gives
// forecasts that are always positive.
package realized
