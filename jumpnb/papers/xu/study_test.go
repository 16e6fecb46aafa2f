package xu

import (
	"bufio"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/data"
	"github.com/jumprisk/jumprisk/jumpnb/chain"
	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
	"github.com/jumprisk/jumprisk/jumpnb/tailrisk"
)

func value(t *testing.T, table *exhibit.Table, row, column string) float64 {
	t.Helper()
	cell, err := table.Cell(row, column)
	if err != nil {
		t.Fatal(err, table.Notice)
	}
	return cell.Value
}

func TestTheThreeRealMonths(t *testing.T) {
	table := New(sample.Open(testenv.Path(t, "sample"))).WithJumpIndex(0.01183, 0.01504).Export()
	tolerances := []float64{0.1, 0.03, 0.1, 0.15, 0.15, 0.15, 0.15, 0.15}
	for expiry, want := range map[string][]float64{
		"2019-05-17": {77.7, 16.36, 0.861, 5.8, 1.14, 0.217, -0.0078, 0.0544},
		"2019-06-21": {43.4, 16.19, 0.537, 6.6, 1.09, 0.131, -0.0036, 0.0441},
		"2019-07-19": {47.0, 16.97, 0.726, 5.6, 1.34, 0.156, -0.0082, 0.0443},
	} {
		for i, m := range measures {
			if got := value(t, table, expiry, m.column); !(math.Abs(got/want[i]-1) < tolerances[i]) {
				t.Errorf("%s, %s: got %.4g, want %g", expiry, m.column, got, want[i])
			}
		}
	}
}

func TestReturnsBetweenThirdFridays(t *testing.T) {
	table := New(sample.Open(testenv.Path(t, "sample")).Between("1996", "2011")).Table5_1()
	for column, want := range map[string]float64{"SP500": 19.03, "SMB": 18.17, "HML": 19.96, "WML": 33.00} {
		if got := value(t, table, "Std. Dev", column); math.Abs(got-want) > 0.005 {
			t.Errorf("%s: got %.3f, want %.2f", column, got, want)
		}
	}
}

func TestRealizedVarianceFollowsOxfordMan(t *testing.T) {
	variation, err := New(sample.Open(testenv.Path(t, "sample"))).intraday()
	if err != nil {
		t.Fatal(err)
	}
	var ours, theirs series.Series
	for _, day := range variation.Days {
		ours.Dates, ours.Values = append(ours.Dates, day.Date), append(ours.Values, math.Log(day.RV()))
	}
	file, err := os.Open(testenv.Path(t, "known-answers/oxfordman_spx_2000-2019.csv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, _ := gzip.NewReader(file)
	rows, _ := csv.NewReader(text).ReadAll()
	for _, row := range rows[1:] {
		date, _ := series.ParseDate(row[0])
		rv, _ := strconv.ParseFloat(row[slices.Index(rows[0], "rv5")], 64)
		theirs.Dates, theirs.Values = append(theirs.Dates, date), append(theirs.Values, math.Log(rv))
	}
	if got := correlation(ours, theirs); !(got >= 0.99) {
		t.Errorf("log correlation %v", got)
	} else {
		t.Logf("log correlation %.4f", got)
	}
}

// onCase is the study of one of the reader's invented files.
func onCase(t *testing.T, role, name string) *Study {
	dir := t.TempDir()
	text, err := os.ReadFile(filepath.Join("..", "..", "read", "testdata", "markets", name))
	if err := errors.Join(err, os.WriteFile(filepath.Join(dir, role+".csv"), text, 0o644), os.WriteFile(filepath.Join(dir, "index.csv"), []byte(data.Index), 0o644)); err != nil {
		t.Fatal(err)
	}
	return New(sample.Open(dir))
}

func TestOddFilesGiveTheControlsMonth(t *testing.T) {
	jumps := func(name string) tailrisk.Jumps {
		months, err := onCase(t, "options", name).Months()
		if err != nil {
			t.Fatal(err)
		}
		return months[0].Jumps
	}
	want := jumps("options-control.csv")
	for _, name := range []string{"options-stray-root.csv", "options-old-roots.csv", "options-am-pm.csv"} {
		got := jumps(name)
		near(t, name+": a⁻", got.AlphaQDown, want.AlphaQDown, 1e-9)
		near(t, name+": λQ", got.LambdaQ, want.LambdaQ, 1e-9)
	}
}

func TestAReadersWarningReachesTheExhibit(t *testing.T) {
	for _, table := range []*exhibit.Table{onCase(t, "options", "options-mids-only.csv").Export(), onCase(t, "intraday", "intraday-two-contracts.csv").TableC1()} {
		if !strings.Contains(table.FullNote(), "Caution") {
			t.Error(table)
		}
	}
}

// A market that opens at 09:00 and trades for five hours.
func TestSessionsMayHaveAnotherExchangesHours(t *testing.T) {
	dir, rng, price := t.TempDir(), rand.New(rand.NewPCG(1, 2)), 100.0
	text := "time,price\n"
	for day := 8; day <= 12; day++ {
		for minute := 540; minute <= 840; minute += 5 {
			price *= math.Exp(0.001 * rng.NormFloat64())
			text += fmt.Sprintf("2018-01-%02d %02d:%02d,%.4f\n", day, minute/60, minute%60, price)
		}
	}
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "intraday.csv"), []byte(text), 0o644), os.WriteFile(filepath.Join(dir, "index.csv"), []byte(data.Index), 0o644)); err != nil {
		t.Fatal(err)
	}
	in, err := New(sample.Open(dir).Reading(read.Options{Hours: "09:00-14:00 Asia/Tokyo"})).intraday()
	if err != nil || len(in.Days) != 5 || len(in.Minutes) != 60 || in.Minutes[0] != 545 {
		t.Fatalf("%+v, %v", in, err)
	}
	near(t, "a day's variance", in.Days[2].RV()/60e-6, 1, 0.5)
}

