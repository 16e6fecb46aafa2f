package read

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/rows"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// OptionRow is one option's quote on one day.
type OptionRow struct {
	// Expiry is the day of settlement, which is not the Saturday for which an option may be listed.
	Date, Expiry series.Date
	Root         string
	Call         bool
	chain.Quote
	Line int
}

// settles is the time of day at which an option settles, where a file says.
type settles int8

const (
	atOpening settles = iota - 1
	unstated
	atClose
)

// download is when a file that is dated by its title was saved: so many days after its quotes, and at this second.
type download struct{ daysLate, second int }

// Quotes streams a file of option quotes. It parses only the rows that keep
// accepts; keep may be nil.
func Quotes(path string, o Options, keep func(date, expiry series.Date) bool, visit func(OptionRow) error) (Report, error) {
	return readQuotes(path, o, keep, func(p *optionParser) error { return visit(p.row) })
}

type optionParser struct {
	r               *rows.Reader
	layout          optionLayout
	exchange        exchange
	numbers         *rows.Numbers
	dates, expiries rows.Dates
	report          Report

	// row is the current quote, and listed its expiry as the file has it.
	row     OptionRow
	listed  series.Date
	settles settles
	saved   download

	moved                bool
	lastRoot, underlying []byte
	// best is the last Cboe symbol that had no exchange's code.
	best []byte
}

func readQuotes(path string, o Options, keep func(date, expiry series.Date) bool, visit func(*optionParser) error) (Report, error) {
	r, err := open(path, o)
	if err != nil {
		return Report{}, err
	}
	defer r.Close()
	p := &optionParser{r: r}
	if err := p.prepare(o); err != nil {
		return p.report, err
	}
	for header := p.layout.header; r.Next(); {
		if r.Line <= header.Line || p.repeatsContract() {
			continue
		}
		if err := p.parseDates(); err != nil {
			if slices.Equal(r.Strings(), header.Fields) {
				p.report.drop("repeated header")
				continue
			}
			if !slices.ContainsFunc(r.Strings(), rows.IsNumber) && !r.Next() {
				break // a last line of text
			}
			return p.report, err
		}
		if keep != nil && !keep(p.row.Date, p.row.Expiry) {
			continue
		}
		if err := p.checkUnderlying(); err != nil {
			return p.report, err
		}
		for _, leg := range p.layout.legs {
			if err = p.parseLeg(leg); err == nil {
				err = visit(p)
			}
			if err != nil {
				return p.report, err
			}
		}
	}
	return p.report, r.Err()
}

// reportOn begins a report with what was found in opening the file.
func reportOn(r *rows.Reader, layout string) Report {
	report := Report{Layout: layout, Reasons: slices.Clone(r.Source.Reasons), Warnings: slices.Clone(r.Source.Warnings)}
	if others := r.Source.Others; len(others) > 0 {
		report.flag("Only one sheet is read", "it is %q, and not %q. Save each as a file, or choose one with the sheet option (--sheet)", r.Source.Sheet, others[0])
	}
	return report
}

// flag adds a warning, once. It begins with a few words that can stand for it in an exhibit's note.
func (r *Report) flag(brief, format string, args ...any) {
	if text := brief + ": " + fmt.Sprintf(format, args...) + "."; !slices.Contains(r.Warnings, text) {
		r.Warnings = append(r.Warnings, text)
	}
}

// prepare finds the layout, and what dates the quotes.
func (p *optionParser) prepare(o Options) (err error) {
	r, l, found := p.r, &p.layout, false
	if *l, found = findOptionLayout(r); !found && len(r.Head) == 1 {
		return fmt.Errorf("%s has only one line: give a file with quotes under its headings", r.Path)
	} else if !found {
		return fmt.Errorf("%s has no heading strike, so it is not read as option quotes: give quote_date, expiry, type, strike, bid and ask", r.Path)
	}
	if err := l.check(r.Path); err != nil {
		return err
	}
	if p.exchange, err = o.exchange(); err != nil {
		return err
	}
	p.report, p.numbers = reportOn(r, l.name), r.FindNumbers(o.mark())
	if l.legs[0].bid == l.legs[0].ask {
		p.report.flag("Mid prices only", "with no bid and ask, quotes that had no bid or were crossed cannot be left out")
	}
	if l.name == "OptionMetrics" && l.strikeUnit == 1 {
		p.report.because("the strikes are too small to be in thousandths, so they are taken as they are")
	}
	if o.DateColumn != "" {
		if l.date = find(l.header.Fields, fold(o.DateColumn)); l.date < 0 {
			return fmt.Errorf("%s has no column %q: set the date column option to one of its headings", r.Path, o.DateColumn)
		}
	} else if l.date < 0 {
		if l.date = l.findQuoteDates(r); l.date >= 0 {
			p.report.because("the quotes are dated by %q, the only other column of dates", l.header.Fields[l.date])
		}
	}
	order := o.order(r.Path, l.header.Line, l.date, l.expiry)
	p.dates, p.expiries = rows.Dates{Order: order, Serial: true}, rows.Dates{Order: order, Serial: true}
	if l.date >= 0 {
		return nil
	}
	return p.dateByTitle(o)
}

