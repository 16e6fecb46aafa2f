package table

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// aside reads a field that only bears on the value, and is NaN if it is absent or unreadable.
func (l *Loaded) aside(column int) float64 {
	text := l.table.reader.Field(column)
	if len(text) == 0 || !hasDigit(string(text[len(text)-1:])) && text[len(text)-1] != '%' {
		return math.NaN()
	}
	v, err := l.table.numbers.Parse(text)
	if err != nil {
		return math.NaN()
	}
	return v
}

// number reads a field, with the vendor's codes for no value as NaN.
func (l *Loaded) number(column int, isPrice bool) (float64, error) {
	layout, text := l.table.Layout, l.table.reader.Field(column)
	if layout.letterCodes && len(text) > 0 && len(text) <= 2 && text[len(text)-1] >= 'A' && (len(text) == 1 || text[0] == '.') {
		return math.NaN(), nil
	}
	v, err := l.table.numbers.Parse(text)
	switch {
	case err != nil:
		return 0, l.table.reader.Errorf("%s: %w", l.table.title(column), err)
	case isPrice && layout.signedPrices:
		if v = math.Abs(v); v == 0 {
			return math.NaN(), nil
		}
	case v < -1 && (v == -99.99 || v == -999 || slices.Contains(layout.missing, v)):
		return math.NaN(), nil
	}
	return v, nil
}

// take adds the current row to a series. A faulty value ends that series, and no other.
func (l *Loaded) take(e *entry, date series.Date) error {
	t, r := l.table, l.table.reader
	if e.Fault != nil {
		return nil
	}
	if label := r.Field(t.ticker); len(label) > 0 && !e.common {
		e.relabel(label, date)
	}
	t.numbers.Percent = false
	o := Observation{Date: date, Line: int32(r.Line)}
	if o.Value, e.Fault = l.number(e.value, e.Vendors && e.Meaning == heading.Close); e.Fault != nil {
		return nil
	}
	e.PercentSign = e.PercentSign || t.numbers.Percent
	if len(r.Field(e.delisting)) > 0 {
		var last float64
		if last, e.Fault = l.number(e.delisting, false); !math.IsNaN(last) && (e.Delisting == nil || date >= e.Delisting.Date) {
			e.Delisting = &Observation{Date: date, Line: o.Line, Value: last}
		}
	}
	o.Idle = e.volume != none && l.aside(e.volume) == 0
	if suspended := o.Idle && o.Value == 0 && (e.Meaning == heading.Close || e.Meaning == heading.Adjusted); suspended || math.IsNaN(o.Value) {
		if e.missing++; e.count > 0 && e.nanLine == 0 && len(r.Field(e.value)) == 3 && bytes.EqualFold(r.Field(e.value), []byte("nan")) {
			e.nanLine = o.Line
		}
		return nil
	}
	e.NaNLine = e.nanLine
	if e.divisor != none {
		o.Value /= e.divided.next(l.aside(e.divisor))
	}
	if e.multiplier != none {
		o.Value *= e.multiplied.next(l.aside(e.multiplier))
	}
	if e.count++; e.count > MaxValues {
		return r.Errorf("%s has more than %d values, the limit for one series: if the file holds several, name their column with the id column option", e.Heading, MaxValues)
	}
	if e.size != none {
		o.Size = e.sizeScale * l.aside(e.size)
	} else if e.shares != none {
		o.Size = e.sizeScale * l.aside(e.shares) * math.Abs(l.aside(e.lastPrice))
	}
	if e.witness != none {
		o.Witness = l.aside(e.witness)
	}
	l.record = e.encode(l.record[:0], o)
	return l.lists.Append(e.place, l.record)
}

// relabel keeps the ticker of the latest date, and notes another one.
func (e *entry) relabel(label []byte, date series.Date) {
	switch same := string(label) == e.label; {
	case same:
		e.labelDate = max(e.labelDate, date)
	case e.label == "" || date >= e.labelDate:
		if e.label != "" && !strings.EqualFold(e.label, string(label)) {
			e.Former = rows.String([]byte(e.label))
		}
		e.label, e.labelDate = string(label), date
	case e.Former == "" && !strings.EqualFold(e.label, string(label)):
		e.Former = rows.String(label)
	}
}

// factor is a cumulative adjustment. Where it is missing, the last one holds.
type factor struct{ base, last float64 }

func (f *factor) next(v float64) float64 {
	switch {
	case v > 0 && f.base == 0:
		if f.base = 1; f.last != 0 { // rows without one came before, and must join these
			f.base = v
		}
		fallthrough
	case v > 0:
		f.last = v / f.base
	case f.last == 0:
		f.last = 1
	}
	return f.last
}
