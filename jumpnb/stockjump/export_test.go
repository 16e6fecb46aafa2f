package stockjump

import "github.com/jumprisk/jumprisk/jumpnb/mle"

// LogLikGiven is EvaluateGiven's log-likelihood, without the cost of standard errors.
func (s Stock) LogLikGiven(market, own []float64) (float64, error) {
	problem, err := s.problemGiven(market)
	if err != nil {
		return 0, err
	}
	return problem.LogLik(mle.Working(problem.Params, own), nil), nil
}
