package download

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

const rates = "observation_date,AAA\n2020-01-01,3.1\n2020-02-01,2.9\n2020-03-01,3.0\n"

var aaa = Item{FRED, "macro/AAA.csv", "https://provider.invalid/AAA"}

// fetch downloads from a loopback server, and returns each item's error and the number of requests.
func fetch(t *testing.T, d Downloader, serve http.HandlerFunc, items ...Item) (map[string]error, int) {
	t.Helper()
	var requests atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1); !strings.HasPrefix(r.UserAgent(), "jumpnb") {
			t.Errorf("the User-Agent is %q", r.UserAgent())
		}
		serve(w, r)
	}))
	defer server.Close()
	d.Mirror, d.Pause = server.URL, time.Millisecond
	errs := map[string]error{}
	if err := d.Fetch(t.Context(), items, func(item Item, _ Record, err error) { errs[item.Path] = err }); err != nil || len(errs) != len(items) {
		t.Fatal(err, errs)
	}
	return errs, int(requests.Load())
}

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func TestAFailedRefreshKeepsTheOldFile(t *testing.T) {
	d := Downloader{Dir: t.TempDir()}
	if errs, _ := fetch(t, d, answer(200, rates), aaa); errs[aaa.Path] != nil {
		t.Fatal(errs)
	}
	for _, c := range []struct {
		want     string
		requests int
		serve    http.HandlerFunc
	}{
		{"web page", 1, answer(200, "\n<!DOCTYPE html>Will be right back")},
		{"not the data", 1, answer(200, "Too Many Requests")},
		{"empty", 3, answer(200, "")},
		{"404", 1, answer(404, rates)},
		{"503", 3, answer(503, rates)},
		{"429", 3, answer(429, "")},
		{"429", 1, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", "3600")
			w.WriteHeader(429)
		}},
		{"where the last had 3", 1, answer(200, strings.TrimSuffix(rates, "2020-03-01,3.0\n"))},
		{"broke off", 3, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "9999")
			fmt.Fprint(w, rates)
		}},
		{"no answer", 3, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }},
	} {
		if c.want == "no answer" {
			d.Timeout = 200 * time.Millisecond
		}
		errs, requests := fetch(t, d, c.serve, aaa)
		// A request that times out may not have arrived.
		if !strings.Contains(fmt.Sprint(errs[aaa.Path]), c.want) || requests > c.requests || requests < c.requests && d.Timeout == 0 {
			t.Errorf("want %q after %d requests, got %v after %d", c.want, c.requests, errs, requests)
		}
		book, err := d.readLedger()
		if kept, _ := os.ReadFile(filepath.Join(d.Dir, aaa.Path)); err != nil || string(kept) != rates || book.Files[aaa.Path].SHA256 != checksum(kept) {
			t.Errorf("after %q the file is %q and its record %v (%v)", c.want, kept, book, err)
		}
	}
}

func TestARetryCanSucceed(t *testing.T) {
	var calls atomic.Int64
	errs, requests := fetch(t, Downloader{Dir: t.TempDir()}, func(w http.ResponseWriter, r *http.Request) {
		answer([]int{502, 200}[calls.Add(1)-1], rates)(w, r)
	}, aaa)
	if errs[aaa.Path] != nil || requests != 2 {
		t.Error(errs, requests)
	}
}

func TestARefusalStopsOneProviderOnly(t *testing.T) {
	errs, requests := fetch(t, Downloader{Dir: t.TempDir()}, func(w http.ResponseWriter, r *http.Request) {
		answer(map[bool]int{true: 200, false: 403}[strings.HasSuffix(r.URL.Path, "AAA")], rates)(w, r)
	}, Item{Yahoo, "index.json", "https://provider.invalid/1"}, Item{Yahoo, "stocks/A.json", "https://provider.invalid/2"}, aaa)
	if errs[aaa.Path] != nil || !strings.Contains(fmt.Sprint(errs["stocks/A.json"]), "not asked for") || requests != 2 {
		t.Error(errs, requests)
	}
}

func TestTheUsersFilesStay(t *testing.T) {
	for name, replaceable := range map[string]bool{"AAA.csv": true, "aaa.xlsx": false} {
		d := Downloader{Dir: t.TempDir()}
		if err := errors.Join(os.Mkdir(d.Dir+"/macro", 0o755), os.WriteFile(d.Dir+"/macro/"+name, []byte("mine"), 0o644)); err != nil {
			t.Fatal(err)
		}
		if errs, requests := fetch(t, d, answer(200, rates), aaa); !errors.Is(errs[aaa.Path], ErrKept) || requests != 0 {
			t.Error(name, errs, requests)
		}
		d.Overwrite = true
		if errs, _ := fetch(t, d, answer(200, rates), aaa); (errs[aaa.Path] == nil) != replaceable {
			t.Error(name, errs)
		}
	}
}

