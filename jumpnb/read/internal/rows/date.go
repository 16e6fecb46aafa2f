package rows

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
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

// The orders. With Unknown, such a date is an error.
const (
	Unknown Order = iota
	MonthFirst
	DayFirst
)

// Dates reads one column of dates.
type Dates struct {
	Order Order
	// Serial allows spreadsheet day numbers and Unix times, in a column that is named as a date.
	Serial bool
	// ShortYear records that a year had two digits.
	ShortYear bool

	last  []byte
	stamp Stamp
}

var errAmbiguous = errors.New("may be month first or day first: say which with the date order option (mdy or dmy)")

var (
	clockPattern = regexp.MustCompile(`(?i)(?:^|[ T@,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[-+]\d\d:?\d\d|[-+]\d\d|e[sd]?t)?$|[ T](\d\d)(\d\d)(\d\d)$`)
	datePart     = regexp.MustCompile(`\d+|\pL+`)
	months       = strings.Fields("january february march april may june july august september october november december")
)

// Parse reads a date in any usual spelling.
func (d *Dates) Parse(field []byte) (Stamp, error) {
	if d.last != nil && bytes.Equal(field, d.last) {
		return d.stamp, nil
	}
	s, err := d.parse(string(field))
	if err != nil {
		return s, fmt.Errorf("%.40q %w", String(field), err)
	}
	d.last, d.stamp = append(d.last[:0], field...), s
	return s, nil
}

var errNoDate = errors.New("is not a date: write it as YYYY-MM-DD")

func (d *Dates) parse(text string) (s Stamp, err error) {
	if len(text) == 10 && text[4] == '-' {
		if s.Date, err = series.ParseDate(text); err == nil {
			return s, nil
		}
	}
	if v, err := strconv.ParseFloat(text, 64); err == nil && d.Serial {
		switch whole, _, _ := strings.Cut(text, "."); {
		case v > 366 && v < 80000 && len(whole) == 5 || v >= 2200 && v < 1e4:
			second := int(math.Round(v * 86400))
			return Stamp{Date: series.NewDate(1899, 12, 30) + series.Date(second/86400), Second: second % 86400, HasTime: true}, nil
		case v >= 1e8 && v < 5e9:
			return Stamp{Date: series.Date(int(v) / 86400), Second: int(v) % 86400, HasTime: true, HasZone: true}, nil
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

// Clock reads a time of day that stands alone, such as 09:30, 9:30 AM or 093000.
func Clock(field []byte) (Stamp, error) {
	text := string(field)
	if v, err := strconv.ParseFloat(text, 64); err == nil && v >= 0 && v < 1 {
		return Stamp{Second: int(math.Round(v * 86400)), HasTime: true}, nil
	} else if err == nil && len(text) <= 4 {
		text = fmt.Sprintf("%04d00", int(v))
	} else if err == nil {
		text = fmt.Sprintf("%06d", int(v))
	}
	if rest, s, err := cutClock(" " + text); err == nil && rest == "" {
		return s, nil
	}
	return Stamp{}, fmt.Errorf("%.40q is not a time of day: write it as HH:MM", String(field))
}

func cutClock(text string) (rest string, s Stamp, err error) {
	m := clockPattern.FindStringSubmatch(text)
	if m == nil {
		return text, s, nil
	}
	number := func(text string) int { v, _ := strconv.Atoi(text); return v }
	hour, minute, second := number(m[1]+m[6]), number(m[2]+m[7]), number(m[3]+m[8])
	if m[4] != "" {
		if hour %= 12; strings.EqualFold(m[4], "pm") {
			hour += 12
		}
	}
	if hour > 24 || minute > 59 || second > 60 {
		return text, s, errNoDate
	}
	zone := strings.ToLower(m[5])
	s = Stamp{Second: 3600*hour + 60*minute + second, HasTime: true, HasZone: zone != "" && zone[0] != 'e'}
	if s.HasZone && zone[0] < 'a' {
		hhmm := number((strings.ReplaceAll(zone, ":", "") + "00")[:5])
		s.Offset = hhmm/100*3600 + hhmm%100*60
	}
	return text[:len(text)-len(m[0])], s, nil
}

func (d *Dates) parseDay(text string) (series.Date, error) {
	var parts []string
	month := 0
	for _, part := range datePart.FindAllString(strings.ToLower(text), 6) {
		if part[0] <= '9' {
			parts = append(parts, part)
			continue
		}
		known := strings.Contains(" st nd rd th m mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday ", " "+part+" ")
		for i, name := range months {
			if len(part) >= 3 && strings.HasPrefix(name, part) {
				month, known = i+1, true
			}
		}
		if !known {
			return 0, errNoDate
		}
	}
	named := strconv.Itoa(month)
	switch n := len(parts); {
	case n == 0 || !strings.ContainsAny(text[:1], "0123456789") && month == 0 && n < 3:
		return 0, errNoDate
	case month != 0 && n == 2 && len(parts[0]) == 4:
		parts = []string{parts[0], named, parts[1]}
	case month != 0 && n == 2:
		parts = []string{parts[1], named, parts[0]}
	case month != 0 && n == 1 && len(parts[0]) == 4:
		parts = []string{parts[0], named, "1"}
	case month != 0:
		return 0, errNoDate
	case n == 1 && len(parts[0]) == 8, n == 2 && len(parts[0]) == 8 && strings.Trim(parts[1], "0") == "":
		parts = []string{parts[0][:4], parts[0][4:6], parts[0][6:]}
	case n == 1 && len(parts[0]) == 6:
		parts = []string{parts[0][:4], parts[0][4:], "1"}
	case n == 2 && len(parts[0]) == 4 && !strings.ContainsAny(text, ".,"):
		parts = append(parts, "1")
	case n != 3:
		return 0, errNoDate
	case len(parts[0]) != 4:
		first, _ := strconv.Atoi(parts[0])
		second, _ := strconv.Atoi(parts[1])
		if d.Order == Unknown && first <= 12 && second <= 12 && first != second {
			return 0, errAmbiguous
		} else if d.Order == Unknown && first != second {
			d.Order = map[bool]Order{true: DayFirst, false: MonthFirst}[first > 12]
		}
		if parts = []string{parts[2], parts[0], parts[1]}; d.Order == DayFirst {
			parts[1], parts[2] = parts[2], parts[1]
		}
	}
	year, _ := strconv.Atoi(parts[0])
	month, _ = strconv.Atoi(parts[1])
	day, _ := strconv.Atoi(parts[2])
	if len(parts[0]) == 2 {
		// The latest such year that is at most five years ahead, as an expiry can be.
		if year, d.ShortYear = year+2000, true; year > time.Now().Year()+5 {
			year -= 100
		}
	}
	if year < 1700 || year > 2200 || month < 1 || month > 12 || day < 1 || day > 31 {
		return 0, errNoDate
	}
	date := series.NewDate(year, time.Month(month), day)
	if date.Time().Day() != day {
		return 0, errNoDate
	}
	return date, nil
}

// IsDate reports whether text is a date under either order.
func IsDate(text string, serial bool) bool {
	_, err := (&Dates{Serial: serial}).parse(text)
	return err == nil || errors.Is(err, errAmbiguous)
}

// FindOrder looks below a line for the first date in the given columns that
// shows the order. It reads no further if the dates need none.
func FindOrder(path string, below int, columns ...int) Order {
	r, err := Open(path)
	if err != nil {
		return Unknown
	}
	defer r.Close()
	dates := Dates{Serial: true}
	for r.Next() && dates.Order == Unknown {
		yearLast := false
		for _, column := range columns {
			text := string(r.Field(column))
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
