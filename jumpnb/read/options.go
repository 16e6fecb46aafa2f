package read

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// Options override what is detected. An empty field leaves it to the file.
type Options struct {
	// Column is the heading of the column to read.
	Column    string
	Kind      Kind
	Units     Units
	DateOrder DateOrder
	Decimal   Decimal
	// TimeZone is the IANA zone of intraday stamps that name none. The default is America/New_York.
	// A daily stamp that names a zone of its own is dated in this one.
	TimeZone string
	// QuoteDate, as YYYY-MM-DD, dates option quotes in a file that does not.
	QuoteDate string
	// DateColumn and IDColumn head the dates, and the column that tells the stocks of a long file apart. Either may be "none".
	DateColumn, IDColumn string
	// Sheet is a workbook's sheet, by name or by number from 1.
	Sheet string
	// Encoding is that of a text file, such as gbk, shift_jis or windows-1250.
	Encoding string
	// Hours are the exchange's, as in 09:00-17:30, for intraday prices. The default is 09:30-16:00.
	Hours  string
	Stamps Stamps
}

// Stamps says which end of an intraday bar its time stamp marks.
type Stamps string

// The ends of a bar.
const (
	BarStart Stamps = "start"
	BarEnd   Stamps = "end"
)

// Kind says what a column holds.
type Kind string

// The kinds. Levels are values to be taken as they are, such as an interest rate.
const (
	KindPrices     Kind = "prices"
	KindReturns    Kind = "returns"
	KindLogReturns Kind = "log-returns"
	KindLevels     Kind = "levels"
)

// Units are those of a return.
type Units string

// The units.
const (
	Percent  Units = "percent"
	Decimals Units = "decimal"
)

// whole is a return of 100% in these units, or 0 if there are none.
func (u Units) whole() float64 { return map[Units]float64{Percent: 100, Decimals: 1}[u] }

// DateOrder says how to read 01/02/2024.
type DateOrder string

// The orders.
const (
	MonthFirst DateOrder = "mdy"
	DayFirst   DateOrder = "dmy"
)

func (order DateOrder) rows() rows.Order {
	return map[DateOrder]rows.Order{MonthFirst: rows.MonthFirst, DayFirst: rows.DayFirst}[order]
}

// Decimal is the decimal mark.
type Decimal string

// The marks.
const (
	Point Decimal = "point"
	Comma Decimal = "comma"
)

// Check refuses a value that is not one of the constants.
func (o Options) Check() error {
	for _, c := range []struct{ name, value, allowed string }{
		{"kind", string(o.Kind), "prices, returns, log-returns, levels"}, {"units", string(o.Units), "percent, decimal"},
		{"date order", string(o.DateOrder), "mdy, dmy"}, {"decimal mark", string(o.Decimal), "point, comma"},
		{"end of a bar", string(o.Stamps), "start, end"},
	} {
		if c.value != "" && !slices.Contains(strings.Split(c.allowed, ", "), c.value) {
			return fmt.Errorf("%q is no %s: choose from %s", c.value, c.name, c.allowed)
		}
	}
	return nil
}

func (o Options) choice() rows.Choice { return rows.Choice{Sheet: o.Sheet, Encoding: o.Encoding} }

func (o Options) mark() byte { return map[Decimal]byte{Point: '.', Comma: ','}[o.Decimal] }

// order is the given order, or else the one that the columns show below a line.
func (o Options) order(path string, below int, columns ...int) rows.Order {
	if o.DateOrder == "" {
		return rows.FindOrder(path, o.choice(), below, columns...)
	}
	return o.DateOrder.rows()
}

// Report says what a reader understood.
type Report struct {
	Layout string `json:"layout"`
	Column string `json:"column,omitempty"`
	Kind   Kind   `json:"kind,omitempty"`
	Units  Units  `json:"units,omitempty"`
	// Reasons say how the above were decided.
	Reasons []string `json:"reasons,omitempty"`
	// Dropped counts the rows left out, by reason.
	Dropped map[string]int `json:"dropped,omitempty"`
	// Warnings point at data that may be wrong, by date.
	Warnings []string `json:"warnings,omitempty"`
}

func (r *Report) drop(reason string) {
	if r.Dropped == nil {
		r.Dropped = map[string]int{}
	}
	r.Dropped[reason]++
}

func (r *Report) because(format string, args ...any) {
	r.Reasons = append(r.Reasons, fmt.Sprintf(format, args...))
}

func open(path string, o Options) (*rows.Reader, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	return rows.OpenWith(path, o.choice())
}
