package realized_test

import (
	"fmt"
	"log"

	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func ExampleMeasure() {
	// A price that ticks up and down by 0.05%, and falls by 1% at noon.
	session := realized.Session{Date: series.NewDate(2020, 1, 2), Open: 9*60 + 30, Step: 5}
	for i := range 79 {
		price := 100 + 0.05*float64(i%2)
		if i >= 30 {
			price--
		}
		session.Prices = append(session.Prices, price)
	}
	v, err := realized.Measure([]realized.Session{session})
	if err != nil {
		log.Fatal(err)
	}
	for _, jump := range v.Jumps {
		fmt.Printf("%d:%02d %.2f%%\n", jump.Minute/60, jump.Minute%60, 100*jump.Size)
	}
	// Output: 12:00 -1.06%
}
