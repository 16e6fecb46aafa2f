// Package heading says what a column's heading suggests. The values have the last word.
package heading

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// Meaning is what a column holds.
type Meaning int

// The meanings. Those from Adjusted to Close are of a series to read, in order of preference.
const (
	Unknown Meaning = iota
	Adjusted
	// Excess is a return less the risk-free rate.
	Excess
	Return
	Close
	// Value says nothing of what the values are.
	Value
	// Change is a vendor's own return, which may be rounded but knows of splits.
	Change
	// Range is an open, high or low.
	Range
	Volume
	MarketValue
	Shares
	// Aside is anything else that comes with one asset's prices.
	Aside
	RiskFree
	Date
	Clock
	// ID is kept by a stock for life, a Ticker is not, and a Label is a name in words.
	ID
	Ticker
	Label
	RowNumber
)

// vocabulary lists the folded headings of each meaning, in order of preference.
var vocabulary = map[Meaning]string{
	Adjusted: "adjclose adjustedclose adjustedclosingprice closeadj closeadjusted adjusted adjprice adjustedprice adjcloseprice " +
		"totreturnindexgrossdvds totalreturnindex totreturnind ri 复权收盘价 后复权收盘价 前复权收盘价 調整後終値 終値調整値 수정종가",
	Excess: "mktrf rmrf mktexcess excessreturn excessreturns excessret exret retexcess",
	Return: "ret return returns totalreturn logret logreturn logreturns dailyreturn dailyreturns dailyret simplereturn rtn " +
		"rendite rendement retorno rendimiento rendimento 收益率 日收益率 수익률",
	Close: "close closelast closeprice closingprice pxlast price prices prc last level closing lastprice pxclose settle settlement nav " +
		"schluss schlusskurs zuletzt clôture cloture dernier cierre último ultimo fechamento chiusura slot slotkoers zamkniecie zamknięcie " +
		"kapanış şimdi цена закрытие 收盘 收盘价 收盤 收盤價 收市 終値 종가",
	Value:  "value obsvalue values valor valeur wert",
	Change: "pctchg pctchange changepct changepercent percentchange chgpct1d 涨跌幅 등락률",
	Range: "open high low opening pxopen pxhigh pxlow adjopen adjhigh adjlow adjustedopen adjustedhigh adjustedlow " +
		"eröffnung erster hoch tief ouverture apertura abertura máximo mínimo máxima mínima massimo minimo otwarcie najwyzszy najnizszy " +
		"开盘 开盘价 最高 最高价 最低 最低价 開盤 開盤價 最高價 最低價 始値 高値 安値 시가 고가 저가",
	Volume:      "volume vol pxvolume totalvolume tradingvolume sharestraded volumen wolumen 成交量 出来高 거래량",
	MarketValue: "marketcap mktcap marketvalue marketcapitalization marketcapitalisation marketequity curmktcap mcap mktval totalmv mv me cap 总市值 시가총액",
	Shares:      "sharesoutstanding sharesout shrout",
	Aside: "recbars openint openinterest adjvolume turnover amount dividends dividend stocksplits splits capitalgains change chg " +
		"prevclose previousclose preclose vwap 成交额 前收盘 前收盘价",
	RiskFree: "rf riskfree riskfreerate",
	Date: "date dlycaldt caldt observationdate datadate tradedate tradingdate tradingday datetime timestamp datum fecha data dates " +
		"timeperiod 日期 交易日期 日付 날짜 일자 дата tarih dt opentime unix day time period month",
	Clock:     "clock",
	ID:        "permno gvkey secid isin cusip sedol securityid stockid firmid id",
	Ticker:    "ticker symbol tic stock ric tscode code stockcode 代码 股票代码 证券代码 종목코드",
	Label:     "name company security asset instrument firm 名称",
	RowNumber: "unnamed0 unnamed01 rownames",
}

// Sense is a heading's meaning, and its rank among those of that meaning.
type Sense struct {
	Meaning
	Rank int
}

// Before orders senses by preference.
func (s Sense) Before(other Sense) bool {
	return s.Meaning < other.Meaning || s.Meaning == other.Meaning && s.Rank < other.Rank
}

// Readable reports whether this is the price or return by which an asset is read.
func (m Meaning) Readable() bool { return m >= Adjusted && m <= Close }

// OfAsset reports whether this is one of the fields that an asset has.
func (m Meaning) OfAsset() bool { return m >= Adjusted && m <= Aside && m != Value }

// Names reports whether this tells assets apart.
func (m Meaning) Names() bool { return m >= ID && m <= Label }

var senses = sync.OnceValue(func() map[string]Sense {
	all := map[string]Sense{}
	for meaning, words := range vocabulary {
		for rank, word := range strings.Fields(words) {
			all[word] = Sense{meaning, rank}
		}
	}
	return all
})

// Fold reduces a heading to its lower-case letters and digits.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if separates(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

func separates(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

var (
	// ornament is a unit in brackets, or a leading number as in "4. close".
	ornament = regexp.MustCompile(`\s*[(\[（][^)\]）]*[)\]）]$|^\d[a-z]?\. `)
	padding  = strings.Fields("price prices value index usd eur gbp in percent pct")
)

// Of returns the sense of a heading such as "Adj. Close**", "<CLOSE>" or "Close Price (USD)".
func Of(name string) Sense {
	const lowRank = 1000
	folded := Fold(name)
	if s, ok := senses()[folded]; ok {
		if strings.Contains(name, "%") && (folded == "change" || folded == "chg") {
			return Sense{Change, lowRank}
		}
		return s
	}
	words := strings.FieldsFunc(strings.ToLower(name), separates)
	if len(words) > 1 {
		core := strings.FieldsFunc(strings.ToLower(ornament.ReplaceAllString(name, "")), separates)
		s, ok := senses()[strings.Join(core, "")]
		if !ok {
			s, ok = senses()[strings.Join(slices.DeleteFunc(core, func(w string) bool { return slices.Contains(padding, w) }), "")]
		}
		if ok && (s.OfAsset() && s.Meaning != MarketValue || s.Meaning == Date || strings.HasPrefix(folded, "market")) {
			return Sense{s.Meaning, lowRank + s.Rank}
		}
	}
	if slices.Contains(words, "date") || len(folded) > 5 && strings.HasSuffix(folded, "date") {
		return Sense{Date, 2 * lowRank}
	}
	return Sense{}
}

var word = regexp.MustCompile(`\p{Lu}\p{Ll}+|\p{Lu}+|\p{Ll}+|\pL+|\d+`)

// Split takes a heading such as "AAPL.Adjusted", "Close_MSFT", "BidClose" or "IBM(RI)" apart. The asset is empty if it cannot.
func Split(name string) (asset string, field Sense) {
	const edges = " -_.,:;/'\"()[]"
	words := word.FindAllStringIndex(name, -1)
	for n := min(6, len(words)-1); n > 0; n-- {
		suffix, prefix := words[len(words)-n][0], words[n-1][1]
		if last := Fold(name[suffix:]); senses()[last].OfAsset() {
			return strings.Trim(name[:suffix], edges), senses()[last]
		} else if last == "p" && strings.HasSuffix(name, "(P)") { // Datastream's price
			return strings.Trim(name[:suffix], edges), Sense{Meaning: Close}
		}
		if first := senses()[Fold(name[:prefix])]; first.OfAsset() {
			return strings.Trim(name[prefix:], edges), first
		}
	}
	return "", Sense{}
}
