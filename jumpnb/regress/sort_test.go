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

func TestASorterWeighsRanksBeforeTheReturnAndKeepsTiesTogether(t *testing.T) {
	nan, s := math.NaN(), must(NewSorter(2, TiesTogether))
	s.Add(0, []float64{1, 2, 3, 4, 0}, []float64{10, 20, nan, 5, 99}, []float64{3, 1, 1, 1, 0})
	s.Add(1, []float64{1, 2, 2, 2, 2, 3}, []float64{1, 2, 3, 4, 5, 6}, nil)
	s.Add(2, []float64{7, 7, 7}, []float64{1, 2, 3}, nil)
	s.Add(3, []float64{1, 2, 2, 2, 2, 2}, []float64{1, 2, 3, 4, 5, 6}, nil)
	if want := (Portfolios{[]int{0, 1, 3}, [][]float64{{12.5, 3, 1}, {5, 6, 4}}}); !reflect.DeepEqual(s.Portfolios(), want) {
		t.Error(s.Portfolios())
	}
	if want := (Tally{Held: []int{8, 7}, Missing: 1, Tied: 3, Skipped: 1}); !reflect.DeepEqual(s.Tally(), want) {
		t.Errorf("%+v", s.Tally())
	}
}

func TestPeriodsMayHoldDifferentAssets(t *testing.T) {
	s := must(NewSorter(2, TiesByOrder))
	s.Add(0, []float64{1, 2}, []float64{1, 3}, nil)
	s.Add(1, []float64{2, 1}, []float64{2, 4}, nil)
	s.Add(2, []float64{1, 1, 1}, []float64{5, 9, 7}, []float64{1, 3, 1})
	if want := (Portfolios{[]int{0, 1, 2}, [][]float64{{1, 4, 8}, {3, 2, 7}}}); !reflect.DeepEqual(s.Portfolios(), want) {
		t.Error(s.Portfolios())
	}
	if _, err := Sort([][]float64{{1}, {2}}, [][]float64{{1}}, 2); err == nil {
		t.Error("a ragged block passed")
	}
}
