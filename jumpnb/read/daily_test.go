package read

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// walk returns prices in cents on consecutive weekdays.
func walk(rng *rand.Rand, days int) (dates []series.Date, prices []float64) {
	price := 2000.0
	for d := series.NewDate(1995, 1, 2); len(dates) < days; d++ {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			price *= math.Exp(0.01*rng.NormFloat64() - 0.002*math.Log(price/2000))
			dates, prices = append(dates, d), append(prices, math.Round(100*price)/100)
		}
	}
	return dates, prices
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// saved writes a table of dates, numbers and words as some program or person might.
func saved(rng *rand.Rand, headings []string, table [][]any) string {
	separator, comma := pick(rng, ",", ";", "\t", "|", ", "), rng.IntN(3) == 0
	layout := pick(rng, time.DateOnly, "20060102", "01/02/2006", "2/1/2006", "02.01.2006", "Jan 2, 2006", "2-Jan-2006", "2006/01/02", "2006-01-02 00:00:00")
	grouped, quoteAll, letters := rng.IntN(3) == 0, rng.IntN(4) == 0, pick(rng, strings.ToUpper, strings.ToLower, strings.Clone)
	join := func(fields []string) string {
		for i, f := range fields {
			if quoteAll || strings.Contains(f, separator[:1]) {
				fields[i] = `"` + f + `"`
			}
		}
		return strings.Join(fields, separator)
	}
	var lines []string
	for _, row := range table {
		var fields []string
		for _, value := range row {
			text := fmt.Sprint(value)
			switch v := value.(type) {
			case series.Date:
				text = v.Time().Format(layout)
			case float64:
				if text = strconv.FormatFloat(v, 'f', -1, 64); grouped && v >= 1000 && v < 1e4 {
					text = text[:1] + "," + text[1:]
				}
				if comma {
					text = strings.NewReplacer(",", ".", ".", ",").Replace(text)
				}
			}
			fields = append(fields, text)
		}
		if lines = append(lines, join(fields)); rng.IntN(40) == 0 {
			lines = append(lines, pick(rng, "", strings.Repeat(separator, len(row)-1)))
		}
	}
	if rng.IntN(2) == 0 {
		slices.Reverse(lines)
	}
	title := pick(rng, nil, []string{"Société Générale export"}, []string{"Daily data", ""})
	lines = slices.Concat(title, []string{letters(join(slices.Clone(headings)))}, lines, pick(rng, nil, []string{""}, []string{"Source: a colleague"}))
	text := strings.Join(lines, pick(rng, "\n", "\r\n", "\r"))
	text, _ = pick[encoding.Encoding](rng, unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM)).NewEncoder().String(text)
	return pick(rng, strings.Clone, strings.Clone, gzipped, zipped)(text)
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = w.Write([]byte(text))
	w.Close()
	return packed.String()
}

func zipped(text string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	member, _ := w.Create("table.csv")
	_, _ = member.Write([]byte(text))
	w.Close()
	return packed.String()
}

func TestOneSeriesHoweverItIsSaved(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		dates, prices := walk(rng, 80)
		form := pick(rng, "Close", "S&P 500", "Total Return", "Return", "Return (%)", "Technology", "Log return")
		var table [][]any
		var want []float64
		for i, price := range prices {
			growth := price / prices[max(i-1, 0)]
			value, isReturn := map[string]float64{"Return": growth - 1, "Return (%)": 100 * (growth - 1), "Technology": 100 * (growth - 1), "Log return": math.Log(growth)}[form]
			if !isReturn {
				value = price
			}
			if i > 0 {
				want = append(want, 100*math.Log(growth))
			}
			if i > 0 || !isReturn {
				table = append(table, []any{dates[i], value, "ok"})
			}
		}
		got, err := Returns(write(t, saved(rng, []string{"Date", form, "Remarks"}, table)), Options{})
		if err != nil || !slices.Equal(got.Returns.Dates, dates[1:]) || !floats.EqualApprox(got.Returns.Values, want, 1e-11) {
			t.Errorf("seed %d, %s: %s (%v)", seed, form, summary(got.Returns), err)
		}
	}
}

// lines returns rows of the format, each given a date and a value.
func lines(format string, value func(i int) float64) string {
	dates, _ := walk(rand.New(rand.NewPCG(1, 1)), 60)
	var text strings.Builder
	for i, d := range dates {
		fmt.Fprintf(&text, format+"\n", d, value(i))
	}
	return text.String()
}

func rising(i int) float64 { return 100 + float64(i) }

func swinging(size float64) func(int) float64 {
	return func(i int) float64 { return size * float64(1-2*(i%2)) }
}

