package jumpnb_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Does the jump intensity predict next month's return?
func ExamplePredict() {
	fit := jumpnb.Must(jumpnb.Maheu(jumpnb.Bundled().Between("2007", "2009")).Fit("prudence"))
	intensity := jumpnb.Must(fit.Path("intensity")).Last(jumpnb.Months)
	r := jumpnb.Must(jumpnb.Predict(fit.Data.Compound(jumpnb.Months), 1, intensity))

	fmt.Println(r.Names, r.N(), "months,", r.Span())
	// Output: [Constant intensity] 35 months, 2007-01-31 to 2009-11-30
}

// Momentum, value-weighted, with alphas.
func ExampleSort() {
	table := jumpnb.Sort(jumpnb.Bundled(), jumpnb.PastReturn(252, 21)).ByValue().Table()

	fmt.Printf("%q; simulated: %v\n", table.Columns, table.Simulated)
	// Output: ["Portfolio" "Mean" "α, market" "α, 3 factors" "Stocks"]; simulated: true
}

func TestOctober2008CompoundsToTheMonthsOwnReturn(t *testing.T) {
	closes := jumpnb.Must(jumpnb.Bundled().IndexLevel())
	september, _ := closes.At(series.NewDate(2008, 9, 30))
	october, _ := closes.At(series.NewDate(2008, 10, 31))
	got, _ := jumpnb.Must(jumpnb.Bundled().Index()).Compound(jumpnb.Months).At(series.NewDate(2008, 10, 31))
	if want := 100 * math.Log(october/september); !(math.Abs(got-want) < 1e-10) || math.Abs(100*math.Expm1(got/100)+16.94) > 0.005 {
		t.Errorf("got %v, want %v", got, want)
	}
}
