package twostep_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/twostep"
)

// Simulate 40 years with ten large jumps a year, and estimate them again.
func ExampleModel_Fit() {
	model := twostep.Model{Intensity: twostep.Constant, Size: twostep.Normal}
	variances := slices.Repeat([]float64{1e-4}, 40*twostep.DaysPerYear)
	returns, _, err := model.Simulate([]float64{0.06, 10, -0.1, 0.01}, variances, rand.New(rand.NewPCG(1, 2)))
	if err != nil {
		log.Fatal(err)
	}
	fit, err := model.Fit(returns, mle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	lambda, _ := fit.Named("lambda")
	fmt.Println(model, "converged:", fit.Converged)
	fmt.Println("λ within three errors of the truth:", math.Abs(lambda.Value-10) < 3*lambda.SE)
	// Output:
	// C-NM converged: true
	// λ within three errors of the truth: true
}
