package grid

import (
	"math"
	"regexp"
	"strings"
	"time"
)

// Style is what a spreadsheet's number format makes of a number.
type Style uint8

// The styles. A day counts from 1900 or, in workbooks from old Macs, from 1904.
const (
	Plain Style = iota
	Percent
	Day1900
	Day1904
)

var (
	// literals are quoted or escaped text, padding, colours, locales and conditions, but not the [h] of a duration.
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*[^\]hms][^\]]*\]|general|standard`)
	fraction = regexp.MustCompile(`s[.,]0+`)
)

// StyleOf classifies a number format by its code or, if the workbook gives none, by its built-in id.
func StyleOf(id int, code string, from1904 bool) Style {
	dated := id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58 || id >= 71 && id <= 81
	percent := id == 9 || id == 10 || id == 67 || id == 68
	if code != "" {
		code, _, _ = strings.Cut(literals.ReplaceAllString(strings.ToLower(code), ""), ";")
		code = fraction.ReplaceAllString(code, "s")
		dated, percent = strings.ContainsAny(code, "ymdhs") && !strings.ContainsAny(code, "0#?"), strings.Contains(code, "%")
	}
	switch {
	case dated && from1904:
		return Day1904
	case dated:
		return Day1900
	case percent:
		return Percent
	}
	return Plain
}

// Styled writes a spreadsheet's number. A percentage is written as it is stored, in decimals.
func (r *Row) Styled(column int, v float64, style Style) {
	const lastDay = 2958465 // 9999-12-31
	if style < Day1900 || !(v >= 0 && v <= lastDay) {
		if r.Float(column, v, 64); style == Percent && r.err == nil && column >= 0 && column < MaxColumns {
			r.percent = append(r.percent, make([]bool, max(column+1-len(r.percent), 0))...)
			r.percent[column] = true
		}
		return
	}
	// A day's fraction holds a time to a microsecond, but programs that print 15 digits or fewer lose some of that.
	milliseconds := int64(math.Round(v*86400*10)) * 100
	if v < 1 {
		r.Clock(column, time.Duration(milliseconds)*time.Millisecond)
		return
	}
	dayZero := int64(-25569) // 1899-12-30, in days from 1970
	if style == Day1904 {
		dayZero += 1462
	} else if v < 60 {
		dayZero++ // spreadsheets count a 29 February in 1900
	}
	r.Time(column, time.UnixMilli(dayZero*86400_000+milliseconds).UTC())
}
