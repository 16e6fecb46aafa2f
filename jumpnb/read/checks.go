package read

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// NotDailyError says that a daily model was given weekly, monthly or quarterly data.
type NotDailyError struct {
	path string
	step series.Date
}

// Error names the file and its frequency.
func (e *NotDailyError) Error() string {
	frequency := "weekly"
	if e.step > 80 {
		frequency = "quarterly or yearly"
	} else if e.step > 20 {
		frequency = "monthly"
	}
	return fmt.Sprintf("%s holds %s data, and the models are daily: use a daily file", e.path, frequency)
}

func checkDaily(path string, dates []series.Date) error {
	var steps []series.Date
	for i := 1; i < len(dates); i++ {
		steps = append(steps, dates[i]-dates[i-1])
	}
	if slices.Sort(steps); len(steps) > 2 && steps[len(steps)/2] > 5 {
		return &NotDailyError{path, steps[len(steps)/2]}
	}
	return nil
}

// Warnings points at stale prices, long gaps and likely unadjusted splits in log returns in percent.
func Warnings(returns series.Series) (found []string) {
	const staleDays, longGap, splitTolerance = 5, 14, 3.0
	var stale, gaps, splits []string
	run := 0
	for i, r := range returns.Values {
		if run++; r != 0 {
			run = 0
		} else if run == staleDays {
			stale = append(stale, returns.Dates[i-run+1].String())
		}
		if i > 0 && returns.Dates[i]-returns.Dates[i-1] > longGap {
			gaps = append(gaps, returns.Dates[i].String())
		}
		if math.Abs(r) > 37 && slices.ContainsFunc([]float64{1.5, 2, 3, 4, 5, 7, 8, 10, 20}, func(ratio float64) bool {
			return math.Abs(math.Abs(r)-100*math.Log(ratio)) < splitTolerance
		}) {
			splits = append(splits, returns.Dates[i].String())
		}
	}
	for i, dates := range [][]string{stale, gaps, splits} {
		if len(dates) > 3 {
			dates = append(dates[:3], fmt.Sprintf("and %d more", len(dates)-3))
		}
		if dates != nil {
			what := []string{"The price is stale for five days or more from", "More than two weeks are missing before", "A return looks like an unadjusted split on"}[i]
			found = append(found, what+" "+strings.Join(dates, ", ")+".")
		}
	}
	return found
}
