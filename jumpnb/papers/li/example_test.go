package li_test

import (
	"fmt"
	"log"

	"github.com/jumprisk/jumprisk/jumpnb/papers/li"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// Do jumps in the bundled S&P 500 cluster?
func ExampleStudy_Fit() {
	study := li.New(sample.Bundled().Between("2003", "2009"))
	constant, err := study.Fit("C-NM")
	if err != nil {
		log.Fatal(err)
	}
	clustered, err := study.Fit("R-NM")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d days; clustering adds more than 10 to the log-likelihood: %v\n", clustered.N, clustered.LogLik > constant.LogLik+10)
	// Output: 1637 days; clustering adds more than 10 to the log-likelihood: true
}
