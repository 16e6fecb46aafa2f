package maheu

import (
	"fmt"
	"math"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/papers/internal/study"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Figure1 shows the two components of the diffusive variance over the sample's last year.
func (s *Study) Figure1() *exhibit.Figure {
	return s.figure("Figure 1. Long-run and short-run components of the diffusive variance", "prudence", func(figure *exhibit.Figure, f filtered) {
		end := f.Data.Span().To
		year := series.Window{From: end - 364, To: end}
		figure.AddPanel("", "", "Variance (squared %)").
			Series("Long run, σ^{2}_{1,t}", f.path["long_run"].Within(year)).Series("Short run, σ^{2}_{2,t}", f.path["short_run"].Within(year))
		figure.Note("Prudence model, over the sample's last year.")
	})
}

// sensitivity draws a derivative of the premium along one risk, at three levels of the other.
func sensitivity(panel *exhibit.Panel, symbol string, along, levels study.Summary, slope func(x, level float64) float64) {
	from := along.Quantile(0.01)
	to := math.Max(along.Quantile(0.99), 1.5*from) // a constant has no range of its own
	for i, level := range []float64{levels.Quantile(0.05), levels.Mean, levels.Quantile(0.95)} {
		name := fmt.Sprintf("%s %s = %.2f", []string{"Low", "Average", "High"}[i], symbol, level)
		panel.Curve(name, from, to, func(x float64) float64 { return slope(x, level) })
	}
	panel.Level(0)
}

const sensitivityNote = "Prudence model. Low, average and high are the 5th percentile, the mean and the 95th percentile of the estimated series."

// Figure2 shows ∂m/∂λ at three levels of volatility.
func (s *Study) Figure2() *exhibit.Figure {
	return s.figure("Figure 2. Sensitivity of the premium to the jump intensity", "prudence", func(figure *exhibit.Figure, f filtered) {
		sensitivity(figure.AddPanel("", "Jump intensity λ (jumps a day)", "∂m/∂λ (% per jump)"), "σ", f.summary("intensity"), f.summary("volatility"),
			func(lambda, sigma float64) float64 { return f.price(sigma, lambda).ByIntensity })
		figure.Note(sensitivityNote)
	})
}

// Figure3 shows ∂m/∂σ at three levels of the jump intensity.
func (s *Study) Figure3() *exhibit.Figure {
	return s.figure("Figure 3. Sensitivity of the premium to the diffusive volatility", "prudence", func(figure *exhibit.Figure, f filtered) {
		sensitivity(figure.AddPanel("", "Diffusive volatility σ (% a day)", "∂m/∂σ"), "λ", f.summary("volatility"), f.summary("intensity"),
			func(sigma, lambda float64) float64 { return f.price(sigma, lambda).ByVolatility })
		figure.Note(sensitivityNote)
	})
}

func drawPremium(figure *exhibit.Figure, f filtered) {
	figure.AddPanel("", "", "Premium m_{t} (% a day)").Level(0).Series("", f.path["premium"])
	figure.Note("Each day's expected excess log return, known the evening before, without the two lags.")
}

// Figure4 shows the prudence model's equity premium.
func (s *Study) Figure4() *exhibit.Figure {
	return s.figure("Figure 4. The conditional equity premium: prudence model", "prudence", drawPremium)
}

// Figure5 shows the unrestricted model's equity premium.
func (s *Study) Figure5() *exhibit.Figure {
	return s.figure("Figure 5. The conditional equity premium: unrestricted model", "unrestricted", drawPremium)
}

func drawMoments(figure *exhibit.Figure, f filtered) {
	figure.AddPanel("", "", "Variance v_{t}").Series("", f.path["variance"])
	figure.AddPanel("", "", "Skewness s_{t}").Series("", f.path["skewness"])
	figure.AddPanel("", "", "Kurtosis k_{t}").Series("", f.path["kurtosis"])
	figure.Note("Each day's moments, known the evening before, of the return in percent.")
}

// Figure6 shows the prudence model's conditional moments.
func (s *Study) Figure6() *exhibit.Figure {
	return s.figure("Figure 6. The conditional moments of daily returns: prudence model", "prudence", drawMoments)
}

// Figure7 shows the unrestricted model's conditional moments.
func (s *Study) Figure7() *exhibit.Figure {
	return s.figure("Figure 7. The conditional moments of daily returns: unrestricted model", "unrestricted", drawMoments)
}

// JumpProbability shows the returns, the jump intensity, and the filtered probability of a jump.
func (s *Study) JumpProbability() *exhibit.Figure {
	return s.figure("The filtered probability of a jump", "prudence", func(figure *exhibit.Figure, f filtered) {
		figure.AddPanel("", "", "Return (%)").Series("", f.Data.Series)
		figure.AddPanel("", "", "λ_{t} (a day)").Series("", f.path["intensity"])
		figure.AddPanel("", "", "P(jump)").Series("", f.path["jump_probability"])
		figure.Note("Prudence model. The intensity λ is known the evening before; the probability of at least one jump uses the day's return (eq. 34).")
	})
}
