package claims

import (
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/li"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

var liClusters = nested{func(s *sample.Sample) fitter { return li.New(s).Fit }, "C-NM", "R-NM"}

const liBias = "Li's premium counts the price of ordinary volatility as that of jumps. So where there is no premium at all, it is positive, and moves with whatever moves with volatility."

var liPaper = paper{
	authors: "Li", from: 1950, to: 2014,
	method: "Each period is fitted alone. LR tests C-NM against R-NM, with a bootstrap p-value. Gain is R-EG's log-likelihood less its rival's, less one for each extra parameter, " +
		"with Vuong's Newey-West t-statistic. The fits are joint maxima; those of the gains allow two jumps a day, as the paper's do. The premium is that of the left tail, and the slopes are those of Table 5.",
	claims: []claim{
		{text: "Jumps cluster", measure: "LR (p)", test: liClusters.test},
		{text: "Past jumps foretell jumps better than volatility does", measure: "Gain over A-EG (t)", test: bestBeats("A-EG")},
		{text: "Extreme-value falls fit better than normal jumps", measure: "Gain over R-NM (t)", test: bestBeats("R-NM")},
		{text: "They fit better than exponential falls", measure: "Gain over R-DE (t)", test: bestBeats("R-DE")},
		{text: "Crash risk earns a premium", measure: "Mean", test: crashPremium, noVerdict: liBias},
		{text: "It is high when consumption grows slowly", measure: "Slope", test: macroSlope("(1)", "PCE_t", negative), noVerdict: liBias},
		{text: "It is high when credit spreads are", measure: "Slope", test: macroSlope("(5)", "CSD_t", positive), noVerdict: liBias},
	},
}

// liRivals fits the models as the paper compares them, with at most two jumps a day.
func liRivals(s *sample.Sample) fitter { return li.New(s).WithJumps(twostep.TwoJumps).Fit }

func bestBeats(rival string) test {
	return func(p period) (evidence, error) { return beats(liRivals(p.sample), "R-EG", rival) }
}

func crashPremium(p period) (evidence, error) {
	const lags = 21
	if _, err := p.sample.Options(); err != nil {
		return evidence{}, err
	}
	t := li.New(p.sample).Export()
	values, err := column(t, "left_premium")
	if err != nil {
		return evidence{}, err
	}
	return positiveMean(values, lags).from(t.Caption), nil
}

func macroSlope(row, column string, side float64) test {
	return func(p period) (evidence, error) {
		if _, err := p.sample.Options(); err != nil {
			return evidence{}, err
		}
		t := li.New(p.sample).Table5()
		c, err := cell(t, "B.", row, column)
		if err == nil && c == (exhibit.Cell{}) {
			err = lacking("Table 5 has no regression on " + column)
		}
		return byT(c.Value, c.Second, side).from(t.Caption), err
	}
}
