package xu

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/regress"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

const market = "MRK"

var (
	portfolios = []string{"SMB", "HML", "WML"}
	sorts      = map[string]string{"SMB": "size", "HML": "value", "WML": "momentum"}
)

// daily returns the market's log returns in percent, or a spread between extreme deciles.
func (s *Study) daily(name string) (sample.Input, error) {
	if name == market {
		return study.Dated(s.sample.Index())
	}
	short, long, err := s.sample.Deciles(sorts[name])
	if name == "SMB" {
		short, long = long, short
	}
	both := series.Align(long.Series, short.Series)
	floats.Sub(both[0].Values, both[1].Values)
	return sample.Input{Series: both[0], Source: long.Source}, err
}

// ahead returns the log return from an expiry to the one that many months later, or NaN if the days do not cover it.
func ahead(daily series.Series, expiry series.Date, months int) float64 {
	const slack = 4 // days of a weekend with a holiday
	end := tailrisk.ThirdFriday(expiry, months)
	if span := daily.Span(); daily.Len() == 0 || span.From > expiry+slack || span.To < end-1 {
		return math.NaN()
	}
	return floats.Sum(daily.Within(series.Window{From: expiry + 1, To: end}).Values)
}

// asset is the market or a portfolio, with its betas on days with an upward jump, a downward one, and neither.
type asset struct {
	name  string
	daily series.Series
	betas [3]tailrisk.Beta
}

var dayKinds = [3]string{"J^{+}", "J^{−}", "V"}

// assets estimates the betas of those named, and adds their sources to the estimates'.
func (e *estimates) assets(names ...string) (all []asset, err error) {
	index, err := e.daily(market)
	if err != nil {
		return nil, err
	}
	e.sources = append(e.sources, index.Source)
	for _, name := range names {
		in, err := e.daily(name)
		if err != nil {
			return nil, err
		}
		a := asset{name: name, daily: in.Series}
		if e.sources = append(e.sources, in.Source); name != market {
			if a.betas, err = e.betas(a, index.Series); err != nil {
				return nil, err
			}
		}
		all = append(all, a)
	}
	return all, nil
}

