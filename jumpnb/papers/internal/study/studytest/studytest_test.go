package studytest

import (
	"math"
	"testing"
)

type recorder struct {
	testing.TB
	failed bool
}

func (r *recorder) Errorf(string, ...any) { r.failed = true }

func TestNearFailsOutsideTheToleranceAlone(t *testing.T) {
	for got, fails := range map[float64]bool{0.4: true, 0.6: false, 1.4: false, 1.6: true, math.NaN(): true} {
		r := &recorder{TB: t}
		if Near(r, "x", got, 1, 0.5); r.failed != fails {
			t.Errorf("%v: failed is %v", got, r.failed)
		}
	}
}
