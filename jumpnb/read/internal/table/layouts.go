package table

import (
	"slices"
	"strings"
)

// Layout is a vendor's file, with its conventions. Each list is of folded
// headings with blanks between them, in order of preference.
type Layout struct {
	Name string
	// marks tell the layout: any one does. "a+b" needs both, and "@a" labels a row above the data.
	marks string

	// ids tell stocks apart for life, and tickers name them.
	dates, ids, tickers string
	// returns are simple ones, and come before prices. Those in excess are less the risk-free rate.
	returns, prices, excess string
	// common are returns of the whole market, which each stock's rows repeat.
	// aside are other facts about that market.
	common, aside string
	// Decimals says that the vendor gives returns in decimals.
	Decimals bool

	// A price is divided by divisor and multiplied by multiplier.
	divisor, multiplier string
	// signedPrices says that a negative price is the mean of bid and ask, and that 0 is none.
	signedPrices bool
	// delisting gives, for a column, that of its delisting return.
	delisting map[string]string

	// A market value is size, or else the price times shares. Either, times its scale, gives millions.
	size, shares           string
	sizeScale, sharesScale float64

	// missing are codes for no value, as is a letter with letterCodes.
	missing     []float64
	letterCodes bool
	// Stacked says that further tables follow the first, which alone is read. All hold returns.
	Stacked bool
}

var (
	plain    = &Layout{Name: "table"}
	undated  = &Layout{Name: "undated"}
	french   = &Layout{Name: "Ken French", marks: "mktrf", returns: "mktrf", excess: "mktrf", Stacked: true}
	fred     = &Layout{Name: "FRED"}
	yfinance = &Layout{Name: "yfinance"}
)

// layouts are tried in order.
var layouts = []*Layout{
	{
		Name: "CRSP", marks: "permno vwretd dlyret dlycaldt retx+prc cfacpr", // both the older format and CIZ
		dates: "date dlycaldt caldt yyyymmdd", ids: "permno", tickers: "ticker tsymbol tradingsymbol",
		returns: "ret dlyret retx dlyretx", prices: "prc dlyprc dlyclose",
		common:   "vwretd dlytotret vwretx dlyprcret ewretd ewretx sprtrn",
		aside:    "spindx totval totcnt usdval usdcnt vwindd vwindx ewindd ewindx dlytotind dlyprcind dlyincret dlyincind dlyusdval dlytotval",
		Decimals: true, divisor: "cfacpr dlycumfacpr", signedPrices: true,
		delisting: map[string]string{"ret": "dlret", "retx": "dlretx dlret", "prc": "dlretx dlret"},
		size:      "dlycap", sizeScale: 1e-3, shares: "shrout", sharesScale: 1e-3,
		missing: []float64{-44, -55, -66, -77, -88, -99}, letterCodes: true,
	},
	{
		Name: "Compustat", marks: "prccd", dates: "datadate", ids: "gvkey+iid gvkey gvkeyx", tickers: "tic",
		prices: "prccd", divisor: "ajexdi", multiplier: "trfd", shares: "cshoc", sharesScale: 1e-6,
	},
	{
		Name: "OptionMetrics", marks: "secid+cfadj secid+return+close", dates: "date", ids: "secid", tickers: "ticker",
		returns: "return", prices: "close", Decimals: true, multiplier: "cfret cfadj", signedPrices: true,
		shares: "shrout", sharesScale: 1e-3, missing: []float64{-99},
	},
	{
		Name: "CSMAR", marks: "trddt", dates: "trddt", ids: "stkcd indexcd markettype",
		returns: "dretwd cdretwdos dretwdos retindex", prices: "adjprcwd clsprc clsindex", Decimals: true, size: "dsmvtll", sizeScale: 1e-3,
	},
	{Name: "Tushare", marks: "tscode+tradedate", dates: "tradedate", ids: "tscode", prices: "close", multiplier: "adjfactor"},
	{Name: "q-factors", marks: "rf+rmkt+rme", returns: "rmkt", excess: "rmkt"},
	french,
	{Name: "Datastream", marks: "@code+@name @code+@currency"},
	{Name: "Yahoo", marks: "adjclose"},
}

// all returns the columns of the first entry of a list that the table has whole.
func (t *Table) all(list string) []int {
	for entry := range strings.FieldsSeq(list) {
		var columns []int
		for name := range strings.SplitSeq(entry, "+") {
			i, ok := t.index[name]
			if !ok {
				columns = nil
				break
			}
			columns = append(columns, i)
		}
		if columns != nil {
			return columns
		}
	}
	return nil
}

// first returns the column of the first heading of a list that the table has, or none.
func (t *Table) first(list string) int {
	if columns := t.all(list); columns != nil {
		return columns[0]
	}
	return none
}

func listed(list, folded string) bool { return slices.Contains(strings.Fields(list), folded) }

// findLayout goes by the headings or, for the two vendors that have no telling ones, by their look.
func (t *Table) findLayout(anchor int) *Layout {
	if _, labelled := t.index["@ticker"]; labelled && t.tickers != nil {
		return yfinance
	}
	for _, l := range layouts {
		if t.all(l.marks) != nil {
			return l
		}
	}
	switch {
	case anchor == 0 && t.names[0] == "" && t.headed && allDigits(field(t.rows[0], 0)) && len(t.rows[0].Fields[0]) >= 6:
		return french
	case len(t.names) == 2 && (t.names[0] == "DATE" || t.names[0] == "observation_date"):
		return fred
	}
	return plain
}
