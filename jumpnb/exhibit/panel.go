package exhibit

import (
	"fmt"
	"image/color"
	"math"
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
	legend []legendEntry
	drawn  []legendEntry
	marks  int
	logY   bool
	err    error
}

// The palette is Okabe and Ito's, ordered to alternate in lightness. Smooth curves also differ by dashes.
var (
	palette = []color.RGBA{{0, 0x55, 0x90, 0xff}, {0xe6, 0x9f, 0, 0xff}, {0, 0, 0, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0xd5, 0x5e, 0, 0xff}, {0, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff}}
	dashes  = [][]vg.Length{nil, {5, 2}, {1.2, 1.6}, {6, 1.5, 1.2, 1.5}}
)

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
	p.Add(gridLines{})
	panel := &Panel{plot: p}
	f.panels = append(f.panels, panel)
	return panel
}

func (p *Panel) add(name string, m *mark) *Panel {
	if len(m.x) != len(m.y) || m.low != nil && len(m.low) != len(m.y) {
		p.err = fmt.Errorf("the series %q has %d positions and %d values", name, len(m.x), len(m.y))
		return p
	}
	m.style.Color, m.positiveOnly = palette[p.marks%len(palette)], p.logY
	if m.kind == markLine {
		if m.style.Width = 0.5; len(m.x) <= 600 {
			m.style.Width, m.style.Dashes = 1.1, dashes[p.marks%len(dashes)]
		}
	}
	if m.kind != markBand {
		p.marks++
	}
	p.plot.Add(m)
	p.drawn = append(p.drawn, legendEntry{name, m})
	if name != "" {
		p.legend = append(p.legend, legendEntry{name, m})
	}
	return p
}

// Line joins the points (x, y), with x rising.
func (p *Panel) Line(name string, x, y []float64) *Panel {
	return p.add(name, &mark{kind: markLine, x: x, y: y})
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
	return p.add(name, &mark{kind: markPoints, x: x, y: y})
}

// Bars draws a bar of the given width from zero to each (x, y).
func (p *Panel) Bars(name string, x, y []float64, width float64) *Panel {
	return p.add(name, &mark{kind: markBars, x: x, y: y, width: width})
}

// Band shades between low and high, in the colour of the next mark.
func (p *Panel) Band(name string, x, low, high []float64) *Panel {
	return p.add(name, &mark{kind: markBand, x: x, y: high, low: low})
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
	p.plot.Add(level(y))
	return p
}

// LogY makes the y axis logarithmic. Call it first: later marks leave out values that are not positive.
func (p *Panel) LogY() *Panel {
	p.logY, p.plot.Y.Scale, p.plot.Y.Tick.Marker = true, plot.LogScale{}, logTicks{}
	return p
}

// prepared returns a copy of the plot with usable ranges and room for the legend.
func (p *Panel) prepared(legendWidth vg.Length) *plot.Plot {
	chart := *p.plot
	if _, dated := chart.X.Tick.Marker.(calendarTicks); dated {
		chart.X.Tick.Marker = calendarTicks{legendWidth}
	}
	for _, axis := range []*plot.Axis{&chart.X, &chart.Y} {
		// A range made of rounding error or underflow is that of a constant.
		if width := axis.Max - axis.Min; width > 0 && width < max(1e-9*math.Abs(axis.Max), 1e-300) {
			axis.Min = axis.Max
		}
	}
	if p.logY && !(chart.Y.Min < chart.Y.Max) {
		centre := chart.Y.Min
		if math.IsInf(centre, 0) {
			centre = 1
		}
		chart.Y.Min, chart.Y.Max = centre/2, centre*2
	}
	if rows := p.legendRows(legendWidth); rows != nil {
		if chart.Title.Padding += vg.Length(len(rows)) * legendLine; chart.Title.Text == "" {
			chart.Title.Text, chart.Title.TextStyle.Font.Size = " ", 1
		}
	}
	return &chart
}

type legendEntry struct {
	name string
	mark *mark
}

const legendSize, legendLine, swatch, legendGap = 8, 11, 18, 14

func (e legendEntry) width() vg.Length {
	return swatch + textStyle(legendSize).Width(e.name) + legendGap
}

func (p *Panel) legendRows(width vg.Length) (rows [][]legendEntry) {
	used := width
	for _, e := range p.legend {
		if used += e.width(); used > width {
			rows, used = append(rows, nil), e.width()
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], e)
	}
	return rows
}

func (p *Panel) drawLegend(data draw.Canvas, width vg.Length) {
	style := textStyle(legendSize)
	style.YAlign = draw.YCenter
	rows := p.legendRows(width)
	slices.Reverse(rows)
	for i, row := range rows {
		at := vg.Point{X: data.Min.X, Y: data.Max.Y + 8 + vg.Length(i)*legendLine}
		for _, e := range row {
			e.mark.drawSwatch(data, at)
			data.FillText(style, at.Add(vg.Point{X: swatch + 3}), e.name)
			at.X += e.width()
		}
	}
}
