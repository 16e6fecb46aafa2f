package heading

import "testing"

func TestMeanings(t *testing.T) {
	for name, want := range map[string]Meaning{
		"Adj. Close**": Adjusted, "<CLOSE>": Close, "4. close": Close, "Close Price (USD)": Close, "收盘价(元)": Close, "Open Price": Range,
		"Change %": Change, "Change": Aside, "Return (%)": Return, "Mkt-RF": Excess, "Market Cap (USD)": MarketValue, "Exchange Date": Date,
		"sasdate": Date, "PERMNO": ID, "Prev Close": Aside, "Value": Value, "Cap Index": Unknown, "Stock Index": Unknown, "AAA Index": Unknown, "": Unknown,
	} {
		if got := Of(name).Meaning; got != want {
			t.Errorf("%q means %d, want %d", name, got, want)
		}
	}
	order := []string{"Adj Close", "Adjusted", "Mkt-RF", "RET", "Close", "Price", "Last", "Close (USD)"}
	for i := 1; i < len(order); i++ {
		if a, b := Of(order[i-1]), Of(order[i]); !a.Before(b) || b.Before(a) || !b.Readable() {
			t.Errorf("%s does not come before %s", order[i-1], order[i])
		}
	}
}

func TestSplit(t *testing.T) {
	type parts struct {
		asset   string
		meaning Meaning
	}
	for name, want := range map[string]parts{
		"BRK.B.Adjusted": {"BRK.B", Adjusted}, "Close_MSFT": {"MSFT", Close}, "IBM(RI)": {"IBM", Adjusted}, "IBM(P)": {"IBM", Close},
		"BidClose": {"Bid", Close}, "('Adj Close', 'GE')": {"GE", Adjusted}, "S&P 500 Adj Close": {"S&P 500", Adjusted}, "GE Volume": {"GE", Volume},
		"Close": {}, "Lo PRIOR": {}, "Vitamin P": {},
	} {
		if asset, field := Split(name); (parts{asset, field.Meaning}) != want {
			t.Errorf("%q: %q and %d, want %v", name, asset, field.Meaning, want)
		}
	}
}
