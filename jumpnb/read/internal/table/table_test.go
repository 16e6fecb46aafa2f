package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// day is what a template can write of one trading day.
type day struct {
	date                   series.Date
	open, high, low, close float64
}

func days(n int) (all []day) {
	rng, last := rand.New(rand.NewPCG(5, 6)), 100.0
	cents := func(v float64) float64 { return math.Round(100*v) / 100 }
	for d := series.NewDate(2021, 3, 1); len(all) < n; d++ {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			open, close := cents(last+0.2*rng.NormFloat64()), cents(last*math.Exp(0.01*rng.NormFloat64()))
			if len(all) == 0 {
				open, close = 99.5, 100.25
			}
			all, last = append(all, day{d, open, cents(max(open, close) + 0.3), cents(min(open, close) - 0.3), close}), close
		}
	}
	return all
}

// fill writes a line for each of n days. The template has {O}, {H}, {L}, {C}, {A} for half the close, {R} for a
// return, {V}, {I} for the row's number, {N} for the day's since 1970, {D} for the date, or a time layout in braces.
func fill(n int, template string) string {
	var text strings.Builder
	for i, d := range days(n) {
		for k, part := range strings.FieldsFunc("\x00"+template, func(r rune) bool { return r == '{' || r == '}' }) {
			values := map[string]any{"O": d.open, "H": d.high, "L": d.low, "C": d.close, "A": d.close / 2, "D": d.date, "I": i, "N": int(d.date),
				"R": math.Round(1e4*(d.close/d.open-1)) / 1e4, "V": 1000 + i*7919%90000}
			if v, known := values[part]; k%2 == 0 {
				text.WriteString(strings.TrimPrefix(part, "\x00"))
			} else if known {
				fmt.Fprint(&text, v)
			} else {
				text.WriteString(d.date.Time().Format(part))
			}
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func reversed(text string) string {
	lines := slices.Collect(strings.Lines(text))
	slices.Reverse(lines)
	return strings.Join(lines, "")
}

func load(t testing.TB, text string, o Options) (*Table, []Column, error) {
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	table, err := Open(path, o)
	if err != nil {
		return nil, nil, err
	}
	defer table.Close()
	tracks, err := table.Tracks()
	if err != nil {
		return nil, nil, err
	}
	loaded, err := table.Load(tracks, false)
	if err != nil {
		return nil, nil, err
	}
	defer loaded.Close()
	columns := make([]Column, loaded.Len())
	for i := range columns {
		if columns[i], err = loaded.Column(i); err != nil {
			return nil, nil, err
		}
	}
	return table, columns, nil
}

// outline gives each series' name, heading, length, and earliest date and value, or the error.
func outline(t *testing.T, text string, o Options) string {
	table, columns, err := load(t, text, o)
	if err != nil {
		return err.Error()
	}
	parts := []string{table.Layout.Name}
	for _, c := range columns[:min(len(columns), 3)] {
		if c.Fault != nil || len(c.Values) == 0 {
			parts = append(parts, fmt.Sprintf("%s: %v", c.Name, c.Fault))
			continue
		}
		first := slices.MinFunc(c.Values, func(a, b Observation) int { return int(a.Date - b.Date) })
		parts = append(parts, strings.TrimSpace(fmt.Sprintf("%s [%s] %d %s %.6g", c.Name, c.Heading, len(c.Values), first.Date, first.Value)))
	}
	return strings.Join(parts, "; ") + "."
}

func TestShapes(t *testing.T) {
	const price, half, change = " 40 2021-03-01 100.25", " 40 2021-03-01 50.125", " 40 2021-03-01 0.0075"
	f := func(template string) string { return fill(40, template) }
	tickers := "AA,AB,AC,AD,AE,AF,AG,AH,AI,AJ,AK,AL,AM,AN,AO,AP,AQ,AR,AS,AT"
	for name, c := range map[string]struct {
		text string
		o    Options
		want string
	}{
		"dated title":          {text: "2021-05-21\nDate,Close\n" + f("{D},{C}"), want: "table; [Close]" + price + "."},
		"row of units":         {text: "Day,Gold,Oil\n,USD,USD\n" + f("{D},{C},{A}"), want: "Gold [Gold]" + price + "; Oil [Oil]" + half},
		"many rows above":      {text: "Title,Gold price,Oil price\nUnit:,x,x\nMultiplier:,1,1\nTime Period,G,O\n" + f("{D},{C},{A}"), want: "G [G]" + price},
		"dashes for units":     {text: "Day,Gold\n-,USD\n" + f("{D},{C}"), want: "[Gold]" + price},
		"numbers as headings":  {text: "date,10001,10002\n" + f("{D},{C},{A}"), want: "10001 [10001]" + price + "; 10002"},
		"heading on two lines": {text: "\"Date \n\",\"OPEN \n\",\"close \n\"\n" + f("{D},{O},{C}"), want: "[close]" + price},
		"R's row names":        {text: "\"Date\",\"Kurs\"\n\"1\",2021-02-26,7.5\n" + f("\"x{I}\",{D},{C}"), want: "[Kurs] 41 2021-02-26 7.5"},
		"zoo":                  {text: "SPX\n" + f("{D},{C}"), want: "[SPX]" + price},
		"blanks in headings":   {text: "# Date Close Adj Close\n" + f("{D} {C} {A}"), want: "[Adj Close]" + half},
		"tabs and blanks":      {text: "Date\ta\tb\n20210226    7\t\t8\n" + f("{20060102}\t{O}\t{C}"), o: Options{Column: "b"}, want: "[b] 41 2021-02-26 8."},
		"typed headings":       {text: "mon day year\tOpen High Close\n" + f("{1 2 2006}\t{O}\t{H}\t{C}"), want: "[Close]" + price},
		"footer with numbers":  {text: "Date,Close\n" + f("{D},{C}") + "Highest:,113.5\n", want: "[Close]" + price},
		"text amid the data":   {text: "Date,Close\n" + f("{D},{C}") + "oops\n2021-06-01,5\n", want: `line 42: "oops" is not a date`},
		"no date in a row":     {text: "Date,Close\n,5\n" + f("{D},{C}"), want: "line 2"},
		"second table":         {text: ",Mkt-RF,RF\n" + f("{20060102},{R},0.01") + "Annual\n,Mkt-RF,RF\n2021,5,1\n", want: "Ken French; [Mkt-RF]" + change + "."},

		"R's day numbers":       {text: "t,x\n" + f("{N},{C}"), want: "[x]" + price},
		"packed dates":          {text: "t,x\n" + f("{060102},{C}"), want: "[x]" + price},
		"year first":            {text: "t,x\n" + reversed(f("{06/01/02},{C}")), want: "[x]" + price},
		"named month in parts":  {text: "Year,Month,Day,x\n" + f("{2006},{Jan},{2},{C}"), want: "[x]" + price},
		"month beside the day":  {text: "month,when,x\n" + f("{200601},{D},{C}"), o: Options{Column: "x"}, want: "[x]" + price},
		"date of the download":  {text: "date,Handelstag,x\n" + f("2021-06-30,{D},{C}"), want: "[x]" + price},
		"a time of opening":     {text: ",open_time,close_price\n" + f("{D},2{V},{C}"), want: "[close_price]" + price},
		"translated headings":   {text: "Stkcd,Trddt,Clsprc\n证券代码,交易日期,日收盘价\n" + f("000001,{D},{C}"), want: "CSMAR; 000001 [Clsprc]" + price},
		"a date of publication": {text: "Publication date,01-Jul-2021,01-Jul-2021\nSeries ID,G,O\n" + f("{D},{C},{A}"), want: "G [G]" + price},
		"a field in the title":  {text: "Index Level:,Price\nDate,World\n" + f("{D},{C}"), want: "[World]" + price},
		"fields down the rows":  {text: "date,variable,value\n" + f("{D},open,{O}\n{D},close,{C}"), want: "table; [value]" + price + "."},
		"a named date column":   {text: "Date,Settled,x\n" + f("2020-01-{02},{D},{C}"), o: Options{DateColumn: "settled"}, want: "[x]" + price},
		"dates of dividends":    {text: "Date,Open,Ex date,Close\n" + f("{D},{O},2021-04-15,{C}"), want: "[Close]" + price},
		"ragged pairs":          {text: "AA Equity,,BB Equity,\nDate,PX_LAST,Date,PX_LAST\n" + f("{D},{C},{D},{A}") + ",,2021-06-01,5\n", want: "AA Equity [PX_LAST]" + price + "; BB Equity [PX_LAST] 41"},
		"unknown spelling":      {text: "Diena,x\n" + f("{2006} m. kovo {2} d.,{C}"), want: "set the date column option to none"},
		"no dates, as told":     {text: "Diena,x\n" + f("{2006} m. kovo {2} d.,{C}"), o: Options{DateColumn: "none"}, want: "undated; [x] 40"},
		"years as fractions":    {text: "t,x\n" + f("2021.{002},{C}"), want: "is not a date"},
		"row numbers":           {text: "t,x\n" + f("{I},{R}"), want: "undated; [x] 40"},
		"dates across":          {text: "ticker,2021-03-01,2021-03-02\nAA,1.5,2.5\nBB,3.5,4.5\nCC,5.5,6.5\n", want: "transpose"},

		"bars without headings":  {text: f("{D},{O},{H},{L},{C},{V},{A}"), want: "table; [column 7]" + half + "."},
		"close first":            {text: "p,Loppu,Ylin,Alin,Alku\n" + reversed(f("{D},{C},{H},{L},{O}")), want: "table; [Loppu]" + price + "."},
		"four assets in order":   {text: "p,a,b,c,d\n" + f("{D},1{C},9{C},{A},2{C}"), want: "a [a]"},
		"no close":               {text: "Date,Open,High,Low\n" + f("{D},{O},{H},{L}"), want: "column option (Open, High, Low)"},
		"bid and ask bars":       {text: ",BidOpen,BidClose,AskOpen,AskClose\n" + f("{D},{O},{C},{O},{A}"), want: "Bid [BidClose]" + price + "; Ask [AskClose]" + half + "."},
		"an asset by name":       {text: "Date,A.Open,A.Close,B.Open,B.Close\n" + f("{D},{O},{C},{O},{A}"), o: Options{Column: "b"}, want: "table; [B.Close]" + half + "."},
		"a field by name":        {text: "Date,A.Open,A.Close,B.Open,B.Close\n" + f("{D},{C},{O},{A},{O}"), o: Options{Column: "open"}, want: "A [A.Open]" + price + "; B [B.Open]" + half},
		"indicators beside bars": {text: "Date,A.Open,A.High,A.Close,mavg\n" + f("{D},{O},{H},{C},{A}"), want: "table; [A.Close]" + price + "."},
		"tickers that are words": {text: "Date,LOW,RET,OPEN," + tickers + ",AU,AV,AW,AX,AY,AZ,BA,BB,BC,BD\n" + f("{D}"+strings.Repeat(",{C}", 33)), want: "LOW [LOW]" + price + "; RET [RET]"},
		"a rate among stocks":    {text: "Date,AA,RF\n" + f("{D},{R},0.0001"), want: "table; [AA]" + change + "."},
		"codes beside a value":   {text: "TIME_PERIOD,OBS_VALUE,DECIMALS,STATUS\n" + f("{D},{C},4,A"), want: "table; [OBS_VALUE]" + price + "."},
		"a heading twice":        {text: "Date,Close,Close\n" + f("{D},{C},{A}"), want: `several columns named "Close"`},
		"by position":            {text: "Date,Close,Close\n" + f("{D},{C},{A}"), o: Options{Column: "column 3"}, want: "table; [Close]" + half + "."},
		"suspended":              {text: "Date,Close,Volume\n2021-02-26,0,0\n" + f("{D},{C},{V}"), want: "[Close]" + price},
		"one faulty stock":       {text: "Date,AA,BB\n" + f("{D},{C},{A}") + "2021-06-01,oops,5\n", want: `line 42: AA: "oops" is not a number with the decimal mark ".": mend it, or leave the field empty; BB [BB] 41`},

		"an id under any heading": {text: "d,v,Sektor,Firma,Close\n" + f("{D},{V},x,17,{C}") + f("{D},1{V},x,204,{A}"), want: "17 [Close]" + price + "; 204 [Close]" + half},
		"an id far down":          {text: "d,Firma,Close\n" + fill(3100, "{D},AA,{C}") + f("{D},BB,{A}"), want: "AA [Close] 3100 2021-03-01 100.25; BB [Close]" + half},
		"letter case":             {text: "d,ticker,Close\n" + f("{D},aa,{C}") + f("{D},BB,{A}") + "2021-06-01,AA,5\n", want: "AA [Close] 41"},
		"accents":                 {text: "d,name,Close\n" + f("{D},\u00e9,{C}") + f("{D},BB,{A}") + "2021-06-01,e\u0301,5\n", want: "\u00e9 [Close] 41"},
		"stocks years apart":      {text: "d,ticker,Close\n" + f("{D},AA,{C}") + "2024-06-03,BB,5\n", want: "AA [Close]" + price + "; BB [Close] 1"},
		"a new name":              {text: "d,ticker,Close\n2021-04-26,BB,5\n" + reversed(f("{D},AA,{C}")), want: "table; BB [Close] 41 2021-03-01 100.25."},
		"two stocks, as told":     {text: "d,ticker,Close\n" + f("{D},AA,{C}") + "2021-04-26,BB,5\n", o: Options{IDColumn: "ticker"}, want: "; BB [Close] 1"},
		"a ticker used twice":     {text: "PERMNO,date,TICKER,RET\n" + f("1,{D},AA,{R}") + f("2,{D},AA,{R}"), want: "CRSP; AA-1 [RET]" + change + "; AA-2"},
		"two issues":              {text: "gvkey,iid,datadate,prccd,ajexdi\n" + f("7,01,{D},{C},1") + f("7,02,{D},{C},2"), want: "Compustat; 7-01 [prccd]" + price + "; 7-02 [prccd]" + half},
		"only the market's":       {text: "PERMNO,date,vwretd\n" + f("1,{D},{R}") + f("2,{D},{R}"), want: "not the stocks' own"},
		"the market, as told":     {text: "PERMNO,date,RET,vwretd\n" + f("1,{D},0,{R}") + f("2,{D},0,{R}"), o: Options{Column: "vwretd"}, want: "CRSP; [vwretd]" + change + "."},
		"a stock beside vwretd":   {text: "date,ibm,vwretd\n" + f("{D},{R},{R}"), want: "CRSP; ibm [ibm]" + change + "; vwretd"},
		"CRSP's index file":       {text: "DATE,ewretd,vwretd,spindx,totcnt\n" + f("{D},0.5,{R},{C},{V}"), want: "CRSP; [vwretd]" + change + "."},
		"Tushare":                 {text: "ts_code,trade_date,close,adj_factor\n" + f("7.SZ,{20060102},{A},2"), want: "Tushare; 7.SZ [close]" + price},
		"OptionMetrics":           {text: "secid,date,close,cfadj\n" + f("5,{D},-{A},2"), want: "OptionMetrics; 5 [close]" + price},
	} {
		if got := outline(t, c.text, c.o); !strings.Contains(got, c.want) {
			t.Errorf("%s: %s\nwant %s", name, got, c.want)
		}
	}
}

// In a large panel sorted by date, the first rows are all of one day.
func TestAHeadOfOneDay(t *testing.T) {
	var text strings.Builder
	text.WriteString("Tag;Nummer;Close\n")
	for _, date := range []string{"12/03/2021", "15/03/2021"} {
		for stock := range 3100 {
			fmt.Fprintf(&text, "%s;%d;%d.5\n", date, 10000+3*stock, 1+stock)
		}
	}
	if got, want := outline(t, text.String(), Options{}), "table; 10000 [Close] 2 2021-03-12 1.5; 10003"; !strings.HasPrefix(got, want) {
		t.Errorf("%s, want %s", got, want)
	}
}

func TestVendorsConventions(t *testing.T) {
	for text, want := range map[string]string{
		"PERMNO,date,PRC,CFACPR,SHROUT\n1,20210301,-50,2,4000\n1,20210302,0,2,4000\n1,20210303,26,1,8000\n1,20210304,27,,8000\n": "25 200, 26 208, 27 216",
		"PERMNO,date,PRC,RET,SHROUT\n1,20210301,-50,B,4000\n1,20210302,-51,0.02,4000\n1,20210303,,-99,4000\n":                    "0.02 204",
		"PERMNO,DlyCalDt,DlyRet,DlyCap\n1,2021-03-01,0.01,5000\n":                                                                "0.01 5",
		"PERMNO,date,RET,DLRET\n1,20210301,0.01,\n1,20210302,,-0.3\n1,20210303,,S\n":                                             "0.01 0, delisted 2021-03-02 -0.3",
		"gvkey,datadate,prccd,ajexdi,trfd,cshoc\n1,20210301,50,2,,1e6\n1,20210302,26,1,1.5,2e6\n1,20210303,26,1,3,2e6\n":         "25 50, 26 52, 52 52",
		"date,close,Market Cap\n2021-03-01,5.5,70\n":                                                                             "5.5 70",
		"date,Adj Close,Close,Shares Outstanding\n2021-03-01,4.5,5.5,10\n":                                                       "4.5 55",
	} {
		_, columns, err := load(t, text, Options{})
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		var got []string
		for _, o := range columns[0].Values {
			got = append(got, fmt.Sprintf("%.6g %.6g", o.Value, o.Size))
		}
		if last := columns[0].Delisting; last != nil {
			got = append(got, fmt.Sprint("delisted ", last.Date, " ", last.Value))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s gives %q, want %s", text, got, want)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, template := range []string{"{D},{C}", "{N};{O};{H};{L};{C}", "{2006 1 2} {R}", "AA\t{1/2/06}\t{C}\t{D}\t{A}"} {
		f.Add("PERMNO,date,RET\nTicker,,\n" + fill(6, template))
		f.Add(fill(6, template))
	}
	f.Fuzz(func(t *testing.T, text string) {
		_, columns, _ := load(t, text, Options{})
		for _, c := range columns {
			if slices.ContainsFunc(c.Values, func(o Observation) bool { return math.IsNaN(o.Value) || math.IsInf(o.Value, 0) }) {
				t.Errorf("%q has a value that is not finite", text)
			}
		}
	})
}
