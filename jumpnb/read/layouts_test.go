package read

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/realized"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t testing.TB, what string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: want an error with %q, got %v", what, want, err)
	}
}

func write(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.csv")
	must(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func summary(s series.Series) string {
	return fmt.Sprintf("%d, %s, %.5f", s.Len(), s.Span(), floats.Sum(s.Values))
}

// The counts, dates and sums in this file were computed apart, with pandas.
func TestRealDailyFiles(t *testing.T) {
	for _, c := range []struct{ file, column, want string }{
		{"layouts/daily/F-F_Momentum_Factor_daily_CSV.zip", "", "25694, 1926-11-03 to 2024-07-31, 560.95335"},
		{"layouts/daily/F-F_Research_Data_Factors_daily_CSV_202604.zip", "", "26233, 1926-07-01 to 2026-04-30, 973.64588"},
		{"layouts/daily/F-F_Research_Data_Factors_daily_201409.txt", "", "23321, 1926-07-01 to 2014-09-30, 833.47413"},
		{"layouts/daily/5_Industry_Portfolios_Daily.csv", "other", "25901, 1926-07-01 to 2024-12-31, 849.83805"},
		{"layouts/daily/HSI_null_rows.csv", "", "8084, 1987-01-02 to 2019-09-23, 232.33698"},
		{"layouts/daily/xrx.us.txt", "", "10306, 1977-01-04 to 2017-11-10, -9.10940"},
		{"layouts/yahoo-chart/AAPL_2020_dividend_split.json", "", "48, 2020-09-01 to 2020-11-06, -8.18835"},
		{"layouts/yahoo-chart/MSFT_2021_dividends.json", "", "251, 2021-02-02 to 2022-01-28, 26.01115"},
		{"sample/market.csv", "", "24391, 1926-07-01 to 2018-12-31, 866.83479"},
		{"sample/index.csv", "", "17543, 1950-01-04 to 2019-09-23, 519.06132"},
		{"sample/stocks/BAX.csv", "", "8662, 1981-10-28 to 2016-04-04, 344.86007"},
		{"sample/portfolios/momentum.csv", "Hi PRIOR", "24983, 1926-11-03 to 2021-09-30, 1377.31742"},
	} {
		d, err := Returns(testenv.Path(t, c.file), Options{Column: c.column})
		if got := summary(d.Returns); err != nil || got != c.want {
			t.Errorf("%s: %s (%v), want %s", c.file, got, err, c.want)
		}
		if warned := strings.Contains(fmt.Sprint(d.Report.Warnings), "RF is rounded"); warned != strings.Contains(c.file, "202604") {
			t.Errorf("%s: warnings %v", c.file, d.Report.Warnings)
		}
	}
	for file, want := range map[string]string{
		"layouts/daily/VIXCLS.csv": "9175, 1990-01-02 to 2026-04-29, 178518.52000",
		"sample/macro/DTB3.csv":    "17202, 1954-01-04 to 2022-11-02, 71763.70000",
		"sample/macro/UMCSENT.csv": "631, 1952-11-01 to 2022-11-01, 54209.90000",
		"sample/vix.csv":           "9223, 1990-01-02 to 2026-07-07, 179346.95000",
	} {
		s, _, err := Levels(testenv.Path(t, file), Options{})
		if got := summary(s); err != nil || got != want {
			t.Errorf("%s: %s (%v), want %s", file, got, err, want)
		}
	}
}

func TestEveryMacroStockAndPortfolioFileReads(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Path(t, "sample"), "*", "*"))
	for _, path := range paths {
		switch filepath.Base(filepath.Dir(path)) {
		case "macro":
			if s, _, err := Levels(path, Options{}); err != nil || s.Len() < 600 || s.Dates[0].Year() > 1971 {
				t.Errorf("%s: %s (%v)", path, summary(s), err)
			}
		case "stocks", "portfolios":
			members, err := Panel(path, Options{})
			must(t, err)
			for _, m := range members {
				if m.Problem != "" || m.Returns.Len() < 7900 {
					t.Errorf("%s, %s: %s %s", path, m.Name, summary(m.Returns), m.Problem)
				}
			}
		}
	}
}

func TestRealFilesRefusedForATrueReason(t *testing.T) {
	for file, want := range map[string]string{
		"daily/Portfolios_Formed_on_ME_monthly.CSV": "monthly data",
		"daily/5_Industry_Portfolios_Daily.csv":     "name one with the column option (Cnsmr,",
		"yahoo-chart/AAPL_no_bars.json":             "no bars",
		"yahoo-chart/error_not_found.json":          "may be delisted",
	} {
		_, err := Returns(testenv.Path(t, "layouts/"+file), Options{})
		refused(t, file, err, want)
	}
	_, err := Quotes(testenv.Path(t, "layouts/options/yfinance_2024-11-13_puts.csv.gz"), Options{}, nil, nil)
	refused(t, "yfinance", err, "quote date")
}

func TestRealOptionFiles(t *testing.T) {
	for file, want := range map[string]string{
		"layouts/options/SPX_20190603.csv.gz":              "2019-06-03 14078 3061691.05",
		"layouts/options/spx_yahoo_2024.csv.gz":            "2024-11-11 88819 15299127.65",
		"layouts/options/yfinance_2024-11-13_calls.csv.gz": "2024-11-13 3255 1255702.45",
		"layouts/options/yfinance_2024-11-13_puts.csv.gz":  "2024-11-13 3999 151750.25",
		"layouts/options/cboe_quotedata_2020-03-22.dat.gz": "2020-03-20 19000 6839999.35",
		"layouts/options/cboe_quotedata_2022-02-05.csv.gz": "2022-02-04 20514 8861322.85",
		"layouts/options/optionsdx_AAPL_2016-04-01.txt.gz": "2016-04-01 1188 16052.87",
		"sample/options/spx_cboe_2019.csv.gz":              "2019-04-25 439074 85393167.25",
	} {
		var o Options
		if strings.Contains(file, "yfinance") {
			o.QuoteDate = "2024-11-13"
		}
		first, count, bids := series.Always().To, 0, 0.0
		_, err := Quotes(testenv.Path(t, file), o, nil, func(row OptionRow) error {
			if first, count = min(first, row.Date), count+1; !math.IsNaN(row.Bid) {
				bids += row.Bid
			}
			return nil
		})
		if got := fmt.Sprintf("%s %d %.2f", first, count, bids); err != nil || got != want {
			t.Errorf("%s: %s (%v), want %s", file, got, err, want)
		}
	}
}

// The five-minute file was made from the same provider's minute bars.
func TestRealIntradayFilesAgree(t *testing.T) {
	bars, _, err := Intraday(testenv.Path(t, "layouts/intraday/HISTDATA_COM_ASCII_SPXUSD_M12018.zip"), Options{})
	must(t, err)
	reduced, _, err := Intraday(testenv.Path(t, "sample/intraday/spx_cfd_histdata_5min_2018-2019.csv.gz"), Options{})
	must(t, err)
	byDate := map[series.Date]realized.Session{}
	for _, s := range bars {
		byDate[s.Date] = s
	}
	var same, all int
	for _, s := range reduced {
		for i, price := range byDate[s.Date].Prices {
			if i < len(s.Prices) {
				if all++; price == s.Prices[i] {
					same++
				}
			}
		}
	}
	if len(reduced) != 503 || all < 19000 || float64(same) < 0.98*float64(all) {
		t.Errorf("%d days; %d of %d prices agree", len(reduced), same, all)
	}
}
