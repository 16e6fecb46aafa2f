// Package codepage tells which legacy encoding a text is in.
package codepage

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

// Page is an encoding.
type Page struct {
	Name string
	encoding.Encoding

	aliases string
	// blocks say how often text uses which bytes. A page without them is never guessed.
	blocks []block
	// words are common in the headings and dates of market data.
	words string
}

// block is a range of characters, by first byte and least second byte (0 for
// characters of one byte), with their number and their rough share of all text.
type block struct {
	from, to, second byte
	size, share      float64
}

const japaneseWords = "日付 年月日 終値 始値 高値 安値 出来高 銘柄 コード 株価 指数 調整 収益 基準 時刻 年 月 日"

// Western is the page of most files that are not UTF-8.
var Western = &Page{"windows-1252", charmap.Windows1252, "cp1252 latin1 iso88591 ansi",
	[]block{{0xc0, 0xff, 0, 40, 0.8}, {0xa0, 0xa0, 0, 1, 0.04}, {0x80, 0xbf, 0, 20, 0.16}}, ""}

var pages = []*Page{
	Western,
	{"gbk", simplifiedchinese.GB18030, "gb2312 gb18030 cp936",
		[]block{{0xb0, 0xd7, 0xa1, 3755, 0.92}, {0xa1, 0xa3, 0xa1, 100, 0.05}, {0xd8, 0xf7, 0xa1, 3008, 0.02}, {0x81, 0xfe, 0x30, 15000, 0.01}},
		"日期 时间 收盘 开盘 最高 最低 成交 代码 名称 股票 证券 指数 涨跌 收益 交易 净值 价 年 月 日"},
	{"big5", traditionalchinese.Big5, "cp950",
		[]block{{0xa4, 0xc6, 0x40, 5401, 0.93}, {0xa1, 0xa3, 0x40, 100, 0.05}, {0xc9, 0xf9, 0x40, 7652, 0.02}},
		"日期 時間 收盤 開盤 最高 最低 成交 代碼 代號 名稱 股票 證券 指數 漲跌 報酬 交易 價 年 月 日"},
	{"shift-jis", japanese.ShiftJIS, "sjis cp932 windows31j",
		[]block{{0x88, 0x98, 0x40, 2965, 0.58}, {0x81, 0x83, 0x40, 300, 0.38}, {0xa1, 0xdf, 0, 63, 0.02}, {0x84, 0x9f, 0x40, 2000, 0.01}, {0xe0, 0xfc, 0x40, 3000, 0.01}},
		japaneseWords},
	{"euc-jp", japanese.EUCJP, "",
		[]block{{0xb0, 0xcf, 0xa1, 2965, 0.6}, {0xa1, 0xa5, 0xa1, 300, 0.38}, {0x8e, 0xf4, 0xa1, 3500, 0.02}}, japaneseWords},
	{"euc-kr", korean.EUCKR, "cp949 uhc ksc5601",
		[]block{{0xb0, 0xc8, 0xa1, 2350, 0.96}, {0xa1, 0xa3, 0xa1, 100, 0.03}, {0x81, 0xfd, 0x41, 14000, 0.01}},
		"날짜 일자 종가 시가 고가 저가 거래 종목 코드 지수 등락 수익 현재가 대비 년 월 일"},
	{"windows-1251", charmap.Windows1251, "cp1251",
		[]block{{0xe0, 0xff, 0, 26, 0.8}, {0xc0, 0xdf, 0, 26, 0.18}, {0x80, 0xbf, 0, 40, 0.02}}, "Дата Цена Закр Откр Объем Время"},
	{"windows-1250", charmap.Windows1250, "cp1250", nil, ""},
	{"utf-8", unicode.UTF8, "", nil, ""},
	{"utf-16le", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "utf16", nil, ""},
	{"utf-16be", unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "", nil, ""},
}

// Named finds a page by any of its usual names.
func Named(name string) (*Page, error) {
	plain := strings.NewReplacer("-", "", "_", "").Replace
	var names []string
	for _, p := range pages {
		if slices.Contains(strings.Fields(plain(p.Name)+" "+p.aliases), plain(strings.ToLower(name))) {
			return p, nil
		}
		names = append(names, p.Name)
	}
	return nil, fmt.Errorf("%q is no encoding: choose from %s", name, strings.Join(names, ", "))
}

// Guess returns the likeliest page of a text that is not UTF-8, followed by
// any that it is not at least 100 times as likely as.
func Guess(text []byte) []*Page {
	words := foreignWords(text)
	scores := map[*Page]float64{Western: 5} // log odds before the evidence
	var ranked []*Page
	for _, p := range pages {
		if p.blocks != nil {
			for _, word := range words {
				scores[p] += p.logLikelihood(word)
			}
			ranked = append(ranked, p)
		}
	}
	slices.SortStableFunc(ranked, func(a, b *Page) int { return cmp.Compare(scores[b], scores[a]) })
	least := scores[ranked[0]] - math.Log(100)
	return slices.DeleteFunc(ranked, func(p *Page) bool { return scores[p] < least })
}

// foreignWords returns the first few hundred different words that are not ASCII.
// No page puts a digit, a blank or a comma in a character of two bytes.
func foreignWords(text []byte) (words [][]byte) {
	seen, start, foreign := map[string]bool{}, 0, false
	for i, b := range text {
		if foreign = foreign || b >= 0x80; b < '@' {
			if word := text[start:i]; foreign && !seen[string(word)] {
				if seen[string(word)], words = true, append(words, word); len(words) == 300 {
					break
				}
			}
			start, foreign = i+1, false
		}
	}
	return words
}

func (p *Page) logLikelihood(word []byte) (sum float64) {
	const (
		ascii      = -3.3 // one of 26 letters
		impossible = -25
		unusual    = -3 // two accented letters running, or a Latin letter beside one of another script
		known      = 4  // for each byte of a known word
	)
	wasLetter, wasForeign := false, false
	for rest := word; len(rest) > 0; {
		foreign, letter := rest[0] >= 0x80, rest[0]&^' '-'A' < 26
		if p == Western && foreign && wasForeign || p != Western && (foreign && wasLetter || letter && wasForeign) {
			sum += unusual
		}
		i := slices.IndexFunc(p.blocks, func(b block) bool {
			return b.from <= rest[0] && rest[0] <= b.to && (b.second == 0 || len(rest) > 1 && rest[1] >= b.second)
		})
		switch {
		case !foreign:
			sum += ascii
		case i < 0:
			sum += impossible
		default:
			if sum += math.Log(p.blocks[i].share / p.blocks[i].size); p.blocks[i].second != 0 {
				rest = rest[1:]
			}
		}
		rest, wasLetter, wasForeign = rest[1:], letter, foreign
	}
	decoded, _ := p.NewDecoder().Bytes(word) // what cannot be decoded becomes U+FFFD
	sum += impossible * float64(bytes.Count(decoded, []byte("\ufffd")))
	for common := range strings.FieldsSeq(p.words) {
		if bytes.Contains(decoded, []byte(common)) {
			sum += known * float64(len(common)) / 2
		}
	}
	return sum
}
