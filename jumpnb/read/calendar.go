package read

import (
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// weekday is series.Date's, without the cost of a time.Time for each row of a panel.
func weekday(d series.Date) time.Weekday { return time.Weekday((d%7 + 11) % 7) }

func onWeekend(d series.Date) bool { return weekday(d)%6 == 0 }

// repeats reports whether row i shows no move.
func (c *column) repeats(i int) bool {
	if c.report.Kind == KindPrices {
		return i > 0 && c.values[i].Value == c.values[i-1].Value
	}
	return c.values[i].Value == 0
}

// dropFilledWeekends leaves out weekends that only repeat Friday, which would add two zero returns a week.
func (c *column) dropFilledWeekends() {
	var days, still [2]int // on weekdays, and at weekends
	for i, v := range c.values[1:] {
		k := 0
		if onWeekend(v.Date) {
			k = 1
		}
		if days[k]++; c.repeats(i + 1) {
			still[k]++
		}
	}
	if days[1] < 4 || 10*still[1] < 9*days[1] || 2*still[0] > days[0] {
		return
	}
	kept := make([]observation, 0, len(c.values))
	for i, v := range c.values {
		if onWeekend(v.Date) && c.repeats(i) {
			c.report.drop("weekend that repeats Friday")
		} else {
			kept = append(kept, v)
		}
	}
	c.doubt("", series.Always(), "%d weekend rows only repeat Friday's price, and are left out.", len(c.values)-len(kept))
	c.values = kept
}

// checkWeekdays looks for dates that are a day off, and for a few that have strayed to a weekend.
func (c *column) checkWeekdays() {
	var n [7]int
	var weekends []series.Date
	for _, v := range c.values {
		if n[weekday(v.Date)]++; onWeekend(v.Date) {
			weekends = append(weekends, v.Date)
		}
	}
	cure := "correct them, unless the market keeps such a week"
	if c.zoned {
		cure = "name the exchange's zone with the time zone option (--time-zone)"
	}
	lacks := func(day time.Weekday) bool { return 4*n[day] < 3*n[time.Wednesday] }
	shifted := func(extra, short time.Weekday, way string) {
		how := "too seldom"
		if n[short] == 0 {
			how = "never"
		}
		c.doubt("dates may be a day "+way, series.Always(), "The dates fall on %ss and %s on %ss, so they may be a day %s: %s.", extra, how, short, way, cure)
	}
	saturdays, sundays := n[time.Saturday], n[time.Sunday]
	often := max(2, len(c.values)/25)
	switch {
	case len(c.values) < 15 || weekends == nil:
	case sundays > often && 10*saturdays < sundays && lacks(time.Friday):
		shifted(time.Sunday, time.Friday, "early")
	case saturdays > often && 10*sundays < saturdays && lacks(time.Monday):
		shifted(time.Saturday, time.Monday, "late")
	case min(saturdays, sundays) > often && 4*min(n[1], n[2], n[3], n[4], n[5]) < min(saturdays, sundays):
		c.doubt("dates may be wrong", series.Always(), "The dates fall on weekends and seldom on some weekdays: check them, and write them as YYYY-MM-DD.")
	case sundays > often && 10*saturdays < sundays:
		c.doubt("", series.Always(), "%d rows are Sundays, in a week of six days: if they are the evening's opening hours, delete them.", sundays)
	case len(weekends) <= len(c.values)/100 && weekends[0].Year() > 1952: // New York traded on Saturdays until then
		c.doubt("", spanOf(weekends), "A few dates fall on a weekend: %s.", listDays(weekends))
	}
}

// checkHolidays counts the days on which a vendor has carried the price forward.
func (c *column) checkHolidays() {
	var idle, feasts []series.Date
	moved, traded := false, false
	christmas := series.Date(0)
	for i, v := range c.values {
		// A volume of zero says nothing where none is recorded.
		if v.Idle && traded && c.repeats(i) {
			idle = append(idle, v.Date)
		} else {
			traded = !v.Idle
		}
		if i == 0 || v.Date > christmas+7 {
			christmas = series.NewDate((v.Date - 1).Year(), time.December, 25)
		}
		if i > 0 && (v.Date == christmas || v.Date == christmas+7) {
			feasts, moved = append(feasts, v.Date), moved || !c.repeats(i)
		}
	}
	// A halt or two in many years is no sign of that.
	if len(idle) >= min(5, max(2, len(c.values)/500)) {
		c.doubt("", spanOf(idle), "Days with a zero return on zero volume: %d (%s). They are kept: delete those on which the market was closed.", len(idle), listDays(idle))
	} else if len(feasts) >= 2 && !moved {
		c.doubt("holidays count as days", series.Always(), "Holidays such as %s repeat the last price, which adds zero returns: delete the rows of days on which the market was closed.", feasts[0])
	}
}
