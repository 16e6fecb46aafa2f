package stockjump

import (
	"slices"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
)

func TestAMarketIsFilteredOnceAndNeverMistakenForAnother(t *testing.T) {
	returns, z := simulated(300).Market, mle.Working(Market{}.Params(), trueMarket)
	l := newLayer(z)
	first, _ := l.start(1)
	kept := l.path(first, returns)
	if again := newLayer(z).path(first, slices.Clone(returns)); &again[0] != &kept[0] {
		t.Error("the same market was filtered twice")
	}
	for name, change := range map[string]func(){
		"a return":        func() { returns[200]++ },
		"the first state": func() { first.intensity *= 2 },
		"a parameter":     func() { z[atTheta]--; l = newLayer(z) },
	} {
		if change(); !slices.Equal(l.path(first, returns), l.filter(first, returns)) {
			t.Errorf("after a change in %s, the path is an old one", name)
		}
	}
	l.path(first, make([]float64, pathDays-100))
	if len(recentPaths.list) != 1 {
		t.Errorf("%d paths are kept, beyond the limit on their days", len(recentPaths.list))
	}
}
