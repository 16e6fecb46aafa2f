package read

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// header is a file's column headings.
type header struct {
	names []string
	// below is the last line before the data.
	below int
	// date is the column of dates, or -1.
	date   int
	layout string
	// tickers is yfinance's second header row.
	tickers []string
	// words marks the columns that hold text and no number, such as remarks.
	words []bool
}

const (
	dateNames   = "date dlycaldt caldt observationdate datadate tradedate datetime timestamp datum fecha dates day time period month"
	frenchTable = "Ken French"
	plainTable  = "table"
)

// dateColumn returns the column in which a row of data has its date, or -1 if the row is not data.
func dateColumn(fields, above []string) int {
	column := find(above, dateNames)
	if column < 0 || column >= len(fields) || !rows.IsDate(fields[column], true) {
		column = slices.IndexFunc(fields, func(f string) bool { return rows.IsDate(f, false) })
	}
	for i, f := range fields {
		if column >= 0 && i != column && (rows.IsNumber(f) || rows.IsMissing(f) && (f != "" || find(above, dateNames) == column)) {
			return column
		}
	}
	return -1
}

// findHeader finds the first row of data, and takes the headings from above it.
func findHeader(r *rows.Reader) (header, error) {
	var above, named rows.Row
	for i, row := range r.Head[:min(len(r.Head), 200)] {
		column := dateColumn(row.Fields, named.Fields)
		// A title may hold a date too, but then a heading follows it.
		if column >= 0 && !(i+1 < len(r.Head) && find(r.Head[i+1].Fields, dateNames) >= 0) {
			// Dated rows just above are data with a faulty value, which must be named and not skipped.
			first := row
			for ; i > 0 && len(above.Fields) == len(row.Fields) && rows.IsDate(above.Fields[column], true); i-- {
				if first, above = above, (rows.Row{}); i > 1 {
					above = r.Head[i-2]
				}
			}
			h := header{names: above.Fields, below: first.Line - 1, date: column, layout: plainTable}
			if i >= 2 && fold(r.Head[i-2].Fields[0]) == "ticker" && i >= 3 && filled(above.Fields) == 1 {
				h.names, h.tickers, h.layout = slices.Clone(r.Head[i-3].Fields), r.Head[i-2].Fields, "yfinance"
				h.names[0] = "Date"
			} else if named.Line > 0 && filled(named.Fields) > 1 && find(named.Fields, dateNames) == column {
				if h.names = named.Fields; slices.ContainsFunc(above.Fields, rows.IsNumber) {
					h.below = named.Line // what lies between is data with a fault, and will be named
				}
			} else if slices.ContainsFunc(above.Fields, rows.IsNumber) && len(above.Fields) == len(row.Fields) && above.Fields[column] != "" {
				h.names, h.below = nil, above.Line-1
			}
			h.complete(row.Fields)
			h.findWords(r.Head[i:])
			return h, nil
		}
		if above = row; find(row.Fields, dateNames) >= 0 {
			named = row
		}
	}
	first := slices.IndexFunc(r.Head, func(row rows.Row) bool { return rows.IsNumber(row.Fields[0]) })
	switch {
	case named.Line > 0 && named.Line < r.Head[len(r.Head)-1].Line:
		return header{names: named.Fields, below: named.Line, date: find(named.Fields, dateNames), layout: plainTable}, nil
	case first < 0 || named.Line > 0:
		return header{}, fmt.Errorf("%s has no rows with a date and a number: give a table such as date,value", r.Path)
	}
	h := header{below: r.Head[first].Line - 1, date: -1, layout: "undated"}
	if first > 0 {
		h.names = r.Head[first-1].Fields
	}
	if len(h.names) == 1 && len(r.Head[first].Fields) > 1 {
		return h, nil // the surplus fields will be named
	}
	h.complete(r.Head[first].Fields)
	return h, nil
}

func (h *header) findWords(data []rows.Row) {
	h.words = make([]bool, len(h.names))
	for i := range h.names {
		for _, row := range data[:min(len(data), 200)] {
			if i >= len(row.Fields) || rows.IsMissing(row.Fields[i]) {
				continue
			}
			// One letter is CRSP's code for a missing return.
			if h.words[i] = len(row.Fields[i]) > 1 && !rows.IsNumber(row.Fields[i]); !h.words[i] {
				break
			}
		}
	}
}

// complete names the columns that the heading row leaves out, and the layout.
func (h *header) complete(data []string) {
	switch n := filled(h.names); {
	case n > 0 && len(h.names) == len(data)-1 && h.date == 0 && find(h.names, dateNames) < 0 && (n > 1 || !strings.Contains(h.names[0], " ")):
		h.names = append([]string{""}, h.names...)
	case n <= 1 && len(data) > 1:
		h.names = make([]string, len(data))
	case n == 0:
		h.names = []string{""}
	}
	switch {
	case h.layout != plainTable:
	case find(h.names, "mktrf") >= 0, h.names[0] == "" && h.date == 0 && filled(h.names) > 1 && rows.IsNumber(data[0]):
		h.layout = frenchTable
	case find(h.names, "permno vwretd dlyret") >= 0:
		h.layout = "CRSP"
	case find(h.names, "adjclose") >= 0:
		h.layout = "Yahoo"
	case len(h.names) == 2 && (h.names[0] == "DATE" || h.names[0] == "observation_date"):
		h.layout = "FRED"
	}
	h.names = slices.Clone(h.names)
	for i, name := range h.names {
		if name == "" && i != h.date && (filled(h.names) <= i && i < len(data) && data[i] != "") {
			h.names[i] = fmt.Sprint("column ", i+1)
		}
	}
}

