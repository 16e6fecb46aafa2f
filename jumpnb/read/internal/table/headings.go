package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// findHeadings finds the first row of data and the headings above it. It goes
// by an anchor, which it returns: a column of spelled dates or else of numbers.
func (t *Table) findHeadings() (anchor int, err error) {
	head := t.reader.Head
	anchor, fits := findAnchor(head)
	first := firstData(head, anchor, fits)
	if first < 0 {
		return 0, fmt.Errorf("%s has no rows with a date and a number: give a table such as date,value", t.Path)
	}
	t.rows, t.below = head[first:], head[first].Line-1
	width, used := 0, 0
	for _, row := range t.rows[:min(len(t.rows), 20)] {
		if fits(field(row, anchor)) {
			width, used = max(width, len(row.Fields)), max(used, filled(row.Fields))
		}
	}
	above := head[max(first-20, 0):first]
	t.index = map[string]int{}
	if at := t.headingRow(above, anchor, used); at >= 0 {
		t.takeHeadings(above, at, anchor)
	} else {
		t.names = make([]string, width)
	}
	for i := filled(t.names); i < min(len(t.names), used); i++ {
		if i != anchor || !spelled(field(t.rows[0], i)) {
			t.names[i] = fmt.Sprint("column ", i+1)
		}
	}
	t.senses = make([]heading.Sense, len(t.names))
	for i, name := range slices.Backward(t.names) {
		if t.senses[i] = heading.Of(name); heading.Fold(name) != "" {
			t.index[heading.Fold(name)] = i
		}
	}
	return anchor, nil
}

// spelled reports whether text is a date on its face, unlike a day number.
func spelled(text string) bool {
	return (allDigits(strings.TrimSuffix(text, ".0")) || !rows.IsNumber(text)) && rows.IsDate(text, false)
}

// findAnchor looks at rows well below any title. fits tests a field of the anchor.
func findAnchor(head []rows.Row) (anchor int, fits func(string) bool) {
	var body []rows.Row
	width := 0
	for _, row := range slices.Backward(head[:min(len(head), 300)]) {
		if len(body) < 30 && slices.ContainsFunc(row.Fields, rows.IsNumber) {
			body, width = append(body, row), max(width, len(row.Fields))
		}
	}
	if body == nil { // every value is missing or faulty, and reading one will say so
		body, width = head[len(head)-1:], len(head[len(head)-1].Fields)
	}
	mostly := func(column int, test func(string) bool) bool {
		return 2*count(body, func(row rows.Row) bool { return test(field(row, column)) }) >= len(body)
	}
	// A stock's code may look like a year and month, so whole dates come first.
	whole := func(text string) bool { return len(text) > 6 && spelled(text) }
	for _, fits := range []func(string) bool{whole, spelled, rows.IsNumber} {
		for column := range min(width, 200) {
			if mostly(column, fits) {
				if slices.ContainsFunc(body, func(row rows.Row) bool { return !rows.IsNumber(field(row, column)) && spelled(field(row, column)) }) {
					return column, spelled
				}
				return column, fits
			}
		}
	}
	return 0, spelled
}

// firstData returns the position of the first row of data, or -1.
func firstData(head []rows.Row, anchor int, fits func(string) bool) int {
	isData := func(row rows.Row) bool { return fits(field(row, anchor)) }
	first := slices.IndexFunc(head, isData)
	// A title may hold a date too, but it is no full row of numbers, and the headings are still to come.
	for i := first + 1; first >= 0 && i < min(first+15, len(head)-1); i++ {
		width := filled(head[i+1].Fields)
		full := func(row rows.Row) bool {
			return isData(row) && filled(row.Fields) >= width && count(row.Fields, rows.IsNumber) > count(row.Fields[anchor:anchor+1], rows.IsNumber)
		}
		headings := filled(head[i].Fields) >= max(2, width-1) && !isData(head[i]) && !slices.ContainsFunc(head[i].Fields, rows.IsNumber)
		if headings && isData(head[i+1]) && !slices.ContainsFunc(head[first:i], full) {
			first = i + 1
		}
	}
	// A row just above that is data with a fault must be named, and not skipped.
	for first > 0 {
		row := head[first-1]
		text := field(row, anchor)
		faulty := text != "" && hasDigit(text[:1]) && len(row.Fields) > 1 && count(row.Fields, rows.IsNumber) > 0
		missing := text != "" && rows.IsMissing(text) && first > 1 && !spelled(field(head[first], anchor))
		if len(row.Fields) != len(head[first].Fields) || !faulty && !missing {
			break
		}
		first--
	}
	return first
}

// labelsTickers reports whether a row of headings that starts so names the assets.
func labelsTickers(label string) bool {
	return listed("ticker tickers symbol symbols code ric seriesid security", heading.Fold(label))
}

