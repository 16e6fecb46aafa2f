package exhibit

import (
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is a grid of panels under one title.
type Figure struct {
	Caption
	// Columns is the number of panels side by side. The default is 1.
	Columns int
	// Width and PanelHeight default to 6.5 inches and a height that suits the grid.
	Width, PanelHeight vg.Length

	panels []*Panel
}

// NewFigure returns the figure that fill makes, or one that carries fill's error.
func NewFigure(title string, fill func(f *Figure) error) *Figure {
	f := &Figure{Caption: Caption{Title: title}}
	f.Fail(fill(f))
	return f
}

// Panels returns the gonum plots, in reading order, for restyling before Show or Save.
func (f *Figure) Panels() []*plot.Plot {
	plots := make([]*plot.Plot, len(f.panels))
	for i, p := range f.panels {
		plots[i] = p.plot
	}
	return plots
}

// Bare returns the figure without its title and note, for a paper that sets
// its own caption. The mark of simulated data stays.
func (f *Figure) Bare() *Figure {
	bare := *f
	bare.Title, bare.Notes = "", nil
	return &bare
}

// Save writes the figure in the format that the extension names.
func (f *Figure) Save(path string) error { return save(path, f.Render) }

// Show displays the figure in a notebook. Outside one, it prints the caption.
func (f *Figure) Show() {
	Check(f.err)
	text := Plain(f.heading()) + "\n" + Plain(f.Notice+f.note()) + "\n"
	if f.Notice != "" {
		show(f.framed(""), text)
		return
	}
	image, err := f.Bare().render("png", inlineDPI)
	Check(err)
	show(f.framed(fmt.Sprintf(`<img alt="%s" style="width:780px;max-width:100%%" src="data:image/png;base64,%s">`,
		styled(f.Title, html.EscapeString, [2]string{}, [2]string{}), base64.StdEncoding.EncodeToString(image))), text)
}

// Render returns the figure as "png", "svg" or "pdf", or its numbers as "csv".
func (f *Figure) Render(format string) ([]byte, error) {
	if format == "csv" {
		return f.Data().Render(format)
	}
	return f.render(format, printDPI)
}

func (f *Figure) render(format string, dpi int) (content []byte, err error) {
	if f.err != nil {
		return nil, f.err
	}
	for _, p := range f.panels {
		err = errors.Join(err, p.err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Plain(f.Title), err)
	}
	defer func() {
		// gonum/plot panics on a restyling that it cannot draw, such as a log axis through zero.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s cannot be drawn: %v", Plain(f.Title), cause)
		}
	}()
	page := f.layOut()
	return encode(format, page.width, page.height, dpi, page.draw)
}

// page is a figure with its text wrapped and its size known.
type page struct {
	figure                     *Figure
	width, height, panelHeight vg.Length
	rows, columns              int
	title, note                []string
}

const (
	margin     = 6
	titleSize  = 10.5
	noteSize   = 7.5
	lineFactor = 1.3
)

var markColour = color.RGBA{0xb3, 0x47, 0, 0xff}

func (f *Figure) layOut() page {
	p := page{figure: f, width: f.Width, panelHeight: f.PanelHeight, columns: max(f.Columns, 1)}
	if p.width == 0 {
		p.width = 6.5 * vg.Inch
	}
	note := f.note()
	if f.Notice != "" {
		note = f.Notice
	} else {
		p.rows = (len(f.panels) + p.columns - 1) / p.columns
	}
	if p.panelHeight == 0 {
		p.panelHeight = vg.Length(1.3+1.8/float64(max(p.rows, 1))) * vg.Inch
	}
	fits := func(size vg.Length) func(string) bool {
		return func(s string) bool { return textStyle(size).Width(s) <= p.width-2*margin }
	}
	p.title, p.note = wrap(f.Title, fits(titleSize)), wrap(note, fits(noteSize))
	p.height = 4*margin + p.above() + p.below() + vg.Length(p.rows)*p.panelHeight
	return p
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
	if p.rows == 0 {
		return
	}

	// Each legend lies in a strip above its panel, clear of the data.
	grid := make([][]*plot.Plot, p.rows)
	for i := range grid {
		grid[i] = make([]*plot.Plot, p.columns)
	}
	legendWidth := (p.width-2*margin)/vg.Length(p.columns) - 40
	for i, panel := range p.figure.panels {
		grid[i/p.columns][i%p.columns] = panel.prepared(legendWidth)
	}
	area := draw.Crop(c, margin, -2*margin, 2*margin+p.below(), -2*margin-p.above())
	cells := plot.Align(grid, draw.Tiles{Rows: p.rows, Cols: p.columns, PadX: 12, PadY: 8}, area)
	for i, panel := range p.figure.panels {
		chart, cell := grid[i/p.columns][i%p.columns], cells[i/p.columns][i%p.columns]
		data := chart.DataCanvas(cell)
		if size := data.Size(); !(size.X > 0 && size.Y > 0) {
			// The rasteriser never returns from such a layout. As with gonum's own panics, render makes this an error.
			panic("the labels leave no room for the data: raise its Width or PanelHeight")
		}
		chart.Draw(cell)
		panel.drawLegend(data, legendWidth)
	}
}
