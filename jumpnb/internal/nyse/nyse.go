// Package nyse knows the days on which the New York exchanges have been closed since 1983, when index options began.
package nyse

import (
	"slices"
	"time"
)

// unplanned are the closures for storms, funerals and an attack, as YYYYMMDD.
var unplanned = []int{19850927, 19940427, 20010911, 20010912, 20010913, 20010914, 20040611, 20070102, 20121029, 20121030, 20181205, 20250109}

// Closed reports whether a day is a weekend or a holiday.
func Closed(t time.Time) bool {
	year, month, day := t.Date()
	weekday, week := t.Weekday(), (day+6)/7
	// A holiday on a Saturday is kept on the Friday, within its month, and one on a Sunday on the Monday.
	keeps := func(m time.Month, d int) bool {
		return month == m && (day == d || day == d-1 && weekday == time.Friday || day == d+1 && weekday == time.Monday)
	}
	switch {
	case weekday == time.Saturday, weekday == time.Sunday, slices.Contains(unplanned, 10000*year+100*int(month)+day):
		return true
	case keeps(time.January, 1), keeps(time.June, 19) && year >= 2022, keeps(time.July, 4), keeps(time.December, 25):
		return true
	case weekday == time.Monday:
		return week == 3 && (month == time.February || month == time.January && year >= 1998) ||
			month == time.May && day > 24 || month == time.September && week == 1
	case weekday == time.Thursday:
		return month == time.November && week == 4
	}
	return t.YearDay()+2 == easter(year).YearDay()
}

// easter is by the Gregorian rule: the Sunday after the first full moon of spring.
func easter(year int) time.Time {
	golden, century, within := year%19, year/100, year%100
	fullMoon := (19*golden + century - century/4 - (century-(century+8)/25+1)/3 + 15) % 30
	toSunday := (32 + 2*(century%4) + 2*(within/4) - fullMoon - within%4) % 7
	return time.Date(year, time.March, 22+fullMoon+toSunday-7*((golden+11*fullMoon+22*toSunday)/451), 0, 0, 0, 0, time.UTC)
}
