package rows

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Stamp is a date as written, with its time of day and zone if it has them.
type Stamp struct {
	Date series.Date
	// Second counts from midnight, and Offset is in seconds east of UTC.
	Second, Offset   int
	HasTime, HasZone bool
}

// Order says how to read 01/02/2024.
type Order int

// The orders. With Unknown, such a date is an error. YearFirst is for 24/01/02.
const (
	Unknown Order = iota
	MonthFirst
	DayFirst
	YearFirst
)

// Origin is the day that a program numbers 0, as days after a spreadsheet's.
type Origin int

// The origins of day numbers.
const (
	Spreadsheet Origin = 0
	Stata       Origin = 21916 // 1960, as in SAS
	Unix        Origin = 25569 // 1970, as in R
	Matlab      Origin = -693960
	Python      Origin = Matlab + 366
)

// Dates reads one column of dates.
type Dates struct {
	Order Order
	// Serial allows day numbers from Origin, and Unix times in seconds down to nanoseconds.
	Serial bool
	Origin Origin
	// Packed, unless empty, is the layout of dates without separators, such as "060102". YYYYMMDD needs none.
	Packed string
	// ShortYear records that a year had two digits.
	ShortYear bool

	last  []byte
	stamp Stamp
	// known spares a long panel the parsing of each date for each stock.
	known map[string]Stamp
}

// ErrAmbiguous is the error for a date whose order nothing has shown.
var ErrAmbiguous = errors.New("may be month first or day first: say which with the date order option (mdy or dmy)")

var errNoDate = errors.New("is not a date: write it as YYYY-MM-DD")

// Parse reads a date in any usual spelling.
func (d *Dates) Parse(field []byte) (Stamp, error) {
	if date, ok := plainDate(field); ok && d.Packed == "" {
		return Stamp{Date: date}, nil
	} else if d.last != nil && bytes.Equal(field, d.last) {
		return d.stamp, nil
	}
	s, known := d.known[string(field)]
	if !known {
		var err error
		if s, err = d.parse(string(field)); err != nil {
			return s, fmt.Errorf("%.40q %w", String(field), err)
		}
		if d.known == nil {
			d.known = map[string]Stamp{}
		}
		if len(d.known) < 1<<16 {
			d.known[string(field)] = s
		}
	}
	d.last, d.stamp = append(d.last[:0], field...), s
	return s, nil
}

// plainDate reads YYYYMMDD and YYYY-MM-DD, quickly.
func plainDate(field []byte) (series.Date, bool) {
	marked := len(field) == 10 && field[4] == field[7] && field[4]-'-' <= '/'-'-'
	if !marked && len(field) != 8 {
		return 0, false
	}
	n := 0
	for i, b := range field {
		if b-'0' <= 9 {
			n = 10*n + int(b-'0')
		} else if !marked || i != 4 && i != 7 {
			return 0, false
		}
	}
	return Day(n/10000, n/100%100, n%100)
}

const firstYear, lastYear = 1700, 2200

// monthStarts has the first day of each month from firstYear on.
var monthStarts = sync.OnceValue(func() []series.Date {
	starts := make([]series.Date, 12*(lastYear-firstYear+1)+1)
	for i := range starts {
		starts[i] = series.NewDate(firstYear, time.Month(i+1), 1)
	}
	return starts
})

// Day returns the date, and whether there is such a day.
func Day(year, month, day int) (series.Date, bool) {
	if year < firstYear || year > lastYear || month < 1 || month > 12 || day < 1 || day > 31 {
		return 0, false
	}
	starts := monthStarts()[12*(year-firstYear)+month-1:]
	date := starts[0] + series.Date(day-1)
	return date, date < starts[1]
}

