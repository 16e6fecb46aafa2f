package read

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
)

// optionLeg is where one option's fields lie in a row. A column that is absent is -1.
type optionLeg struct {
	bid, ask, volume, symbol int
	// side is 'C' or 'P' in a row that holds both, and 0 where the row tells.
	side byte
}

type optionLayout struct {
	name                                    string
	header                                  rows.Row
	date, expiry, strike, kind, root, amSet int
	underlying                              int
	legs                                    []optionLeg
	strikeUnit                              float64
	// spelledOut says that the symbols hold an expiry, a side and a strike.
	spelledOut bool
}

const (
	quoteDateNames = "quotedate date tradedate datadate"
	expiryNames    = "expiry expiration expirationdate exdate expiredate expirydate maturity maturitydate expdate expirdate expirydt exp"
	sideNames      = "type cpflag optiontype callput putcall right optiontyp opttype cp side"
	midNames       = "mid midprice midquote midpoint mark"
)

// mostOptionColumns spares a wide file of stocks the search.
const mostOptionColumns = 500

// findOptionLayout finds the headings of option quotes, though some may be missing.
func findOptionLayout(r *rows.Reader) (l optionLayout, ok bool) {
	for i, row := range r.Head[:min(len(r.Head), 50)] {
		if len(row.Fields) > mostOptionColumns {
			break
		}
		at := func(names string) int { return find(row.Fields, names) }
		l = optionLayout{
			name: "option quotes", header: row, strikeUnit: 1, date: at(quoteDateNames), expiry: at(expiryNames),
			strike: at("strike strikeprice strikepr exerciseprice"), kind: at(sideNames),
			root: at("root"), amSet: at("amsettlement"), underlying: at("secid underlyingsymbol"),
		}
		l.findLegs(at)
		body := r.Head[i+1:]
		if symbol := l.legs[0].symbol; len(body) > 0 && symbol >= 0 && symbol < len(body[0].Fields) {
			_, l.spelledOut = parseContract([]byte(body[0].Fields[symbol]))
		}
		hasQuotes := l.legs[0].bid >= 0
		if l.strike >= 0 && (l.expiry >= 0 || l.kind >= 0 || hasQuotes) || l.spelledOut && hasQuotes {
			if at("exdate") >= 0 && at("strikeprice") >= 0 && len(l.legs) == 1 {
				l.name, l.strikeUnit = "OptionMetrics", l.findStrikeUnit(body)
			}
			return l, true
		}
	}
	return l, false
}

func (l *optionLayout) findLegs(at func(names string) int) {
	switch calls, puts := at("calls"), at("puts"); {
	case calls >= 0 && puts > calls:
		leg := func(side byte, from, to int) optionLeg {
			within := func(names string) int {
				if i := find(l.header.Fields[from:to], names); i >= 0 {
					return from + i
				}
				return -1
			}
			return optionLeg{within("bid cbid pbid"), within("ask cask pask"), within("vol volume"), from, side}
		}
		l.name, l.legs = "Cboe quote table", []optionLeg{leg('C', calls, puts), leg('P', puts, len(l.header.Fields))}
	case at("cbid cbidpx callbid bidcall") >= 0:
		leg := func(side byte, word string) optionLeg {
			of := func(field string) int {
				return at(strings.Join([]string{word[:1] + field, word[:1] + field + "px", word + field, field + word}, " "))
			}
			return optionLeg{of("bid"), of("ask"), of("volume"), -1, side}
		}
		if l.legs = []optionLeg{leg('C', "call"), leg('P', "put")}; at("cbid") >= 0 {
			l.name = "OptionsDX"
		}
	default:
		// DataShop's 15:45 quotes are tighter than its closing ones.
		leg := optionLeg{
			bid: at("bid bestbid bid1545 bideod bidprice"), ask: at("ask bestoffer offer ask1545 askeod askprice bestask"),
			volume: at("volume tradevolume"), symbol: at("optionroot contractsymbol optionsymbol symbol contractid contractname contract option"),
		}
		if leg.bid < 0 && leg.ask < 0 {
			leg.bid, leg.ask = at(midNames), at(midNames)
		}
		l.legs = []optionLeg{leg}
	}
}

// findStrikeUnit is OptionMetrics' 1000, unless the strikes were divided
// already: then one has decimals, or a put would be worth more than its strike.
func (l optionLayout) findStrikeUnit(body []rows.Row) float64 {
	const thousandths = 1000
	for _, row := range body {
		strike, err := strconv.ParseFloat(fieldOf(row, l.strike), 64)
		bid, _ := strconv.ParseFloat(fieldOf(row, l.legs[0].bid), 64)
		isPut := strings.HasPrefix(strings.ToUpper(fieldOf(row, l.kind)), "P")
		if err == nil && (strike != float64(int64(strike)) || strike < 500 || isPut && bid > 2*strike/thousandths) {
			return 1
		}
	}
	return thousandths
}

func fieldOf(row rows.Row, column int) string {
	if column < 0 || column >= len(row.Fields) {
		return ""
	}
	return row.Fields[column]
}

// check names the headings that are missing.
func (l optionLayout) check(path string) error {
	var missing []string
	need := func(heading string, absent bool) {
		if absent && !slices.Contains(missing, heading) {
			missing = append(missing, heading)
		}
	}
	need("expiry", l.expiry < 0 && !l.spelledOut)
	need("strike", l.strike < 0 && !l.spelledOut)
	for _, leg := range l.legs {
		need("type", leg.side == 0 && l.kind < 0 && leg.symbol < 0)
		need("bid", leg.bid < 0)
		need("ask", leg.ask < 0)
	}
	if missing == nil {
		return nil
	}
	return fmt.Errorf("%s, line %d: no column is headed %s: option quotes need quote_date, expiry, type, strike, and bid and ask or else mid",
		path, l.header.Line, strings.Join(missing, " or "))
}

// otherDates are in a file of quotes, but are not the day of the quotes.
var otherDates = regexp.MustCompile(`last|exp|matur|settle|list|first|issue|div|earn|deliv`)

// findQuoteDates returns the one column that could date the quotes, under any heading, or -1.
func (l optionLayout) findQuoteDates(r *rows.Reader) int {
	found, row := -1, r.Head[len(r.Head)/2]
	if row.Line <= l.header.Line {
		row = r.Head[len(r.Head)-1]
	}
	for i, heading := range l.header.Fields {
		name, value := fold(heading), fieldOf(row, i)
		isNamed := strings.Contains(name, "date") || strings.Contains(name, "time") || strings.Contains(name, "day")
		if i == l.expiry || otherDates.MatchString(name) || len(value) < 8 || !isNamed && rows.IsNumber(value) || !rows.IsDate(value, isNamed) {
			continue
		} else if found >= 0 {
			return -1
		}
		found = i
	}
	return found
}
