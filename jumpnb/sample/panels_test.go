package sample_test

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

const crsp = `PERMNO,date,TICKER,PRC,SHROUT,RET,DLRET,vwretd
2,20191231,ZZ,-20,1000,0.01,,0.5
1,20191231,AA,10,500,0.02,,0.5
2,20200102,ZZ,18,1000,-0.1,,0.5
1,20200102,AA,11,500,0.1,-0.5,0.5
2,20200103,ZZ,,,,-1,0.5
`

func TestStocksKeepTheirValuesAndLosses(t *testing.T) {
	s := sample.Open(folder(t, "index.csv", prices, "macro/DTB3.csv", bills, "stocks.csv", crsp)).Between("2020", "")
	stocks, source, err := s.Stocks()
	if err != nil || len(stocks) != 2 || source.Notes[0] != "The stocks' column is RET, as decimal returns." {
		t.Fatalf("%d stocks, %+v (%v)", len(stocks), source, err)
	}
	aa, zz, rate := stocks[0], stocks[1], logReturn(1.05)/252
	if !floats.EqualApprox(aa.Values, []float64{logReturn(0.55) - rate}, 1e-12) || !floats.Equal(aa.MarketValue.Values, []float64{5, 5.5}) || aa.TotalLoss != nil {
		t.Errorf("%+v", aa)
	}
	held := zz.SimpleReturns()
	if want := []float64{100 * (0.9*math.Exp(-rate/100) - 1), -100}; !floats.EqualApprox(held.Values, want, 1e-12) || held.Dates[1].String() != "2020-01-03" ||
		!floats.Equal(zz.MarketValue.Values, []float64{20, 18}) || !strings.Contains(strings.Join(zz.Notes, " "), "Everything is lost on 2020-01-03") {
		t.Errorf("%+v, held: %+v", zz, held)
	}
	if before, _, _ := s.Between("", "2020-01-02").Stocks(); before[1].TotalLoss != nil || strings.Contains(strings.Join(before[1].Notes, " "), "lost") {
		t.Errorf("a later loss is counted: %+v", before[1])
	}
}

func TestThePanelsDigestFollowsAllThatAStockRestsOn(t *testing.T) {
	files := []string{"index.csv", prices, "macro/DTB3.csv", bills, "stocks.csv", crsp}
	edited := func(i int, from, to string) *sample.Sample {
		changed := append([]string{}, files...)
		changed[i] = strings.Replace(changed[i], from, to, 1)
		return sample.Open(folder(t, changed...))
	}
	s, seen := sample.Open(folder(t, files...)), map[string]int{}
	for i, one := range []*sample.Sample{s, s.Between("2020", ""), s.WithDaysPerYear(250), edited(1, "99", "98"), edited(3, "7.5", "7"), edited(5, "0.02", "0.03")} {
		p, err := one.Panel()
		if err != nil {
			t.Fatal(err)
		}
		if earlier, repeated := seen[p.Digest]; repeated {
			t.Errorf("samples %d and %d have one digest", earlier, i)
		}
		seen[p.Digest] = i
		if _, err := p.Stock(2); err == nil {
			t.Error("a third stock is found")
		}
	}
}

func TestADamagedSpoolIsMadeAgain(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("JUMPNB_CACHE", dir)
	p, err := sample.Open(folder(t, "index.csv", prices, "stocks/damaged.csv", crsp)).Panel()
	if err != nil {
		t.Fatal(err)
	}
	damaged := 0
	_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error {
		if content, _ := os.ReadFile(path); strings.Contains(string(content), "Tickers") {
			content[5]++
			damaged++
			return os.WriteFile(path, content, 0o644)
		}
		return nil
	})
	for i, first := range []float64{1.02, 1.01} {
		if stock, err := p.Stock(i); err != nil || damaged != 1 || stock.Dates[0].String() != "2019-12-31" || math.Abs(stock.Values[0]-logReturn(first)) > 1e-12 {
			t.Errorf("%d entries damaged: %+v (%v)", damaged, stock, err)
		}
	}
}

func TestAStockInTwoFilesIsRefused(t *testing.T) {
	_, err := sample.Open(folder(t, "index.csv", prices, "stocks/aa.csv", prices, "stocks/all.csv", crsp)).Panel()
	if err == nil || !strings.Contains(err.Error(), "aa is in the sample twice") {
		t.Error(err)
	}
}

// BenchmarkLongFile reads a CRSP file of 25 million rows, takes each stock once, and fails if the process needs over 200 MB.
func BenchmarkLongFile(b *testing.B) {
	const stocks, days, mostMemory = 5000, 5000, 200 << 20
	for _, order := range []string{"by stock", "by date"} {
		b.Run(order, func(b *testing.B) {
			dir := b.TempDir()
			writeLongFile(b, dir, stocks, days, order == "by date")
			for b.Loop() {
				p, err := sample.Open(dir).Panel()
				if err != nil || len(p.Tickers) != stocks {
					b.Fatal(err)
				}
				for i := range p.Tickers {
					if stock, err := p.Stock(i); err != nil || stock.Len() != days || stock.MarketValue.Len() != days {
						b.Fatalf("%s has %d days: %s (%v)", stock.Ticker, stock.Len(), stock.Problem, err)
					}
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			if b.ReportMetric(float64(memory.Sys)/1e6, "MB"); memory.Sys > mostMemory {
				b.Errorf("%d MB", memory.Sys>>20)
			}
		})
	}
}

func writeLongFile(b *testing.B, dir string, stocks, days int, byDate bool) {
	var dates []string
	index := "date,close\n"
	for d := series.NewDate(2000, 1, 3); len(dates) < days; d++ {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			dates, index = append(dates, d.Time().Format("20060102")), index+fmt.Sprintln(d.String()+",", 1000+len(dates))
		}
	}
	file, err := os.Create(filepath.Join(dir, "stocks.csv"))
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	w, rng := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))
	rests := make([]string, 10007)
	for i := range rests {
		rests[i] = fmt.Sprintf(",%.2f,%.6f,%d,%.6f\n", 20+rng.Float64(), 0.02*rng.NormFloat64(), 1000+i, 0.01*rng.NormFloat64())
	}
	fmt.Fprintln(w, "PERMNO,date,TICKER,PRC,RET,SHROUT,vwretd")
	for row := range stocks * days {
		stock, day := row/days, row%days
		if byDate {
			stock, day = row%stocks, row/stocks
		}
		id := strconv.Itoa(10000 + stock)
		_, _ = w.WriteString(id + "," + dates[day] + ",T" + id + rests[rng.IntN(len(rests))]) // Flush returns the first error
	}
	if err := errors.Join(w.Flush(), os.WriteFile(filepath.Join(dir, "index.csv"), []byte(index), 0o644)); err != nil {
		b.Fatal(err)
	}
}
