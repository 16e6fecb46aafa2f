package fitted

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Band is a confidence band around one of a fit's paths: how far the error in
// the estimates could move each day's value. Making one does no work.
type Band struct {
	fit   *Fit
	path  string
	level float64
}

// Band returns the 95% band around a path, such as "premium" or "intensity".
func (f *Fit) Band(path string) Band { return Band{f, path, 0.95} }

// WithLevel sets the confidence level, such as 0.9.
func (b Band) WithLevel(level float64) Band {
	b.level = level
	return b
}

// Limits are a path and the two edges of its band. The level holds for each day alone.
type Limits struct{ Path, Lower, Upper series.Series }

// Limits works by the delta method. An estimate on its bound has no standard
// error, so it adds, in quadrature and on one side, the path's move at the far
// end of its profile-likelihood interval.
func (b Band) Limits() (Limits, error) {
	if err := checkConfidence(b.level); err != nil {
		return Limits{}, err
	}
	path, err := b.fit.Path(b.path)
	if err != nil {
		return Limits{}, err
	}
	if b.fit.Covariance == nil {
		return Limits{}, unavailablef("%s has no standard errors, so its paths have no band", b.fit.Model)
	}
	variances, err := b.variances(path.Values)
	if err != nil {
		return Limits{}, err
	}
	// below and above are the squared half-widths.
	below := floats.ScaleTo(variances, math.Pow(reach(b.level), 2), variances)
	above := slices.Clone(below)
	moves, err := b.movesOffBounds(path.Values)
	if err != nil {
		return Limits{}, err
	}
	for _, move := range moves {
		for t, d := range move {
			below[t], above[t] = below[t]+math.Pow(min(d, 0), 2), above[t]+math.Pow(max(d, 0), 2)
		}
	}
	l := Limits{path, path, path}
	l.Lower.Name, l.Lower.Values = path.Name+"_lower", make([]float64, path.Len())
	l.Upper.Name, l.Upper.Values = path.Name+"_upper", make([]float64, path.Len())
	_, floor, ceiling := b.fit.measureOf(path)
	for t, v := range path.Values {
		l.Lower.Values[t], l.Upper.Values[t] = max(v-math.Sqrt(below[t]), floor), min(v+math.Sqrt(above[t]), ceiling)
	}
	return l, nil
}

// measureOf tells from a path's name and values what it is measured in, and the range that it keeps to.
func (f *Fit) measureOf(path series.Series) (unit string, floor, ceiling float64) {
	named := func(word string) bool { return strings.Contains(path.Name, word) }
	switch {
	case named("premium"):
		return f.unit() + " a day", math.Inf(-1), math.Inf(1)
	case slices.Min(path.Values) < 0:
	case named("probability"):
		return "", 0, 1
	case named("variance"):
		return "squared " + f.unit(), 0, math.Inf(1)
	case named("intensity"), named("jumps"):
		return "jumps a day", 0, math.Inf(1)
	}
	return "", math.Inf(-1), math.Inf(1)
}

// variances returns each day's g'Σg, where g is the gradient of its value and Σ the estimates' covariance.
func (b Band) variances(path []float64) ([]float64, error) {
	const step = 1e-4 // in standard errors
	covariance := b.fit.Covariance
	slopes, err := parallel.Map(len(covariance), func(i int) (slope []float64, err error) {
		sd := math.Sqrt(covariance[i][i])
		if !(sd > 0) || math.IsInf(sd, 0) {
			return nil, nil
		}
		for _, h := range []float64{step * sd, -step * sd} { // one side may break a restriction
			x := b.fit.Values()
			x[i] += h
			if slope, err = b.moveAt(x, path); err == nil {
				return floats.ScaleTo(slope, 1/h, slope), nil
			}
		}
		return nil, err
	})
	variances := make([]float64, len(path))
	for i, first := range slopes {
		for j, second := range slopes {
			for t := range min(len(first), len(second)) {
				variances[t] += first[t] * covariance[i][j] * second[t]
			}
		}
	}
	return lists.Map(variances, func(v float64) float64 { return max(v, 0) }), err
}

// moveAt returns the path at other parameter values, less the fit's own.
func (b Band) moveAt(x, path []float64) ([]float64, error) {
	other, err := b.fit.at(x)
	if err != nil {
		return nil, err
	}
	moved, err := other.Path(b.path)
	if err != nil {
		return nil, err
	}
	return floats.SubTo(make([]float64, len(path)), moved.Values, path), nil
}

// onBounds lists the estimates on a bound that a profile can move. One that slides along a cap is in the covariance already.
func (b Band) onBounds() []string {
	var names []string
	for i, e := range b.fit.Estimates {
		if e.Status == mle.AtBound && b.fit.Covariance[i][i] == 0 && !b.fit.borrowed() {
			names = append(names, e.Name)
		}
	}
	return names
}

func (b Band) movesOffBounds(path []float64) (moves [][]float64, err error) {
	if b.onBounds() == nil {
		return nil, nil
	}
	traces, err := b.fit.Profile(b.onBounds()...).WithLevel(b.level).traces()
	if err != nil {
		return nil, err
	}
	for _, t := range traces {
		for _, side := range t.sides {
			move, err := b.moveAt(side.End.State.Values(), path)
			if err != nil {
				return nil, err
			}
			moves = append(moves, move)
		}
	}
	return moves, nil
}

func (b Band) describe(c *exhibit.Caption) {
	c.Note("The %s band allows for the error in the estimates, day by day, by the delta method. Returns are in %s.", percent(b.level), b.fit.unit())
	if names := b.onBounds(); names != nil {
		c.Detail("", "The band is widened by the profile-likelihood interval of each estimate on a bound: %s.", exhibit.Literal(strings.Join(names, ", ")))
	}
	c.Detail("", "The band takes the model, and this maximum of its likelihood, as right.")
	b.fit.describe(c)
}

func (b Band) title() string { return b.fit.title("Band around " + exhibit.Literal(b.path)) }

// Figure draws the path within its band.
func (b Band) Figure() *exhibit.Figure {
	return exhibit.NewFigure(b.title(), func(f *exhibit.Figure) error {
		l, err := b.Limits()
		if err != nil {
			return err
		}
		label := exhibit.Literal(strings.ReplaceAll(b.path, "_", " "))
		if unit, _, _ := b.fit.measureOf(l.Path); unit != "" {
			label += ", " + unit
		}
		panel, x := dailyPanel(f, "", label, l.Path.Dates, l.Path.Len())
		panel.Band(percent(b.level)+" band", x, l.Lower.Values, l.Upper.Values).Line("Estimate", x, l.Path.Values)
		if slices.Min(l.Lower.Values) < 0 && slices.Max(l.Upper.Values) > 0 {
			panel.Level(0)
		}
		b.describe(&f.Caption)
		return nil
	})
}

// Export returns the path and its band, a row per day.
func (b Band) Export() *exhibit.Table {
	return exhibit.NewTable(b.title(), func(t *exhibit.Table) error {
		l, err := b.Limits()
		if err != nil {
			return err
		}
		b.fit.addDays(t, l.Path, l.Lower, l.Upper)
		b.describe(&t.Caption)
		return nil
	})
}

// Show displays Figure.
func (b Band) Show() { b.Figure().Show() }
