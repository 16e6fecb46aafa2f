package exhibit

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

type markKind int

const (
	markLine markKind = iota
	markPoints
	markBars
	markBand
)

// mark is a series on a panel. It tolerates gaps and stays quick on long series.
type mark struct {
	name string
	kind markKind
	// turn is the mark's place in the palette.
	turn         int
	x, y, low    []float64
	width        float64
	style        draw.LineStyle
	shape        draw.GlyphDrawer
	positiveOnly bool
}

// Smooth curves differ by dashes as well as by colour.
var dashes = [][]vg.Length{nil, {5, 2}, {1.2, 1.6}, {6, 1.5, 1.2, 1.5}}

func (m mark) styled(l look) mark {
	const smooth = 600
	m.style, m.shape = draw.LineStyle{Color: l.colour(m.turn), Width: 0.5}, circle{}
	if len(m.x) <= smooth {
		m.style.Width, m.style.Dashes = 1.1, dashes[m.turn%len(dashes)]
	}
	if l.grey {
		m.shape = []draw.GlyphDrawer{circle{}, draw.PyramidGlyph{}, circle{hollow: true}, draw.CrossGlyph{}}[m.turn%4]
	}
	return m
}

// within keeps the points of a dated mark that lie in the window.
func (m mark) within(w series.Window) mark {
	cut := m
	cut.x, cut.y, cut.low = nil, nil, nil
	for i, x := range m.x {
		if float64(w.From) <= x && x <= float64(w.To) {
			if cut.x, cut.y = append(cut.x, x), append(cut.y, m.y[i]); m.low != nil {
				cut.low = append(cut.low, m.low[i])
			}
		}
	}
	return cut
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

// box is a range of data. An empty one has infinite ends the wrong way round.
type box struct{ left, right, bottom, top float64 }

func emptyBox() box { return box{math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)} }

func (b box) with(o box) box {
	return box{min(b.left, o.left), max(b.right, o.right), min(b.bottom, o.bottom), max(b.top, o.top)}
}

func (m *mark) extent() box {
	b := emptyBox()
	for i := range m.x {
		if m.drawable(i) {
			b = b.with(box{m.x[i] - m.width/2, m.x[i] + m.width/2, min(m.y[i], m.floor(i)), max(m.y[i], m.floor(i))})
		}
	}
	if air := 0.03 * (b.top - b.bottom); air > 0 && !m.positiveOnly {
		if b.top += air; b.bottom != 0 {
			b.bottom -= air
		}
	}
	return b
}

// draw goes one unbroken run of points at a time.
func (m *mark) draw(c draw.Canvas, p *plot.Plot) {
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
	return draw.GlyphStyle{Color: m.style.Color, Radius: radius, Shape: m.shape}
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
