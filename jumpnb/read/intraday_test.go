package read

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestIntradayCases(t *testing.T) {
	truth, _, err := Intraday(marketCase("intraday-headless-ohlc"), Options{})
	if err != nil || len(truth) != 3 || truth[0].Prices[0] != 999.76 || truth[0].Prices[1] != 999.45 || truth[2].Prices[78] != 991.46 {
		t.Fatal(truth, err)
	}
	for _, c := range []struct {
		name          string
		o             Options
		open, without int // the first price's minute, and how many of the truth's are not there
		warning       string
	}{
		{name: "unix-ms", open: 570},
		{name: "two-contracts", open: 570, warning: "ESM6 and not ESU6"},
		{name: "utc-extended", o: Options{TimeZone: "UTC"}, open: 570},
		{name: "bar-end-extended", open: 570},
		{name: "bar-end-extended", o: Options{Stamps: BarEnd}, open: 570},
		{name: "from-0935", open: 575, without: 1},
		{name: "taq", open: 570, without: 1},
	} {
		path := marketCase("intraday-" + c.name)
		got, report, err := Intraday(path, c.o)
		if err != nil || len(got) != 3 {
			t.Errorf("%s: %d days (%v)", c.name, len(got), err)
			continue
		}
		for i, s := range got {
			if s.Date != truth[i].Date || s.Open != c.open || s.Step != 5 || !slices.Equal(s.Prices, truth[i].Prices[c.without:]) {
				t.Errorf("%s: %v", c.name, s)
			}
		}
		if warnings := strings.Join(report.Warnings, " "); !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: warnings %q", c.name, warnings)
		}
		if shape, err := ShapeOf(path); shape != ShapeIntraday {
			t.Errorf("%s: shape %q (%v)", c.name, shape, err)
		}
	}
	_, _, err = Intraday(marketCase("intraday-utc-extended"), Options{})
	refused(t, "UTC", err, "--time-zone")
	if got, _, err := Intraday(marketCase("intraday-bar-end-extended"), Options{Stamps: BarStart}); err != nil || got[0].Prices[1] != truth[0].Prices[0] {
		t.Error("the stamps option must win", err)
	}
}

func TestMixedAssets(t *testing.T) {
	text := marketText(t, "intraday-two-contracts")
	for want, changes := range map[string][]string{
		`both "SPY" and "QQQ"`:              {"ESM6", "SPY", "ESU6", "QQQ"},
		`both "600000" and "600036"`:        {"ESM6", "600000", "ESU6", "600036"},
		`both "ESM6" and "NQM6"`:            {"ESU6", "NQM6"},
		"two different bars have one stamp": {"symbol", "remark"},
	} {
		_, _, err := Intraday(write(t, strings.NewReplacer(changes...).Replace(text)), Options{})
		refused(t, want, err, want)
	}
	_, report, err := Intraday(write(t, strings.NewReplacer("open", "a", "high", "", "symbol", "remark").Replace(text)), Options{})
	if err == nil && !strings.Contains(fmt.Sprint(report.Warnings), "bounce") {
		t.Error("closes of two contracts pass without a word")
	}
	// The later contract is the busier from the second day on.
	var rolled strings.Builder
	for line := range strings.Lines(text) {
		if !strings.HasPrefix(line, "2006-06-05") {
			line = strings.NewReplacer("ESM6", "ESU6", "ESU6", "ESM6").Replace(line)
		}
		rolled.WriteString(line)
	}
	if _, report, err := Intraday(write(t, rolled.String()), Options{}); err != nil || !strings.Contains(fmt.Sprint(report.Warnings), "ESM6 to ESU6 on 2006-06-06") {
		t.Error(report.Warnings, err)
	}
}

// barsText writes a random walk in five-minute bars over the weekdays from 2024-03-04 to 03-15, across a change of New York's
// clocks. It returns the price at each instant. Bars start within the spans, in minutes from a day's midnight in the zone.
func barsText(zone string, spans [][2]int, stamp func(start time.Time) string) (string, map[int64]float64) {
	location, _ := time.LoadLocation(zone)
	rng, price, prices := rand.New(rand.NewPCG(4, 5)), 1000.0, map[int64]float64{}
	var text strings.Builder
	text.WriteString("time,open,high,low,close\n")
	for _, day := range []int{4, 5, 6, 7, 8, 11, 12, 13, 14, 15} {
		for _, span := range spans {
			for minute := span[0]; minute < span[1]; minute += 5 {
				start, open := time.Date(2024, 3, day, 0, minute, 0, 0, location), price
				price = math.Round(100*(price+rng.NormFloat64())) / 100
				prices[start.Unix()], prices[start.Unix()+300] = open, price
				fmt.Fprintf(&text, "%s,%v,%v,%v,%v\n", stamp(start), open, max(open, price), min(open, price), price)
			}
		}
	}
	return text.String(), prices
}

