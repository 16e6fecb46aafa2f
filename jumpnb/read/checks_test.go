package read

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// tabulate writes a heading and a row for each of n weekdays, from its date, its price and the price before.
func tabulate(heading string, n int, row func(i int, d series.Date, price, last float64) string) string {
	dates, prices := walk(rand.New(rand.NewPCG(7, 7)), n+1)
	text := heading + "\n"
	for i, d := range dates[1:] {
		text += row(i, d, prices[i+1], prices[i]) + "\n"
	}
	return text
}

func TestCrossChecks(t *testing.T) {
	type row = func(i int, d series.Date, price, last float64) string
	of := func(value func(i int, price, last float64) float64) row {
		return func(i int, d series.Date, price, last float64) string {
			return fmt.Sprint(d, ",", value(i, price, last))
		}
	}
	prices := of(func(_ int, price, _ float64) float64 { return price })
	decimals := of(func(_ int, price, last float64) float64 { return price/last - 1 })
	moved := func(by func(i int, d series.Date) series.Date) row {
		return func(i int, d series.Date, price, last float64) string { return prices(i, d+by(i, d), price, last) }
	}
	both := func(values func(i int, price, last float64) (float64, float64)) row {
		return func(i int, d series.Date, price, last float64) string {
			a, b := values(i, price, last)
			return fmt.Sprint(d, ",", a, ",", b)
		}
	}
	when := func(condition bool, a, b float64) float64 { return map[bool]float64{true: a, false: b}[condition] }
	for _, c := range []struct {
		heading string
		row     row
		o       Options
		want    string
	}{
		{"date,close", prices, Options{}, ""},
		{"date,close", moved(func(int, series.Date) series.Date { return 1 }), Options{}, "Saturdays and never on Mondays, so they may be a day late"},
		{"date,close", moved(func(i int, _ series.Date) series.Date { return series.Date(when(i < 200, -1, 0)) }), Options{}, "Sundays and too seldom on Fridays"},
		{"date,close", moved(func(int, series.Date) series.Date { return 3 }), Options{}, "seldom on some weekdays"},
		{"date,close", moved(func(i int, _ series.Date) series.Date { return series.Date(when(i == 3, 1, 0)) }), Options{}, "A few dates fall on a weekend: 1995-01-07."},
		{"date,close", moved(func(i int, _ series.Date) series.Date { return series.Date(when(i == 9, -21, 0)) }), Options{}, "out of order at line 11 (1994-12-26)"},
		{"date,close", of(func(i int, p, _ float64) float64 { return when(i == 9, 1.8*p, p) }), Options{}, "wrong price or a change of units on 1995-01-16, 1995-01-17:"},
		{"date,close", of(func(i int, p, _ float64) float64 { return when(i >= 9, 0.56*p, p) }), Options{}, ""}, // a crash is no fault
		{"date,close", decimals, Options{}, "headed as a price, but it changes sign"},
		{"date,x", of(func(_ int, p, last float64) float64 { return 6.5 * (p/last - 1) }), Options{}, "if it is a calm asset's percent"},
		{"date,Cumulative Return", of(func(i int, _, _ float64) float64 { return float64(i) / 1000 }), Options{}, "cumulative or gross returns"},
		{"date,logaapl", decimals, Options{}, "its heading starts with log"},
		{"date,x", decimals, Options{Units: Percent}, "Read as percent, x moves by 0.008"},
		{"date,x", of(func(_ int, p, _ float64) float64 { return p / 1000 }), Options{Kind: KindReturns}, "moves like a price"},
		{"date,x", of(func(i int, _, _ float64) float64 { return float64(900 + i*i*7919%101) }), Options{}, "little to do with the last"},
		{"date,return (%)", decimals, Options{}, "headed as percent, but"},
		{"date,close,return", both(func(_ int, p, last float64) (float64, float64) { return p, p/last - 1 }), Options{}, ""},
		{"date,close,return", both(func(_ int, p, last float64) (float64, float64) { return last, p/last - 1 }), Options{}, "the move of close on the next day"},
		{"date,close,return", both(func(_ int, p, last float64) (float64, float64) { return p, last/p - 1 }), Options{}, "does not follow close"},
		{"date,close,pct_chg", both(func(i int, p, last float64) (float64, float64) { return when(i < 9, p, 0.8*p), 100 * (p/last - 1) }), Options{}, "differ by over 10% on 1995-01-16, as after a split: read pct_chg"},
		{"date,return,RF", both(func(_ int, p, last float64) (float64, float64) { return p/last - 1, 0.012 }), Options{}, "RF is not used, since in the units of return it is 1.2% a day"},
	} {
		d, err := Returns(write(t, tabulate(c.heading, 300, c.row)), c.o)
		got := strings.Join(d.Report.Warnings, " ")
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: %q, want %q", c.heading, got, c.want)
		}
	}
}

