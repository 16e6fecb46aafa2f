package tailrisk

import (
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// shortestMaturity is the fewest calendar days from a quote to its expiry.
const shortestMaturity = 8

// ThirdFriday returns the standard expiry day of the month that lies n months after d's.
func ThirdFriday(d series.Date, n int) series.Date {
	first := d.MonthStart(n)
	return first + series.Date((time.Friday-first.Weekday()+7)%7) + 14
}

// InMonth reports whether a quote belongs to the month of its expiry: the
// expiry is standard, and the quote is dated from the day after the previous
// third Friday to 8 days before this one. A standard expiry is the third
// Friday, the Saturday after it (as listed until 2015), or the Thursday before
// it (when the Friday is a holiday).
func InMonth(date, expiry series.Date) bool {
	if days := expiry - date; days < shortestMaturity-1 || days > 36 {
		return false // most of a large file, without calendar arithmetic
	}
	friday := ThirdFriday(expiry, 0)
	return expiry >= friday-1 && expiry <= friday+1 &&
		date > ThirdFriday(expiry, -1) && date <= min(expiry, friday)-shortestMaturity
}
