package exhibit

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// chart is a panel made ready for one drawing: a copy of its plot, fitted to a size.
type chart struct {
	*plot.Plot
	panel  *Panel
	look   look
	marks  []mark
	legend [][]legendEntry
}

// visible returns the marks, cut to the look's dates.
func (p *Panel) visible(l look) []mark {
	marks := slices.Clone(p.marks)
	for i := 0; l.zoom != nil && p.dated() && i < len(marks); i++ {
		marks[i] = marks[i].within(*l.zoom)
	}
	return marks
}

func extentOf(marks []mark) box {
	all := emptyBox()
	for i := range marks {
		all = all.with(marks[i].extent())
	}
	return all
}

// axisRoom is about what an axis takes from its panel, with its ticks and label.
const axisRoom = 40

func (p *Panel) chart(l look, width, height vg.Length) chart {
	copied := *p.plot
	c := chart{Plot: &copied, panel: p, look: l, marks: p.visible(l)}
	for i := range c.marks {
		c.marks[i] = c.marks[i].styled(l)
	}
	if p.dated() {
		c.X.Tick.Marker = calendarTicks{width - axisRoom}
	}
	c.setRanges()
	c.Title.Text = wrapped(c.Title.Text, c.Title.TextStyle, width-4)
	c.X.Label.Text = wrapped(c.X.Label.Text, c.X.Label.TextStyle, width-axisRoom)
	if c.legend = legendRows(c.marks, width-axisRoom-6); c.legend != nil {
		if c.Title.Padding += legendHeight(c.legend); c.Title.Text == "" {
			c.Title.Text, c.Title.TextStyle.Font.Size = " ", 1
		}
	}
	c.Y.Label.Text = wrapped(c.Y.Label.Text, c.Y.Label.TextStyle, max(height-c.trimmings()+10, 50))
	return c
}

// trimmings is the height that is not data.
func (c chart) trimmings() vg.Length {
	return c.Title.TextStyle.Height(c.Title.Text) + c.Title.Padding + c.X.Label.TextStyle.Height(c.X.Label.Text) + 22
}

func wrapped(text string, style draw.TextStyle, width vg.Length) string {
	var lines []string
	for line := range strings.SplitSeq(text, "\n") {
		lines = append(lines, wrapHard(line, func(s string) bool { return style.Width(s) <= width })...)
	}
	return strings.Join(lines, "\n")
}

// setRanges follows a zoom, but keeps a limit of y that the user has set.
func (c chart) setRanges() {
	if c.look.zoom != nil && c.panel.dated() {
		whole, shown := extentOf(c.panel.marks), extentOf(c.marks)
		c.X.Min, c.X.Max = max(c.X.Min, float64(c.look.zoom.From)), min(c.X.Max, float64(c.look.zoom.To))
		if c.X.Min > c.X.Max {
			c.X.Min = c.X.Max
		}
		if c.Y.Min == whole.bottom {
			c.Y.Min = shown.bottom
		}
		if c.Y.Max == whole.top {
			c.Y.Max = shown.top
		}
	}
	for _, axis := range []*plot.Axis{&c.X, &c.Y} {
		// A range made of rounding error or underflow is that of a constant.
		if width := axis.Max - axis.Min; width > 0 && width < max(1e-9*math.Abs(axis.Max), 1e-300) {
			axis.Min = axis.Max
		}
	}
	if c.panel.logY && !(c.Y.Min < c.Y.Max) {
		centre := c.Y.Min
		if math.IsInf(centre, 0) {
			centre = 1
		}
		c.Y.Min, c.Y.Max = centre/2, centre*2
	}
}

// separateLabels thins the ticks until their labels clear each other on a
// panel of this size. Names cannot be left out, so they are turned.
func (c chart) separateLabels(data vg.Point) {
	const gap = 5
	tall := func(string) vg.Length { return c.Y.Tick.Label.Font.Size - 3 }
	c.Y.Tick.Marker = thinned(&c.Y, data.Y, gap, tall)
	names, named := c.X.Tick.Marker.(plot.ConstantTicks)
	if named && !clearOfEachOther(&c.X, names, data.X, gap, c.X.Tick.Label.Width) {
		label := &c.X.Tick.Label
		label.Rotation, label.XAlign, label.YAlign = math.Pi/2, draw.XRight, draw.YCenter
		c.X.Tick.Marker = thinned(&c.X, data.X, gap-2, tall)
	} else if !named {
		c.X.Tick.Marker = thinned(&c.X, data.X, gap, c.X.Tick.Label.Width)
	}
}

// thinned keeps every label, or every second and so on, counting from zero if that is among them.
func thinned(axis *plot.Axis, length, gap vg.Length, size func(label string) vg.Length) plot.ConstantTicks {
	all := axis.Tick.Marker.Ticks(axis.Min, axis.Max)
	labelled := slices.DeleteFunc(slices.Clone(all), plot.Tick.IsMinor)
	if clearOfEachOther(axis, labelled, length, gap, size) {
		return all
	}
	zero := max(slices.IndexFunc(labelled, func(t plot.Tick) bool { return t.Value == 0 }), 0)
	for step := 2; ; step++ {
		var kept []plot.Tick
		for i := zero % step; i < len(labelled); i += step {
			kept = append(kept, labelled[i])
		}
		if clearOfEachOther(axis, kept, length, gap, size) {
			return kept
		}
	}
}

func clearOfEachOther(axis *plot.Axis, ticks []plot.Tick, length, gap vg.Length, size func(string) vg.Length) bool {
	for i := 1; i < len(ticks); i++ {
		distance := length * vg.Length(math.Abs(axis.Norm(ticks[i].Value)-axis.Norm(ticks[i-1].Value)))
		if distance < (size(ticks[i].Label)+size(ticks[i-1].Label))/2+gap {
			return false
		}
	}
	return true
}

func (c chart) draw(cell draw.Canvas) {
	data := c.DataCanvas(cell)
	if c.BackgroundColor != nil {
		cell.SetColor(c.BackgroundColor)
		cell.Fill(cell.Rectangle.Path())
		c.BackgroundColor = nil
	}
	toX, toY := c.Transforms(&data)
	for i := 0; c.panel.dated() && i < len(c.look.shaded); i++ {
		from, to := max(float64(c.look.shaded[i].From), c.X.Min), min(float64(c.look.shaded[i].To)+1, c.X.Max)
		if from < to {
			data.SetColor(color.Gray{0xea})
			data.Fill(vg.Rectangle{Min: vg.Point{X: toX(from), Y: data.Min.Y}, Max: vg.Point{X: toX(to), Y: data.Max.Y}}.Path())
		}
	}
	rule := func(y float64, shade uint8, width vg.Length) {
		if c.Y.Min <= y && y <= c.Y.Max {
			data.StrokeLine2(draw.LineStyle{Color: color.Gray{shade}, Width: width}, data.Min.X, toY(y), data.Max.X, toY(y))
		}
	}
	for _, tick := range c.Y.Tick.Marker.Ticks(c.Y.Min, c.Y.Max) {
		if !tick.IsMinor() {
			rule(tick.Value, 0xe0, 0.4)
		}
	}
	for i := range c.marks {
		c.marks[i].draw(data, c.Plot)
	}
	for _, y := range c.panel.levels {
		rule(y, 0x60, 0.5)
	}
	c.Draw(cell)
	drawLegend(c.legend, data, cell.Max.X)
}