func TestATickerIsNoPath(t *testing.T) {
	for _, bad := range []string{"../x", "a/b", "", "..", "A?b"} {
		if _, err := Items([]string{bad}); err == nil {
			t.Errorf("%q passes", bad)
		}
	}
}

func TestRealResponsesMakeASample(t *testing.T) {
	bodies := map[string]string{
		"Factors": "layouts/daily/F-F_Research_Data_Factors_daily_CSV_202604.zip", "VIX": "sample/vix.csv", "ads_": "sample/macro/ADS.xlsx",
		"Prior": "sample/portfolios/momentum.csv", "on_ME": "sample/portfolios/size.csv", "on_BE": "sample/portfolios/value.csv",
		"GSPC": "layouts/yahoo-chart/MSFT_2021_dividends.json", "MSFT": "layouts/yahoo-chart/MSFT_2021_dividends.json",
		"EMPTY": "layouts/yahoo-chart/AAPL_no_bars.json", "GONE": "layouts/yahoo-chart/error_not_found.json",
	}
	root := filepath.Dir(testenv.Path(t, "sample"))
	items, err := Items([]string{"EMPTY", "GONE", "msft"})
	if err != nil {
		t.Fatal(err)
	}
	d := Downloader{Dir: t.TempDir()}
	errs, _ := fetch(t, d, func(w http.ResponseWriter, r *http.Request) {
		file := "sample/macro/" + r.FormValue("id") + ".csv"
		for part, body := range bodies {
			if strings.Contains(r.URL.Path, part) {
				file = body
			}
		}
		http.ServeFile(w, r, filepath.Join(root, file))
	}, items...)
	for path, err := range errs {
		_, absent := os.Stat(filepath.Join(d.Dir, path))
		if bad := path == "stocks/EMPTY.json" || path == "stocks/GONE.json"; bad != (err != nil) || bad != (absent != nil) {
			t.Errorf("%s: %v, %v", path, err, absent)
		}
	}
	s := sample.Open(d.Dir)
	market, marketErr := s.Market()
	stocks, _, stocksErr := s.Stocks()
	_, _, decilesErr := s.Deciles("momentum")
	_, vixErr := s.VIX()
	_, adsErr := s.Macro("ADS")
	if err := errors.Join(marketErr, stocksErr, decilesErr, vixErr, adsErr); err != nil || market.Len() < 20000 || len(stocks) != 1 || stocks[0].Len() != 251 {
		t.Error(err, market.Len(), len(stocks))
	}
}

func TestOnlyWhatIsMissingIsAskedForAgain(t *testing.T) {
	d, index := Downloader{Dir: t.TempDir()}, Item{Yahoo, "index.json", "https://provider.invalid/index"}
	own := Item{French, "portfolios/size.zip", "https://provider.invalid/size"}
	if err := errors.Join(os.Mkdir(d.Dir+"/Portfolios", 0o755), os.WriteFile(d.Dir+"/Portfolios/SIZE.csv", []byte("mine"), 0o644)); err != nil {
		t.Fatal(err)
	}
	items := []Item{aaa, index, own}
	errs, requests := fetch(t, d, func(w http.ResponseWriter, r *http.Request) {
		answer(map[bool]int{true: 200, false: 403}[strings.HasSuffix(r.URL.Path, "AAA")], rates)(w, r)
	}, d.Missing(items)...)
	if left := d.Missing(items); requests != 2 || errs[index.Path] == nil || len(left) != 1 || left[0] != index {
		t.Error(requests, errs, left)
	}
}

func TestTheLiveBarIsNotCounted(t *testing.T) {
	// Four days from 2024-03-04 at 09:30 in New York. The last trade was at noon on the fourth.
	const chart = `{"chart":{"result":[{"meta":{"exchangeTimezoneName":"America/New_York","regularMarketTime":1709830800,
		"currentTradingPeriod":{"regular":{"start":1709821800,"end":1709845200}}},
		"timestamp":[1709562600,1709649000,1709735400,1709821800],"indicators":{"quote":[{"close":[100,101,100.5,90]}]}}]}}`
	d, index := Downloader{Dir: t.TempDir()}, Item{Yahoo, "index.json", "https://provider.invalid/index"}
	errs, _ := fetch(t, d, answer(200, chart), index)
	book, err := d.readLedger()
	if record := book.Files[index.Path]; err != nil || record.Values != 2 || record.Last.String() != "2024-03-06" {
		t.Error(errs, err, record)
	}
}
