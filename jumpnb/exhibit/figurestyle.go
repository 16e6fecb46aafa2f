package exhibit

import (
	"image/color"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// look is how a figure's marks are drawn. The methods here return a copy with
// another look, which shares the panels. A mistake becomes the copy's error.
type look struct {
	grey    bool
	colours []color.RGBA
	zoom    *series.Window
	shaded  []series.Window
}

// The palette is Okabe and Ito's, ordered to alternate in lightness.
var (
	palette = []color.RGBA{{0, 0x55, 0x90, 0xff}, {0xe6, 0x9f, 0, 0xff}, {0, 0, 0, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0xd5, 0x5e, 0, 0xff}, {0, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff}}
	greys   = []uint8{0, 0xa0, 0x58, 0xc4, 0x30, 0x80}
)

func (l look) colour(n int) color.RGBA {
	switch {
	case l.colours != nil:
		return l.colours[n%len(l.colours)]
	case l.grey:
		level := greys[n%len(greys)]
		return color.RGBA{level, level, level, 0xff}
	}
	return palette[n%len(palette)]
}

// greyCanvas takes the colour out of all that is drawn, a user's own plotters included.
type greyCanvas struct{ vg.Canvas }

func (c greyCanvas) SetColor(colour color.Color) {
	if colour != nil {
		_, _, _, alpha := colour.RGBA()
		level := color.Gray16Model.Convert(colour).(color.Gray16).Y
		colour = color.RGBA64{level, level, level, uint16(alpha)}
	}
	c.Canvas.SetColor(colour)
}

func (f *Figure) copied() *Figure {
	c := *f
	c.Caption = f.Caption.copied()
	return &c
}

// InGrey draws in greys, for print. Lines differ by shade and by dashes, and dots by shape.
func (f *Figure) InGrey() *Figure {
	c := f.copied()
	c.look.grey = true
	return c
}

// WithColours gives each panel's series these colours in turn, written as "#1b9e77".
func (f *Figure) WithColours(colours ...string) *Figure {
	c := f.copied()
	c.look.colours = nil
	for _, text := range colours {
		digits := strings.TrimPrefix(strings.TrimSpace(text), "#")
		rgb, err := strconv.ParseUint(digits, 16, 24)
		if err != nil || len(digits) != 6 {
			c.refuse("%q is not a colour: write red, green and blue in hexadecimal, as in #1b9e77", text)
		}
		c.look.colours = append(c.look.colours, color.RGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff})
	}
	return c
}

// WithWidth sets the width in inches: 3.3 is a journal's column. Panels move
// below each other, labels wrap and ticks thin out, so that no text shrinks or collides.
func (f *Figure) WithWidth(inches float64) *Figure {
	c := f.copied()
	if c.Width = vg.Length(inches) * vg.Inch; !(inches >= 2 && inches <= 30) {
		c.refuse("a figure cannot be %g inches wide: choose from 2 to 30", inches)
	}
	return c
}

// Between zooms the dated panels, and rescales them to what they then show.
// Each end is a year, a month (2008-09), a day or empty. Nothing is estimated again.
func (f *Figure) Between(from, to string) *Figure {
	c := f.copied()
	window, dated := c.period(from, to)
	if !dated {
		return c
	}
	if c.look.zoom != nil {
		window = window.Intersect(*c.look.zoom)
	}
	c.look.zoom = &window
	if slices.ContainsFunc(c.panels, func(p *Panel) bool { return p.dated() && p.shows(window) }) {
		c.Note("Shown: %s.", window)
	} else {
		c.Notice = "Not available: the figure has no day from " + window.String() + "."
	}
	return c
}

// Shaded tints a period, such as a recession, behind the dated panels. The ends are as in Between.
func (f *Figure) Shaded(from, to string) *Figure {
	c := f.copied()
	if window, dated := c.period(from, to); dated {
		c.look.shaded = append(slices.Clip(c.look.shaded), window)
	}
	return c
}

// period reads two dates, and reports whether the figure has a panel to apply them to.
func (f *Figure) period(from, to string) (series.Window, bool) {
	window, err := series.ParseWindow(from, to)
	if err != nil {
		f.refuse("%w", err)
	}
	return window, f.err == nil && f.Notice == "" && slices.ContainsFunc(f.panels, (*Panel).dated)
}

// WithCaption replaces the title. The mark of simulated data stays.
func (f *Figure) WithCaption(title string) *Figure {
	c := f.copied()
	c.Title = title
	return c
}

// WithLabel gives the float of LaTeX a \label, and lets LaTeX number it.
func (f *Figure) WithLabel(label string) *Figure {
	c := f.copied()
	c.setLabel(label)
	return c
}
