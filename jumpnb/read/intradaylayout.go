package read

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// intradayLayout is where a file of ticks or bars has its fields. A column that is absent is -1.
type intradayLayout struct {
	name string
	// names are the headings, or "column 1" and so on, and first is the line of the first row of data.
	names  []string
	headed bool
	first  int
	// sample is a spread of the first rows of data.
	sample []rows.Row

	date, clock int
	// The price is the mean of a bid and an ask where ask is present.
	price, ask, open, volume int
	symbol, suffix           int
	correction               int
}

// widestIntraday spares a wide file of stocks the search.
const widestIntraday = 100

// findStamps finds the rows of data, their headings, and their dates and times.
func findStamps(r *rows.Reader, o Options) (l intradayLayout, err error) {
	isData := func(row rows.Row) bool {
		n := 0
		for _, field := range row.Fields[:min(len(row.Fields), widestIntraday)] {
			if rows.IsNumber(field) || rows.IsDate(field, false) {
				n++
			}
		}
		return n >= 2
	}
	start := 0
	for start < len(r.Head) && !(isData(r.Head[start]) && isData(r.Head[min(start+1, len(r.Head)-1)])) {
		start++
	}
	noDates := fmt.Errorf("%s has no dates with prices: give a table such as date,time,price, or name the dates with --date-column", r.Path)
	if start == len(r.Head) {
		return l, noDates
	}
	body := r.Head[start:]
	for i := 0; i < len(body); i += 1 + min(i/2, len(body)/30) {
		if isData(body[i]) {
			l.sample = append(l.sample, body[i])
		}
	}
	// A row with a bad price is no title, if it is dated as the next one is.
	dated := slices.IndexFunc(body[0].Fields, func(field string) bool { return len(field) >= 8 && rows.IsDate(field, true) })
	for start > 0 && len(r.Head[start-1].Fields) == len(body[0].Fields) && rows.IsDate(fieldOf(r.Head[start-1], dated), true) {
		start--
	}
	l.name, l.first = "table", r.Head[start].Line
	l.findNames(r.Head[:start])
	if l.date, err = l.named(r.Path, o.DateColumn); l.date < 0 && err == nil {
		if l.date = l.findDates(); l.date < 0 {
			err = noDates
		}
	}
	if err == nil {
		l.clock = l.findClock()
	}
	return l, err
}

// findNames takes the last row above the data that heads a price, as the first of yfinance's three does, or else the last.
func (l *intradayLayout) findNames(above []rows.Row) {
	width := len(l.sample[0].Fields)
	for i, row := range slices.Backward(above) {
		headsPrice := slices.ContainsFunc(row.Fields, func(name string) bool { return heading.Of(name).Meaning == heading.Close })
		if len(row.Fields) > 1 && len(row.Fields) >= width-1 && (headsPrice || i == len(above)-1) {
			if l.names, l.headed = slices.Clone(row.Fields), true; headsPrice {
				break
			}
		}
	}
	if l.headed && len(l.names) == width-1 && fieldOf(l.sample[0], width-1) != "" {
		l.names = slices.Insert(l.names, 0, "") // R leaves out the heading of its row names
	}
	for len(l.names) < width && !l.headed {
		l.names = append(l.names, fmt.Sprint("column ", len(l.names)+1))
	}
}

// named returns the column that the user has named, and -1 for no name.
func (l intradayLayout) named(path, name string) (int, error) {
	i := slices.IndexFunc(l.names, func(heading string) bool { return fold(heading) == fold(name) })
	place, err := strconv.Atoi(strings.TrimPrefix(fold(name), "column"))
	switch {
	case name == "":
		return -1, nil
	case i < 0 && err == nil && place >= 1 && place <= len(l.names):
		return place - 1, nil
	case i < 0:
		return i, fmt.Errorf("%s has no column %q: choose from %s", path, name, l.choices())
	}
	return i, nil
}

func (l intradayLayout) choices() string { return strings.Join(l.names[:min(len(l.names), 20)], ", ") }

// mostly reports whether over three quarters of a column's values pass. The others get their error when they are read.
func (l intradayLayout) mostly(column int, pass func(string) bool) bool {
	passed, failed := 0, 0
	for _, row := range l.sample {
		if field := fieldOf(row, column); pass(field) {
			passed++
		} else if !rows.IsMissing(field) {
			failed++
		}
	}
	return passed > 3*failed
}

// stampInEitherOrder is for the shape of a file, before the order of its dates is known.
func stampInEitherOrder(field string) (rows.Stamp, error) {
	stamp, err := (&rows.Dates{Order: rows.MonthFirst, Serial: true}).Parse([]byte(field))
	if err != nil {
		return (&rows.Dates{Order: rows.DayFirst}).Parse([]byte(field))
	}
	return stamp, nil
}

// hasTimes reports whether a column of dates has more than one time of day.
func (l intradayLayout) hasTimes(column int) bool {
	seconds := map[int]bool{}
	for _, row := range l.sample {
		if stamp, err := stampInEitherOrder(fieldOf(row, column)); err == nil {
			seconds[stamp.Second] = true
		}
	}
	return len(seconds) > 1
}

