package exhibit

import (
	"cmp"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// page is a figure with its text wrapped and its size known.
type page struct {
	figure                     *Figure
	width, height, panelHeight vg.Length
	rows, columns              int
	title, note                []string
}

const (
	margin     = 6
	columnGap  = 12
	rowGap     = 8
	titleSize  = 10.5
	noteSize   = 8
	lineFactor = 1.3
	// tallest leaves room on a page for a caption and a note.
	tallest = 5.7 * vg.Inch
)

var markColour = color.RGBA{0xb3, 0x47, 0, 0xff}

func (f *Figure) layOut() page {
	p := page{figure: f, width: cmp.Or(f.Width, 6.5*vg.Inch), columns: max(f.Columns, 1)}
	note := f.FullNote()
	if f.Notice != "" {
		note = f.Notice
	} else {
		p.arrange()
	}
	fits := func(size vg.Length) func(string) bool {
		return func(s string) bool { return textStyle(size).Width(s) <= p.width-2*margin }
	}
	p.title, p.note = wrapHard(f.Title, fits(titleSize)), wrapHard(note, fits(noteSize))
	p.height = 4*margin + p.above() + p.below() + vg.Length(p.rows)*p.panelHeight
	return p
}

// arrange takes columns away while the panels are narrow and the stack would
// still fit a page, and then gives the panels a height that suits their width.
func (p *page) arrange() {
	const narrow, mostRows, leastData = 2.1 * vg.Inch, 4, 0.62 * vg.Inch
	f := p.figure
	rowsWith := func(columns int) int { return (len(f.panels) + columns - 1) / columns }
	for p.columns > 1 && p.panelWidth() < narrow && rowsWith(p.columns-1) <= mostRows {
		p.columns--
	}
	if p.rows, p.panelHeight = rowsWith(p.columns), f.PanelHeight; p.panelHeight != 0 || p.rows == 0 {
		return
	}
	p.panelHeight = vg.Length(1.3+1.8/float64(p.rows)) * vg.Inch
	if p.width < 5*vg.Inch {
		p.panelHeight = min(p.panelHeight, 0.7*p.width, tallest/vg.Length(p.rows))
	}
	for _, panel := range f.panels {
		p.panelHeight = max(p.panelHeight, panel.chart(f.look, p.panelWidth(), p.panelHeight).trimmings()+leastData)
	}
}

func (p page) panelWidth() vg.Length {
	return (p.width - 3*margin - columnGap*vg.Length(p.columns-1)) / vg.Length(p.columns)
}

func (p page) above() vg.Length {
	lines := len(p.title)
	if p.figure.Simulated {
		lines++
	}
	return vg.Length(lines) * titleSize * lineFactor
}

func (p page) below() vg.Length { return vg.Length(len(p.note)) * noteSize * lineFactor }

func (p page) draw(c draw.Canvas) {
	if p.figure.look.grey {
		c.Canvas = greyCanvas{c.Canvas}
	}
	write := func(lines []string, size, top vg.Length, colour color.Color) {
		style := textStyle(size)
		style.Color, style.YAlign = colour, draw.YTop
		for i, line := range lines {
			c.FillText(style, vg.Point{X: margin, Y: top - vg.Length(i)*size*lineFactor}, line)
		}
	}
	write(p.title, titleSize, p.height-margin, color.Black)
	if p.figure.Simulated {
		write([]string{simulatedMark}, titleSize-1, p.height-margin-p.above()+titleSize*lineFactor, markColour)
	}
	write(p.note, noteSize, margin+p.below(), color.Gray{0x40})
	if p.rows > 0 {
		p.drawPanels(draw.Crop(c, margin, -2*margin, 2*margin+p.below(), -2*margin-p.above()))
	}
}

func (p page) drawPanels(area draw.Canvas) {
	charts, grid := make([]chart, len(p.figure.panels)), make([][]*plot.Plot, p.rows)
	for i := range grid {
		grid[i] = make([]*plot.Plot, p.columns)
	}
	for i, panel := range p.figure.panels {
		charts[i] = panel.chart(p.figure.look, p.panelWidth(), p.panelHeight)
		grid[i/p.columns][i%p.columns] = charts[i].Plot
	}
	// each aligns the panels, and visits them with their place.
	each := func(visit func(c chart, cell draw.Canvas)) {
		cells := plot.Align(grid, draw.Tiles{Rows: p.rows, Cols: p.columns, PadX: columnGap, PadY: rowGap}, area)
		for i, c := range charts {
			cell := cells[i/p.columns][i%p.columns]
			if size := c.DataCanvas(cell).Size(); !(size.X > 0 && size.Y > 0) {
				// The rasteriser never returns from such a layout. As with gonum's own panics, render makes this an error.
				panic("the labels leave no room for the data: raise its Width or PanelHeight")
			}
			visit(c, cell)
		}
	}
	each(func(c chart, cell draw.Canvas) { c.separateLabels(c.DataCanvas(cell).Size()) })
	each(chart.draw)
}
