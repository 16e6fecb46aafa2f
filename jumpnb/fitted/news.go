package fitted

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// NewsImpact is how today's return moves tomorrow's forecast, on a typical
// day: the one with the sample's median conditional variance. Making one does no work.
type NewsImpact struct{ fit *Fit }

// NewsImpact returns the fit's news-impact curve.
func (f *Fit) NewsImpact() NewsImpact { return NewsImpact{f} }

// Impact is a return today, in percent, and the variance and expected number of jumps that it gives tomorrow.
type Impact struct{ Return, Variance, Intensity float64 }

// Curve returns the impacts of returns up to eight standard deviations either way.
func (n NewsImpact) Curve() ([]Impact, error) {
	curve, _, err := n.curve()
	return curve, err
}

func (n NewsImpact) curve() (curve []Impact, typical int, err error) {
	filter, returns, err := n.fit.startLawful()
	if err != nil {
		return nil, 0, err
	}
	type eve struct {
		day int
		model.Moments
	}
	eves, walk := make([]eve, len(returns)), filter.Clone()
	for t, r := range returns {
		eves[t] = eve{t, walk.Moments()}
		walk.Observe(r, nil)
	}
	slices.SortStableFunc(eves, func(a, b eve) int { return cmp.Compare(a.Variance, b.Variance) })
	median := eves[len(eves)/2]
	for _, r := range returns[:median.day] {
		filter.Observe(r, nil)
	}
	reach, k := 8*math.Sqrt(median.Variance), toPercent(n.fit.model)
	for _, r := range floats.Span(make([]float64, 200), -reach, reach) {
		next := filter.Clone()
		next.Observe(r, nil)
		m := next.Moments()
		curve = append(curve, Impact{k * r, k * k * m.Variance, m.Intensity})
	}
	return curve, median.day, nil
}

// Figure draws the curve.
func (n NewsImpact) Figure() *exhibit.Figure {
	return exhibit.NewFigure(n.fit.title("News impact"), func(f *exhibit.Figure) error {
		curve, typical, err := n.curve()
		if err != nil {
			return err
		}
		const today = "Today's return, percent"
		x, intensity := lists.Map(curve, func(i Impact) float64 { return i.Return }), lists.Map(curve, func(i Impact) float64 { return i.Intensity })
		f.AddPanel("Tomorrow's variance", today, "Squared percent").Line("", x, lists.Map(curve, func(i Impact) float64 { return i.Variance }))
		if slices.Max(intensity) > slices.Min(intensity) {
			f.Columns = 2
			f.AddPanel("Tomorrow's jump intensity", today, "Jumps a day").Line("", x, intensity)
		}
		f.Note("Today is day %s, which has the sample's median conditional variance.", n.fit.countedDay(typical))
		n.fit.describe(&f.Caption)
		return nil
	})
}

// Show displays Figure.
func (n NewsImpact) Show() { n.Figure().Show() }
