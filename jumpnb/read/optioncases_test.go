package read

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func marketCase(name string) string { return filepath.Join("testdata", "markets", name+".csv") }

func marketText(t *testing.T, name string) string {
	text, err := os.ReadFile(marketCase(name))
	must(t, err)
	return string(text)
}

func allChains(o Options, paths ...string) ([]chain.Chain, string, error) {
	chains, warnings, err := ChainsWithWarnings(paths, o, nil, func(c chain.Chain) (chain.Chain, bool) { return c, true })
	return chains, strings.Join(warnings, "\n"), err
}

// sameQuotes compares all that the papers use: the time to expiry, the strikes and the mids.
func sameQuotes(a, b chain.Chain) bool {
	same := func(p, q chain.Quote) bool { return p.Strike == q.Strike && math.Abs(p.Mid()-q.Mid()) < 2e-4 }
	return a.Years() == b.Years() && slices.EqualFunc(a.Calls, b.Calls, same) && slices.EqualFunc(a.Puts, b.Puts, same)
}

func TestOptionCasesGiveTheControlsChains(t *testing.T) {
	control, warnings, err := allChains(Options{}, marketCase("options-control"))
	if err != nil || warnings != "" || len(control) != 4 || len(control[0].Puts) != 39 || control[0].Years() != 17.0/365 {
		t.Fatal(len(control), warnings, err)
	}
	weekend, _ := filepath.Glob("testdata/markets/options-cboe-weekend/*")
	backwards := slices.Clone(weekend)
	slices.Reverse(backwards)
	for _, c := range []struct {
		paths         []string
		root, warning string
		others        int
	}{
		{paths: []string{marketCase("options-old-roots")}, root: "SPX"},
		{paths: []string{marketCase("options-optionmetrics-old-symbol")}, root: "SPX"},
		{paths: []string{marketCase("options-stray-root")}, root: "SPXW", others: 1},
		{paths: []string{marketCase("options-saturday")}},
		{paths: []string{marketCase("options-session-date")}},
		{paths: []string{marketCase("options-mids-only")}, warning: "Mid prices only"},
		{paths: []string{marketCase("options-am-pm")}, others: 4},
		{paths: []string{marketCase("options-holiday-thursday")}},
		{paths: weekend, root: "SPX", warning: "4.csv (2006-06-02)"},
		{paths: backwards, root: "SPX", warning: "4.csv (2006-06-02)"},
		{paths: slices.Concat(weekend[4:], weekend[:4]), root: "SPX", warning: "4.csv (2006-06-02)"},
	} {
		all, warnings, err := allChains(Options{}, c.paths...)
		got := slices.DeleteFunc(slices.Clone(all), func(got chain.Chain) bool { return got.Root != c.root })
		if err != nil || !slices.EqualFunc(got, control, sameQuotes) || len(all) != len(control)+c.others {
			t.Errorf("%s: %d chains, %d of them of %q (%v)", c.paths[0], len(all), len(got), c.root, err)
		}
		if !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s: warnings %q", c.paths[0], warnings)
		}
	}
}

func TestCboeTitlesDateTheQuotes(t *testing.T) {
	for _, name := range []string{"options-cboe-before-open", "options-cboe-spanish"} {
		if got, _, err := allChains(Options{QuoteDate: "2006-05-01"}, marketCase(name)); err != nil || len(got) != 1 || got[0].Date.String() != "2006-06-02" {
			t.Errorf("%s: %d chains (%v)", name, len(got), err)
		}
	}
	for title, want := range map[string]string{
		"June 5, 2006 at 9:29 AM EDT": "06-02", "June 5, 2006 at 9:31\u202fAM EDT": "06-05", "June 5, 2006 at 7:00 AM PDT": "06-05",
		"June 5, 2006 at 12:10 AM EDT": "06-02", "May 29, 2006 at 5:00 PM EDT": "05-26", "May 30, 2006 at 8:00 AM EDT": "05-26",
		"5. Juni 2006 um 14:00 MESZ": "06-02", "5 juin 2006 à 16:00 UTC+2": "06-05", "2 de junho de 2006 às 17:35 GMT-3": "06-02",
		"2006年6月2日 GMT+8 上午10:00": "06-01", "2006년 6월 2일 오후 11:00 GMT+9": "06-02", "Jun 05 2006": "06-05",
		"5 giugno 2006 alle ore 15:00 CEST": "06-02", "5 juni 2006 om 15:45 CEST": "06-05", "2006年6月5日 21:00 JST": "06-02", "no date": "01-03",
	} {
		text := strings.Replace(marketText(t, "options-cboe-before-open"), "June 5, 2006 at 4:30 AM EDT", title, 1)
		if got, _, err := allChains(Options{QuoteDate: "2006-01-03"}, write(t, text)); err != nil || got[0].Date.String() != "2006-"+want {
			t.Errorf("%s: %.1v (%v), want %s", title, got, err, want)
		}
	}
}

