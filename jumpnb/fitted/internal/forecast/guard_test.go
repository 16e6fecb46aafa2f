package forecast

import (
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// arch has the mean 1, and the variance floor + weight·e².
func arch(t *testing.T, floor, weight float64) model.Filter {
	f, err := garchjump.GARCH{}.Start([]float64{1, floor, weight, 0}, map[string]float64{"mean": 1, "variance": 1e-12}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestTheGuardsTwoLimits(t *testing.T) {
	for name, c := range map[string]struct {
		floor, weight, largest, r, want float64
		acted                           bool
	}{
		"a sound model":          {3, 0.9, 10, -4, 3 + 0.9*25, false},
		"twice V plus e²":        {3, 5, 10, -4, 2*3 + 25, true},
		"the largest return":     {3, 5, 5, 7, 25, true},
		"no fault of the return": {30, 5, 5, 1, 30, false},
	} {
		g, _ := NewGuard(arch(t, c.floor, c.weight), nil)
		g.Admit(-c.largest)
		twin, want := g.Clone(), arch(t, c.floor, c.weight).Observe(c.r, nil)
		if got := g.Observe(c.r, nil); got != want || g.Acted != c.acted {
			t.Errorf("%s: the day is %+v, want %+v; acted: %t", name, got, want, g.Acted)
		}
		near(t, name, g.Moments().Variance, c.want, 1e-3)
		near(t, name+", at the mean", g.CDF(1), 0.5, 1e-12)
		near(t, name+", in a clone made before", twin.Moments().Variance, c.floor, 1e-9)
	}
	if _, last := NewGuard(arch(t, 1, 5), []float64{1, 4, 1, 1}); last != 1 {
		t.Errorf("the last cut is on day %d", last)
	}
}

func TestGuardedPathsDoNotExplode(t *testing.T) {
	g, _ := NewGuard(arch(t, 1, 5), []float64{6, 1})
	laws, err := Ahead(g, 50, 1000, 0.01, 1, func() {})
	if err != nil || laws[49].DayVariance > 36 || laws[49].Guarded < 0.99 {
		t.Fatalf("%+v, %v", laws, err)
	}
	// From V = 1, the guard acts where 1 + 5e² > 2 + e².
	near(t, "the share guarded on the second day", laws[1].Guarded, 2*distuv.UnitNormal.CDF(-0.5), 0.04)
}

func TestACutReturnKeepsItsSign(t *testing.T) {
	onFalls, _ := garchjump.GJR{}.Start([]float64{1, 1, 0, 5, 0, 8}, map[string]float64{"variance": 1}, nil)
	g, _ := NewGuard(onFalls, nil)
	g.Admit(10)
	g.Observe(-2, nil)
	near(t, "the variance", g.Moments().Variance, 2+9, 1e-3)
}
