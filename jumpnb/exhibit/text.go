package exhibit

import (
	"image/color"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: scriptText()}
}

// scripts is a text handler that sets sub- and superscripts. It draws glyphs
// as outlines, so Greek letters look the same in every format and viewer.
type scripts struct{ text.Plain }

func scriptText() text.Handler { return scripts{text.Plain{Fonts: font.DefaultCache}} }

const scriptScale = 0.72

// Lines implements text.Handler.
func (scripts) Lines(s string) []string { return strings.Split(s, "\n") }

// Box implements text.Handler.
func (h scripts) Box(s string, f font.Font) (width, height, depth vg.Length) {
	extents := h.Extents(f)
	return h.trace(s, f, vg.Point{}, nil), extents.Ascent, extents.Descent
}

// Draw implements text.Handler.
func (h scripts) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Rotate(style.Rotation)
	c.SetColor(style.Color)
	extents := h.Extents(style.Font)
	baseline := style.Height(s)*vg.Length(1+style.YAlign) - extents.Ascent
	for _, line := range h.Lines(s) {
		var outline vg.Path
		h.trace(line, style.Font, vg.Point{X: vg.Length(style.XAlign) * style.Width(line), Y: baseline}, &outline)
		if outline != nil {
			c.Fill(outline)
		}
		baseline -= extents.Height
	}
}

// trace returns the width of a line, and adds its outline to path unless that is nil.
func (h scripts) trace(line string, f font.Font, origin vg.Point, path *vg.Path) vg.Length {
	face := h.Fonts.Lookup(f, f.Size).Face
	em := fixed.Int26_6(face.UnitsPerEm())
	var buffer sfnt.Buffer
	pen := origin
	for _, s := range spans(line) {
		unit := f.Size / vg.Length(em)
		if pen.Y = origin.Y + f.Size*map[byte]vg.Length{'_': -0.2, '^': 0.35}[s.mark]; s.mark != 0 {
			unit *= scriptScale
		}
		for _, r := range s.text {
			// A glyph that the font lacks has index 0, the empty box.
			glyph, _ := face.GlyphIndex(&buffer, r)
			if path != nil {
				segments, _ := face.LoadGlyph(&buffer, glyph, em, nil)
				appendGlyph(path, segments, pen, unit)
			}
			advance, _ := face.GlyphAdvance(&buffer, glyph, em, 0)
			pen.X += unit * vg.Length(advance)
		}
	}
	return pen.X - origin.X
}

func appendGlyph(path *vg.Path, segments sfnt.Segments, pen vg.Point, unit vg.Length) {
	var last vg.Point
	for _, s := range segments {
		var p [3]vg.Point
		for i, arg := range s.Args {
			p[i] = vg.Point{X: pen.X + unit*vg.Length(arg.X), Y: pen.Y - unit*vg.Length(arg.Y)}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
			last = p[0]
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
			last = p[0]
		case sfnt.SegmentOpQuadTo: // as the equal cubic, since PDF has no quadratic curve
			path.CubeTo(last.Add(p[0].Sub(last).Scale(2.0/3)), p[1].Add(p[0].Sub(p[1]).Scale(2.0/3)), p[1])
			last = p[1]
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
			last = p[2]
		}
	}
}
