package read

import (
	"fmt"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Stem is a file's name without its folder and the extensions of the formats that can be read.
func Stem(path string) string { return rows.Stem(path) }

// Dates reads dates in any spelling that a file may use. Errors call the list by name.
func Dates(name string, dates []string, o Options) ([]series.Date, error) {
	parser := rows.Dates{Order: map[DateOrder]rows.Order{MonthFirst: rows.MonthFirst, DayFirst: rows.DayFirst}[o.DateOrder]}
	for i := 0; i < len(dates) && parser.Order == rows.Unknown; i++ {
		_, _ = parser.Parse([]byte(dates[i])) // only its evidence on the order counts here
	}
	var days []series.Date
	for i, text := range dates {
		stamp, err := parser.Parse([]byte(text))
		if err != nil {
			return nil, fmt.Errorf("%s, row %d: %w", name, i+1, err)
		}
		days = append(days, stamp.Date)
	}
	return days, nil
}
