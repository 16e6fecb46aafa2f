package variance

import (
	"math"
	"testing"
)

func TestBothModesMatchFiniteDifferences(t *testing.T) {
	r, from, w := Recursion{0.01, 0.02, 0.95, 0.03, 0.7, -2, 0.05, 0.3, 0.12}, State{0.8, 0.2}, State{0.7, -1.3}
	const n, h = 0.4, 1e-7
	weigh := func(s State) float64 { return w.Long*s.Long + w.Short*s.Short }
	for _, e := range []float64{-1.5, 0.9} {
		var step Step
		var gradient Recursion
		var direct [Size]*State
		for i := range direct {
			direct[i] = new(State)
		}
		base := weigh(r.Next(from, e, n, &step))
		check := func(what string, forward State, backward float64, beside State) {
			if want := (weigh(beside) - base) / h; math.Abs(weigh(forward)-want) > 1e-6 || math.Abs(backward-want) > 1e-6 {
				t.Errorf("e = %v, %s: forward %v, backward %v, want %v", e, what, weigh(forward), backward, want)
			}
		}
		r.AddDirect(&step, &direct)
		wFrom, we, wn := r.Back(&step, w, &gradient)
		for i := range r {
			moved := r
			moved[i] += h
			check("a working value", *direct[i], gradient[i], moved.Next(from, e, n, nil))
		}
		check("e", r.Carry(&step, State{}, 1, 0), we, r.Next(from, e+h, n, nil))
		check("n", r.Carry(&step, State{}, 0, 1), wn, r.Next(from, e, n+h, nil))
		check("the state", r.Carry(&step, State{1, 1}, 0, 0), wFrom.Total(), r.Next(State{from.Long + h, from.Short + h}, e, n, nil))
	}
}