// dateByTitle dates a file that has no column of dates. Until the next opening, a download has the last close's quotes.
func (p *optionParser) dateByTitle(o Options) (err error) {
	var order rows.Order // the title's need not be that of the table
	if o.DateOrder != "" {
		order = o.order(p.r.Path, 0)
	}
	stamp, found := titleStamp(p.r, p.layout.header.Line, order)
	switch {
	case !found && o.QuoteDate == "":
		return fmt.Errorf("%s does not say on which day it was quoted: give the quote date option (--quote-date), head a column quote_date, or name one with --date-column", p.r.Path)
	case !found:
		p.row.Date, err = series.ParseDate(o.QuoteDate)
		return err
	case stamp.HasZone && p.exchange.zone != nil:
		stamp = p.exchange.local(stamp)
	}
	day, when := stamp.Date, stamp.Date.String()
	if stamp.HasTime && stamp.Second < 60*p.exchange.spans[0][0] {
		day, when = day-1, when+" before the opening"
	}
	p.row.Date = p.exchange.lastOpen(day)
	p.saved = download{int(stamp.Date - p.row.Date), stamp.Second}
	p.report.because("the title is stamped %s, so the quotes are those of %s", when, p.row.Date)
	if o.QuoteDate != "" && o.QuoteDate != p.row.Date.String() {
		p.report.because("the quote date option is for files that give no date")
	}
	return nil
}

// repeatsContract reports whether the row of an old Cboe table has one exchange's quote of the contract above it.
func (p *optionParser) repeatsContract() bool {
	if p.layout.strike >= 0 {
		return false
	}
	symbol := p.r.Field(p.layout.legs[0].symbol)
	if onOneExchange(symbol) {
		return bytes.Equal(symbol[:len(symbol)-3], p.best)
	}
	p.best = append(p.best[:0], bytes.TrimSuffix(symbol, []byte(")"))...)
	return false
}

func (p *optionParser) parseDates() error {
	r, l := p.r, &p.layout
	var expiry rows.Stamp
	var err error
	if l.expiry >= 0 {
		expiry, err = p.expiries.Parse(r.Field(l.expiry))
	} else if c, ok := parseContract(r.Field(l.legs[0].symbol)); ok {
		expiry.Date = c.expiry
	} else {
		err = fmt.Errorf("the symbol %.40q does not give an expiry: add a column headed expiry", r.Field(l.legs[0].symbol))
	}
	if err == nil && l.date >= 0 {
		var stamp rows.Stamp
		stamp, err = p.dates.Parse(r.Field(l.date))
		if stamp.HasZone && stamp.Offset == 0 && stamp.Second != 0 && p.exchange.zone != nil {
			stamp = p.exchange.local(stamp) // an evening in New York is the next day in UTC
		}
		p.row.Date = stamp.Date
	}
	if err == nil {
		err = checkWidth(r, len(l.header.Fields))
	}
	if err != nil {
		return r.Errorf("%w", err)
	}
	when := unstated
	switch flag := r.Field(l.amSet); {
	case len(flag) == 0:
	case strings.IndexByte("1Tt", flag[0]) >= 0:
		when = atOpening
	case strings.IndexByte("0Ff", flag[0]) >= 0:
		when = atClose
	}
	if expiry.Date != p.listed || when != p.settles {
		p.listed, p.settles, p.row.Expiry = expiry.Date, when, p.exchange.settlement(expiry.Date, when == atOpening)
		if p.row.Expiry != p.listed && !p.moved {
			p.moved = true
			p.report.because("time runs to the day of settlement, as to %s for the expiry %s", p.row.Expiry, p.listed)
		}
	}
	return nil
}

// checkWidth refuses a row with values beyond the last heading.
func checkWidth(r *rows.Reader, headings int) error {
	if len(r.Fields) > headings && slices.ContainsFunc(r.Fields[headings:], func(field []byte) bool { return len(field) > 0 }) {
		return fmt.Errorf("there are %d fields under %d headings: quote numbers that hold a comma", len(r.Fields), headings)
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
	if math.IsNaN(values[3]) {
		values[3] = 0 // it only breaks ties between quotes
	}
	row.Quote, row.Line = chain.Quote{Strike: values[0] / l.strikeUnit, Bid: values[1], Ask: values[2], Volume: values[3]}, r.Line

	c, spelledOut := parseContract(r.Field(leg.symbol))
	if !spelledOut {
		c.root, c.side = rootAndSide(r.Field(leg.symbol), row.Date, p.listed)
	} else if l.strike < 0 {
		row.Strike = c.strike
	}
	if !(row.Strike > 0) {
		return r.Errorf("the strike is missing or not positive: mend it or delete the row")
	}
	written := r.Field(leg.symbol)
	if leg.side != 0 {
		c.side = leg.side
	} else if kind := r.Field(l.kind); len(kind) > 0 {
		c.side, written = kind[0]&^' ', kind
	}
	if row.Call = c.side == 'C'; c.side != 'C' && c.side != 'P' {
		return r.Errorf("%.20q is neither a call nor a put: write C or P", written)
	}
	p.setRoot(c.root)
	return nil
}

// setRoot prefers the column of roots to the symbol's, unless that says more, as SPXW does than SPX.
func (p *optionParser) setRoot(root []byte) {
	if stated := p.r.Field(p.layout.root); !bytes.HasPrefix(root, stated) && (bytes.Equal(stated, p.lastRoot) || !rows.IsMissing(string(stated))) {
		root = stated
	}
	if p.settles == atClose {
		switch string(root) {
		case "", "SPX", "NDX", "RUT": // these settle at the opening
			root = append(slices.Clip(root), "PM"...)
		}
	}
	if !bytes.Equal(root, p.lastRoot) {
		p.lastRoot, p.row.Root = append(p.lastRoot[:0], root...), strings.ToUpper(rows.String(root))
	}
}