func TestTimeRunsToSettlement(t *testing.T) {
	for _, c := range []struct{ listed, am, hours, want string }{
		{"2006-06-17", "", "", "2006-06-16"}, {"2019-06-22", "", "", "2019-06-21"}, {"2006-06-16", "1", "", "2006-06-16"},
		{"2014-04-19", "", "", "2014-04-17"}, {"2014-04-18", "", "", "2014-04-17"}, // Good Friday
		{"2026-06-19", "", "", "2026-06-18"}, {"2026-06-19", "", "09:00-17:30 Europe/Berlin", "2026-06-19"},
		{"2019-06-20", "1", "", "2019-06-21"}, {"2019-06-20", "0", "", "2019-06-20"}, {"2026-06-18", "1", "", "2026-06-18"},
		{"2024-06-08", "", "", "2024-06-08"}, // options on coins expire on any day
	} {
		text := "date,expiry,type,strike,bid,ask,am_settlement\n2006-01-03," + c.listed + ",P,100,1,2," + c.am
		if got, _, err := allChains(Options{Hours: c.hours}, write(t, text)); err != nil || got[0].Expiry.String() != c.want {
			t.Errorf("%v: %v (%v)", c, got, err)
		}
	}
}

func TestWhichListingsAreOneChain(t *testing.T) {
	// Each listing is an expiry's day, a symbol, a root, am_settlement, a strike and the underlying's price.
	for want, listings := range map[string][]string{
		"SPZ 2;":          {"16 SPZ.FM - - 900 1000", "16 SXB.FA - - 1100 1000"},
		"SPX 2;":          {"16 SPZFM - 1 900 1000", "16 SPXFA - 1 1100 1000"},
		"SPX 1;SPXW 1;":   {"16 - SPX - 900 1000", "16 - SPXW - 1100 1000"},
		"SPX 1;XSP 1;":    {"16 - SPX - 900 1000", "16 - XSP - 90 100"},
		"SPX 1;SPZ 1;":    {"16 - SPX - 900 1000", "16 - SPZ - 900 1001"},
		"JXCPM 1;SPZ 1;":  {"16 - SPZ 1 900 1000", "16 - JXC 0 1100 1000"},
		"SPX 1;SPXPM 1;":  {"16 - SPX 1 900 1000", "16 - SPX 0 900 1001"},
		" 2;PM 1;":        {"17 - - - 900 1000", "17 - - - 950 1000", "16 - - - 900 1001"},
		"AAPL 1;AAPL1 1;": {"16 AAPL060616C00900000 - - 900 1000", "16 AAPL1060616C00950000 - - 950 1000"},
		"SPXPM 1;SPXW 1;": {"16 SPXW060616C00900000 SPX 0 900 1000", "16 SPXPM060616C00900000 - - 900 1001"},
		"SPXW 2;":         {"16 .SPXW060616C900 - - 900 1000", "16 O:SPXW060616C00950000 - - 950 1000"},
		" 2;":             {"16 09A3F.1C - - 900 1000", "16 B71C0.2D - - 950 1000"},
	} {
		text := "date,expiry,symbol,root,am_settlement,strike,type,bid,ask\n"
		for _, l := range listings {
			var day, symbol, root, am string
			var strike, price float64
			_, err := fmt.Sscan(l, &day, &symbol, &root, &am, &strike, &price)
			must(t, err)
			for side, value := range map[string]float64{"C": max(price-strike, 0), "P": max(strike-price, 0)} {
				text += "2006-06-01,2006-06-" + day + strings.ReplaceAll(fmt.Sprintf(",%s,%s,%s,%v,%s,%v,%v\n", symbol, root, am, strike, side, value+1, value+2), "-", "")
			}
		}
		chains, _, err := allChains(Options{}, write(t, text))
		got := ""
		for _, c := range chains {
			got += fmt.Sprint(c.Root, " ", len(c.Calls), ";")
		}
		if got != want || err != nil {
			t.Errorf("%q gives %q (%v), want %q", listings, got, err, want)
		}
	}
}

