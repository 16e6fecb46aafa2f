package testenv

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// dated is a day's log return in decimals, and its year.
type dated struct {
	year  int
	value float64
}

var priceFiles sync.Map

// LogReturns returns the log returns of the adjusted closes in a price file, such as
// "sample/stocks/PEP.csv", over some years. They are in decimals times the unit.
func LogReturns(t testing.TB, name string, firstYear, lastYear int, unit float64) (returns []float64) {
	t.Helper()
	path := Path(t, name)
	read, _ := priceFiles.LoadOrStore(path, sync.OnceValues(func() ([]dated, error) { return readPrices(path) }))
	days, err := read.(func() ([]dated, error))()
	if err != nil {
		t.Fatal(err)
	}
	for _, day := range days {
		if firstYear <= day.year && day.year <= lastYear {
			returns = append(returns, unit*day.value)
		}
	}
	return returns
}

func readPrices(path string) (days []dated, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, err
	}
	column, rows, previous := slices.Index(rows[0], "Adj Close"), rows[1:], 0.0
	slices.SortFunc(rows, func(a, b []string) int { return strings.Compare(a[0], b[0]) })
	for _, row := range rows {
		year, _ := strconv.Atoi(row[0][:4])
		price, err := strconv.ParseFloat(row[column], 64)
		if err != nil {
			return nil, err
		}
		if previous > 0 {
			days = append(days, dated{year, math.Log(price / previous)})
		}
		previous = price
	}
	return days, nil
}
