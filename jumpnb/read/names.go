package read

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Stem is a file's name without its folder and the extensions of the formats that can be read.
func Stem(path string) string { return rows.Stem(path) }

// Dates reads dates in any spelling that a file may use. Errors call the list by name.
func Dates(name string, dates []string, o Options) ([]series.Date, error) {
	parser := rows.Dates{Order: o.DateOrder.rows()}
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

// fold reduces a heading to its lower-case letters and digits.
func fold(name string) string { return heading.Fold(name) }

// find returns the column of the first of the space-separated folded names that is present, or -1.
func find(headings []string, names string) int {
	for name := range strings.FieldsSeq(names) {
		if i := slices.IndexFunc(headings, func(h string) bool { return fold(h) == name }); i >= 0 {
			return i
		}
	}
	return -1
}