func TestTheSimulatedLeftTailIsRecovered(t *testing.T) {
	truth := New(sample.Bundled()).TruthTable()
	t.Log(truth)
	if miss, together := value(t, truth, "a^{−}", "Median absolute error"), value(t, truth, "a^{−}", "Correlation"); !(miss < 10 && together > 0.9) || !truth.Simulated {
		t.Error(truth)
	}
}

// BenchmarkTwentyMillionRows runs a file the size of a full SPX history through
// the monthly estimators. Each quote is listed under several roots, and every row
// lies in a month's window, so none is skipped unparsed. Run it with -benchtime 1x.
func BenchmarkTwentyMillionRows(b *testing.B) {
	b.Setenv("JUMPNB_CACHE", "off")
	dir := b.TempDir()
	file, err := os.Create(filepath.Join(dir, "options.csv"))
	if err != nil {
		b.Fatal(err)
	}
	w, rows := bufio.NewWriter(file), 0
	fmt.Fprintln(w, "quote_date,expiry,root,type,strike,bid,ask,volume")
	quotes, err := sample.Bundled().Options()
	if err != nil {
		b.Fatal(err)
	}
	chains, err := sample.Chains(quotes, tailrisk.InMonth, func(c chain.Chain) (chain.Chain, bool) { return c, true })
	if err != nil {
		b.Fatal(err)
	}
	for _, c := range chains {
		for root := range 18 {
			prefix := fmt.Sprintf("%s,%s,R%c,", c.Date, c.Expiry, 'A'+root)
			for side, quotes := range [][]chain.Quote{c.Calls, c.Puts} {
				for _, q := range quotes {
					fmt.Fprintf(w, "%s%c,%v,%v,%v,%v\n", prefix, "CP"[side], q.Strike, q.Bid, q.Ask, q.Volume)
					rows++
				}
			}
		}
	}
	if err := errors.Join(w.Flush(), file.Close(), os.WriteFile(filepath.Join(dir, "index.csv"), []byte(data.Index), 0o644)); err != nil || rows < 20e6 {
		b.Fatal(rows, " rows; ", err)
	}
	for b.Loop() {
		e, err := New(sample.Open(dir)).WithJumpIndex(0.012, 0.015).estimates()
		if err == nil {
			_, err = e.benchmarks()
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(rows), "rows")
}

func TestTheScorecardDatesEveryInputAndExplainsEveryMiss(t *testing.T) {
	card := New(sample.Open(testenv.Path(t, "sample"))).Compare()
	note := card.FullNote()
	for _, want := range []string{"index 1996–2011 (1996–2011)", "options 2019–2019 (1996–2011)", "intraday prices 2018–2019 (1990–2011)", "portfolios 1996–2011", "VIX 1996–2011"} {
		if !strings.Contains(note, want) || len(strings.Fields(note)) > 90 {
			t.Errorf("no %q in %s", want, note)
		}
	}
	for _, row := range card.Rows {
		if !row.Panel && (row.Cells[4].Text == "near" || row.Cells[4].Text == "differs") {
			t.Errorf("%s has no cause", row.Label)
		}
	}
}

// This is the evidence for the cause that the scorecard gives for the portfolios' misses.
func TestSumsOfSimpleSpreadsGiveThePrintedExtremes(t *testing.T) {
	s := sample.Open(testenv.Path(t, "sample")).Between("1996", "2011")
	simple := func(r float64) float64 { return 100 * math.Expm1(r/100) }
	growth, value, err := s.Deciles("value")
	if err != nil {
		t.Fatal(err)
	}
	got := annualised(monthlyReturns("", difference("", value.Map(simple), growth.Map(simple))).Scale(12))
	near(t, "skewness", got[2], -0.17, 0.005)
	near(t, "maximum", got[4], 255.60, 1)
	near(t, "minimum", got[5], -255.60, 1)
}
