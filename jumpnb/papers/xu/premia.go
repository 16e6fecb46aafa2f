package xu

import (
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// The premia by name.
const (
	erpj, erpjUp, erpjDown = "ERPJ", "ERPJ^{+}", "ERPJ^{−}"
	erpjDeep, erpjDeepDown = "ERPJ(VIX)", "ERPJ^{−}(VIX)"
	erpv, vrpJump, vrpCV   = "ERPV", "VRP^{J}", "VRP^{cv}"
)

// premia are an asset's in one month, in decimals a year. The variance premia are the market's.
type premia struct {
	jump, deepJump                               tailrisk.Sides
	volatility, jumpVariance, continuousVariance float64
}

func (a asset) premia(j tailrisk.Jumps, vix, expectedCV float64) premia {
	beta := tailrisk.Sides{Up: a.beta(upJump, j), Down: a.beta(downJump, j)}
	p := premia{
		jump:     j.PortfolioPremium(beta, tailrisk.Sides{}),
		deepJump: j.PortfolioPremium(beta, tailrisk.DeepTails(vix)),

		jumpVariance: j.VariancePremium(), continuousVariance: j.ContinuousVariancePremium(vix, expectedCV),
	}
	p.volatility = a.beta(noJump, j) * tailrisk.PaperLine().Premium(p.continuousVariance)
	return p
}

func (p premia) named(name string) float64 {
	return map[string]float64{
		erpj: p.jump.Total(), erpjUp: p.jump.Up, erpjDown: p.jump.Down, erpjDeep: p.deepJump.Total(), erpjDeepDown: p.deepJump.Down,
		erpv: p.volatility, vrpJump: p.jumpVariance, vrpCV: p.continuousVariance,
	}[name]
}

// premium returns an asset's premium of the given name, in percent a year.
func (e *monthlies) premium(a asset, name string) series.Series {
	return e.monthly(func(i int, j tailrisk.Jumps) float64 {
		return 100 * a.premia(j, e.vix[i], e.expectedCV[i]).named(name)
	}).Named(name)
}

func (e *monthlies) marketPremium(name string) series.Series {
	return e.premium(asset{name: market}, name)
}

func (s *Study) premiumFigure(title string, level need, months int, names []string, premia ...string) *exhibit.Figure {
	return s.figure(title, level, months, func(f *exhibit.Figure, e *monthlies) error {
		assets, err := e.assets(names...)
		for _, a := range assets {
			title := a.name
			if title == market {
				title = ""
			}
			panel := f.AddPanel(title, "", "Percent a year").Level(0)
			for _, name := range premia {
				panel.Series(name, e.premium(a, name))
			}
		}
		noteBias(&f.Caption)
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
