package recent

import "testing"

func TestResultsAreSharedUntilTheirSeriesIsOld(t *testing.T) {
	calls := 0
	get := func(series float64, key string) int {
		n, _ := Get(On([]float64{series}), key, func() (int, error) { calls++; return calls, nil })
		return n
	}
	if a, b, c, again := get(0, "a"), get(0, "b"), get(1, "a"), get(0, "a"); a != 1 || b != 2 || c != 3 || again != 1 {
		t.Errorf("got %d, %d, %d, %d", a, b, c, again)
	}
	for series := range kept - 1 {
		get(float64(2+series), "a")
	}
	if get(1, "a") != 3 || get(0, "a") == 1 {
		t.Error("the oldest series alone should be forgotten")
	}
	if Forget(); get(2, "a") != calls {
		t.Error("a result was kept")
	}
}
