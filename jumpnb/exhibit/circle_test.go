package exhibit

import (
	"math"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
)

func TestACircleIsRoundAndHasNoArc(t *testing.T) {
	var drawn recorder.Canvas
	canvas, centre := draw.NewCanvas(&drawn, 10, 10), vg.Point{X: 3, Y: 4}
	circle{}.DrawGlyph(&canvas, draw.GlyphStyle{Radius: 2}, centre)
	path := drawn.Actions[0].(*recorder.Fill).Path
	if len(path) != 6 || path[4].Pos != path[0].Pos {
		t.Fatalf("the path is %v", path)
	}
	for i, curve := range path[1:5] {
		middle := path[i].Pos.Add(curve.Pos).Add(curve.Control[0].Add(curve.Control[1]).Scale(3)).Scale(0.125).Sub(centre)
		if radius := math.Sqrt(float64(middle.Dot(middle))); math.Abs(radius-2) > 1e-3 {
			t.Errorf("curve %d passes at %v from the centre, want 2", i, radius)
		}
	}
}
