package xu

import (
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/scorecard"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

// implied is a column of Table D.1, at one price of volatility risk.
func implied(c tailrisk.Calibration, price float64) []float64 {
	x := c.Implied(price)
	return []float64{x.Line.Slope, price, 100 * x.MeanVRP, x.Autocorrelation, 100 * x.MeanERPV}
}

// TableD1 solves the calibration by appendix A.2. It uses no data.
func (s *Study) TableD1() *exhibit.Table {
	return exhibit.NewTable("Table D.1. Calibration of the volatility premium", func(t *exhibit.Table) error {
		c := tailrisk.PaperCalibration()
		t.Columns = []string{"", "Ours", "Without hedging", "Printed"}
		t.AddPanel("The paper's inputs")
		for i, v := range []float64{c.RiskAversion, c.Endowment, c.WealthLeverage, c.MarketLeverage, c.Mu, c.Kappa, c.VolOfVol} {
			t.Add([]string{"Risk aversion", "σ_{c}^{2}", "φ_{c}^{2}μ_{q}", "φ_{m}^{2}μ_{q}", "μ_{q}", "κ_{q}", "φ_{q}"}[i], exhibit.Significant(v, 3))
		}
		t.AddPanel("What they imply")
		ours, myopic, printed := implied(c, c.Price()), implied(c, c.MyopicPrice()), scorecard.Column(published(), "table-d.1", "Ours")
		for i, label := range []string{"c", "Price of volatility risk", "Mean VRP^{cv}", "Autocorrelation of VRP^{cv}", "Mean ERPV"} {
			t.Add(label, exhibit.Significant(ours[i], 4), exhibit.Significant(myopic[i], 4), exhibit.Significant(printed[label], 4))
		}
		t.Note("The variances are monthly, the factor's parameters are for five minutes, and the premia are in percent a year. c is the slope of ERPV in VRP^{cv}.")
		t.Detail("", "The first column includes the hedging term of appendix A.1, and the second leaves it out. The other exhibits use the printed c.")
		return nil
	})
}

// FigureD1 shows the mean volatility premium against the leverage effect. It uses no data.
func (s *Study) FigureD1() *exhibit.Figure {
	return exhibit.NewFigure("Figure D.1. The mean volatility premium", func(f *exhibit.Figure) error {
		panel := f.AddPanel("", "Share w of the market's variance that is endowment or volatility risk", "Mean ERPV (% a year)")
		for _, aversion := range []float64{3, 4, 5} {
			panel.Curve(fmt.Sprint("γ = ", aversion), 0.2, 0.6, func(w float64) float64 {
				c := tailrisk.PaperCalibration().WithShare(w)
				c.RiskAversion = aversion
				return 100 * c.Implied(c.Price()).MeanERPV
			})
		}
		f.Note("From the inputs of Table D.1, with the hedging term. γ is the risk aversion.")
		return nil
	})
}
