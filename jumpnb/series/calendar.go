package series

import "time"

// The days in a year of a market that rests at weekends, and of one that never does.
const (
	TradingDays  = 252
	CalendarDays = 365
)

// DaysPerYear is the number of days by which a daily figure becomes a yearly
// one: CalendarDays if the dates have their share of Sundays, and otherwise
// TradingDays, also for undated returns.
func DaysPerYear(dates []Date) float64 {
	var count [7]int
	for _, d := range dates {
		count[(d%7+11)%7]++ // day 0 was a Thursday
	}
	if min(count[time.Saturday], count[time.Sunday]) > len(dates)/10 {
		return CalendarDays
	}
	return TradingDays
}