func (d *Dates) parse(text string) (s Stamp, err error) {
	if d.Packed != "" {
		return d.unpack(text)
	}
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		if len(text) == 14 || len(text) == 12 && !strings.HasSuffix(text, "00000") { // YYYYMMDDhhmm, and perhaps ss
			if t, err := time.Parse("20060102150405", (text + "00")[:14]); err == nil && t.Year() >= 1900 && t.Year() < 2100 {
				return Stamp{Date: series.DateOf(t), Second: 3600*t.Hour() + 60*t.Minute() + t.Second(), HasTime: true}, nil
			}
		}
		if s, ok := d.serial(v); ok {
			return s, nil
		}
	}
	if len(text) > 10 {
		if text, s, err = cutClock(text); err != nil {
			return s, err
		}
	}
	s.Date, err = d.parseDay(text)
	return s, err
}

// unpack reads digits in the Packed layout, whose leading zeros a spreadsheet may have dropped.
func (d *Dates) unpack(text string) (Stamp, error) {
	t, err := time.Parse(d.Packed, strings.Repeat("0", min(max(len(d.Packed)-len(text), 0), 3))+text)
	year := t.Year()
	if len(d.Packed) == 6 {
		year = d.century(year % 100)
	}
	date, ok := Day(year, int(t.Month()), t.Day())
	if err != nil || !ok {
		return Stamp{}, errNoDate
	}
	return Stamp{Date: date}, nil
}

func (d *Dates) serial(v float64) (Stamp, bool) {
	const secondsPerDay, earliest, latest = 86400, 2200, 80000 // the years 1906 and 2119
	if !d.Serial {
		return Stamp{}, false
	}
	if days := v + float64(d.Origin); days >= earliest && days < latest {
		second := int(math.Round(days * secondsPerDay))
		return Stamp{Date: series.NewDate(1899, 12, 30) + series.Date(second/secondsPerDay), Second: second % secondsPerDay, HasTime: true}, true
	}
	// Unix times from 1973 on show their unit by their size.
	for unit := 1.0; unit <= 1e9; unit *= 1000 {
		if v >= 1e8*unit && v < 5e9*unit {
			second := int(v / unit)
			return Stamp{Date: series.Date(second / secondsPerDay), Second: second % secondsPerDay, HasTime: true, HasZone: true}, true
		}
	}
	return Stamp{}, false
}

// century gives a two-digit year the latest that is at most five years ahead, as an expiry can be.
func (d *Dates) century(year int) int {
	if year, d.ShortYear = year+2000, true; year > time.Now().Year()+5 {
		return year - 100
	}
	return year
}

// IsDate reports whether text is a date under some order.
func IsDate(text string, serial bool) bool {
	if _, ok := plainDate([]byte(text)); ok || !strings.ContainsAny(text, "0123456789") {
		return ok
	}
	_, err := (&Dates{Serial: serial}).parse(text)
	if err == errNoDate && yearLastPattern.MatchString(text) {
		_, err = (&Dates{Order: YearFirst}).parse(text)
	}
	return err == nil || err == ErrAmbiguous
}

// FindOrder looks below a line for the first date in the given columns that
// shows the order. It reads no further if the dates need none.
func FindOrder(path string, c Choice, below int, columns ...int) Order {
	r, err := OpenWith(path, c)
	if err != nil {
		return Unknown
	}
	defer r.Close()
	dates, previous := Dates{Serial: true}, ""
	for r.Next() && dates.Order == Unknown {
		yearLast := false
		for _, column := range columns {
			text := string(r.Field(column))
			if text == previous && len(columns) == 1 {
				yearLast = true // or the loop would have ended
				continue
			}
			previous = text
			_, _ = dates.parse(text) // only its evidence on the order counts here
			yearLast = yearLast || yearLastPattern.MatchString(text)
		}
		if r.Line <= below {
			dates.Order = Unknown
		} else if !yearLast {
			break
		}
	}
	return dates.Order
}

var yearLastPattern = regexp.MustCompile(`^\D*\d\d?[-/. ]\d\d?[-/. ]\d`)
