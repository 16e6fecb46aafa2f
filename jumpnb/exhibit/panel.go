package exhibit

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Panel is one pair of axes. Its methods return it, so that calls chain. A
// mark with a name appears in the legend, and a NaN leaves a gap.
type Panel struct {
	plot   *plot.Plot
	marks  []mark
	levels []float64
	logY   bool
	err    error
}

// AddPanel appends a panel with a title, which may be empty, and axis labels.
func (f *Figure) AddPanel(title, xLabel, yLabel string) *Panel {
	p := plot.New()
	p.TextHandler = scriptText()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	restyle := func(s *draw.TextStyle, size vg.Length) { s.Font, s.Handler = textStyle(size).Font, p.TextHandler }
	restyle(&p.Title.TextStyle, 9.5)
	restyle(&p.Legend.TextStyle, legendSize)
	p.Title.Padding = 3
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		restyle(&axis.Label.TextStyle, 8.5)
		restyle(&axis.Tick.Label, 8)
		axis.Label.Padding, axis.Padding, axis.Tick.Length, axis.Tick.Marker = 3, 3, 3, roundTicks{}
	}
	panel := &Panel{plot: p}
	f.panels = append(f.panels, panel)
	return panel
}

// add records a mark, which is drawn in the figure's look, under any plotter of the user's own.
func (p *Panel) add(name string, m mark) *Panel {
	if len(m.x) != len(m.y) || m.low != nil && len(m.low) != len(m.y) {
		p.err = fmt.Errorf("the series %q has %d positions and %d values", name, len(m.x), len(m.y))
		return p
	}
	m.name, m.positiveOnly = name, p.logY
	for _, earlier := range p.marks {
		if earlier.kind != markBand {
			m.turn++
		}
	}
	p.marks = append(p.marks, m)
	x, y, box := &p.plot.X, &p.plot.Y, m.extent()
	x.Min, x.Max, y.Min, y.Max = min(x.Min, box.left), max(x.Max, box.right), min(y.Min, box.bottom), max(y.Max, box.top)
	return p
}

func (p *Panel) dated() bool {
	_, dated := p.plot.X.Tick.Marker.(calendarTicks)
	return dated
}

func (p *Panel) shows(w series.Window) bool {
	return slices.ContainsFunc(p.marks, func(m mark) bool {
		cut := m.within(w)
		return cut.extent() != emptyBox()
	})
}

// Line joins the points (x, y), with x rising.
func (p *Panel) Line(name string, x, y []float64) *Panel {
	return p.add(name, mark{kind: markLine, x: x, y: y})
}

// Curve draws f between two values of x.
func (p *Panel) Curve(name string, from, to float64, f func(x float64) float64) *Panel {
	const points = 241
	x, y := make([]float64, points), make([]float64, points)
	for i := range x {
		x[i] = from + (to-from)*float64(i)/(points-1)
		y[i] = f(x[i])
	}
	return p.Line(name, x, y)
}

// Points draws a dot at each (x, y).
func (p *Panel) Points(name string, x, y []float64) *Panel {
	return p.add(name, mark{kind: markPoints, x: x, y: y})
}

// Bars draws a bar of the given width from zero to each (x, y).
func (p *Panel) Bars(name string, x, y []float64, width float64) *Panel {
	return p.add(name, mark{kind: markBars, x: x, y: y, width: width})
}

// Band shades between low and high, in the colour of the next mark.
func (p *Panel) Band(name string, x, low, high []float64) *Panel {
	return p.add(name, mark{kind: markBand, x: x, y: high, low: low})
}

// Series draws a dated line.
func (p *Panel) Series(name string, s series.Series) *Panel {
	return p.Line(name, p.Calendar(s.Dates), s.Values)
}

// Calendar gives the x axis calendar ticks, and returns the dates as positions on it.
func (p *Panel) Calendar(dates []series.Date) []float64 {
	p.plot.X.Tick.Marker = calendarTicks{}
	x := make([]float64, len(dates))
	for i, d := range dates {
		x[i] = float64(d)
	}
	return x
}

// Categories labels the positions 0, 1, ... on the x axis, and returns them.
func (p *Panel) Categories(names []string) []float64 {
	x, ticks := make([]float64, len(names)), make(plot.ConstantTicks, len(names))
	for i, name := range names {
		x[i], ticks[i] = float64(i), plot.Tick{Value: float64(i), Label: name}
	}
	p.plot.X.Tick.Marker = ticks
	return x
}

// Level draws a thin rule across the panel at y.
func (p *Panel) Level(y float64) *Panel {
	p.levels = append(p.levels, y)
	return p
}

// LogY makes the y axis logarithmic. Call it first: later marks leave out values that are not positive.
func (p *Panel) LogY() *Panel {
	p.logY, p.plot.Y.Scale, p.plot.Y.Tick.Marker = true, plot.LogScale{}, logTicks{}
	return p
}
