package download

import (
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"
)

// Provider is a source of files.
type Provider string

// The providers.
const (
	French       Provider = "french"
	FRED         Provider = "fred"
	Yahoo        Provider = "yahoo"
	Cboe         Provider = "cboe"
	Philadelphia Provider = "ads"
)

// Item is one file of a sample folder.
type Item struct {
	Provider Provider
	// Path is the file's place in the folder, with forward slashes.
	Path string
	URL  string
}

// Tickers lists Xiao and Zhou's stocks as far as Yahoo still has them. Today's
// DD and DOW are other companies, so they are left out, and UTX is now RTX.
func Tickers() []string { return strings.Fields("ADM BAX CL EMR GE IBM MMM PEP PG RTX T XOM XRX") }

var ticker = regexp.MustCompile(`^[A-Z0-9^][A-Z0-9.=^-]{0,19}$`)

// Items lists a whole sample with the given stocks, but for option quotes and
// intraday prices, which have no public source.
func Items(tickers []string) ([]Item, error) {
	french := func(path, name string) Item {
		return Item{French, path + ".zip", "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/" + name + "_CSV.zip"}
	}
	// Explicit dates keep the bars daily. They end before the session that may still be open.
	first, last := time.Date(1927, 1, 1, 0, 0, 0, 0, time.UTC), time.Now().Truncate(24*time.Hour)
	yahoo := func(path, symbol string) Item {
		return Item{Yahoo, path + ".json", fmt.Sprintf("https://query2.finance.yahoo.com/v8/finance/chart/%s?period1=%d&period2=%d&interval=1d&events=div,splits",
			url.PathEscape(symbol), first.Unix(), last.Unix())}
	}
	items := []Item{
		french("market", "F-F_Research_Data_Factors_daily"),
		french("portfolios/size", "Portfolios_Formed_on_ME_Daily"),
		french("portfolios/value", "Portfolios_Formed_on_BE-ME_Daily"),
		french("portfolios/momentum", "10_Portfolios_Prior_12_2_Daily"),
		{Cboe, "vix.csv", "https://cdn.cboe.com/api/global/us_indices/daily_prices/VIX_History.csv"},
		{Philadelphia, "macro/ADS.xlsx", "https://www.philadelphiafed.org/-/media/frbp/assets/surveys-and-data/ads/ads_index_most_current_vintage.xlsx"},
	}
	for _, id := range strings.Fields("AAA BAA CPIAUCSL DTB3 GS10 HOUST INDPRO NFCI PCE TB3MS UMCSENT") {
		items = append(items, Item{FRED, "macro/" + id + ".csv", "https://fred.stlouisfed.org/graph/fredgraph.csv?id=" + id})
	}
	items = append(items, yahoo("index", "^GSPC"))
	seen := map[string]bool{}
	for _, given := range tickers {
		symbol := strings.ToUpper(strings.TrimSpace(given))
		if !ticker.MatchString(symbol) {
			return nil, fmt.Errorf("%q is no ticker: give a Yahoo symbol such as IBM or BRK-B", given)
		}
		if !seen[symbol] {
			items, seen[symbol] = append(items, yahoo("stocks/"+symbol, symbol)), true
		}
	}
	return items, nil
}
