package tailrisk

import (
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/regress"
)

// fewestBetaDays is the fewest days of one kind from which a beta is estimated.
const fewestBetaDays = 20

// Beta is a portfolio's loading on the market on one kind of day,
// β = β₀ + β₁/a⁻ (eq. 2.5).
type Beta struct {
	Coef, SE []float64 // the constant, β₀, and β₁ if the beta varies
	R2       float64
	N        int
}

// At returns the beta when the left tail's risk-neutral shape is a⁻.
func (b Beta) At(alphaQDown float64) float64 {
	if len(b.Coef) < 3 {
		return b.Coef[1]
	}
	return b.Coef[1] + b.Coef[2]/alphaQDown
}

// EstimateBeta regresses a portfolio's daily returns on the market's, over the
// days of one kind (eq. 5.1 to 5.3), with Newey-West errors. alphaQDown holds
// each day's a⁻, or is nil for a constant beta. Too few days give an error that
// wraps [regress.ErrTooFew].
func EstimateBeta(portfolio, market, alphaQDown []float64) (Beta, error) {
	if len(market) < fewestBetaDays {
		return Beta{}, fmt.Errorf("%w: %d days, where a beta needs %d", regress.ErrTooFew, len(market), fewestBetaDays)
	}
	columns := [][]float64{market}
	if alphaQDown != nil {
		if len(alphaQDown) != len(market) {
			return Beta{}, fmt.Errorf("there are %d returns and %d shapes: give one shape for each day", len(market), len(alphaQDown))
		}
		scaled := make([]float64, len(market))
		for t := range market {
			scaled[t] = market[t] / alphaQDown[t]
		}
		columns = append(columns, scaled)
	}
	fit, err := regress.OLS(portfolio, columns...)
	if err != nil {
		return Beta{}, err
	}
	return Beta{fit.Coef, fit.NeweyWest(regress.DefaultLags(fit.N())).SE, fit.R2, fit.N()}, nil
}
