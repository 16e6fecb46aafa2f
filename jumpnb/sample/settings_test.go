package sample_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func TestReadingOptionsByRole(t *testing.T) {
	t.Setenv("JUMPNB_COLUMN", "EUR=\nStocks=RET\nmacro=v\nmacro/BAA=a=b")
	t.Setenv("JUMPNB_DATE_ORDER", "dmy\nmacro=mdy")
	for role, want := range map[string]read.Options{
		"index": {Column: "EUR=", DateOrder: read.DayFirst}, "stocks": {Column: "RET", DateOrder: read.DayFirst}, "vix": {DateOrder: read.DayFirst},
		"macro/AAA": {Column: "v", DateOrder: read.MonthFirst}, "macro/BAA": {Column: "a=b", DateOrder: read.MonthFirst},
	} {
		if got, err := sample.Default().ReadOptions(role); err != nil || got != want {
			t.Errorf("%s: %+v (%v)", role, got, err)
		}
	}
	for name, value := range map[string]string{"JUMPNB_UNITS": "stocks=pounds", "JUMPNB_DAYS_PER_YEAR": "many"} {
		t.Run(name, func(t *testing.T) {
			t.Setenv(name, value)
			if _, err := sample.Default().Index(); err == nil {
				t.Errorf("%s is taken", value)
			}
		})
	}
}

func TestTheCalendarSetsTheDailyRate(t *testing.T) {
	coin, rates, market := "date,close\n", "DATE,DTB3\n", ",Mkt-RF,RF\n"
	for i, d := 0, series.NewDate(2020, 1, 6); i < 28; i, d = i+1, d+1 {
		if coin += fmt.Sprintf("%s,%d\n", d, 100+i); i%7 < 5 {
			rates, market = rates+d.String()+",5\n", market+fmt.Sprintf("%s,%d,0.012\n", d, 1-i%3)
		}
	}
	withBills := sample.Open(folder(t, "index.csv", coin, "macro/DTB3.csv", rates))
	for name, c := range map[string]struct {
		sample     *sample.Sample
		days, rate float64
	}{
		"seven days":     {withBills, 365, logReturn(1.05) / 365},
		"an override":    {withBills.WithDaysPerYear(360), 360, logReturn(1.05) / 360},
		"a weekday rate": {sample.Open(folder(t, "index.csv", coin, "market.csv", market)), 365, logReturn(1.00012) * 252 / 365},
	} {
		in, err := c.sample.IndexExcess()
		sunday, _ := in.At(series.NewDate(2020, 1, 12))
		if err != nil || in.Len() != 27 || in.DaysPerYear() != c.days || math.Abs(logReturn(106.0/105)-sunday-c.rate) > 1e-12 {
			t.Errorf("%s: %d returns, %v days a year, Sunday's %v (%v)", name, in.Len(), in.DaysPerYear(), sunday, err)
		}
	}
	if _, err := withBills.WithDaysPerYear(0).Index(); err == nil {
		t.Error("a year of no days is taken")
	}
	if in, _ := sample.Bundled().Index(); in.DaysPerYear() != 252 {
		t.Errorf("the bundled year has %v days", in.DaysPerYear())
	}
}

func TestOrBundled(t *testing.T) {
	s := sample.Open(folder(t, "index.csv", prices, "stocks.csv", crsp, "macro/DTB3.csv", bills, "vix.csv", "<html>"))
	for _, c := range []struct {
		sample *sample.Sample
		role   string
		want   string
	}{
		{s, "stocks", ""}, {s, "macro/DTB3", ""}, {s, "vix", ""}, {sample.Bundled(), "options", ""},
		{s, "options", "no options, so this goes on with the bundled sample: SIMULATED inputs around the real S&P 500, 2000-01-04 to 2020-04-17."},
		{s.Between("1963", "2007"), "stocks", "2000-01-04 to 2007-12-31."},
		{s.Between("2008", "2008"), "macro/DTB3", "2008-01-02 to 2008-12-31."},
		{s.Between("1963", "2000"), "intraday", "2000-01-04 to 2020-04-17."},
		{sample.Bundled().Between("1940", "1950"), "portfolios/size", "2000-01-04 to 2020-04-17."},
		{s, "factors", "no factors"},
	} {
		got := c.sample.OrBundled("index", c.role)
		if c.want == "" && got != c.sample || !strings.Contains(got.StandIn(), c.want) || c.want != "" && !got.IsBundled() {
			t.Errorf("%s: %q, want %q", c.role, got.StandIn(), c.want)
		}
	}
	if _, err := s.OrBundled("stock").Index(); err == nil || !strings.Contains(err.Error(), `"stock" is no input`) {
		t.Error(err)
	}
	stocks, source, err := s.Between("2008", "2008").OrBundled("stocks").Stocks()
	if err != nil || !source.Simulated || !stocks[0].Synthetic || !stocks[0].MarketValue.Synthetic || stocks[0].Len() != 253 {
		t.Errorf("%+v (%v)", source, err)
	}
}

func TestFactors(t *testing.T) {
	const three, momentum = ",Mkt-RF,SMB,RF\n20191231,1,0.5,0.009\n20200102,-2,-0.3,0.009\n20200103,0.5,0.4,0.009\n", ",Mom\n20191231,-1\n20200102,0.7\n"
	for want, files := range map[string][]string{
		"Mkt-RF [-2 0.5] SMB [-0.3 0.4] ":   {"market.csv", three},
		"Mkt-RF [-2] SMB [-0.3] Mom [0.7] ": {"index.csv", prices, "factors/a.csv", three, "factors/b.csv", momentum},
		"":                                  {"market.csv", prices},
	} {
		factors, _, err := sample.Open(folder(t, files...)).Between("2020", "").Factors()
		got := ""
		for _, f := range factors {
			got += fmt.Sprintf("%s %.10g ", f.Name, f.Values)
		}
		if _, missing := errors.AsType[*sample.MissingError](err); got != want || missing != (want == "") {
			t.Errorf("%q (%v), want %q", got, err, want)
		}
	}
	if factors, source, err := sample.Bundled().Factors(); err != nil || len(factors) != 3 || !source.Simulated || !factors[1].Synthetic {
		t.Errorf("%d bundled factors, %+v (%v)", len(factors), source, err)
	}
}

func TestADoubtIsMarkedOnlyWithinTheDates(t *testing.T) {
	s := sample.Open(folder(t, "index.csv", prices+"2020-01-06,51\n"))
	if in, err := s.Index(); err != nil || len(in.Notes) != 1 || in.Doubts[in.Notes[0]] != "a return may be a split" {
		t.Errorf("%+v (%v)", in.Source, err)
	}
	if in, err := s.Between("", "2020-01-03").Index(); err != nil || in.Notes != nil {
		t.Errorf("%+v (%v)", in.Source, err)
	}
}

func TestAMissingFileNamesTheFolderSearched(t *testing.T) {
	dir := folder(t, "index.csv", prices)
	t.Chdir(dir)
	_, absent := sample.Open("mine.csv").Index()
	_, lacking := sample.Open(".").VIX()
	for _, err := range []error{absent, lacking} {
		if err == nil || !strings.Contains(err.Error(), dir) {
			t.Errorf("%v does not name %s", err, dir)
		}
	}
}