func TestOtherExchangesHours(t *testing.T) {
	local := func(start time.Time) string { return start.Format(time.DateTime) }
	for _, c := range []struct {
		hours, zone string
		spans       [][2]int
	}{
		{"09:00-17:30", "Europe/Berlin", [][2]int{{540, 1050}}},
		{"09:00-11:30, 12:30-15:00", "Asia/Tokyo", [][2]int{{540, 690}, {750, 900}}},
		{"10:00-16:00", "Australia/Sydney", [][2]int{{600, 960}}},
		{"18:00-17:00", "America/New_York", [][2]int{{-360, 1020}}},
		{"00:00-24:00", "UTC", [][2]int{{0, 1440}}},
	} {
		for _, way := range []struct {
			stamp func(time.Time) string
			o     Options
		}{
			{local, Options{Hours: c.hours}},
			{local, Options{Hours: c.hours, TimeZone: c.zone}},
			{func(start time.Time) string { return local(start.Add(5 * time.Minute)) }, Options{Hours: c.hours + " " + c.zone, Stamps: BarEnd}},
			{func(start time.Time) string { return local(start.UTC()) }, Options{Hours: c.hours + " " + c.zone, TimeZone: "UTC"}},
			{func(start time.Time) string { return fmt.Sprint(start.UnixMilli()) }, Options{Hours: c.hours + " " + c.zone}},
		} {
			text, prices := barsText(c.zone, c.spans, way.stamp)
			got, report, err := Intraday(write(t, text), way.o)
			if err != nil || len(got) != 10 || report.Warnings != nil {
				t.Errorf("%+v: %d days, %q (%v)", way.o, len(got), report.Warnings, err)
				continue
			}
			location, _ := time.LoadLocation(c.zone)
			for _, s := range got {
				at := func(minute int) float64 {
					return prices[time.Date(2024, 3, s.Date.Time().Day(), 0, minute, 0, 0, location).Unix()]
				}
				want := []float64{at(c.spans[0][0])}
				for _, span := range c.spans {
					for minute := span[0] + 5; minute <= span[1]; minute += 5 {
						want = append(want, at(minute))
					}
				}
				if !slices.Equal(s.Prices, want) || s.Open != (c.spans[0][0]+1440)%1440 {
					t.Errorf("%+v on %s: %d prices from minute %d, want %d", way.o, s.Date, len(s.Prices), s.Open, len(want))
				}
			}
		}
	}
	for hours, want := range map[string]string{
		"9-5": "no exchange hours", "09:00-25:00": "no exchange hours", "09:00-09:10": "no exchange hours", "09:00-17:30 Mars": "name a zone", "09:00-17:30": "need one",
	} {
		_, _, err := Intraday(marketCase("intraday-unix-ms"), Options{Hours: hours})
		refused(t, hours, err, want)
	}
}

func TestSignsOfAnotherClock(t *testing.T) {
	for _, c := range []struct {
		span    [2]int
		zone    string
		flagged bool
	}{
		{[2]int{240, 1200}, "America/New_York", false}, {[2]int{-360, 1020}, "America/New_York", false}, {[2]int{0, 1440}, "America/New_York", false},
		{[2]int{240, 1200}, "UTC", true}, {[2]int{240, 1200}, "America/Chicago", true}, {[2]int{-360, 1020}, "America/Los_Angeles", true},
		{[2]int{480, 1320}, "America/New_York", true},
	} {
		location, _ := time.LoadLocation(c.zone)
		text, _ := barsText(newYork, [][2]int{c.span}, func(start time.Time) string { return start.In(location).Format(time.DateTime) })
		_, report, err := Intraday(write(t, text), Options{})
		if said := fmt.Sprint(report.Warnings, err); strings.Contains(said, "--time-zone") != c.flagged {
			t.Errorf("%v: %s", c, said)
		}
		if _, report, err := Intraday(write(t, text), Options{TimeZone: c.zone}); err != nil || report.Warnings != nil {
			t.Errorf("%v, with its zone: %q (%v)", c, report.Warnings, err)
		}
	}
}

func TestQuotesAndCancelledTrades(t *testing.T) {
	quotes, trades := "Gmt time,Ask,Bid\n", "DATE,TIME_M,SYM_ROOT,TR_CORR,PRICE\n"
	for i := range 79 {
		at := time.Date(2019, 6, 13, 9, 30+5*i, 0, 0, time.UTC)
		quotes += fmt.Sprintf("%s,%d,%d\n", at.Format("02.01.2006 15:04:05.000"), 101+i, 99+i)
		trades += fmt.Sprintf("%s,SPY,00,%d\n%[1]s,SPY,08,1\n", at.Format("20060102,15:04:05"), 100+i)
	}
	for _, text := range []string{quotes, trades} {
		if got, _, err := Intraday(write(t, text), Options{}); err != nil || len(got) != 1 || got[0].Prices[0] != 100 || got[0].Prices[78] != 178 {
			t.Errorf("%.20s: %v (%v)", text, got, err)
		}
	}
}

func TestABadPriceIsNamedByItsLine(t *testing.T) {
	text := strings.ReplaceAll(marketText(t, "intraday-from-0935"), "200606", "2006-06-")
	for price, want := range map[string]string{"999.45": "line 2:", "999.38": "line 4:"} {
		_, _, err := Intraday(write(t, strings.Replace(text, price, "#DIV/0!", 1)), Options{})
		refused(t, price, err, want)
	}
}
