package read

import "github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"

// Shape is the kind of data in a file.
type Shape string

// The shapes. ShapeSeries is read by Returns, Levels or Panel.
const (
	ShapeSeries   Shape = "series"
	ShapeOptions  Shape = "options"
	ShapeIntraday Shape = "intraday"
)

// ShapeOf tells from a file's first rows which reader it needs.
func ShapeOf(path string) (Shape, error) { return ShapeWith(path, Options{}) }

// ShapeWith is ShapeOf for a file that needs options, such as a sheet.
func ShapeWith(path string, o Options) (Shape, error) {
	r, err := rows.OpenWith(path, o.choice())
	if err != nil {
		return "", err
	}
	defer r.Close()
	if _, ok := findOptionLayout(r); ok {
		return ShapeOptions, nil
	}
	l, err := findStamps(r, o)
	if err != nil || l.clock < 0 && !l.hasTimes(l.date) {
		return ShapeSeries, nil // its reader will name any fault
	}
	// Intraday rows change their time more often than their date.
	withinDay, newDay := 0, 0
	var previous rows.Stamp
	for i, row := range r.Head[1:] {
		stamp, err := stampInEitherOrder(fieldOf(row, l.date))
		switch {
		case err != nil || row.Line <= l.first:
		case stamp.Date != previous.Date:
			newDay++
		case stamp.Second != previous.Second || fieldOf(row, l.clock) != fieldOf(r.Head[i], l.clock):
			withinDay++
		}
		previous = stamp
	}
	if withinDay > newDay {
		return ShapeIntraday, nil
	}
	return ShapeSeries, nil
}
