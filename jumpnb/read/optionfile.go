package read

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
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
}

func findOptionLayout(r *rows.Reader) (l optionLayout, ok bool) {
	for _, row := range r.Head[:min(len(r.Head), 50)] {
		at := func(names string) int { return find(row.Fields, names) }
		l = optionLayout{
			name: "option quotes", header: row, strikeUnit: 1, strike: at("strike strikeprice"), amSet: at("amsettlement"),
			date: at("quotedate date tradedate datadate"), expiry: at("expiry expiration expirationdate exdate expiredate expirydate maturity"),
			kind: at("type cpflag optiontype callput putcall right"), root: at("root"), underlying: at("secid underlyingsymbol"),
		}
		switch calls, puts := at("calls"), at("puts"); {
		case l.strike < 0 || l.expiry < 0:
			continue
		case calls >= 0 && puts > calls:
			l.name = "Cboe quote table"
			for side, from := range map[byte]int{'C': calls, 'P': puts} {
				after := func(names string) int { return from + find(row.Fields[from:], names) }
				l.legs = append(l.legs, optionLeg{after("bid"), after("ask"), after("vol volume"), from, side})
			}
		case at("cbid") >= 0:
			l.name, l.legs = "OptionsDX", []optionLeg{{at("cbid"), at("cask"), at("cvolume"), -1, 'C'}, {at("pbid"), at("pask"), at("pvolume"), -1, 'P'}}
		default:
			// DataShop's 15:45 quotes are tighter than its closing ones.
			l.legs = []optionLeg{{at("bid bestbid bid1545 bideod"), at("ask bestoffer offer ask1545 askeod"), at("volume tradevolume"), at("optionroot contractsymbol optionsymbol symbol"), 0}}
			if at("exdate") >= 0 && at("strikeprice") >= 0 {
				l.name, l.strikeUnit = "OptionMetrics", 1000
			}
		}
		return l, true
	}
	return l, false
}

// OptionRow is one option's quote on one day.
type OptionRow struct {
	Date, Expiry series.Date
	Root         string
	Call         bool
	chain.Quote
	Line int
}

var stampInTitle = regexp.MustCompile(`\pL+ \d\d?,? \d{4}`)

// quoteDate dates a file that has no column of dates, by the option or by Cboe's title.
func (l optionLayout) quoteDate(r *rows.Reader, o Options, report *Report) (series.Date, error) {
	if o.QuoteDate != "" {
		return series.ParseDate(o.QuoteDate)
	}
	for _, row := range r.Head {
		stamp, err := new(rows.Dates).Parse([]byte(stampInTitle.FindString(strings.Join(row.Fields, " "))))
		if row.Line >= l.header.Line {
			break
		} else if err == nil {
			date := stamp.Date - map[time.Weekday]series.Date{time.Saturday: 1, time.Sunday: 2}[stamp.Date.Weekday()]
			report.because("the title is stamped %s, so the quotes are those of %s", stamp.Date, date)
			return date, nil
		}
	}
	return 0, fmt.Errorf("%s does not say on which day it was quoted: give the quote date option, or add a quote_date column", r.Path)
}

// Quotes streams a file of option quotes. It parses only the rows that keep
// accepts; keep may be nil.
func Quotes(path string, o Options, keep func(date, expiry series.Date) bool, visit func(OptionRow) error) (Report, error) {
	r, err := open(path, o)
	if err != nil {
		return Report{}, err
	}
	defer r.Close()
	l, ok := findOptionLayout(r)
	if !ok || slices.ContainsFunc(l.legs, func(leg optionLeg) bool {
		return leg.bid < 0 || leg.ask < 0 || leg.side == 0 && l.kind < 0 && leg.symbol < 0
	}) {
		return Report{}, fmt.Errorf("%s lacks a heading that option quotes need: give quote_date, expiry, type, strike, bid and ask", path)
	}
	report := Report{Layout: l.name}
	order := o.order(path, l.header.Line, l.date, l.expiry)
	p := optionParser{r: r, layout: l, numbers: r.FindNumbers(o.mark()), dates: rows.Dates{Order: order, Serial: true}, expiries: rows.Dates{Order: order, Serial: true}}
	if l.date < 0 {
		if p.row.Date, err = l.quoteDate(r, o, &report); err != nil {
			return report, err
		}
	}
	for r.Next() {
		if r.Line <= l.header.Line {
			continue
		}
		if err := p.parseDates(); err != nil {
			if slices.Equal(r.Strings(), l.header.Fields) {
				report.drop("repeated header")
				continue
			}
			if !slices.ContainsFunc(r.Strings(), rows.IsNumber) && !r.Next() {
				break // a last line of text
			}
			return report, err
		}
		if keep != nil && !keep(p.row.Date, p.row.Expiry) {
			continue
		}
		if err := p.checkUnderlying(); err != nil {
			return report, err
		}
		for _, leg := range l.legs {
			if err := p.parseLeg(leg); err != nil {
				return report, err
			}
			if err := visit(p.row); err != nil {
				return report, err
			}
		}
	}
	return report, r.Err()
}

