package outside

import (
	"math"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/model"
)

func TestVariablesShiftTheMeanAndTiltTheIntensity(t *testing.T) {
	values := []float64{1, 3, 8}
	vs, err := New([]model.Variable{{Name: "a_$b", Values: values}, {Name: "a_$b", In: model.InIntensity, Values: values}})
	if values[1] = 99; err != nil {
		t.Fatal(err)
	}
	z := []float64{7, 0.5, math.Ln2}
	if got := vs.On(1, z[1:]); got.Shift != 1.5 || math.Abs(got.Tilt-8) > 1e-12 || !math.IsNaN(vs.On(3, z[1:]).Tilt) {
		t.Errorf("the second day's effect is %v", got)
	}
	if mean, gradient := vs.MeanTilt(2)(z); math.Abs(mean-5) > 1e-12 || gradient[1] != 0 || math.Abs(gradient[2]-13) > 1e-12 {
		t.Errorf("the mean tilt is %v, with the gradient %v", mean, gradient)
	}
	if p := vs.Params(2, 3); p[0].Name != "mean_a_$b" || p[0].Symbol != "b_{a b}" || p[0].Upper != 300 || p[1].Lower != -20 {
		t.Errorf("%+v", p)
	}
	if vs.Cover(3) != nil || vs.Cover(4) == nil || vs[:1].MeanTilt(2) != nil || vs[:1].Digest() == vs[1:].Digest() {
		t.Error("the variables cover three days, and differ in where they enter")
	}
}

func TestBadVariablesAreRefused(t *testing.T) {
	one := []float64{1}
	for want, variables := range map[string][]model.Variable{
		"no name":          {{Values: one}},
		"must enter":       {{Name: "x", In: 5, Values: one}},
		"two variables":    {{Name: "x", Values: one}, {Name: "x", Values: one}},
		"no values":        {{Name: "x"}},
		"number 2 of x is": {{Name: "x", Values: []float64{1, math.Inf(1)}}},
	} {
		if _, err := New(variables); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}
