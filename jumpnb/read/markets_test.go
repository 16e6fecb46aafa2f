package read

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func chainsOf(path string) ([]chain.Chain, error) {
	return Chains([]string{path}, Options{}, nil, func(c chain.Chain) (chain.Chain, bool) { return c, true })
}

func TestChainsHoweverTheyAreSavedOrOrdered(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 2))
		var want []chain.Chain
		var table [][]any
		for date := series.NewDate(2019, 6, 3); date < series.NewDate(2019, 6, 6); date++ {
			c := chain.Chain{Date: date, Expiry: series.NewDate(2019, 6, 21), Root: "SPX"}
			for strike := 2700.0; strike < 2750; strike += 5 {
				bid := float64(rng.IntN(400)) / 4
				q := chain.Quote{Strike: strike, Bid: bid, Ask: bid + 0.5, Volume: float64(rng.IntN(90))}
				c.Calls, c.Puts = append(c.Calls, q), append(c.Puts, q)
				for _, side := range []string{pick(rng, "C", "call"), pick(rng, "P", "Put")} {
					table = append(table, []any{c.Date, c.Expiry, c.Root, side, q.Strike, q.Bid, q.Ask, q.Volume})
				}
			}
			want = append(want, c)
		}
		if seed%2 == 0 {
			rng.Shuffle(len(table), func(i, j int) { table[i], table[j] = table[j], table[i] })
		}
		got, err := chainsOf(write(t, saved(rng, strings.Fields("quote_date expiry root type strike bid ask volume"), table)))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("seed %d: %d chains (%v)", seed, len(got), err)
		}
	}
}

const (
	optionMetrics = "secid,date,exdate,cp_flag,strike_price,best_bid,best_offer,volume,impl_volatility,am_settlement,forward_price\n" +
		"108105,20190603,20190621,P,2700000,20.5,21,7,0.2,1,2745\n"
	dataShop = "underlying_symbol,quote_date,root,expiration,strike,option_type,trade_volume,bid_1545,ask_1545,bid_eod,ask_eod\n" +
		"^SPX,2019-06-03,SPX,2019-06-21,2700.000,P,7,20.5,21,19,23\n"
)

func TestLicensedOptionLayouts(t *testing.T) {
	for _, text := range []string{optionMetrics, dataShop} {
		got, err := chainsOf(write(t, text))
		if want := []chain.Quote{{Strike: 2700, Bid: 20.5, Ask: 21, Volume: 7}}; err != nil || len(got) != 1 || got[0].Years() <= 0 || !slices.Equal(got[0].Puts, want) {
			t.Errorf("%.20s: %+v (%v)", text, got, err)
		}
	}
	for want, row := range map[string]string{
		"options on both":          "101594,20190603,20190621,P,170000,2,2.1,7,0.2,1,175",
		"two different quotes":     "108105,20190603,20190621,P,2700000,30,31,7,0.2,1,2745",
		"neither a call nor a put": "108105,20190603,20190621,X,2705000,30,31,7,0.2,1,2745",
	} {
		_, err := chainsOf(write(t, optionMetrics+row))
		refused(t, want, err, want)
	}
}

// session returns three days of five-minute prices, with their clocks shifted from New York's summer time.
func session(hours int) (table [][]any) {
	for date := series.NewDate(2019, 6, 12); date < series.NewDate(2019, 6, 15); date++ {
		for i := range 79 {
			clock := time.Time{}.Add(time.Duration(570+60*hours+5*i) * time.Minute)
			table = append(table, []any{date, clock.Format("15:04"), 2800.25 + float64(i)})
		}
	}
	return table
}

func TestIntradayHoweverItIsSaved(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 3))
		zone := pick(rng, "", "UTC", "America/Chicago")
		path := write(t, saved(rng, []string{"date", "time", "price"}, session(map[string]int{"UTC": 4, "America/Chicago": -1}[zone])))
		got, _, err := Intraday(path, Options{TimeZone: zone})
		if err != nil || len(got) != 3 || got[0].Date != series.NewDate(2019, 6, 12) || len(got[2].Prices) != 79 || got[2].Prices[78] != 2878.25 {
			t.Errorf("seed %d, zone %q: %d days (%v)", seed, zone, len(got), err)
		}
		if shape, err := ShapeOf(path); shape != ShapeIntraday {
			t.Errorf("seed %d: shape %q (%v)", seed, shape, err)
		}
		if zone != "" {
			_, _, err = Intraday(path, Options{})
			refused(t, zone, err, "time zone option")
		}
	}
}

// FuzzReaders checks that any file gives an error or a well-formed result.
func FuzzReaders(f *testing.F) {
	for _, seed := range []string{
		"date,close\n2020-01-02,1\n2020-01-03,2\n", ",Mkt-RF,RF\n19260701,0.1,0.009\n19260702,-0.4,0.009\n", "0.1\n-0.2\n",
		"Price,Close\nTicker,A\nDate,\n2020-01-02,1\n2020-01-03,2\n", "PERMNO,date,RET\n1,1/13/20,C\n1,1/14/20,-0.1\n", optionMetrics, dataShop,
		"SPX,1\nMar 22 2020 @ 04:00 ET,\nExpiration Date,Calls,Bid,Ask,Vol,Strike,Puts,Bid,Ask,Vol\n03/23/2020,SPX200323C1,1,2,0,9,SPX200323P1,1,2,0\n",
		"20180102 093000;1;1;1;1;0\n20180102 093100;1;1;1;1;0\n", "date,time,price\n2018-01-02,09:30,1\n2018-01-02,09:35,2\n",
		`{"chart":{"result":[{"meta":{"exchangeTimezoneName":"UTC"},"timestamp":[1e5],"indicators":{"quote":[{"close":[1]}]}}]}}`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		path := write(t, content)
		wellFormed := func(s series.Series) {
			if s.Dates == nil {
				for i := range s.Values {
					s.Dates = append(s.Dates, series.Date(i))
				}
			}
			_, err := series.New("the result", s.Dates, s.Values)
			must(t, err)
		}
		if d, err := Returns(path, Options{}); err == nil {
			wellFormed(d.Returns)
			wellFormed(d.RiskFree)
		}
		if s, _, err := Levels(path, Options{}); err == nil {
			wellFormed(s)
		}
		members, _ := Panel(path, Options{})
		for _, m := range members {
			if m.Problem == "" {
				wellFormed(m.Returns)
			}
		}
		_, _ = ShapeOf(path)
		_, _ = chainsOf(path)
		sessions, _, _ := Intraday(path, Options{})
		for _, s := range sessions {
			if !(slices.Min(s.Prices) > 0) {
				t.Errorf("prices %v", s.Prices)
			}
		}
	})
}

func BenchmarkChains(b *testing.B) {
	for _, rows := range []int{50_000, 500_000} {
		var text strings.Builder
		text.WriteString("quote_date,expiry,type,strike,bid,ask,volume\n")
		for i := range rows {
			date := series.NewDate(2010, 1, 1) + series.Date(i/1000)
			fmt.Fprintf(&text, "%s,%s,%c,%d,10.5,11.25,3\n", date, date+30, "CP"[i%2], 1000+i%1000)
		}
		path := write(b, text.String())
		b.Run(strconv.Itoa(rows), func(b *testing.B) {
			for b.Loop() {
				_, err := chainsOf(path)
				must(b, err)
			}
		})
	}
}
