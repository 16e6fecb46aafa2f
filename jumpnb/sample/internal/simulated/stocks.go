package simulated

import (
	"math"
	"slices"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// marketTruth splits the real index into diffusion and jumps for the stocks to follow.
var marketTruth = []float64{2.5, 0.003, 0.96, -5, -1, 1.2, 0.82, -8, -0.2, 6.2, 0.001, 0.993, 0.08, -0.4, 1.2}

// defaultSpread returns the simulated BAA less AAA of the month before each date.
func defaultSpread(dates []series.Date) (spread []float64) {
	baa, _ := Levels("macro/BAA")
	aaa, _ := Levels("macro/AAA")
	for _, d := range dates {
		low, _ := baa.At(d.MonthStart(-1))
		high, _ := aaa.At(d.MonthStart(-1))
		spread = append(spread, low-high)
	}
	return spread
}

// Stock draws the i-th of any number of stocks on the index's days, and returns its true joint parameters too.
func Stock(i int) (stockjump.Stock, []float64) {
	rng, index := random(streamStocks, i), Index().Returns
	between := func(low, high float64) float64 { return low + (high-low)*rng.Float64() }
	memory := between(0.97, 0.995)
	truth := slices.Concat(marketTruth, []float64{
		between(0.5, 4), between(0.01, 0.04), between(0.93, 0.96), between(-4.8, -4.3), between(-2, -0.5), between(0.5, 1),
		between(0.3, 0.7), between(-4.5, -3.5), between(-0.5, 0), between(0.5, 1.2),
		between(0.05, 0.2) * (1 - memory), memory, between(0.05, 0.15), between(-0.1, 0.4), between(1.8, 3.5),
		math.Log(between(0.6, 1.2)), between(-0.1, 0.1), between(-1, 1), between(-0.5, 0.5),
	})
	return must(stockjump.Stock{Market: index.Values, Spread: defaultSpread(index.Dates)}.Simulate(truth, rng.Uint64())), truth
}

// Stocks returns ten stocks with invented tickers. The last two are listed late.
var Stocks = sync.OnceValue(func() (members []read.Member) {
	for i, letter := range "ABCDEFGHIJ" {
		stock, _ := Stock(i)
		name := "SIM-" + string(letter)
		returns := series.Series{Name: name, Dates: Index().Returns.Dates, Values: stock.Returns}
		members = append(members, read.Member{Name: name, Daily: read.Daily{Returns: returns.Slice(600*max(i-7, 0), returns.Len())}})
	}
	return members
})
