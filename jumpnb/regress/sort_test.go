package regress

import (
	"math"
	"reflect"
	"testing"
)

func TestSortByHandAndWithoutLookAhead(t *testing.T) {
	nan := math.NaN()
	signals := [][]float64{{4, 1, nan, 1}, {3, 2, nan, 2}, {2, nan, nan, 3}, {1, 3, 1, 4}}
	returns := [][]float64{{10, 1, 0, 0}, {20, 2, 0, 0}, {30, 3, 0, 2}, {50, 7, 0, 4}}
	p, err := Sort(signals, returns, 2)
	if want := (Portfolios{[]int{0, 1, 3}, [][]float64{{40, 1.5, 0}, {15, 7, 3}}}); err != nil || !reflect.DeepEqual(p, want) {
		t.Fatalf("got %v, %v", p, err)
	}
	if mean, _, err := p.Spread(); err != nil || math.Abs(mean+5.5) > 1e-12 {
		t.Errorf("spread %v, %v", mean, err)
	}
	returns[0][3], signals[1][3] = 99, 99
	later, _ := Sort(signals, returns, 2)
	for g := range 2 {
		if !reflect.DeepEqual(later.Returns[g][:2], p.Returns[g][:2]) {
			t.Errorf("group %d changed with a later period", g)
		}
	}
}
