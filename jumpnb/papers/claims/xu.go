package claims

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/papers/xu"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

var xuPaper = paper{
	authors: "Xu", from: 1996, to: 2011,
	method: "These are the paper's estimators. Means are over monthly expiries; a larger shape a is a thinner tail, and the premium is in percent a year. " +
		"The slope is that of the market's three-month return on ERPJ(VIX), given ERPV, as in Table E.3, with a bootstrap p-value.",
	claims: []claim{
		{text: "Options price a heavier left tail than right", measure: "a^{+} − a^{−}", test: tailGap,
			noVerdict: "In simulations the estimate of a^{+} is off by a tenth to a quarter, and a mean over months keeps that bias. A test would reject equal tails for it alone."},
		{text: "Jump risk earns a premium", measure: "ERPJ", test: func(p period) (evidence, error) { return jumpPremium(xu.New(p.sample)) },
			noVerdict: "Where there is no premium at all, the estimate of ERPJ is far from zero. With the corrections it is nearer, but still significant, with a sign that depends on the world."},
		{text: "That premium predicts the market", measure: "Slope (p)", test: predicts},
	},
}

const monthlyLags = 3

func tailGap(p period) (evidence, error) {
	s := xu.New(p.sample)
	up, err := s.Series("alphaQ_up")
	if err != nil {
		return evidence{}, err
	}
	down, err := s.Series("alphaQ_down")
	if err != nil {
		return evidence{}, err
	}
	return positiveMean(floats.SubTo(make([]float64, up.Len()), up.Values, down.Values), monthlyLags).of(up), nil
}

func jumpPremium(s *xu.Study) (evidence, error) {
	premium, err := s.Series("ERPJ")
	if err != nil {
		return evidence{}, err
	}
	return positiveMean(premium.Scale(100).Values, monthlyLags).of(premium), nil
}

// predictors returns the monthly returns, ERPJ(VIX) and ERPV, all in percent a month.
func predictors(s *xu.Study) (in [3]sample.Input, err error) {
	for i, name := range []string{1: "ERPJ_VIX", 2: "ERPV"} {
		if i == 0 {
			in[i], err = s.Returns()
		} else if in[i], err = s.Series(name); err == nil {
			in[i].Series = in[i].Scale(100.0 / 12)
		}
		if err != nil {
			break
		}
	}
	return in, err
}

func predicts(p period) (evidence, error) {
	in, err := predictors(xu.New(p.sample))
	if err != nil {
		return evidence{}, err
	}
	return prediction(in[0], in[1], in[2])
}

func prediction(returns, jump, volatility sample.Input) (evidence, error) {
	const horizon, fewestMonths = 3, 36
	r, err := regress.Predict(returns, horizon, jump, volatility)
	switch {
	case errors.Is(err, regress.ErrTooFew), err == nil && r.N() < fewestMonths:
		return evidence{}, lacking(fmt.Sprintf("the regression needs %d months with premia and returns", fewestMonths))
	case errors.Is(err, regress.ErrCollinear):
		return evidence{}, lacking("the premia are collinear")
	case err != nil:
		return evidence{}, err
	}
	e := byP(exhibit.Significant(r.Coef[1], 3), r.Bootstrap()[1].P, positive).of(jump)
	var c exhibit.Caption
	r.NoteInfluence(&c, "")
	e.remarks = lists.Map(c.Diagnostics, func(d exhibit.Diagnostic) string { return d.Text })
	return e, nil
}
