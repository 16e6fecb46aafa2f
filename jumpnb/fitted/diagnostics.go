package fitted

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted/internal/forecast"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Diagnostics asks whether a fit's one-day laws describe its returns. Making one does no work.
type Diagnostics struct{ fit *Fit }

// Diagnostics returns the checks of the fit's residuals.
func (f *Fit) Diagnostics() Diagnostics { return Diagnostics{f} }

// Residuals are the daily series that a correct model leaves unpredictable.
type Residuals struct {
	// Standardized is the return less its conditional mean, over its conditional standard deviation.
	Standardized series.Series
	// Transform is the conditional distribution function at the return, which should be uniform.
	Transform series.Series
	// Intensity is the expected number of jumps after the return is seen, less that before.
	Intensity series.Series
}

// Residuals returns the numbers behind Table and Figure.
func (d Diagnostics) Residuals() (Residuals, error) {
	filter, returns, err := d.fit.startLawful()
	if err != nil {
		return Residuals{}, err
	}
	values, err := remember(d.fit.model, d.fit.key("residuals 1"), func() (v [3][]float64, err error) {
		for t, r := range returns {
			m, u := filter.Moments(), filter.CDF(r)
			if math.IsNaN(u) {
				return v, fmt.Errorf("%s has no law for day %s: check the returns before it, or fit the model to them", d.fit.Model, d.fit.countedDay(t))
			}
			v[0], v[1] = append(v[0], (r-m.Mean)/math.Sqrt(m.Variance)), append(v[1], min(max(u, 0), 1))
			v[2] = append(v[2], filter.Observe(r, nil).Jumps-m.Intensity)
		}
		return v, nil
	})
	dated := func(name string, i int) series.Series {
		return series.Series{Name: name, Dates: d.fit.dates(len(returns)), Values: values[i], Synthetic: d.fit.Data.Simulated}
	}
	return Residuals{dated("standardized", 0), dated("transform", 1), dated("intensity_residual", 2)}, err
}

// Table tests the residuals, their squares and the intensity residuals for
// autocorrelation, and the transforms for uniformity.
func (d Diagnostics) Table() *exhibit.Table {
	return exhibit.NewTable(d.fit.title("Diagnostics"), func(t *exhibit.Table) error {
		r, err := d.Residuals()
		if err != nil {
			return err
		}
		t.Columns = []string{"", "Statistic (p)", "Robust (p)"}
		t.AddPanel("Ljung-Box")
		autocorrelation := func(name string, s series.Series) {
			for _, lags := range []int{5, 20} {
				plain, robust := forecast.LjungBox(s.Values, lags)
				t.Add(fmt.Sprintf("%s, %d lags", name, lags), testCell(plain), testCell(robust))
			}
		}
		autocorrelation("Residuals", r.Standardized)
		autocorrelation("Squared residuals", r.Standardized.Map(func(z float64) float64 { return z * z }))
		if floats.Norm(r.Intensity.Values, 1) > 0 {
			autocorrelation("Intensity residuals", r.Intensity)
		}
		t.AddPanel("Probability integral transforms")
		distance, logP := forecast.Uniformity(r.Transform.Values)
		t.Add("Kolmogorov-Smirnov distance", exhibit.Number(distance, 4).WithLogP(logP), exhibit.Cell{})
		for _, level := range []float64{0.01, 0.05} {
			n, kupiec, _, _ := forecast.Coverage(lists.Map(r.Transform.Values, func(u float64) bool { return u < level }), level)
			t.Add("Percent below "+percent(level), exhibit.Number(percentOf(n, r.Transform.Len()), 2).WithLogP(kupiec.LogP), exhibit.Cell{})
		}
		t.Note("A small p-value speaks against the model. Residuals are standardized by the conditional mean and variance.")
		t.Detail("", "The robust test allows the series' variance to move, as the intensity residual's does by construction.")
		t.Detail("", "The last two rows use Kupiec's test. No p-value allows for the parameters being estimated.")
		d.fit.describe(&t.Caption)
		return nil
	})
}

// histogramLimits hold the density of a bin 95% of the time, among n uniform numbers.
func histogramLimits(bins, n float64) (low, high float64) {
	margin := 1.96 * math.Sqrt((bins-1)/n)
	return 1 - margin, 1 + margin
}

// Figure draws the histogram of the probability integral transforms, and the QQ plot of their normal scores.
func (d Diagnostics) Figure() *exhibit.Figure {
	return exhibit.NewFigure(d.fit.title("Probability integral transforms"), func(f *exhibit.Figure) error {
		r, err := d.Residuals()
		if err != nil {
			return err
		}
		const bins = 20
		u, n := slices.Sorted(slices.Values(r.Transform.Values)), float64(r.Transform.Len())
		density, expected := make([]float64, bins), make([]float64, len(u))
		for i, v := range u {
			density[min(int(v*bins), bins-1)] += bins / n
			expected[i] = forecast.NormalScore((float64(i) + 0.5) / n)
		}
		low, high := histogramLimits(bins, n)
		f.Columns = 2
		f.AddPanel("Histogram", "Transform", "Density").
			Bars("", floats.Span(make([]float64, bins), 0.5/bins, 1-0.5/bins), density, 0.9/bins).Level(low).Level(high)
		ends := []float64{expected[0], expected[len(u)-1]}
		f.AddPanel("QQ plot", "Normal quantile", "Normal score of the transform").Points("", expected, lists.Map(u, forecast.NormalScore)).Line("", ends, ends)
		f.Note("Under the model, 95%% of the bars end between the two rules, and the dots follow the line.")
		d.fit.describe(&f.Caption)
		return nil
	})
}

// Show displays Table and Figure.
func (d Diagnostics) Show() {
	d.Table().Show()
	d.Figure().Show()
}
