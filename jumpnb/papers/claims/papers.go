package claims

import (
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/li"
	"github.com/jumprisk/jumprisk/jumpnb/papers/maheu"
	"github.com/jumprisk/jumprisk/jumpnb/papers/xiaozhou"
	"github.com/jumprisk/jumprisk/jumpnb/papers/xu"
)

var maheuPaper = paper{"Maheu, McCurdy and Zhao", 1926, 2007,
	"Each period is fitted alone. LR tests a constant against an autoregressive intensity, at the highest maxima found, with a bootstrap p-value. The parameters are those of the prudence model in " +
		"Table II, for returns in percent, with t-statistics from the Hessian; it does not let ψ_{s} be positive.",
	[]claim{
		{"Jumps cluster", "LR (p)", func(s *Study) (evidence, error) {
			return s.rejects(maheu.New(s.sample).Fit, "constant-lambda", "intercept")
		}},
		{"The mean jump is a fall", "θ (t)", prudence("theta", negative)},
		{"Variance earns a premium", "ψ_{v} (t)", prudence("psi_v", positive)},
		{"Negative skewness earns a premium", "ψ_{s} (t)", prudence("psi_s", negative)},
	},
}

func prudence(name string, side float64) func(*Study) (evidence, error) {
	return func(s *Study) (evidence, error) {
		return parameter(maheu.New(s.sample).Reported, "prudence", name, side)
	}
}

var xiaoZhouPaper = paper{"Xiao and Zhou", 1963, 2015,
	"Each period is fitted alone, and each stock in two steps. Shares are the idiosyncratic part in percent, against one half. " +
		"Spreads are those of Table 7: the mean return a year, in decimals, of the fifth of stocks with the highest premium less the lowest, in sample.",
	[]claim{
		{"Market risk earns a premium", "Λ (t)", func(s *Study) (evidence, error) {
			return parameter(xiaozhou.New(s.sample).Fit, "market", "Lambda", positive)
		}},
		{"Most jumps are idiosyncratic", "Share", share("Idiosyncratic share of jump intensity")},
		{"So is most diffusive variance", "Share", share("Idiosyncratic share of diffusive variance")},
		{"Systematic jump risk is priced", "Spread (t)", spread("SJ")},
		{"Idiosyncratic diffusive risk is priced", "Spread (t)", spread("ID")},
		{"Idiosyncratic jump risk is priced", "Spread (t)", spread("IJ")},
	},
}

func share(row string) func(*Study) (evidence, error) {
	return func(s *Study) (evidence, error) {
		t := xiaozhou.New(s.sample).WithTwoStep().Text()
		c, err := cell(t, "", row, "Percent")
		e := grade(c.Value-50, math.NaN(), positive).from(t.Caption)
		e.cell = exhibit.Number(c.Value, 1)
		return e, err
	}
}

func spread(column string) func(*Study) (evidence, error) {
	return func(s *Study) (evidence, error) {
		t := xiaozhou.New(s.sample).WithTwoStep().Table7()
		c, err := cell(t, "", "High less low", column)
		if err != nil {
			return evidence{}, err
		}
		tStat, err := cell(t, "", "t", column)
		return grade(c.Value, tStat.Value, positive).from(t.Caption), err
	}
}

var liPaper = paper{"Li", 1950, 2014,
	"Each period is fitted alone. LR tests C-NM against R-NM, with a bootstrap p-value. Gain is R-EG's log-likelihood less its rival's, less one for each extra parameter, " +
		"with Vuong's Newey-West t-statistic. These fits allow any number of jumps and use the joint estimator. The premium is that of the left tail, with 21 Newey-West lags " +
		"for its mean, and the slopes are those of Table 5.",
	[]claim{
		{"Jumps cluster", "LR (p)", func(s *Study) (evidence, error) { return s.rejects(li.New(s.sample).Fit, "C-NM", "R-NM") }},
		{"Past jumps foretell jumps better than volatility does", "Gain over A-EG (t)", bestBeats("A-EG")},
		{"Extreme-value falls fit better than normal jumps", "Gain over R-NM (t)", bestBeats("R-NM")},
		{"They fit better than exponential falls", "Gain over R-DE (t)", bestBeats("R-DE")},
		{"Crash risk earns a premium", "Mean (t)", func(s *Study) (evidence, error) {
			return meanOf(li.New(s.sample).Export(), 21, map[string]float64{"left_premium": 1})
		}},
		{"It is high when consumption grows slowly", "Slope (t)", macroSlope("(1)", "PCE_t", negative)},
		{"It is high when credit spreads are", "Slope (t)", macroSlope("(5)", "CSD_t", positive)},
	},
}

func bestBeats(rival string) func(*Study) (evidence, error) {
	return func(s *Study) (evidence, error) { return beats(li.New(s.sample).Fit, "R-EG", rival) }
}

func macroSlope(row, column string, side float64) func(*Study) (evidence, error) {
	return func(s *Study) (evidence, error) {
		t := li.New(s.sample).Table5()
		c, err := cell(t, "B.", row, column)
		if err == nil && c == (exhibit.Cell{}) {
			err = lacking("Table 5 has no regression on " + column)
		}
		return grade(c.Value, c.Second, side).from(t.Caption), err
	}
}

var xuPaper = paper{"Xu", 1996, 2011,
	"Means are over monthly expiries, with 3 Newey-West lags; a larger shape a is a thinner tail, and the premium is in percent a year. " +
		"The slope is that of the market's three-month return on ERPJ(VIX), given ERPV, in Table E.3.",
	[]claim{
		{"Options price a heavier left tail than right", "a^{+} − a^{−} (t)", func(s *Study) (evidence, error) {
			return meanOf(xu.New(s.sample).Export(), 3, map[string]float64{"alphaQ_up": 1, "alphaQ_down": -1})
		}},
		{"Jump risk earns a premium", "ERPJ (t)", func(s *Study) (evidence, error) {
			return meanOf(xu.New(s.sample).Export(), 3, map[string]float64{"ERPJ_up": 100, "ERPJ_down": 100})
		}},
		{"That premium predicts the market", "Slope (t)", func(s *Study) (evidence, error) {
			t := xu.New(s.sample).TableE3()
			c, err := cell(t, "", "ERPJ(VIX)", "MRK (2)")
			if err == nil && c == (exhibit.Cell{}) {
				err = lacking("the premia are collinear")
			}
			return grade(c.Value, c.Value/c.Second, positive).from(t.Caption), err
		}},
	},
}