func TestFaultsAreNamed(t *testing.T) {
	prices, returns := lines("%s,%g", rising), lines("%s,%g", swinging(0.01))
	for _, c := range [][2]string{
		{"date,return\n1994-12-30,#DIV/0!\n" + returns, `line 2: return: "#DIV/0!"`},
		{"Tag,Kurs\n1994-12-29,oops\n1994-12-30,inf\n" + prices, "line 2: Kurs"},
		{"1994-12-30,oops\n" + prices, "line 1"},
		{"date,close\n" + prices + "1995-01-03,7\n", "1995-01-03 has two values"},
		{"date,close\n" + prices + "1996-01-03,0\n", "line 62: the price 0 is not positive"},
		{"date,close\n" + prices + "1996-02-30,5\n", `line 62: "1996-02-30" is not a date`},
		{"date,close\n" + prices + "Total,5\n", "if it is a total"},
		{"date,close\n" + prices + "1996-01-03,1,234.5\n", "3 fields under 2 headings"},
		{"date,return\n" + returns + "1996-01-03,NaN\n1996-01-04,0.01\n", "line 62: return is NaN"},
		{"date,x\n" + lines("%s,%g", swinging(0.09)), "percent or in decimals"},
		{"date,x\n" + lines("%s,%g", swinging(70)), "basis points"},
		{"date,x\n" + lines("%s,%g", func(i int) float64 { return 1 + swinging(0.01)(i) }), "gross returns"},
		{"date,a,b\n" + lines("%s,%g,1", rising), "column option (a, b)"},
		{"date,close\n01/02/2020,1\n01/03/2020,2\n", "month first or day first"},
		{"date;close\n2020-01-02;1.234\n2020-01-03;1.235\n", "decimal mark or a thousands separator"},
		{"date,close\n2020-01-31,1\n2020-02-28,2\n2020-03-31,3\n2020-04-30,4\n", "monthly data"},
		{"<!DOCTYPE html><html>", "web page"},
		{"", "empty"},
		{gzipped("date,close\n" + prices)[:150], "cut short"},
	} {
		_, err := Returns(write(t, c[0]), Options{})
		refused(t, c[1], err, c[1])
	}
}

func TestOptionsOverrideDetection(t *testing.T) {
	d, err := Returns(write(t, "date;a;b\n01/02/2020;1;1.234\n02/02/2020;1;2.468\n"), Options{Column: "B", DateOrder: DayFirst, Decimal: Point, Kind: KindLogReturns, Units: Percent})
	if got, want := summary(d.Returns), "2, 2020-02-01 to 2020-02-02, 3.70200"; err != nil || got != want {
		t.Errorf("%s (%v), want %s", got, err, want)
	}
}

func TestPricesUnderAnUnnamedDateColumn(t *testing.T) {
	d, err := Returns(write(t, ",SPX\n"+strings.ReplaceAll(lines("%s,%g", rising), "-", "")), Options{})
	if err != nil || d.Report.Kind != KindPrices {
		t.Errorf("read as %s (%v)", d.Report.Kind, err)
	}
}

func TestPanels(t *testing.T) {
	crsp := "PERMNO,date,TICKER,RET\n10001,19941229,OLD,C\n10001,19941230,OLD,-66\n" +
		strings.ReplaceAll(lines("10001,%s,AA,%g", swinging(0.01))+lines("10002,%s,BB,%g", swinging(0.02)), "1995-", "1995/")
	for name, c := range map[string][2]string{
		"CRSP":     {crsp, "AA 60 1.00, BB 60 1.98"},
		"new CRSP": {"PERMNO,DlyCalDt,DlyRet\n" + lines("7,%s,%g", swinging(0.01)), "7 60 1.00"},
		"index":    {"DATE,vwretd,ewretd\n" + lines("%s,%g,0", swinging(0.01)), "data 60 1.00"},
		"wide":     {"date,AA,BB\n" + lines("%s,%g,", rising), "AA 59 1.00, BB problem"},
		"yfinance": {"Price,Close,Close,Volume,Volume\nTicker,AA,BB,AA,BB\nDate,,,,\n" + lines("%s,%g,%[2]g,5,5", rising), "AA 59 1.00, BB 59 1.00"},
	} {
		members, err := Panel(write(t, c[0]), Options{})
		var got []string
		for _, m := range members {
			if m.Problem != "" {
				got = append(got, m.Name+" problem")
			} else {
				got = append(got, fmt.Sprintf("%s %d %.2f", m.Name, m.Returns.Len(), m.Returns.Values[0]))
			}
		}
		if err != nil || strings.Join(got, ", ") != c[1] {
			t.Errorf("%s: %v (%v), want %s", name, got, err, c[1])
		}
	}
}

func TestWarningsGiveDates(t *testing.T) {
	d, err := Returns(write(t, "date,close\n"+lines("%s,%g", func(i int) float64 { return rising(max(i, 6)) })+"1995-06-01,80\n"), Options{})
	must(t, err)
	for _, want := range []string{"stale for five days or more from 1995-01-03", "missing before 1995-06-01", "split on 1995-06-01"} {
		if got := strings.Join(d.Report.Warnings, " "); !strings.Contains(got, want) {
			t.Errorf("want %q in %q", want, got)
		}
	}
}

func TestLimits(t *testing.T) {
	for want, content := range map[string]string{
		"line is over the limit":  "date,close\n2020-01-02," + strings.Repeat("1", 5<<20),
		"more than 50000 columns": strings.Repeat("date,"+strings.Repeat("1,", 60000)+"\n", 3),
	} {
		_, err := Returns(write(t, content), Options{})
		refused(t, want, err, want)
	}
}

// Reading ten times the rows should take about ten times as long.
func BenchmarkReturns(b *testing.B) {
	for _, days := range []int{5_000, 50_000} {
		dates, prices := walk(rand.New(rand.NewPCG(1, 2)), days)
		text := bytes.NewBufferString("Date,Close\n")
		for i, d := range dates {
			fmt.Fprintf(text, "%s,%g\n", d, prices[i])
		}
		path := write(b, text.String())
		b.Run(strconv.Itoa(days), func(b *testing.B) {
			for b.Loop() {
				_, err := Returns(path, Options{})
				must(b, err)
			}
		})
	}
}
