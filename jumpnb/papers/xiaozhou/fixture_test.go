package xiaozhou

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/fitted"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// world is a sample in the making: log returns in percent, with NaN where a stock has none.
type world struct {
	dates  []series.Date
	market []float64
	stocks map[string][]float64
	// spread is BAA less AAA of a month, or nil for a sample without them.
	spread func(month series.Date) float64
}

// newWorld has the first days of the bundled index, from 2000-01-04 on.
func newWorld(days int) *world {
	index := must(sample.Bundled().Index()).Slice(0, days)
	return &world{dates: index.Dates, market: append([]float64{}, index.Values...), stocks: map[string][]float64{}}
}

// addNoise adds a stock that is beta times the index, a drift, and noise with rare jumps.
func (w *world) addNoise(ticker string, beta, drift, sd float64, rng *rand.Rand) []float64 {
	returns := make([]float64, len(w.market))
	for t, r := range w.market {
		if returns[t] = beta*r + drift + sd*rng.NormFloat64(); rng.Float64() < 0.05 {
			returns[t] += 3 * sd * rng.NormFloat64()
		}
	}
	w.stocks[ticker] = returns
	return returns
}

func blank(returns []float64) {
	for t := range returns {
		returns[t] = math.NaN()
	}
}

// write saves the world as a sample folder, with the stocks in one long file.
func (w *world) write(dir string) *sample.Sample {
	files := map[string][]byte{"index.csv": []byte("date,log return (%)\n"), "stocks.csv": []byte("date,ticker,log return (%)\n")}
	for t, d := range w.dates {
		files["index.csv"] = fmt.Appendf(files["index.csv"], "%s,%v\n", d, w.market[t])
		for ticker, returns := range w.stocks {
			if !math.IsNaN(returns[t]) {
				files["stocks.csv"] = fmt.Appendf(files["stocks.csv"], "%s,%s,%v\n", d, ticker, returns[t])
			}
		}
	}
	if len(w.stocks) == 0 {
		delete(files, "stocks.csv")
	}
	if w.spread != nil {
		baa, aaa := []byte("date,value\n"), []byte("date,value\n")
		for month := w.dates[0].MonthStart(0); month <= w.dates[len(w.dates)-1]; month = month.MonthStart(1) {
			baa, aaa = fmt.Appendf(baa, "%s,%v\n", month, 5+w.spread(month)), fmt.Appendf(aaa, "%s,5\n", month)
		}
		files["macro/BAA.csv"], files["macro/AAA.csv"] = baa, aaa
	}
	must(0, os.MkdirAll(filepath.Join(dir, "macro"), 0o755))
	for name, content := range files {
		must(0, os.WriteFile(filepath.Join(dir, name), content, 0o644))
	}
	return sample.Open(dir)
}

func monthlySpread(month series.Date) float64 { return 0.5 + float64(month.Time().Month())/16 }

var usualTickers = []string{"A", "B", "C", "D", "E"}

// usualWorld runs to early 2005. C is listed late, D has a gap, E leaves early, and ../x is too short to fit.
// January 2000 has no spread of the month before.
func usualWorld() *world {
	w, rng := newWorld(1300), rand.New(rand.NewPCG(1, 2))
	w.spread = monthlySpread
	for i, ticker := range usualTickers {
		w.addNoise(ticker, 0.6+0.2*float64(i), 0.03*float64(i-1), 1+0.1*float64(i), rng)
	}
	blank(w.stocks["C"][:300])
	blank(w.stocks["D"][800:810])
	blank(w.stocks["E"][1200:])
	short := w.addNoise("../x", 1, 0, 1, rng)
	blank(short[:100])
	blank(short[200:])
	return w
}

const daysWithoutSpread = 19

var sharedFolder string

func TestMain(m *testing.M) {
	sharedFolder = must(os.MkdirTemp("", "xiaozhou"))
	defer os.RemoveAll(sharedFolder)
	m.Run()
}

// usual is the study that most tests share, so that its fits are made once.
var usual = sync.OnceValue(func() *Study {
	return New(usualWorld().write(filepath.Join(sharedFolder, "usual"))).WithTwoStep().WithGroups(2).WithPlacebos(3)
})

// large is usual with a limit that makes its panel a large one.
func large() *Study {
	s := *usual()
	s.mostListed = 4
	return &s
}

func path(fit *fitted.Fit, name string) series.Series { return must(fit.Path(name)) }

func stockPath(s *Study, ticker, name string) series.Series { return path(must(s.Fit(ticker)), name) }

func mean(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum / float64(len(x))
}

func moment(x []float64, power float64) (sum float64) {
	centre := mean(x)
	for _, v := range x {
		sum += math.Pow(v-centre, power)
	}
	return sum / float64(len(x))
}

func sd(x []float64) float64 { return math.Sqrt(moment(x, 2) * float64(len(x)) / float64(len(x)-1)) }

func covariance(x, y []float64) (sum float64) {
	xMean, yMean := mean(x), mean(y)
	for i := range x {
		sum += (x[i] - xMean) * (y[i] - yMean)
	}
	return sum / float64(len(x))
}

// on returns the series' values on the given dates.
func on(s series.Series, dates []series.Date) (values []float64) {
	for _, d := range dates {
		v, _ := s.At(d)
		values = append(values, v)
	}
	return values
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9+1e-7*math.Abs(want)) && !(math.IsNaN(got) && math.IsNaN(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func cell(t *testing.T, table *exhibit.Table, row, column string) exhibit.Cell {
	t.Helper()
	c, err := table.Cell(row, column)
	if err != nil {
		t.Fatal(err, table.Notice)
	}
	return c
}

// hasRow checks a row's numbers, under the table's first columns.
func hasRow(t *testing.T, table *exhibit.Table, row string, want ...float64) {
	t.Helper()
	if len(table.Columns) <= len(want) {
		t.Fatalf("%s has the columns %q. %v", table.Title, table.Columns, table)
	}
	for j, w := range want {
		near(t, fmt.Sprintf("%s, %s, %s", table.Title, row, table.Columns[j+1]), cell(t, table, row, table.Columns[j+1]).Value, w)
	}
}

// said is a caption's note and diagnostics.
func said(c exhibit.Caption) string {
	text := c.Notice + c.FullNote()
	for _, d := range c.Diagnostics {
		text += " " + d.Text
	}
	return exhibit.Plain(text)
}

func says(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in: %s", want, text)
		}
	}
}

func omits(t *testing.T, text string, unwanted ...string) {
	t.Helper()
	for _, word := range unwanted {
		if strings.Contains(text, word) {
			t.Errorf("%q is in: %s", word, text)
		}
	}
}

func failure[T any](_ T, err error) string { return fmt.Sprint(err) }
