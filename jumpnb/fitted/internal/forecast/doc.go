// Package forecast is the numerics of using a fitted model: predictive laws,
// simulation ahead, and tests of forecasts and residuals. It works on any
// model.Filter, in the model's own unit.
package forecast
