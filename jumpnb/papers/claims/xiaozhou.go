package claims

import (
	"errors"
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/xiaozhou"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

const noStandardError = "A share is an average over fitted paths, and has no standard error."

var xiaoZhouPaper = paper{
	authors: "Xiao and Zhou", from: 1963, to: 2015, warn: warnOfSurvivors,
	method: "Λ and the shares are fitted on each period alone, and each stock in two steps. Shares are the idiosyncratic part in percent. " +
		"An alpha is that of the fifth of stocks with the highest premium less the lowest, on the market, in decimals a year. " +
		"Those sorts are out of sample, with every parameter from earlier days, since the paper's own sorts find a premium in noise. " +
		"The two idiosyncratic premia share one price of risk, so their sorts cannot tell which of the two risks is paid.",
	claims: []claim{
		{text: "Market risk earns a premium", measure: "Λ (t)", test: func(p period) (evidence, error) {
			return parameter(xiaozhou.New(p.sample).Fit, "market", "Lambda", positive)
		}},
		{text: "Most jumps are idiosyncratic", measure: "Share", test: share("Idiosyncratic share of jump intensity"), noVerdict: noStandardError},
		{text: "So is most diffusive variance", measure: "Share", test: share("Idiosyncratic share of diffusive variance"), noVerdict: noStandardError},
		{text: "Systematic jump risk is priced", measure: "Alpha (t)", test: alpha(xiaozhou.SystematicJump)},
		{text: "Idiosyncratic diffusive risk is priced", measure: "Alpha (t)", test: alpha(xiaozhou.IdiosyncraticDiffusive)},
		{text: "Idiosyncratic jump risk is priced", measure: "Alpha (t)", test: alpha(xiaozhou.IdiosyncraticJump)},
	},
}

func share(row string) test {
	return func(p period) (evidence, error) {
		t := xiaozhou.New(p.sample).WithTwoStep().Text()
		c, err := cell(t, "", row, "Percent")
		return evidence{estimate: exhibit.Number(c.Value, 1), favours: c.Value > 50}.from(t.Caption), err
	}
}

// alpha grades a sort on the period's days. Its parameters draw on all earlier days of the sample.
func alpha(signal xiaozhou.Signal) test {
	return func(p period) (evidence, error) {
		sort, err := xiaozhou.New(p.whole).TestSort(signal, p.sample.Window())
		e := byT(sort.Alpha, sort.T, positive)
		e.simulated, e.data = sort.Simulated, fmt.Sprintf("The sorts cover %s.", sort.Span)
		return e, err
	}
}

// warnOfSurvivors adds a doubt if every stock lasts to the panel's end.
func warnOfSurvivors(c *exhibit.Caption, s *sample.Sample) error {
	const slack = 31 // days by which files that were saved together may differ
	panel, err := s.Panel()
	if _, lacks := errors.AsType[exhibit.Unavailable](err); lacks {
		return nil
	} else if err != nil {
		return err
	}
	var ends []series.Date
	for i := range panel.Tickers {
		stock, err := panel.Stock(i)
		if err != nil || stock.TotalLoss != nil {
			return err
		} else if stock.Len() > 0 {
			ends = append(ends, stock.Span().To)
		}
	}
	if ends != nil && slices.Max(ends)-slices.Min(ends) <= slack {
		c.Doubt("", "the stocks are survivors", "None of the %d stocks ever leaves the panel. A list drawn up at its end omits the risky firms that failed, "+
			"so risk seems to be rewarded even where it is not. A verdict on the sorts needs the delisted stocks too.", len(ends))
	}
	return nil
}
