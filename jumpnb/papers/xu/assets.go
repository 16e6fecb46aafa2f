package xu

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/estimates"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// asset is the market or a portfolio, with its betas on days with an upward jump, a downward one, and neither.
type asset struct {
	name string
	// daily and monthly are log returns in percent.
	daily, monthly series.Series
	betas          [3]tailrisk.Beta
}

// The kinds of day.
const (
	upJump = iota
	downJump
	noJump
)

var dayKinds = [3]string{upJump: "J^{+}", downJump: "J^{−}", noJump: "V"}

// assets estimates the betas of those named, and adds their sources to the estimates'.
func (e *monthlies) assets(names ...string) (all []asset, err error) {
	index, err := e.daily(market)
	if err != nil {
		return nil, err
	}
	e.others = append(e.others, index.Source)
	for _, name := range names {
		in, err := e.daily(name)
		if err != nil {
			return nil, err
		}
		a := asset{name: name, daily: in.Series, monthly: monthlyReturns(name, in.Series)}
		if e.others = append(e.others, in.Source); name != market {
			if a.betas, err = e.betas(a, index.Series); err != nil {
				return nil, err
			}
		}
		all = append(all, a)
	}
	return all, nil
}

// betaDays are the days of one kind: the portfolio's and the market's return, and the month's a⁻.
type betaDays struct{ own, market, shape []float64 }

func (e *monthlies) betaDays(own, index series.Series) (days [3]betaDays) {
	up, down := map[series.Date]bool{}, map[series.Date]bool{}
	for _, j := range e.intraday.Jumps {
		up[j.Date], down[j.Date] = up[j.Date] || j.Size > realized.Medium, down[j.Date] || j.Size < -realized.Medium
	}
	for i, month := range e.months {
		if month.Missing != "" {
			continue
		}
		within := series.Window{From: tailrisk.ThirdFriday(month.Expiry, -1) + 1, To: month.Expiry}
		both := series.Align(own.Within(within), index)
		for t, date := range both[0].Dates {
			_, measured := slices.BinarySearchFunc(e.intraday.Days, date, func(d realized.Day, date series.Date) int { return cmp.Compare(d.Date, date) })
			for kind, is := range [3]bool{upJump: up[date], downJump: down[date], noJump: measured && !up[date] && !down[date]} {
				if d := &days[kind]; is {
					d.own, d.market, d.shape = append(d.own, both[0].Values[t]), append(d.market, both[1].Values[t]), append(d.shape, e.jumps[i].AlphaQDown)
				}
			}
		}
	}
	days[upJump].shape = nil // eq. 5.1: the upward beta is constant
	return days
}

func (e *monthlies) betas(a asset, index series.Series) (betas [3]tailrisk.Beta, err error) {
	if e.intraday == nil {
		return betas, e.lacks["intraday"]
	}
	days := e.betaDays(a.daily, index)
	if days[noJump].own == nil {
		return betas, &sample.MissingError{Role: "portfolios/" + sorts[a.name], Reason: "shares no day with the options and the intraday prices"}
	}
	for kind, d := range days {
		if betas[kind], err = tailrisk.EstimateBeta(d.own, d.market, d.shape); errors.Is(err, regress.ErrTooFew) || errors.Is(err, regress.ErrCollinear) {
			return betas, &sample.MissingError{Role: "intraday", Reason: fmt.Sprintf("has too few days with a jump beyond 0.6%% for the betas of %s (%v)", a.name, err)}
		} else if err != nil {
			return betas, err
		}
	}
	return betas, nil
}

func (a asset) beta(kind int, j tailrisk.Jumps) float64 {
	if a.name == market {
		return 1
	}
	return a.betas[kind].At(j.AlphaQDown)
}

// fewestMonths is the least for a regression, a correlation or a beta.
const fewestMonths = 36

func betaColumn(heading string, b tailrisk.Beta) estimates.Column {
	c := estimates.Column{Heading: heading, Errors: "Newey and West's estimator"}
	for i, value := range b.Coef {
		c.Estimates = append(c.Estimates, mle.Estimate{Name: [...]string{"Constant", "beta0", "beta1"}[i], Value: value, SE: b.SE[i]})
	}
	c.Stats = []estimates.Stat{{Label: "R^{2}", Cell: inPercent(b.R2)}, {Label: "Days", Cell: exhibit.Count(b.N)}}
	return c
}

func inPercent(share float64) exhibit.Cell { return exhibit.Number(100*share, 2) }

// Table5_3 gives the portfolios' betas on days with an upward jump, a downward one, and neither.
func (s *Study) Table5_3() *exhibit.Table {
	return s.table("Table 5.3. Beta loadings", needPhi, fewestMonths, func(t *exhibit.Table, e *monthlies) error {
		assets, err := e.assets(portfolios...)
		if err != nil {
			return err
		}
		var columns []estimates.Source
		for _, a := range assets {
			for kind, b := range a.betas {
				columns = append(columns, betaColumn(a.name+" "+dayKinds[kind], b))
			}
		}
		t.Note("Daily log returns on the market's, with β = β_{0} + β_{1}/a^{−}, on days with a five-minute jump above 0.6%% (J^{+}), below −0.6%% (J^{−}), or neither (V). Returns and R^{2} in percent.")
		err = estimates.Layout{StandardErrors: true, Labels: map[string]string{"beta0": "β_{0}", "beta1": "β_{1}"}}.Fill(t, columns...)
		t.Columns[0] = ""
		return err
	})
}

// LeftJumpBetas is the untitled plot under Table 5.3.
func (s *Study) LeftJumpBetas() *exhibit.Figure {
	return s.figure("The portfolios' left-jump betas", needPhi, fewestMonths, func(f *exhibit.Figure, e *monthlies) error {
		assets, err := e.assets(portfolios...)
		panel := f.AddPanel("", "", "β_{0} + β_{1}/a^{−}").Level(0)
		for _, a := range assets {
			panel.Series(a.name, e.monthly(func(_ int, j tailrisk.Jumps) float64 { return a.beta(downJump, j) }))
		}
		return err
	})
}
