package xu

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

func rightSizeQ(j tailrisk.Jumps) float64 { return 1 / j.AlphaQUp }
func rightSizeP(j tailrisk.Jumps) float64 { return 1 / j.AlphaUp() }

// Figure5_1 shows the mean size of a jump beyond its threshold, under both measures.
func (s *Study) Figure5_1() *exhibit.Figure {
	return s.figure("Figure 5.1. Jump tail index", needOptions, 2, func(f *exhibit.Figure, e *monthlies) error {
		f.AddPanel("Left tail", "", "1/shape (log return)").
			Series("Risk-neutral, 1/a^{−}", e.measure(leftSizeQ)).Series("Physical, 1/α^{−}", e.measure(leftSizeP))
		f.AddPanel("Right tail", "", "1/shape (log return)").
			Series("Risk-neutral, 1/a^{+}", e.measure(rightSizeQ)).Series("Physical, 1/α^{+}", e.measure(rightSizeP))
		return nil
	})
}

// band returns the values two standard errors of their logarithms below and above.
func band(values, logErrors []float64) (low, high []float64) {
	for i, v := range values {
		factor := math.Exp(2 * logErrors[i])
		low, high = append(low, v/factor), append(high, v*factor)
	}
	return low, high
}

// Figure5_2 shows the jump intensity under both measures.
func (s *Study) Figure5_2() *exhibit.Figure {
	return s.figure("Figure 5.2. Jump intensity", needPhi, 2, func(f *exhibit.Figure, e *monthlies) error {
		errs, err := e.logLambdaErrors()
		if err != nil {
			return err
		}
		physical := e.measure(tailrisk.Jumps.Lambda)
		low, high := band(physical.Values, errs)
		panel := f.AddPanel("", "", "Jumps a year").LogY()
		panel.Band("Two standard errors", panel.Calendar(physical.Dates), low, high)
		panel.Series("Physical, λ", physical).Series("Risk-neutral, λ^{Q}", e.measure(lambdaQ))
		f.Note("The band measures noise, not bias.")
		f.Detail("", "The error of log λ adds two jackknife variances: over random halves of the month's quote days, and over ten blocks of the intraday sample.")
		return nil
	})
}
