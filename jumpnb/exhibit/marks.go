package exhibit

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type markKind int

const (
	markLine markKind = iota
	markPoints
	markBars
	markBand
)

// mark is a plotter that tolerates gaps and stays quick on long series.
type mark struct {
	kind         markKind
	x, y, low    []float64
	width        float64
	style        draw.LineStyle
	positiveOnly bool
}

func (m *mark) drawable(i int) bool {
	sum := m.x[i] + m.y[i]
	if m.low != nil {
		sum += m.low[i]
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0) && (!m.positiveOnly || m.y[i] > 0 && (m.low == nil || m.low[i] > 0))
}

func (m *mark) floor(i int) float64 {
	switch {
	case m.kind == markBand:
		return m.low[i]
	case m.kind == markBars && !m.positiveOnly:
		return 0
	}
	return m.y[i]
}

// DataRange implements plot.DataRanger.
func (m *mark) DataRange() (xMin, xMax, yMin, yMax float64) {
	xMin, xMax, yMin, yMax = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for i := range m.x {
		if m.drawable(i) {
			xMin, xMax = min(xMin, m.x[i]-m.width/2), max(xMax, m.x[i]+m.width/2)
			yMin, yMax = min(yMin, m.y[i], m.floor(i)), max(yMax, m.y[i], m.floor(i))
		}
	}
	if air := 0.03 * (yMax - yMin); air > 0 && !m.positiveOnly {
		if yMax += air; yMin != 0 {
			yMin -= air
		}
	}
	return xMin, xMax, yMin, yMax
}

// Plot implements plot.Plotter, one unbroken run of points at a time.
func (m *mark) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for i := 0; i < len(m.x); i++ {
		var run, floor []vg.Point
		for ; i < len(m.x) && m.drawable(i); i++ {
			run = append(run, vg.Point{X: toX(m.x[i]), Y: toY(m.y[i])})
			switch m.kind {
			case markBand:
				floor = append(floor, vg.Point{X: toX(m.x[i]), Y: toY(m.low[i])})
			case markBars:
				left, right, base, top := toX(m.x[i]-0.46*m.width), toX(m.x[i]+0.46*m.width), toY(max(p.Y.Min, 0)), toY(m.y[i])
				c.FillPolygon(m.fill(), c.ClipPolygonXY([]vg.Point{{X: left, Y: base}, {X: right, Y: base}, {X: right, Y: top}, {X: left, Y: top}}))
			}
		}
		switch {
		case m.kind == markBand && len(run) > 1:
			slices.Reverse(floor)
			c.FillPolygon(m.fill(), c.ClipPolygonXY(append(run, floor...)))
		case m.kind == markPoints, m.kind == markLine && len(run) == 1:
			for _, at := range run {
				c.DrawGlyph(m.dot(), at)
			}
		case m.kind == markLine:
			m.stroke(c, thin(run))
		}
	}
}

// stroke draws a solid line in short pieces, since the rasteriser is quadratic in a zigzag's length.
func (m *mark) stroke(c draw.Canvas, line []vg.Point) {
	piece := 48
	if m.style.Dashes != nil {
		piece = len(line)
	}
	for i := 0; i+1 < len(line); i += piece {
		c.StrokeLines(m.style, c.ClipLinesXY(line[i:min(i+piece+1, len(line))])...)
	}
}

// thin keeps the lowest and highest point of each column a third of a point wide, and so every crash.
func thin(line []vg.Point) (kept []vg.Point) {
	for first := 0; first < len(line); {
		low, high, next := first, first, first
		for ; next < len(line) && math.Abs(float64(line[next].X-line[first].X)) < 1.0/3; next++ {
			if line[next].Y < line[low].Y {
				low = next
			} else if line[next].Y > line[high].Y {
				high = next
			}
		}
		if kept = append(kept, line[min(low, high)]); low != high {
			kept = append(kept, line[max(low, high)])
		}
		first = max(next, first+1)
	}
	return kept
}

func (m *mark) dot() draw.GlyphStyle {
	radius := vg.Length(1.8)
	if len(m.x) > 300 {
		radius = 0.9
	}
	return draw.GlyphStyle{Color: m.style.Color, Radius: radius, Shape: draw.CircleGlyph{}}
}

// fill is the mark's colour mixed with white.
func (m *mark) fill() color.Color {
	white := map[markKind]uint32{markBand: 78, markBars: 35}[m.kind]
	mix := func(channel uint32) uint8 { return uint8((channel>>8*(100-white) + 255*white) / 100) }
	r, g, b, _ := m.style.Color.RGBA()
	return color.RGBA{mix(r), mix(g), mix(b), 0xff}
}

func (m *mark) drawSwatch(c draw.Canvas, at vg.Point) {
	switch m.kind {
	case markLine:
		style := m.style
		style.Width = 1.2
		c.StrokeLine2(style, at.X, at.Y, at.X+swatch, at.Y)
	case markPoints:
		c.DrawGlyphNoClip(m.dot(), at.Add(vg.Point{X: swatch * 0.7}))
	default:
		c.SetColor(m.fill())
		c.Fill(vg.Rectangle{Min: at.Sub(vg.Point{Y: 3}), Max: at.Add(vg.Point{X: swatch, Y: 3})}.Path())
	}
}

type gridLines struct{}

// Plot implements plot.Plotter.
func (gridLines) Plot(c draw.Canvas, p *plot.Plot) {
	_, toY := p.Transforms(&c)
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if y := toY(tick.Value); !tick.IsMinor() && c.ContainsY(y) {
			c.StrokeLine2(draw.LineStyle{Color: color.Gray{0xe4}, Width: 0.4}, c.Min.X, y, c.Max.X, y)
		}
	}
}

type level float64

// Plot implements plot.Plotter.
func (l level) Plot(c draw.Canvas, p *plot.Plot) {
	if _, toY := p.Transforms(&c); p.Y.Min <= float64(l) && float64(l) <= p.Y.Max {
		c.StrokeLine2(draw.LineStyle{Color: color.Gray{0x60}, Width: 0.5}, c.Min.X, toY(float64(l)), c.Max.X, toY(float64(l)))
	}
}
