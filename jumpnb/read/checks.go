package read

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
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
	var long []series.Date
	for i := 1; i < len(dates); i++ {
		if step := dates[i] - dates[i-1]; step > 5 {
			long = append(long, step)
		}
	}
	if steps := len(dates) - 1; steps > 2 && 2*len(long) >= steps {
		slices.Sort(long)
		return &NotDailyError{path, long[len(long)/2]}
	}
	return nil
}

// Doubt is a warning about a series.
type Doubt struct {
	Text string
	// Brief says in a few words how results may be affected. It is empty for a mere remark.
	Brief string
	// Span holds the days concerned.
	Span series.Window
}

func (c *column) doubt(brief string, span series.Window, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	c.doubts, c.report.Warnings = append(c.doubts, Doubt{text, brief, span}), append(c.report.Warnings, text)
}

func spanOf(days []series.Date) series.Window {
	return series.Window{From: days[0], To: days[len(days)-1]}
}

func listDays(days []series.Date) string {
	names := lists.Map(days[:min(len(days), 3)], series.Date.String)
	if len(days) > 3 {
		names = append(names, fmt.Sprintf("and %d more", len(days)-3))
	}
	return strings.Join(names, ", ")
}

// Warnings is the text of Doubts.
func Warnings(returns series.Series) (found []string) {
	for _, d := range Doubts(returns) {
		found = append(found, d.Text)
	}
	return found
}

// Doubts points at stale prices, long gaps, likely unadjusted splits and impossible moves in log returns in percent.
func Doubts(returns series.Series) (found []Doubt) {
	const staleDays, longGap = 5, 14
	var stale, gaps, splits, impossible []series.Date
	run, typical := 0, meanSize(returns.Values)
	for i, date := range returns.Dates {
		r := returns.Values[i]
		if run++; r != 0 {
			run = 0
		} else if run == staleDays {
			stale = append(stale, returns.Dates[i-run+1])
		}
		if i > 0 && date-returns.Dates[i-1] > longGap {
			gaps = append(gaps, date)
		}
		if likeSplit(r) {
			splits = append(splits, date)
		} else if likeFault(returns.Values, i, typical) {
			impossible = append(impossible, date)
		}
	}
	add := func(days []series.Date, brief, format string) {
		if days != nil {
			found = append(found, Doubt{fmt.Sprintf(format, listDays(days)), brief, spanOf(days)})
		}
	}
	add(stale, "", "The price is stale for five days or more from %s.")
	add(gaps, "", "More than two weeks are missing before %s.")
	add(splits, "a return may be a split", "A return looks like an unadjusted split on %s.")
	add(impossible, "a return may be a data error", "A return looks like a wrong price or a change of units on %s: check the values there.")
	return found
}

func likeSplit(r float64) bool {
	const tolerance = 3
	return math.Abs(r) > 37 && slices.ContainsFunc([]float64{1.5, 2, 3, 4, 5, 7, 8, 10, 20}, func(ratio float64) bool {
		return math.Abs(math.Abs(r)-100*math.Log(ratio)) < tolerance
	})
}

// likeFault takes a price that changes more than sixfold in a day, or that leaps and is back the next.
func likeFault(returns []float64, i int, typical float64) bool {
	const sixfold, leap = 180, 25
	size := math.Abs(returns[i])
	if size < leap || size < 15*typical && size < sixfold {
		return false
	}
	undone := func(j int) bool { return j >= 0 && j < len(returns) && math.Abs(returns[i]+returns[j]) < size/10 }
	return size >= sixfold || undone(i-1) || undone(i+1)
}
