package read

import (
	"fmt"
	"testing"
)

func TestOnlyTheLiveBarIsDropped(t *testing.T) {
	// 2024-03-07 at 09:30 in New York, three days before the clocks change.
	const opening, day, hour = 1709821800, 86400, 3600
	session := func(opens, lastTrade int) string {
		return fmt.Sprintf(`,"regularMarketTime":%d,"currentTradingPeriod":{"regular":{"end":%d}}`, lastTrade, opens+13*hour/2)
	}
	for _, c := range []struct {
		why, meta, third string
		last, want       int
	}{
		{"it repeats the day before", "", "102", opening - day + 7*hour, 2},
		{"it is stamped at a trade", "", "102", opening + hour, 2},
		{"the market is open", session(opening, opening+hour), "102", opening, 2},
		{"the market is open, and the day is there twice", session(opening-day, opening-day+hour), "102", opening - day + hour, 1},
		{"the market has closed", session(opening, opening+13*hour/2+1), "102", opening + 13*hour/2 + 1, 3},
		{"the day's own bar is empty", session(opening, opening-day+7*hour), "null", opening - day + 7*hour, 2},
		{"the next session has not begun", session(opening+day, opening+7*hour), "102", opening, 3},
		{"the clocks have changed", "", "102", opening + 4*day - hour, 3},
	} {
		got, err := Returns(write(t, fmt.Sprintf(`{"chart":{"result":[{"meta":{"exchangeTimezoneName":"America/New_York"%s},
			"timestamp":[%d,%d,%d,%d],"indicators":{"quote":[{"close":[100,101,%s,99]}]}}]}}`, c.meta, opening-3*day, opening-2*day, opening-day, c.last, c.third)), Options{})
		if err != nil || got.Returns.Len() != c.want {
			t.Errorf("%s: %d returns (%v), want %d", c.why, got.Returns.Len(), err, c.want)
		}
	}
}
