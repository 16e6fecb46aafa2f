package read

import (
	"bytes"
	"regexp"
	"strconv"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// contract is what an option's symbol says of it.
type contract struct {
	root   []byte
	side   byte
	expiry series.Date
	strike float64
}

// cboeContract is as in "18 Dec 100.00 (SPX1821L100-E)": a year, a day, and a letter
// for the month, which runs from A for calls and from M for puts. An exchange's code may follow.
var cboeContract = regexp.MustCompile(`^\d\d [A-Za-z]{3} ([\d.]+) \((\w+?)(\d\d)(\d\d)([A-X])[\d.]+(-\w)?\)$`)

// parseContract reads a symbol that spells out its option, as SPXW190603C01700000 does with the strike in thousandths.
func parseContract(symbol []byte) (c contract, ok bool) {
	digits := func(text []byte) (n int) {
		for _, b := range text {
			n, ok = 10*n+int(b-'0'), ok && b-'0' <= 9
		}
		return n
	}
	date := func(year, month, day int) series.Date {
		ok = ok && month >= 1 && month <= 12 && day >= 1 && day <= 31
		return series.NewDate(2000+year, time.Month(month), day)
	}
	if n := len(symbol) - 15; n > 0 && (symbol[n+6] == 'C' || symbol[n+6] == 'P') {
		ok, c.root, c.side = true, bareRoot(symbol[:n]), symbol[n+6]
		c.expiry, c.strike = date(digits(symbol[n:n+2]), digits(symbol[n+2:n+4]), digits(symbol[n+4:n+6])), float64(digits(symbol[n+7:]))/1000
		return c, ok
	}
	if !bytes.HasSuffix(symbol, []byte(")")) {
		return c, false
	}
	m := cboeContract.FindSubmatch(symbol)
	if m == nil {
		return c, false
	}
	letter := int(m[5][0] - 'A')
	strike, err := strconv.ParseFloat(string(m[1]), 64)
	ok, c.root, c.side, c.strike = err == nil, m[2], "CP"[letter/12], strike
	c.expiry = date(digits(m[3]), letter%12+1, digits(m[4]))
	return c, ok
}

// onOneExchange reports whether a Cboe symbol ends in an exchange's code.
func onOneExchange(symbol []byte) bool {
	n := len(symbol)
	return n > 3 && symbol[n-1] == ')' && symbol[n-3] == '-'
}

// bareRoot takes off the marks that vendors put before a symbol.
func bareRoot(root []byte) []byte { return bytes.Trim(bytes.TrimPrefix(root, []byte("O:")), " .^$_-") }

// symbolsChanged is when symbols began to spell out their options.
var symbolsChanged = series.NewDate(2010, 6, 1)

// rootAndSide reads what it can from a symbol that does not spell out its option. Until 2010 one
// was a root, a letter for the month and the side, and a letter for the strike, as in SPZ.FM or SPZFM.
func rootAndSide(symbol []byte, quoted, expiry series.Date) (root []byte, side byte) {
	symbol = bareRoot(symbol)
	n := len(symbol)
	marked := n > 3 && bytes.IndexByte([]byte(".+ "), symbol[n-3]) >= 0
	if (marked || n == 5 && quoted < symbolsChanged) && symbol[n-2]-'A' < 24 && symbol[n-1]-'A' < 26 {
		if letter := int(symbol[n-2] - 'A'); letter%12+1 == int(expiry.Time().Month()) {
			side = "CP"[letter/12]
		}
		if marked || side != 0 {
			symbol = bytes.TrimRight(symbol[:n-2], ".+ ")
		}
	}
	switch digit := bytes.IndexAny(symbol, "0123456789"); {
	case digit < 0:
		return symbol, side
	case marked:
		return nil, 0 // a vendor's serial number
	default:
		if rest := bytes.TrimLeft(symbol[digit:], "0123456789"); len(rest) > 0 {
			side = rest[0] &^ ' '
		}
		return bareRoot(symbol[:digit]), side
	}
}
