package rows

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestEveryDateSpellingReadsBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for layout, order := range map[string]Order{
		"2006-01-02": Unknown, "20060102": Unknown, "2006:01:02": Unknown, "2006.1.2": Unknown, "02Jan2006": Unknown, "2 January 2006": Unknown,
		"Mon, Jan 2, 2006": Unknown, "2006-01-02T15:04:05Z": Unknown, "2006-01-02 15:04:05-05:00": Unknown,
		"1/2/2006": MonthFirst, "01/02/2006 3:04 PM": MonthFirst, "02.01.2006": DayFirst, "2-1-2006": DayFirst,
	} {
		for range 200 {
			want := series.NewDate(1900, 1, 1) + series.Date(rng.IntN(50000))
			text := want.Time().Format(layout)
			if got, err := (&Dates{Order: order}).Parse([]byte(text)); err != nil || got.Date != want {
				t.Fatalf("%q: %s (%v)", text, got.Date, err)
			}
		}
	}
}

func TestRarerDateSpellings(t *testing.T) {
	for text, want := range map[string]string{
		"2021年3月1日(月)": "2021-03-01", "2021년 3월 1일": "2021-03-01", "1. März 2021": "2021-03-01", "1 de dezembro de 2021": "2021-12-01",
		"15 juil. 2021": "2021-07-15", "110/03/02": "2021-03-02", "2021Q3": "2021-07-01", "Q4 2021": "2021-10-01", "Jan-90": "1990-01-01",
		"03/2021": "2021-03-01", "202103011600": "2021-03-01", "44256": "2021-03-01", "1614556800": "2021-03-01", "1614643199999999": "2021-03-01",
		"2021.03.01 00:00:00.000 GMT+0100": "2021-03-01", "15 jui 2021": "", "2021Q5": "", "20210229": "", "2021-13-01": "", "2199": "", "1-Mar": "",
	} {
		if got, err := (&Dates{Serial: true}).Parse([]byte(text)); (err != nil) != (want == "") || err == nil && got.Date.String() != want {
			t.Errorf("%q: %s (%v), want %q", text, got.Date, err, want)
		}
	}
	for text, parser := range map[string]Dates{
		"22340": {Serial: true, Origin: Stata}, "18687": {Serial: true, Origin: Unix}, "738216": {Serial: true, Origin: Matlab},
		"737850": {Serial: true, Origin: Python}, "1032021": {Packed: "02012006"}, "210301": {Packed: "060102"}, "21/03/01": {Order: YearFirst},
	} {
		if got, err := parser.Parse([]byte(text)); err != nil || got.Date.String() != "2021-03-01" {
			t.Errorf("%q: %s (%v)", text, got.Date, err)
		}
	}
}

func TestNumberSpellings(t *testing.T) {
	for text, want := range map[string]float64{"1,234.5": 1234.5, "1'234": 1234, "(0.25)": -0.25, "−3": -3, "$12.50": 12.5, "1.5%": 1.5, "+2e-3": 0.002, ".5": 0.5, "1,23,456.5": 123456.5, "₹7": 7, "１２．５": 12.5} {
		if got, err := (&Numbers{Mark: '.'}).Parse([]byte(text)); err != nil || got != want {
			t.Errorf("%q: %v (%v)", text, got, err)
		}
	}
	for _, text := range []string{"1,5", "12,34.5", "inf", "0x10", "1_000", "1e999", "1.2.3", "5-"} {
		if got, err := (&Numbers{Mark: '.'}).Parse([]byte(text)); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

// FuzzField checks the quick number parser against strconv, and that a date that is accepted is a real one.
func FuzzField(f *testing.F) {
	for _, seed := range []string{"-12.375", "123456789012345.6", "1 234,5", "2020-01-02 09:30:00+01", "3rd Feb 99", "43831.5", "093000"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := (&Numbers{Mark: '.'}).Parse([]byte(text))
		if want, refusal := strconv.ParseFloat(text, 64); err == nil && (math.IsInf(got, 0) || refusal == nil && got != want && !math.IsNaN(want)) {
			t.Errorf("%q: %v, want %v", text, got, want)
		}
		if stamp, err := (&Dates{Serial: true}).Parse([]byte(text)); err == nil && (stamp.Date.Year() < 1700 || stamp.Date.Year() > 2200) {
			t.Errorf("%q: %s", text, stamp.Date)
		}
		if stamp, err := Clock([]byte(text)); err == nil && (stamp.Second < 0 || stamp.Second > 25*3600) {
			t.Errorf("%q: second %d", text, stamp.Second)
		}
	})
}

// FuzzSplit checks that what encoding/csv writes on one line is read back.
func FuzzSplit(f *testing.F) {
	f.Add(`a "b", c`, "1,5")
	f.Fuzz(func(t *testing.T, a, b string) {
		want := []string{string(trim([]byte(a))), string(trim([]byte(b)))}
		if strings.ContainsAny(a+b, "\r\n") || strings.ToValidUTF8(a+" "+b, "") != a+" "+b {
			t.Skip()
		}
		var line strings.Builder
		_ = csv.NewWriter(&line).WriteAll([][]string{want})
		r := Reader{Separator: ','}
		if err := r.split([]byte(strings.TrimSuffix(line.String(), "\n"))); err != nil || !slices.Equal(r.Strings(), want) {
			t.Errorf("%q: %q (%v)", line.String(), r.Strings(), err)
		}
	})
}
