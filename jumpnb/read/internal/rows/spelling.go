package rows

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// monthNames has each month in English, German, French, Spanish, Portuguese, Italian and Dutch.
var monthNames = [12]string{
	"january januar jänner janvier enero janeiro gennaio januari",
	"february februar février fevrier febrero fevereiro febbraio februari",
	"march märz mrz mars marzo março maart mrt",
	"april avril abril aprile",
	"may mai mayo maio maggio mei",
	"june juni juin junio junho giugno",
	"july juli juillet julio julho luglio",
	"august août aout agosto augustus",
	"september septembre septiembre setembro settembre",
	"october oktober octobre octubre outubro ottobre",
	"november novembre noviembre novembro",
	"december dezember décembre decembre diciembre dezembro dicembre",
}

// fillers are the words in a date that do not change it.
const fillers = " st nd rd th m de mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday" +
	" 年 月 日 火 水 木 金 土 년 월 일 г "

var datePart = regexp.MustCompile(`\d+|\pL+`)

// monthOf returns the one month whose name starts with the word, or 0.
func monthOf(word string) (month int) {
	for i, names := range monthNames {
		if len(word) >= 3 && strings.Contains(" "+names, " "+word) {
			if month != 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}

func number(text string) int {
	v, _ := strconv.Atoi(text)
	return v
}

// parseDay reads a spelled date. A month or a quarter is dated its first day.
func (d *Dates) parseDay(text string) (series.Date, error) {
	var parts []string
	month, quarter := 0, false
	for _, part := range datePart.FindAllString(strings.ToLower(text), 8) {
		switch {
		case part[0] <= '9':
			parts = append(parts, part)
		case part == "q":
			quarter = true
		case strings.Contains(fillers, " "+part+" "):
		default:
			if month = monthOf(part); month == 0 {
				return 0, errNoDate
			}
		}
	}
	n, named := len(parts), strconv.Itoa(month)
	if n == 0 {
		return 0, errNoDate
	}
	switch byDigit := text[0]-'0' <= 9; {
	case quarter && n == 2 && len(parts[0])+len(parts[1]) == 5 && month == 0:
		if len(parts[1]) == 4 {
			slices.Reverse(parts)
		}
		parts = []string{parts[0], strconv.Itoa(3*number(parts[1]) - 2), "1"}
	case quarter, !byDigit && month == 0 && n < 3:
		return 0, errNoDate
	case month != 0 && n == 2 && (len(parts[0]) == 4 || d.Order == YearFirst):
		parts = []string{parts[0], named, parts[1]}
	case month != 0 && n == 2:
		parts = []string{parts[1], named, parts[0]}
	case month != 0 && n == 1 && (len(parts[0]) == 4 || len(parts[0]) == 2 && !byDigit && strings.Contains(text, "-")):
		parts = []string{parts[0], named, "1"}
	case month != 0:
		return 0, errNoDate
	case n == 1 && len(parts[0]) == 8, n == 2 && len(parts[0]) == 8 && strings.Trim(parts[1], "0") == "":
		parts = []string{parts[0][:4], parts[0][4:6], parts[0][6:]}
	case n == 1 && len(parts[0]) == 6:
		parts = []string{parts[0][:4], parts[0][4:], "1"}
	case n == 2 && len(parts[0]) == 4 && !strings.ContainsAny(text, ".,"):
		parts = append(parts, "1")
	case n == 2 && len(parts[1]) == 4 && strings.Contains(text, "/"):
		parts = []string{parts[1], parts[0], "1"}
	case n != 3:
		return 0, errNoDate
	case len(parts[0]) == 3 && parts[0][0] == '1' && strings.Count(text, "/") == 2: // Taiwan counts years from 1912
		parts[0] = strconv.Itoa(number(parts[0]) + 1911)
	case len(parts[0]) != 4 && d.Order != YearFirst:
		first, second := number(parts[0]), number(parts[1])
		if d.Order == Unknown && first <= 12 && second <= 12 && first != second {
			return 0, ErrAmbiguous
		} else if d.Order == Unknown && first != second {
			d.Order = map[bool]Order{true: DayFirst, false: MonthFirst}[first > 12]
		}
		if parts = []string{parts[2], parts[0], parts[1]}; d.Order == DayFirst {
			parts[1], parts[2] = parts[2], parts[1]
		}
	}
	year := number(parts[0])
	if len(parts[0]) == 2 {
		year = d.century(year)
	}
	date, ok := Day(year, number(parts[1]), number(parts[2]))
	if !ok {
		return 0, errNoDate
	}
	return date, nil
}
