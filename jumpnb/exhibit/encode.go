package exhibit

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"maps"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const inlineDPI, printDPI = 140, 200

func encode(format string, width, height vg.Length, dpi int, paint func(draw.Canvas)) ([]byte, error) {
	var b bytes.Buffer
	var canvas vg.CanvasWriterTo
	switch format {
	case "png":
		raster := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
		paint(draw.New(raster))
		err := png.Encode(&b, indexed(raster.Image().(*image.RGBA)))
		return b.Bytes(), err
	case "svg":
		canvas = vgsvg.New(width, height)
	case "pdf":
		canvas = vgpdf.New(width, height)
	default:
		return nil, fmt.Errorf("a figure has no format %q: use .pdf, .svg or .png, or .csv for its numbers", format)
	}
	paint(draw.New(canvas))
	_, err := canvas.WriteTo(&b)
	return b.Bytes(), err
}

// indexed reduces an image to its 256 commonest colours, which makes a plot a third of the size.
func indexed(src *image.RGBA) *image.Paletted {
	const white = 0xffffff
	// Channels are rounded to steps of 5, so that the palette is not spent on near twins.
	pixel := func(i int) uint32 {
		round := func(v uint8) uint32 { return (uint32(v) + 2) / 5 * 5 }
		return round(src.Pix[4*i])<<16 | round(src.Pix[4*i+1])<<8 | round(src.Pix[4*i+2])
	}
	out := image.NewPaletted(src.Rect, nil)
	counts := map[uint32]int{white: len(out.Pix)} // first in the palette, so index 0
	for i := range out.Pix {
		if p := pixel(i); p != white {
			counts[p]++
		}
	}
	index := map[uint32]uint8{}
	for _, p := range slices.SortedFunc(maps.Keys(counts), func(a, b uint32) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }) {
		c := color.RGBA{uint8(p >> 16), uint8(p >> 8), uint8(p), 0xff}
		if len(out.Palette) < 256 {
			out.Palette = append(out.Palette, c)
		}
		index[p] = uint8(out.Palette.Index(c))
	}
	for i := range out.Pix {
		if p := pixel(i); p != white {
			out.Pix[i] = index[p]
		}
	}
	return out
}
