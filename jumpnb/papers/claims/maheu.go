package claims

import (
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/papers/maheu"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

var maheuClusters = nested{fitAlone, "constant-lambda", "intercept"}

// fitAlone fits a model from its own starts. The study's Fit also fits every
// model nested in it, which the bootstrap could not repeat on each of its samples.
func fitAlone(s *sample.Sample) fitter {
	return func(name string) (*fitted.Fit, error) {
		m, err := garchjump.Named(name)
		if err != nil {
			return nil, err
		}
		data, err := s.Market()
		if err != nil {
			return nil, err
		}
		return fitted.Estimate(m, data)
	}
}

var maheuPaper = paper{
	authors: "Maheu, McCurdy and Zhao", from: 1926, to: 2007,
	method: "Each period is fitted alone, at the highest maxima found. LR tests a constant against an autoregressive intensity, with a bootstrap p-value. " +
		"The parameters are those of the prudence model, for returns in percent, with t-statistics from the Hessian. " +
		"That model keeps ψ_{v} ≥ 0 and ψ_{s} ≤ 0, so those two claims cannot be reversed.",
	claims: []claim{
		{text: "Jumps cluster", measure: "LR (p)", test: maheuClusters.test},
		{text: "The mean jump is a fall", measure: "θ", test: prudence("theta", negative),
			noVerdict: "Where the true θ is zero, its t-statistic is significant in over a third of the simulated samples."},
		{text: "Variance earns a premium", measure: "ψ_{v} (t)", test: prudence("psi_v", positive)},
		{text: "Negative skewness earns a premium", measure: "ψ_{s} (t)", test: prudence("psi_s", negative)},
	},
}

func prudence(name string, side float64) test {
	return func(p period) (evidence, error) { return parameter(maheu.New(p.sample).Fit, "prudence", name, side) }
}
