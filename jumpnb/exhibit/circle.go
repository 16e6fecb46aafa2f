package exhibit

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// circle is a glyph of four Bézier curves. gonum's is an arc, which leaves stray hairlines in a PDF.
type circle struct{ hollow bool }

func (g circle) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, centre vg.Point) {
	const handle = 0.5523 // 4(√2 - 1)/3
	var path vg.Path
	from := vg.Point{X: style.Radius}
	path.Move(centre.Add(from))
	for range 4 {
		to := vg.Point{X: -from.Y, Y: from.X}
		path.CubeTo(centre.Add(from).Add(to.Scale(handle)), centre.Add(to).Add(from.Scale(handle)), centre.Add(to))
		from = to
	}
	if path.Close(); !g.hollow {
		c.Fill(path)
		return
	}
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: 0.5})
	c.Stroke(path)
}