type optionParser struct {
	r                    *rows.Reader
	layout               optionLayout
	numbers              *rows.Numbers
	dates, expiries      rows.Dates
	row                  OptionRow
	lastRoot, underlying []byte
}

func (p *optionParser) parseDates() error {
	stamp, err := p.expiries.Parse(p.r.Field(p.layout.expiry))
	if p.row.Expiry = stamp.Date; err == nil && p.layout.date >= 0 {
		stamp, err = p.dates.Parse(p.r.Field(p.layout.date))
		p.row.Date = stamp.Date
	}
	if err == nil && len(p.r.Fields) > len(p.layout.header.Fields) && filled(p.r.Strings()) > len(p.layout.header.Fields) {
		err = fmt.Errorf("there are %d fields under %d headings: quote numbers that hold a comma", len(p.r.Fields), len(p.layout.header.Fields))
	}
	if err != nil {
		return p.r.Errorf("%w", err)
	}
	return nil
}

// checkUnderlying keeps the options of two securities from being merged into one chain.
func (p *optionParser) checkUnderlying() error {
	name := p.r.Field(p.layout.underlying)
	if len(p.underlying) == 0 {
		p.underlying = append(p.underlying, name...)
	} else if len(name) > 0 && !bytes.EqualFold(name, p.underlying) {
		return p.r.Errorf("the file has options on both %.20q and %.20q: keep those on the index", p.underlying, name)
	}
	return nil
}

func (p *optionParser) parseLeg(leg optionLeg) error {
	r, l, row := p.r, &p.layout, &p.row
	var values [4]float64
	for i, column := range [4]int{l.strike, leg.bid, leg.ask, leg.volume} {
		var err error
		if values[i], err = p.numbers.Parse(r.Field(column)); err != nil {
			return r.Errorf("%s: %w", l.header.Fields[column], err)
		}
	}
	if !(values[0] > 0) {
		return r.Errorf("the strike is missing or not positive: mend it or delete the row")
	}
	if math.IsNaN(values[3]) {
		values[3] = 0 // it only breaks ties between quotes
	}
	row.Quote, row.Line = chain.Quote{Strike: values[0] / l.strikeUnit, Bid: values[1], Ask: values[2], Volume: values[3]}, r.Line

	// A contract's symbol is its root, six digits of expiry, C or P, and the strike.
	symbol, side := r.Field(leg.symbol), leg.side
	root, rest := symbol, []byte(nil)
	if digit := bytes.IndexAny(symbol, "0123456789"); digit >= 0 {
		root, rest = bytes.TrimSpace(symbol[:digit]), bytes.TrimLeft(symbol[digit:], "0123456789")
	}
	if l.kind >= 0 {
		rest = r.Field(l.kind)
	}
	if side == 0 && len(rest) > 0 {
		side = rest[0] &^ ' '
	}
	if row.Call = side == 'C'; side != 'C' && side != 'P' {
		return r.Errorf("%.20q is neither a call nor a put: write C or P", rest)
	}
	if l.root >= 0 {
		root = r.Field(l.root)
	} else if len(root) == 0 && string(r.Field(l.amSet)) == "0" {
		root = []byte("PM")
	}
	if !bytes.Equal(root, p.lastRoot) {
		p.lastRoot, row.Root = append(p.lastRoot[:0], root...), strings.ToUpper(rows.String(root))
	}
	return nil
}