func TestAMergedChainKeepsItsName(t *testing.T) {
	got, _, err := allChains(Options{}, write(t, "date,expiry,root,strike,type,bid,ask\n"+
		"2006-06-01,2006-06-17,SXB,1100,P,1,2\n2006-06-01,2006-06-17,SXY,1200,P,1,2\n"+
		"2006-06-02,2006-06-17,SPQ,900,P,1,2\n2006-06-02,2006-06-17,SXY,1200,P,1,2\n"))
	if err != nil || len(got) != 2 || got[0].Root != got[1].Root {
		t.Error(got, err)
	}
}

func TestOtherOptionLayouts(t *testing.T) {
	want := []chain.Quote{{Strike: 2700, Bid: 20.5, Ask: 21, Volume: 7}}
	for _, text := range []string{
		"SPX (S&P 500 INDEX),2744,+2.17,\nJun 03 2019 @ 16:12 ET,\nCalls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,\n" +
			"19 Jun 2700.00 (SPX1921F2700),0,0,64,65,0,1,19 Jun 2700.00 (SPX1921R2700),0,0,20.5,21,7,1,\n" +
			"19 Jun 2700.00 (SPX1921F2700-E),0,0,63,66,0,1,19 Jun 2700.00 (SPX1921R2700-E),0,0,20,22,3,1,\n",
		"snapshot,contractSymbol,lastTradeDate,bid,ask,volume\n2019-06-04 00:30:00+00:00,SPX190621P02700000,2019-05-30,20.5,21,7\n",
		"date,exdate,cp_flag,strike_price,best_bid,best_offer,volume\n20190603,20190621,P,2700,20.5,21,7\n",
		"trade_date,expirDate,strike,cBidPx,cAskPx,pBidPx,pAskPx,put_volume\n6/3/2019,6/21/2019,2700,64,65,20.5,21,7\n",
	} {
		path := write(t, text)
		got, _, err := allChains(Options{}, path)
		if err != nil || len(got) != 1 || got[0].Date != series.NewDate(2019, 6, 3) || got[0].Years() != 18.0/365 || !reflect.DeepEqual(got[0].Puts, want) {
			t.Errorf("%.30s: %+v (%v)", text, got, err)
		}
		if shape, err := ShapeOf(path); shape != ShapeOptions {
			t.Errorf("%.30s: shape %q (%v)", text, shape, err)
		}
	}
}

func TestOptionRefusalsNameTheCause(t *testing.T) {
	control := marketText(t, "options-control")
	for heading, want := range map[string]string{"ask": "headed ask:", "expiry": "headed expiry:", "type": "headed type:", "strike": "no heading strike"} {
		_, _, err := allChains(Options{}, write(t, strings.Replace(control, heading, "x", 1)))
		refused(t, heading, err, want)
	}
	first, second := write(t, control), write(t, strings.Replace(control, "0.0911,0.0913", "0.1,0.2", 1))
	_, _, err := allChains(Options{}, write(t, marketText(t, "options-holiday-thursday")), first, second)
	refused(t, "two files", err, first+" and "+second+": on 2006-05-30")
}