func (e *estimates) betas(a asset, index series.Series) (betas [3]tailrisk.Beta, err error) {
	if e.variation == nil {
		return betas, e.lacks["intraday"]
	}
	jumped := map[series.Date][2]bool{}
	for _, j := range e.variation.Jumps {
		jumped[j.Date] = [2]bool{jumped[j.Date][0] || j.Size > realized.Medium, jumped[j.Date][1] || j.Size < -realized.Medium}
	}
	var own, markets, shapes [3][]float64
	expiries, covered := e.expiries(), 0
	for _, day := range e.variation.Days {
		month, _ := slices.BinarySearch(expiries, day.Date)
		r, ok := a.daily.At(day.Date)
		m, traded := index.At(day.Date)
		if !ok || !traded || month == len(expiries) || day.Date <= tailrisk.ThirdFriday(expiries[month], -1) || e.months[month].Missing != "" {
			continue
		}
		covered++
		for kind, is := range [3]bool{jumped[day.Date][0], jumped[day.Date][1], jumped[day.Date] == [2]bool{}} {
			if is {
				own[kind], markets[kind], shapes[kind] = append(own[kind], r), append(markets[kind], m), append(shapes[kind], e.jumps[month].AlphaQDown)
			}
		}
	}
	if covered == 0 {
		return betas, &sample.MissingError{Role: "portfolios/" + sorts[a.name], Reason: "shares no day with the options and the intraday prices"}
	}
	shapes[0] = nil // eq. 5.1: the upward beta is constant
	for kind := range betas {
		if betas[kind], err = tailrisk.EstimateBeta(own[kind], markets[kind], shapes[kind]); errors.Is(err, regress.ErrTooFew) || errors.Is(err, regress.ErrCollinear) {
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

// The premia by name.
const (
	erpj, erpjUp, erpjDown = "ERPJ", "ERPJ^{+}", "ERPJ^{−}"
	erpjDeep, erpjDeepDown = "ERPJ(VIX)", "ERPJ^{−}(VIX)"
	erpv, vrpJump, vrpCV   = "ERPV", "VRP^{J}", "VRP^{cv}"
)

// premium returns an asset's premium of the given name, in percent a year. The variance premia are the market's.
func (e *estimates) premium(a asset, name string) series.Series {
	return e.monthly(func(i int, j tailrisk.Jumps) float64 {
		beta, continuous := tailrisk.Sides{Up: a.beta(0, j), Down: a.beta(1, j)}, j.ContinuousVariancePremium(e.vix[i], e.expectedCV[i])
		all, deep := j.PortfolioPremium(beta, tailrisk.Sides{}), j.PortfolioPremium(beta, tailrisk.DeepTails(e.vix[i]))
		if math.IsNaN(e.vix[i]) {
			deep = tailrisk.Sides{Up: math.NaN(), Down: math.NaN()}
		}
		return 100 * map[string]float64{
			erpj: all.Total(), erpjUp: all.Up, erpjDown: all.Down, erpjDeep: deep.Total(), erpjDeepDown: deep.Down,
			erpv: a.beta(2, j) * tailrisk.PaperLine().Premium(continuous), vrpJump: j.VariancePremium(), vrpCV: continuous,
		}[name]
	})
}

// fewestMonths is the least for a regression, a correlation or a beta.
const fewestMonths = 36

// Table5_3 gives the portfolios' betas on days with an upward jump, a downward one, and neither.
func (s *Study) Table5_3() *exhibit.Table {
	return s.table("Table 5.3. Beta loadings", needPhi, fewestMonths, func(t *exhibit.Table, e *estimates) error {
		assets, err := e.assets(portfolios...)
		t.Columns = []string{""}
		var rows [5][]exhibit.Cell
		for _, a := range assets {
			for kind, b := range a.betas {
				t.Columns = append(t.Columns, a.name+" "+dayKinds[kind])
				cells := [5]exhibit.Cell{3: exhibit.Number(100*b.R2, 2), 4: exhibit.Count(b.N)}
				for i, coefficient := range b.Coef {
					cells[i] = exhibit.Number(coefficient, 3).WithSE(b.SE[i])
				}
				for i, cell := range cells {
					rows[i] = append(rows[i], cell)
				}
			}
		}
		for i, label := range []string{"Constant", "β_{0}", "β_{1}", "R^{2}", "Days"} {
			t.Add(label, rows[i]...)
		}
		t.Note("Daily log returns in percent on the market's, with β = β_{0} + β_{1}/a^{−}, on days with a detected five-minute jump above 0.6%% (J^{+}), below −0.6%% (J^{−}), or neither (V). Newey-West errors in brackets; R^{2} in percent.")
		return err
	})
}

// LeftJumpBetas is the untitled plot under Table 5.3.
func (s *Study) LeftJumpBetas() *exhibit.Figure {
	return s.figure("The portfolios' left-jump betas", needPhi, fewestMonths, func(f *exhibit.Figure, e *estimates) error {
		assets, err := e.assets(portfolios...)
		panel := f.AddPanel("", "", "β_{0} + β_{1}/a^{−}").Level(0)
		for _, a := range assets {
			panel.Series(a.name, e.monthly(func(_ int, j tailrisk.Jumps) float64 { return a.beta(1, j) }))
		}
		return err
	})
}

func (s *Study) premiumFigure(title string, level need, months int, names []string, premia ...string) *exhibit.Figure {
	return s.figure(title, level, months, func(f *exhibit.Figure, e *estimates) error {
		assets, err := e.assets(names...)
		for _, a := range assets {
			panel := f.AddPanel(map[bool]string{true: a.name}[a.name != market], "", "Percent a year").Level(0)
			for _, name := range premia {
				panel.Series(name, e.premium(a, name))
			}
		}
		return err
	})
}

// Figure5_3 shows the jump and volatility parts of the market's equity premium.
func (s *Study) Figure5_3() *exhibit.Figure {
	return s.premiumFigure("Figure 5.3. The jump and volatility parts of the equity premium", needVIX, 2, []string{market}, erpj, erpv)
}

// Figure5_4 shows the portfolios' left and right jump premia.
func (s *Study) Figure5_4() *exhibit.Figure {
	return s.premiumFigure("Figure 5.4. The left and right jump parts of the portfolios' premia", needPhi, fewestMonths, portfolios, erpjDown, erpjUp)
}

// Figure5_5 shows the jump and volatility parts of the portfolios' premia.
func (s *Study) Figure5_5() *exhibit.Figure {
	return s.premiumFigure("Figure 5.5. The jump and volatility parts of the portfolios' premia", needVIX, fewestMonths, portfolios, erpj, erpv)
}
