package sample_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestMain(m *testing.M) {
	os.Setenv("JUMPNB_CACHE", "off")
	m.Run()
}

func ExampleSample_Between() {
	index, err := sample.Bundled().Between("2008-10", "2008-10").Index()
	fmt.Println(index.Len(), "returns,", index.Span(), err)
	// Output: 23 returns, 2008-10-01 to 2008-10-31 <nil>
}

const (
	prices = "date,close\n2019-12-30,100\n2019-12-31,101\n2020-01-02,99\n2020-01-03,102\n"
	french = ",Mkt-RF,RF\n20191231,1.00,%[1]s\n20200102,-2.00,%[1]s\n20200103,0.50,%[1]s\n"
	bills  = "DATE,DTB3\n2019-12-30,2.5\n2019-12-31,5\n2020-01-01,.\n2020-01-02,7.5\n2020-01-03,10\n"
)

// folder writes each name and the content after it.
func folder(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(files[i+1]), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func logReturn(growth float64) float64 { return 100 * math.Log(growth) }

func TestReturnsAndTheirNotes(t *testing.T) {
	market, index := (*sample.Sample).Market, (*sample.Sample).Index
	for name, c := range map[string]struct {
		files []string
		input func(*sample.Sample) (sample.Input, error)
		// first is the return on 2020-01-02, which needs the price before the window.
		first float64
		note  string
	}{
		"index, any case":  {[]string{"INDEX.CSV", prices}, index, logReturn(99.0 / 101), ""},
		"index for market": {[]string{"index.csv", prices}, market, logReturn(99.0 / 101), "index stands in for the market. The sample has no risk-free rate"},
		"market for index": {[]string{"market.csv", fmt.Sprintf(french, "0.009")}, index, logReturn(0.98009), "market stands in for the index"},
		"own rate":         {[]string{"market.csv", fmt.Sprintf(french, "0.009"), "macro/DTB3.csv", bills}, market, logReturn(0.98009 / 1.00009), ""},
		"yesterday's bill": {[]string{"market.csv", prices, "macro/DTB3.csv", bills}, market, logReturn(99.0/101) - logReturn(1.05)/252, "DTB3 gives"},
		"rounded rate":     {[]string{"market.csv", fmt.Sprintf(french, "0.01")}, market, logReturn(0.9801 / 1.0001), "RF is rounded"},
		"bill for rounded": {[]string{"market.csv", fmt.Sprintf(french, "0.01"), "macro/DTB3.csv", bills}, market, logReturn(0.9801) - logReturn(1.05)/252, "DTB3 gives"},
		"already excess":   {[]string{"market.csv", "date,Mkt-RF\n2020-01-02,-2\n2020-01-03,1\n", "macro/DTB3.csv", bills}, market, logReturn(0.98), "without RF"},
		"empty row":        {[]string{"index.csv", prices + "2020-01-01,null\n"}, index, logReturn(99.0 / 101), "no value: 1"},
	} {
		in, err := c.input(sample.Open(folder(t, c.files...)).Between("2020", ""))
		notes := strings.Join(in.Notes, " ")
		if err != nil || in.Len() != 2 || math.Abs(in.Values[0]-c.first) > 1e-12 || !strings.Contains(notes, c.note) || c.note == "" && notes != "" || in.Simulated {
			t.Errorf("%s: %v, notes %q (%v); want %v first", name, in.Values, notes, err, c.first)
		}
	}
}

func TestMissingInputsAreNoticesAndFaultsAreErrors(t *testing.T) {
	s := sample.Open(folder(t, "index.csv", prices))
	fault := func(_ sample.Input, err error) error { return err }
	_, noOptions := s.Options()
	for _, c := range []struct {
		err     error
		want    string
		missing bool
	}{
		{fault(s.Macro("PCE")), "macro/PCE", true},
		{noOptions, "options", true},
		{fault(s.Between("1990", "1991").Index()), "choose other dates", true},
		{fault(s.Between("2020", "2019").Index()), "backwards", false},
		{fault(s.Reading(read.Options{Units: "pounds"}).Index()), "choose from percent, decimal", false},
		{fault(sample.Open(filepath.Join(t.TempDir(), "absent")).Index()), "check the path", false},
		{fault(sample.Open(t.TempDir()).Index()), "neither a market nor an index", false},
		{fault(sample.Open(folder(t, "index.csv", prices, "index.txt", prices)).Index()), "keep one", false},
	} {
		if _, missing := errors.AsType[*sample.MissingError](c.err); c.err == nil || !strings.Contains(c.err.Error(), c.want) || missing != c.missing {
			t.Errorf("want %q, missing %v; got %v", c.want, c.missing, c.err)
		}
	}
}

func TestTheCacheSeesAnEditAndAnOption(t *testing.T) {
	t.Setenv("JUMPNB_CACHE", t.TempDir())
	path := filepath.Join(folder(t, "my data.csv", prices), "my data.csv")
	last := func(s *sample.Sample) float64 {
		in, err := s.Index()
		if err != nil {
			t.Fatal(err)
		}
		return in.Values[in.Len()-1]
	}
	s := sample.Open(path)
	before := last(s)
	info, _ := os.Stat(path)
	// The edit keeps the file's size and its time of modification.
	if err := errors.Join(os.WriteFile(path, []byte(strings.Replace(prices, "102", "103", 1)), 0o644), os.Chtimes(path, info.ModTime(), info.ModTime())); err != nil {
		t.Fatal(err)
	}
	if after := last(s); after == before {
		t.Errorf("the last return is still %v", after)
	}
	if got := last(s.Reading(read.Options{Kind: read.KindLogReturns, Units: read.Percent})); got != 103 {
		t.Errorf("read as log returns, the last is %v", got)
	}
}

func TestAStocksGapIsNoReturnAndABadFileStopsNoOther(t *testing.T) {
	stocks, _, err := sample.Open(folder(t, "index.csv", prices,
		"stocks/AA.csv", strings.Replace(prices, "2019-12-31,101\n", "", 1), "stocks/BB.csv", "<html>", "stocks/README.txt", "notes")).Stocks()
	if err != nil || len(stocks) != 2 {
		t.Fatalf("%d stocks (%v)", len(stocks), err)
	}
	if day := series.NewDate(2020, 1, 3); stocks[0].Span() != (series.Window{From: day, To: day}) || !strings.Contains(stocks[1].Problem, "web page") {
		t.Errorf("%+v", stocks)
	}
}

func TestTheBundledMarketIsRealAndTheRestIsMarked(t *testing.T) {
	market, err := sample.Bundled().Market()
	if err != nil || market.Simulated || market.Len() != 5104 || !strings.Contains(strings.Join(market.Notes, " "), "no risk-free rate") {
		t.Errorf("%d returns, %+v (%v)", market.Len(), market.Source, err)
	}
	if bill, err := sample.Bundled().Macro("DTB3"); err != nil || !bill.Simulated {
		t.Errorf("%+v (%v)", bill.Source, err)
	}
}