var timeHeading = regexp.MustCompile(`time|stamp|epoch|^ts|^t$|^$|^column1$`)

// findDates prefers a column with times, and then one that is headed as dates. A bare number is a date only under such a heading.
func (l intradayLayout) findDates() int {
	best, bestScore := -1, 0
	for i, name := range l.names[:min(len(l.names), widestIntraday)] {
		headed := heading.Of(name).Meaning == heading.Date || timeHeading.MatchString(fold(name))
		isDate := func(field string) bool {
			return rows.IsDate(field, headed) && (headed || len(field) >= 8) && !(len(field) <= 6 && strings.Contains(fold(name), "time"))
		}
		if otherDates.MatchString(fold(name)) || !l.mostly(i, isDate) {
			continue
		}
		score := 1
		if headed {
			score++
		}
		if l.hasTimes(i) {
			score += 2
		}
		if score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

func (l intradayLayout) findClock() int {
	if l.hasTimes(l.date) {
		return -1
	}
	isClock := func(field string) bool { _, err := rows.Clock([]byte(field)); return err == nil }
	if i := find(l.names, "time clock timem minute 时间 時間 時刻"); i >= 0 && i != l.date && l.mostly(i, isClock) {
		return i
	}
	for i := range min(len(l.names), widestIntraday) {
		// Digits alone are a time only where nothing is headed, right after the date and before a price.
		digits := !l.headed && i == l.date+1 && len(l.names) > i+1
		if i != l.date && l.mostly(i, func(field string) bool {
			return isClock(field) && (strings.Contains(field, ":") || digits && strings.Trim(field, "0123456789") == "")
		}) {
			return i
		}
	}
	return -1
}

var histDataStamp = regexp.MustCompile(`^\d{8} \d{6}$`)

// findPrices takes a bar's close, a trade's price, the middle of a quote, or the only numbers.
func (l *intradayLayout) findPrices(path string, o Options, numbers *rows.Numbers) (err error) {
	names := slices.Clone(l.names)
	var numeric, closes []int
	for i, name := range names {
		if i == l.date || i == l.clock {
			names[i] = ""
		} else if name != "" && l.mostly(i, rows.IsNumber) {
			if numeric = append(numeric, i); heading.Of(name).Meaning == heading.Close {
				closes = append(closes, i)
			}
		}
	}
	slices.SortStableFunc(closes, func(a, b int) int { return cmp.Compare(heading.Of(names[a]).Rank, heading.Of(names[b]).Rank) })
	at := func(headings string) int { return find(names, headings) }
	l.ask, l.open, l.volume = -1, at("open 1open opening openprice pxopen o 开盘 开盘价 開盤價 始値 시가"), at("volume vol size v 成交量")
	l.suffix, l.correction = at("symsuffix"), at("trcorr corr")
	if l.symbol, err = l.named(path, o.IDColumn); l.symbol < 0 {
		l.symbol = at("symbol symroot ticker contract ric instrument code expiry expiration instrumentid")
	}
	if err != nil {
		return err
	}
	switch bars := l.findBars(numeric, numbers); {
	case len(closes) > 1 && names[closes[0]] == names[closes[1]]:
		l.price, err = -1, fmt.Errorf("%s has several columns headed %s: keep one asset's prices", path, names[closes[0]])
	case len(closes) > 0:
		l.price = closes[0]
	case at("c") >= 0 && l.open >= 0:
		l.price = at("c")
	case bars >= 0:
		l.open, l.price = bars, bars+3
		if !l.headed {
			copy(l.names[bars:], []string{"open", "high", "low", "close"})
		}
		if !l.headed && histDataStamp.MatchString(fieldOf(l.sample[0], l.date)) {
			l.name = "HistData"
		}
	case at("bid bidprice bestbid") >= 0 && at("ask askprice bestask ofr offer") >= 0:
		l.price, l.ask = at("bid bidprice bestbid"), at("ask askprice bestask ofr offer")
	case len(numeric) == 1 && heading.Of(names[numeric[0]]).Meaning != heading.Volume:
		l.price = numeric[0]
	default:
		l.price, err = -1, fmt.Errorf("%s does not show which column has the prices: set the column option (--column) to one of %s", path, l.choices())
	}
	if o.Column != "" {
		usual := l.price
		if l.price, err = l.named(path, o.Column); l.price != usual && usual >= 0 {
			l.open = -1 // it is another series' opening
		}
		l.ask = -1
	}
	return err
}

// findBars returns the first of four adjacent columns that behave as an open, a high, a low and a close, or -1.
func (l intradayLayout) findBars(numeric []int, numbers *rows.Numbers) int {
	for _, first := range numeric {
		if !slices.ContainsFunc(l.sample, func(row rows.Row) bool {
			var bar [4]float64
			for i := range bar {
				bar[i], _ = numbers.Parse([]byte(fieldOf(row, first+i))) // what is no number fails as 0 or NaN
			}
			return !(bar[2] > 0 && bar[2] <= min(bar[0], bar[3]) && max(bar[0], bar[3]) <= bar[1] && bar[1] < 2*bar[2])
		}) {
			return first
		}
	}
	return -1
}
