package read

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// spelling writes a date in one or more fields.
type spelling struct {
	headings [][]string
	write    func(series.Date) []string
}

func spellings() (all []spelling) {
	one := [][]string{{"Date"}, {"Datum"}, {"when"}, {"Handelstag"}, {""}, {"timestamp"}}
	for _, layout := range []string{
		time.DateOnly, "20060102", "1/2/2006", "02/01/2006", "02.01.06", "06/01/02", "060102", "02012006", "Jan 2, 2006", "02Jan2006",
		"2-Jan-06", "2006年1月2日", "Monday, January 2, 2006", "2006-01-02T15:04:05-07:00", "2006.01.02 00:00", "20060102150405",
	} {
		all = append(all, spelling{one, func(d series.Date) []string { return []string{d.Time().Format(layout)} }})
	}
	// Day numbers of a spreadsheet, Stata, R and Matlab, and Unix times.
	for _, n := range [][2]int64{{25569, 1}, {3653, 1}, {0, 1}, {719529, 1}, {0, 86400}, {0, 86400e3}, {0, 86400e9}} {
		all = append(all, spelling{one, func(d series.Date) []string { return []string{fmt.Sprint((int64(d) + n[0]) * n[1])} }})
	}
	parts := func(layout string) func(series.Date) []string {
		return func(d series.Date) []string { return strings.Fields(d.Time().Format(layout)) }
	}
	return append(all,
		spelling{[][]string{{"year", "month", "day"}, {"a", "m", "j"}}, parts("2006 1 2")},
		spelling{[][]string{{"Day", "Month", "Year"}, {"T", "M", "J"}}, parts("02 01 2006")})
}

// form writes one asset's day. growth is the price over the last.
type form struct {
	headings [][]string
	write    func(price, growth float64, rng *rand.Rand) []float64
	// prices says that the first day gives no return.
	prices bool
}

func forms() []form {
	bars := func(price, growth float64, rng *rand.Rand) []float64 {
		open := price / growth * (1 + 0.001*rng.NormFloat64())
		return []float64{open, max(open, price) * (1 + 0.004*rng.Float64()), min(open, price) * (1 - 0.004*rng.Float64()), price, float64(1000 + rng.IntN(900000))}
	}
	of := func(f func(growth float64) float64) func(_, _ float64, _ *rand.Rand) []float64 {
		return func(_, growth float64, _ *rand.Rand) []float64 { return []float64{f(growth)} }
	}
	return []form{
		{[][]string{{"Close"}, {"PX_LAST"}, {"S&P 500"}, {"Total Return"}, {"Kurs"}}, func(p, _ float64, _ *rand.Rand) []float64 { return []float64{p} }, true},
		{[][]string{{"Open", "High", "Low", "Close", "Volume"}, {"X.Open", "X.High", "X.Low", "X.Close", "X.Volume"}, {"Avaus", "Ylin", "Alin", "Päätös", "Määrä"}}, bars, true},
		{[][]string{{"Price", "Open", "High", "Low"}, {"Loppu", "Alku", "Ylin", "Alin"}}, func(p, g float64, rng *rand.Rand) []float64 {
			b := bars(p, g, rng)
			return []float64{p, b[0], b[1], b[2]}
		}, true},
		{[][]string{{"Return"}, {"r"}, {"RET"}, {"Technology"}}, of(func(g float64) float64 { return g - 1 }), false},
		{[][]string{{"Return (%)"}, {"ret"}, {"Fund"}}, of(func(g float64) float64 { return 100 * (g - 1) }), false},
		{[][]string{{"log_return"}, {"LogRet"}}, of(math.Log), false},
		{[][]string{{"ln return"}}, of(func(g float64) float64 { return 100 * math.Log(g) }), false},
		{[][]string{{"price", "return"}}, func(p, g float64, _ *rand.Rand) []float64 { return []float64{p, 100 * math.Log(g)} }, false},
	}
}

