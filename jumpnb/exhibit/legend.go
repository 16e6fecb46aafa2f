package exhibit

import (
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend lies in a strip above its panel, clear of the data.

type legendEntry struct {
	name string
	mark *mark
}

const legendSize, legendLine, swatch, legendGap = 8, 11, 18, 10

func (e legendEntry) width() vg.Length { return swatch + 3 + textStyle(legendSize).Width(e.name) }

func legendRows(marks []mark, width vg.Length) (rows [][]legendEntry) {
	used := width
	for i := range marks {
		if marks[i].name == "" {
			continue
		}
		e := legendEntry{wrapped(marks[i].name, textStyle(legendSize), max(width-swatch-3, 30)), &marks[i]}
		if used += legendGap + e.width(); used > width {
			rows, used = append(rows, nil), e.width()
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], e)
	}
	return rows
}

func rowHeight(row []legendEntry) vg.Length {
	lines := 1
	for _, e := range row {
		lines = max(lines, 1+strings.Count(e.name, "\n"))
	}
	return vg.Length(lines) * legendLine
}

func legendHeight(rows [][]legendEntry) (height vg.Length) {
	for _, row := range rows {
		height += rowHeight(row)
	}
	return height
}

// drawLegend starts where the data do, or further left if it would pass the panel's right edge.
func drawLegend(rows [][]legendEntry, data draw.Canvas, right vg.Length) {
	style := textStyle(legendSize)
	style.YAlign = draw.YCenter
	left := data.Min.X
	for _, row := range rows {
		width := vg.Length(-legendGap)
		for _, e := range row {
			width += legendGap + e.width()
		}
		left = min(left, right-width)
	}
	top := data.Max.Y + 2.5 + legendHeight(rows)
	for _, row := range rows {
		at := vg.Point{X: left, Y: top - rowHeight(row)/2}
		for _, e := range row {
			e.mark.drawSwatch(data, at)
			data.FillText(style, at.Add(vg.Point{X: swatch + 3}), e.name)
			at.X += e.width() + legendGap
		}
		top -= rowHeight(row)
	}
}
