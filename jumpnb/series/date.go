package series

import (
	"fmt"
	"time"
)

// Date is a calendar day, counted from 1970-01-01. Dates compare with < and
// subtract to a number of days.
type Date int32

const secondsPerDay = 24 * 60 * 60

// NewDate returns the given day. Out-of-range months and days roll over, as in time.Date.
func NewDate(year int, month time.Month, day int) Date {
	return Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)
}

// DateOf returns the day on which t falls in its own time zone.
func DateOf(t time.Time) Date { return NewDate(t.Date()) }

// ParseDate reads a date written as YYYY-MM-DD.
func ParseDate(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%q is not a date: write it as YYYY-MM-DD", text)
	}
	return DateOf(t), nil
}

// Time returns the start of the day in UTC.
func (d Date) Time() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

// Year returns the calendar year.
func (d Date) Year() int { return d.Time().Year() }

// Weekday returns the day of the week.
func (d Date) Weekday() time.Weekday { return d.Time().Weekday() }

// MonthStart returns the first day of the month that lies n months after d's.
func (d Date) MonthStart(n int) Date {
	year, month, _ := d.Time().Date()
	return NewDate(year, month+time.Month(n), 1)
}

// String writes the date as YYYY-MM-DD.
func (d Date) String() string { return d.Time().Format(time.DateOnly) }

// MarshalText writes the date as YYYY-MM-DD.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads a date written as YYYY-MM-DD.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d, err = ParseDate(string(text))
	return err
}
