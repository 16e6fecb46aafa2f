// Package simulated generates the bundled sample around the real index, from
// fixed seeds and with known true parameters.
package simulated

import (
	"strconv"
	"strings"
	"sync"

	"github.com/jumprisk/jumprisk/data"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Index returns the real index.
var Index = sync.OnceValue(func() read.Daily {
	var dates []series.Date
	var closes []float64
	for _, line := range strings.Fields(data.Index)[1:] {
		day, level, _ := strings.Cut(line, ",")
		dates, closes = append(dates, must(series.ParseDate(day))), append(closes, must(strconv.ParseFloat(level, 64)))
	}
	return must(read.FromValues("S&P 500", dates, closes, read.Options{Kind: read.KindPrices}))
})

// must serves where the inputs are fixed and tested, so no error can come from a user.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