func TestHolidaysThatRepeatThePrice(t *testing.T) {
	held := 0.0
	d, err := Returns(write(t, tabulate("date,close", 300, func(_ int, d series.Date, price, _ float64) string {
		if day := d.String(); day != "1995-12-25" && day != "1996-01-01" {
			held = price
		}
		return fmt.Sprint(d, ",", held)
	})), Options{})
	if err != nil || len(d.Doubts) != 1 || !strings.HasPrefix(d.Doubts[0].Text, "Holidays such as 1995-12-25") {
		t.Errorf("%+v (%v)", d.Doubts, err)
	}
}

func TestPricesSettleUnitsThatSizeCannot(t *testing.T) {
	level := 100.0
	d, err := Returns(write(t, tabulate("date,price,return", 60, func(_ int, d series.Date, price, last float64) string {
		r := 3 * (price/last - 1) // a bill fund's, in percent
		level *= 1 + r/100
		return fmt.Sprint(d, ",", level, ",", r)
	})), Options{})
	if err != nil || d.Report.Units != Percent || d.Report.Kind != KindReturns {
		t.Errorf("%+v (%v)", d.Report, err)
	}
}

func TestAPanelsSeriesAreJudgedTogether(t *testing.T) {
	long := "id,date,x\n" + lines("A,%s,%g", swinging(0.01)) + lines("B,%s,%g", swinging(0.2)) + "C,1995-01-03,0.02\nC,1995-01-04,0.03\n"
	wide := "date,A,B,C\n" + lines("%s,%g,%[2]g,%[2]ge-2", swinging(2))
	for text, want := range map[string][]float64{long: {1.01, 1.2, 1.02}, wide: {1.02, 1.02, 1.0002}} {
		members, err := Panel(write(t, text), Options{})
		must(t, err)
		for i, m := range members {
			if m.Problem != "" || math.Abs(m.Returns.Values[0]-100*math.Log(want[i])) > 1e-12 {
				t.Errorf("%s: %+v %s, want a first growth of %v", m.Name, m.Report, m.Problem, want[i])
			}
		}
	}
}

func TestDelistingReturns(t *testing.T) {
	const returns, prices = "PERMNO,date,RET,DLRET\n1,20210301,0.01,\n", "PERMNO,date,PRC,DLRET\n1,20210226,100,\n1,20210301,101,\n"
	for text, want := range map[string]string{
		returns + "1,20210302,0.1,-0.5\n": "[1.01 0.55] <nil>",
		returns + "1,20210305,,-0.5\n":    "[1.01 0.5] <nil>",
		prices + "1,20210305,,-0.5\n":     "[1.01 0.5] <nil>",
		returns + "1,20210302,0.1,-1\n":   "[1.01] 2021-03-02",
		returns + "1,20210302,-1,\n":      "[1.01] 2021-03-02",
	} {
		d, err := Returns(write(t, text), Options{})
		growth := d.Returns.Map(func(r float64) float64 { return math.Exp(r / 100) })
		if got := fmt.Sprintf("%.6g %v", growth.Values, d.TotalLoss); err != nil || got != want || len(d.Returns.Dates) != d.Returns.Len() {
			t.Errorf("%s gives %s (%v), want %s", text, got, err, want)
		}
	}
	_, err := Returns(write(t, returns+"1,20210302,-1,\n1,20210303,0.01,\n"), Options{})
	refused(t, "a life after a total loss", err, "line 3: the return -1 loses everything")
}
