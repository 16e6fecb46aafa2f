package tailrisk_test

import (
	"fmt"
	"log"

	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

func ExampleEstimate() {
	truth := tailrisk.Jumps{
		Shapes:  tailrisk.Shapes{AlphaQUp: 50, AlphaQDown: 15, Gamma: 4},
		LambdaQ: 1, Phi: 1.2, KUp: 0.07, KDown: -0.08,
	}
	day := tailrisk.Day{SD: 0.04}
	for k := 0.01; k < 0.25; k += 0.01 {
		day.Calls = append(day.Calls, tailrisk.Quote{K: k, Price: truth.TailPrice(k)})
		day.Puts = append(day.Puts, tailrisk.Quote{K: -k, Price: truth.TailPrice(-k)})
	}
	days := []tailrisk.Day{day}

	j, err := tailrisk.Estimate(days)
	if err != nil {
		log.Fatal(err)
	}
	j.Phi, err = tailrisk.IntensityPremium(days, j.Shapes, []tailrisk.Sides{truth.ExpectedIndex()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a⁻ %.2f, γ %.2f, λQ %.2f, φ %.2f\n", j.AlphaQDown, j.Gamma, j.LambdaQ, j.Phi)
	// Output: a⁻ 15.00, γ 4.00, λQ 1.00, φ 1.20
}