// headingRow picks, among the rows above the data, the one that best says what the columns are. It returns -1 if none does.
func (t *Table) headingRow(above []rows.Row, anchor, width int) int {
	best, bestScore := -1, 0
	for i, row := range slices.Backward(above) {
		last := i == len(above)-1
		var others []string
		for column, name := range row.Fields {
			if column != anchor && name != "" {
				others = append(others, name)
			}
		}
		fields := count(others, func(name string) bool { return heading.Of(name).OfAsset() })
		words := !slices.ContainsFunc(others, func(name string) bool { return rows.IsNumber(name) || spelled(name) })
		dated := heading.Of(field(row, anchor)).Meaning == heading.Date
		score := 0
		switch {
		case len(row.Fields) == 1 && last && (width == 1 || width == 2 && !strings.Contains(row.Fields[0], " ") && !dated):
			score = 1
		case len(others) == 0 || filled(row.Fields) < 2 || len(row.Fields) < width-1 && !last:
		case len(row.Fields) < 200 && words && vendorsHeadings(row.Fields): // CSMAR translates them in the next row
			score = 6 + len(row.Fields)
		case last && dated && words && len(others) >= width-1 && distinct(others):
			score = 5 + len(row.Fields)
		case fields > 0 && (dated || last || 2*fields >= len(others)):
			score = 5 + fields
		case dated && (words || len(row.Fields) >= width && !slices.ContainsFunc(others, spelledInFull)):
			score = 4
		case labelsTickers(field(row, anchor)):
			score = 3
		case words && len(others) >= width-1 && distinct(others):
			score = 2
		case last && (len(others) >= width/2 || !strings.Contains(row.Fields[0], " ") || t.reader.Separator == '\t'):
			score = 1
		}
		if score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

func vendorsHeadings(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		return slices.ContainsFunc(layouts, func(l *Layout) bool { return l.ids != "" && listed(l.marks, heading.Fold(name)) })
	})
}

func distinct(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
}

// takeHeadings names the columns from above[at], and the assets from another row if one tells them apart.
func (t *Table) takeHeadings(above []rows.Row, at, anchor int) {
	t.names, t.headed = slices.Clone(above[at].Fields), true
	data := t.rows[0].Fields
	if t.reader.Separator == ' ' && len(t.names) > len(data) {
		t.names = rejoin(t.names, len(data))
	}
	if t.reader.Separator == '\t' && len(t.names) < filled(data) && anchor == 0 {
		if names := append(t.names[:1:1], strings.Fields(strings.Join(t.names[1:], " "))...); len(names) == filled(data) && len(names) > len(t.names)+1 {
			t.names = names // they were typed with blanks
		}
	}
	// R writes no heading over its row names.
	rowNames := data[0] == "1" || anchor == 0 && spelled(data[0]) && heading.Of(t.names[0]).Meaning != heading.Date
	if len(t.names) == filled(data)-1 && rowNames {
		t.names = slices.Insert(t.names, 0, "")
	}
	for i, row := range above {
		t.index["@"+heading.Fold(field(row, anchor))] = none
		if i > at && slices.ContainsFunc(row.Fields, rows.IsNumber) && !labelsTickers(field(row, anchor)) {
			if field(row, anchor) == "" {
				t.below = min(t.below, row.Line-1) // data without a date, which will be named
			} else {
				t.Dropped["undated row below the headings"]++
			}
		}
	}
	for i, row := range slices.Backward(above) {
		labelled := labelsTickers(field(row, anchor))
		if i != at && (labelled || t.tickers == nil) && t.tellsApart(row, anchor, labelled) {
			t.tickers = spread(row.Fields, len(t.names))
		}
	}
}

// rejoin mends headings such as "Adj Close" and "Lo 10" that blanks have split. If it cannot, the columns go unnamed.
func rejoin(words []string, width int) (names []string) {
	for i, word := range words {
		if i == 0 && heading.Fold(word) == "" { // a comment's mark
			continue
		}
		if names != nil && (allDigits(word) || !heading.Of(words[i-1]).OfAsset() && heading.Of(words[i-1]+word).OfAsset()) {
			names[len(names)-1] += " " + word
		} else {
			names = append(names, word)
		}
	}
	if len(names) > width {
		return make([]string, width)
	}
	return names
}

// spread carries each name across the empty fields to its right, as merged cells leave them.
func spread(fields []string, width int) []string {
	names := make([]string, width)
	copy(names, fields)
	for i := 1; i < width; i++ {
		if names[i] == "" {
			names[i] = names[i-1]
		}
	}
	return names
}

// tellsApart reports whether a row names the assets: each of its names has a heading once, where the headings alone repeat.
func (t *Table) tellsApart(row rows.Row, anchor int, labelled bool) bool {
	var alone, paired []string
	for i, ticker := range spread(row.Fields, len(t.names)) {
		if i != anchor && t.names[i] != "" && heading.Of(t.names[i]).Meaning != heading.Date {
			alone, paired = append(alone, t.names[i]), append(paired, ticker+"\n"+t.names[i])
		}
	}
	return filled(row.Fields) > 1 && distinct(paired) && (labelled && heading.Of(field(rows.Row{Fields: alone}, 0)).OfAsset() || !distinct(alone))
}
