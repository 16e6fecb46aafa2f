package jumpnb_test

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb"
)

// frame has the methods of gota's DataFrame that FromFrame uses.
type frame map[string]frameColumn

type frameColumn struct {
	numbers []float64
	texts   []string
}

func (f frame) Names() []string             { return slices.Sorted(maps.Keys(f)) }
func (f frame) Col(name string) frameColumn { return f[name] }
func (c frameColumn) Float() []float64      { return c.numbers }
func (c frameColumn) Records() []string     { return c.texts }

func TestPricesAndReturnsInEitherUnitGiveTheSameFit(t *testing.T) {
	t.Setenv("JUMPNB_CACHE", "off")
	source := jumpnb.Bundled().Between("2007", "2010")
	closes := jumpnb.Must(source.IndexLevel())
	var dates []string
	var decimals, percent []float64
	for i, d := range closes.Dates {
		if dates = append(dates, d.Time().Format("02/01/2006")); i > 0 {
			r := closes.Values[i]/closes.Values[i-1] - 1
			decimals, percent = append(decimals, r), append(percent, 100*r)
		}
	}
	want := jumpnb.Must(jumpnb.GARCH(source.Between(closes.Dates[1].String(), "")))
	for name, values := range map[string][]float64{"prices": closes.Values, "decimals": decimals, "percent": percent} {
		data := frame{"day": {texts: dates[len(dates)-len(values):]}, "x": {numbers: values}}
		s, err := jumpnb.FromFrame(data, "day", "x", jumpnb.ReadOptions{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		got := jumpnb.Must(jumpnb.GARCH(s))
		if got.Data.Span() != want.Data.Span() || math.Abs(got.LogLik-want.LogLik) > 1e-8 {
			t.Errorf("%s: %s, log-likelihood %v, want %v", name, got.Data.Span(), got.LogLik, want.LogLik)
		}
	}
	if _, err := jumpnb.FromFrame(frame{"day": {}}, "day", "close", jumpnb.ReadOptions{}); err == nil || !strings.Contains(err.Error(), `no column "close"`) {
		t.Errorf("a missing column: %v", err)
	}
}