const (
	adjustedNames = "adjclose adjustedclose adjustedclosingprice"
	returnNames   = "mktrf vwretd dlyret ret return returns totalreturn logret logreturn logreturns"
	closeNames    = "close closelast closeprice closingprice pxlast price prices prc last level"
	// idNames head the column that tells the stocks of a long file apart.
	idNames = "permno ticker symbol tic stock id"
)

// candidates lists the columns that may hold values.
func (h header) candidates() (columns []int) {
	for i, name := range h.names {
		if i != h.date && name != "" && find(h.names[i:i+1], "volume recbars "+idNames) < 0 {
			columns = append(columns, i)
		}
	}
	// Where all hold words, reading one names the fault.
	if numeric := slices.DeleteFunc(slices.Clone(columns), func(i int) bool { return i < len(h.words) && h.words[i] }); len(numeric) > 0 {
		return numeric
	}
	return columns
}

// choose returns the one column to read.
func (h header) choose(path string, o Options) (int, error) {
	columns, chosen := h.candidates(), find(h.names, adjustedNames+" "+returnNames+" "+closeNames)
	var names []string
	for _, i := range columns {
		names = append(names, h.names[i])
	}
	list := strings.Join(names[:min(len(names), 25)], ", ")
	if o.Column != "" {
		if chosen = slices.Index(h.names, o.Column); chosen < 0 {
			chosen = find(h.names, fold(o.Column))
		}
		if chosen < 0 {
			return 0, fmt.Errorf("%s has no column %q: choose from %s", path, o.Column, list)
		}
	}
	switch {
	case chosen >= 0 && slices.Contains(h.names[chosen+1:], h.names[chosen]):
		return 0, fmt.Errorf("%s has several columns named %q: keep one, or put the file under stocks/ in a sample folder", path, h.names[chosen])
	case chosen >= 0:
		return chosen, nil
	case len(columns) == 1:
		return columns[0], nil
	case len(columns) == 0:
		return 0, fmt.Errorf("%s has no column of values: give a table such as date,value", path)
	}
	return 0, fmt.Errorf("%s has several columns that could be meant: name one with the column option (%s)", path, list)
}

// scan calls visit for each row of the file's first table, with its date.
func scan(r *rows.Reader, h header, o Options, report *Report, visit func(rows.Stamp) error) (shortYear bool, err error) {
	dates := rows.Dates{Serial: true}
	if h.date >= 0 {
		if dates.Order = o.order(r.Path, h.below, h.date); dates.Order != rows.Unknown {
			report.because("dates are %s first", map[rows.Order]string{rows.MonthFirst: "month", rows.DayFirst: "day"}[dates.Order])
		}
	}
	var stray error // a line of text is a footer only if no data follow it
	for r.Next() {
		if r.Line <= h.below {
			continue
		}
		var stamp rows.Stamp
		var err error
		if h.date >= 0 {
			stamp, err = dates.Parse(r.Field(h.date))
		}
		if err != nil {
			fields := r.Strings()
			switch numbers := slices.ContainsFunc(fields, rows.IsNumber); {
			case slices.Equal(fields, h.names) && h.layout != frenchTable:
				report.drop("repeated header")
			case h.layout == frenchTable && !numbers:
				if stray == nil {
					stray = r.Errorf("%w", err)
				}
				if filled(fields) >= filled(h.names)-1 && (fields[0] == "" || r.Separator == ' ') && filled(fields) <= len(h.names) && !strings.HasPrefix(fields[0], "Copyright") {
					report.because("only the file's first table is read")
					return dates.ShortYear, nil
				}
			case numbers && (r.Separator != ' ' || rows.IsNumber(fields[0])):
				if !bytes.ContainsAny(r.Field(h.date), "0123456789") {
					return false, r.Errorf("%w, or delete the row if it is a total", err)
				}
				return false, r.Errorf("%w", err)
			case stray == nil:
				stray = r.Errorf("%w", err)
			}
			continue
		}
		if stray != nil {
			return false, stray
		}
		for i := len(h.names); i < len(r.Fields); i++ {
			if len(r.Fields[i]) > 0 {
				return false, r.Errorf("there are %d fields under %d headings: quote numbers that hold a comma, or separate the columns with semicolons", len(r.Fields), len(h.names))
			}
		}
		if err := visit(stamp); err != nil {
			return false, err
		}
	}
	return dates.ShortYear, r.Err()
}
