package series

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestWindowIncludesWholePeriods(t *testing.T) {
	w, err := ParseWindow("1926", "2008-02")
	if err != nil || w.String() != "1926-01-01 to 2008-02-29" {
		t.Fatalf("got %v, %v", w, err)
	}
	for _, ends := range [][2]string{{"2008", "2007"}, {"2007-13", ""}, {"", "soon"}} {
		if _, err := ParseWindow(ends[0], ends[1]); err == nil {
			t.Errorf("%q was accepted", ends)
		}
	}
}

func TestNewNamesTheBadDay(t *testing.T) {
	day := NewDate(1950, 1, 3)
	if _, err := New("x", []Date{day, day + 1}, []float64{1, math.NaN()}); err == nil || !strings.Contains(err.Error(), "1950-01-04") {
		t.Errorf("NaN: got %v", err)
	}
	if _, err := New("x", []Date{day, day}, []float64{1, 2}); err == nil {
		t.Error("a repeated date was accepted")
	}
}

func TestAlignmentNeverLooksAhead(t *testing.T) {
	jan := NewDate(2001, 1, 1)
	s := Series{Name: "x", Dates: []Date{jan + 4, jan + 25, jan + 32}, Values: []float64{1, 2, 3}}
	if got := s.AsOf([]Date{jan, jan + 4, jan + 24, jan + 31}, 7); !slices.Equal(got.Values, []float64{1, 2}) {
		t.Errorf("AsOf: got %v", got)
	}
	if got := s.Monthly(); !slices.Equal(got.Values, []float64{2, 3}) || got.Span().String() != "2001-01-31 to 2001-02-28" {
		t.Errorf("Monthly: got %v", got)
	}
	if got := Align(s, s.Within(Window{jan + 5, jan + 25}).Scale(10)); got[0].Values[0] != 2 || !slices.Equal(got[1].Values, []float64{20}) {
		t.Errorf("Align: got %v", got)
	}
}
