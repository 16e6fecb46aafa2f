package profile

import (
	"errors"
	"math"
	"testing"
)

func walk(end, step float64, fall func(x float64) float64) Side[int] {
	return Walk(Point[int]{Value: 1, LogLik: -100}, end, step, 2, func(x float64, _ int) (float64, int, error) {
		if math.IsNaN(fall(x)) {
			return 0, 0, errors.New("out of range")
		}
		return -100 - fall(x), 0, nil
	})
}

func parabola(x float64) float64 { return (x - 1) * (x - 1) / 18 } // its standard error is 3

func TestWalkFindsTheEnd(t *testing.T) {
	up := math.Inf(1)
	for name, c := range map[string]struct {
		side           Side[int]
		want           float64
		atBound, rough bool
		points         int
	}{
		"up":           {walk(up, 2.9, parabola), 7, false, false, 7},
		"down":         {walk(-up, 2.9, parabola), -5, false, false, 7},
		"a tiny step":  {walk(up, 0.01, parabola), 7, false, false, 10},
		"a huge step":  {walk(up, 50, parabola), 7, false, false, 2},
		"a bound":      {walk(-2.5, 3, parabola), -2.5, true, false, 3},
		"on the bound": {walk(1, 3, parabola), 1, true, false, 0},
		"flat":         {walk(up, 3, func(float64) float64 { return 0 }), up, true, false, mostSteps},
		"a hidden end": {walk(up, 3, func(x float64) float64 { return parabola(x) + 0*math.Sqrt(3-x) }), 3, true, false, 9},
		"a cliff":      {walk(up, 3, func(x float64) float64 { return parabola(x) + 9*math.Floor(x/3) }), 3, false, true, 18},
	} {
		s := c.side
		if s.End.Value != c.want && !(math.Abs(s.End.Value-c.want) < 0.02) || s.AtBound != c.atBound || s.Rough != c.rough || len(s.Points) != c.points {
			t.Errorf("%s: %d points to %+v, at a bound: %t, rough: %t", name, len(s.Points), s.End, s.AtBound, s.Rough)
		}
	}
}

func TestStridesAddHalfAStandardDeviation(t *testing.T) {
	points := walk(math.Inf(1), 2, parabola).Points
	for i, want := range []float64{2, 3.5, 5, 6.5} {
		if math.Abs(points[i].Value-want) > 1e-9 {
			t.Errorf("point %d is at %g, want %g", i, points[i].Value, want)
		}
	}
}