// combination writes a series, alone or with a second stock, and says how.
func combination(rng *rand.Rand, dates []series.Date, prices []float64) (text, how string) {
	s, f := pick(rng, spellings()...), pick(rng, forms()...)
	headings := slices.Concat(pick(rng, s.headings...), pick(rng, f.headings...))
	id := pick(rng, "", "", "ticker", "Unternehmen", "nr")
	stocks := map[string][]string{"": {""}, "ticker": {"AAA", "BBB"}, "Unternehmen": {"AAA", "BBB"}, "nr": {"17", "204"}}[id]
	var table [][]string
	for k, stock := range stocks {
		for i, d := range dates {
			power := float64(k + 1) // the second stock moves twice as much
			row := s.write(d)
			for _, v := range f.write(math.Pow(prices[i], power), math.Pow(prices[i]/prices[max(i-1, 0)], power), rng) {
				row = append(row, strconv.FormatFloat(v, 'f', -1, 64))
			}
			if id != "" {
				row = append(row, stock)
			}
			if i > 0 || f.prices {
				table = append(table, row)
			}
		}
	}
	if id != "" {
		headings = append(headings, id)
	}
	order := pick(rng, "oldest first", "newest first", "by date", "shuffled")
	switch n := len(table) / len(stocks); {
	case order == "newest first":
		slices.Reverse(table)
	case order == "shuffled":
		rng.Shuffle(len(table), func(i, j int) { table[i], table[j] = table[j], table[i] })
	case order == "by date" && id != "":
		var merged [][]string
		for i := range n {
			merged = append(merged, table[i], table[n+i])
		}
		table = merged
	}
	if rng.IntN(4) == 0 { // a data frame's row numbers
		headings = slices.Insert(headings, 0, "")
		for i := range table {
			table[i] = slices.Insert(table[i], 0, strconv.Itoa(i))
		}
	}
	separator := pick(rng, ";", "\t", "|")
	var lines []string
	for _, row := range slices.Insert(table, 0, headings) {
		lines = append(lines, strings.Join(row, separator))
	}
	return pick(rng, "", "Daily data\n\n") + strings.Join(lines, "\n"), fmt.Sprintf("%s: %q, %q", order, lines[0], lines[1])
}

func TestEveryCombinationGivesTheSameReturnsOrAnError(t *testing.T) {
	const trials = 400
	refusals := 0
	for seed := range uint64(trials) {
		rng := rand.New(rand.NewPCG(seed, 3))
		dates, prices := walk(rng, 40+rng.IntN(40))
		years := series.Date(7 * 52 * rng.IntN(28))
		var want []float64
		for i := range dates {
			if dates[i] += years; i > 0 {
				want = append(want, 100*math.Log(prices[i]/prices[i-1]))
			}
		}
		text, how := combination(rng, dates, prices)
		members, err := readCase(write(t, text), Options{})
		if err != nil || slices.ContainsFunc(members, func(m Member) bool { return m.Problem != "" }) {
			// Shuffled rows lose some of their evidence, but all else can be read.
			if refusals++; !strings.HasPrefix(how, "shuffled") {
				t.Errorf("seed %d, %s: refused (%v %v)", seed, how, err, lists.Map(members, func(m Member) string { return m.Problem }))
			}
			continue
		}
		got := slices.MinFunc(members, func(a, b Member) int { return strings.Compare(a.Name, b.Name) }).Returns
		if stocks := 1 + min(strings.Count(text, "BBB")+strings.Count(how, "nr"), 1); len(members) != stocks ||
			!slices.Equal(got.Dates, dates[1:]) || !floats.EqualApprox(got.Values, want, 1e-9) {
			t.Errorf("seed %d, %s: MISREAD as %d series, %s, %+v", seed, how, len(members), summary(got), members[0].Report)
		}
	}
	t.Logf("%d of %d were refused", refusals, trials)
}
