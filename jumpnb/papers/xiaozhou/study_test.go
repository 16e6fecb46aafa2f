package xiaozhou

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/internal/testenv"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

func TestReferenceMaxima(t *testing.T) {
	s := New(sample.Open(testenv.Path(t, "sample")).Between("1963-01-03", "2015"))
	for _, name := range []string{"xiaozhou/market", "xiaozhou/GE", "xiaozhou/IBM"} {
		want := testenv.References(t)[name]
		at, err := s.At(name, want.Start)
		if err != nil || at.N != 13341 || math.Abs(at.LogLik-want.LogLikAtStart) > 1e-5 {
			t.Fatalf("%s at the start: got %v, %v, want %.6f", name, at.Table(), err, want.LogLikAtStart)
		}
		if fit := must(s.Fit(name)); !fit.Converged || fit.LogLik < want.LogLik-0.01 {
			t.Errorf("%s reaches %.3f, short of %.3f. %v", name, fit.LogLik, want.LogLik, fit.Doubts())
		}
	}
	// The market's part, and GE's given the market's return, from the Python reference.
	const market, atZero, atHalf = -16098.94228, -19764.25941, -19761.93925
	conditional, start := s.WithLikelihood(stockjump.Conditional), testenv.References(t)["xiaozhou/GE"].Start
	if got := must(conditional.At("GE", start)).LogLik; math.Abs(got-market-atZero) > 1e-2 {
		t.Errorf("without φ, the conditional likelihood is %.5f", got)
	}
	start["phi"] = 0.5
	if got := must(conditional.At("GE", start)).LogLik; math.Abs(got-market-atHalf) > 1e-2 {
		t.Errorf("at φ = 0.5, the conditional likelihood is %.5f", got)
	}
}

func TestPublishedStarts(t *testing.T) {
	market, pep := publishedMarket(), publishedStart("PEP", stockjump.StockParams())
	for i, want := range map[int]float64{0: 2.539, 1: 0.0002, 10: 0.15 * 0.003, 11: 0.997, 14: 1.156} {
		near(t, fmt.Sprint("the market's start ", i), market[i], want)
	}
	near(t, "PEP's w_z", pep[1], 0.049)
	near(t, "PEP's b_y", pep[11], 0.999)
	near(t, "MMM's w_y", publishedStart("MMM", stockjump.StockParams())[10], 0.003)
}

func TestAtFillsInTheMarketAndPhi(t *testing.T) {
	own := must(usual().Fit("C")).Params()
	fit := must(usual().WithLikelihood(stockjump.Conditional).At("C", own))
	if p := fit.Params(); p["phi"] != 0 || p["market.Lambda"] != 2.539 || p["Lambda"] != own["Lambda"] || len(p) != 35 {
		t.Error(p)
	}
	market := must(usual().Fit("market"))
	near(t, "the market at its estimates", must(usual().At("market", market.Params())).LogLik, market.LogLik)
	if from := must(usual().FitFrom("market", market.Params())); math.Abs(from.LogLik-market.LogLik) > 0.01 {
		t.Errorf("from its maximum %v, the market ends at %v", market.LogLik, from.LogLik)
	}
	own["phi"] = 0.5
	says(t, failure(usual().At("C", own)), `xiaozhou/C: there is no parameter "phi"`)
}

func TestStocksThatCannotBeFitted(t *testing.T) {
	says(t, failure(usual().Fit("Z")), `no stock "Z"`, "../x, A, B, C, D, E")
	says(t, failure(usual().Fit("../x")), "xiaozhou/../x", "needs at least 250")
	says(t, some(slices.Repeat([]string{"A"}, 23)), "A and 3 more")
	omits(t, some(slices.Repeat([]string{"A"}, 20)), "more")

	w := usualWorld()
	w.stocks = map[string][]float64{"../x": w.stocks["../x"], "early": w.stocks["A"]}
	blank(w.stocks["early"][daysWithoutSpread:])
	s := New(w.write(t.TempDir())).WithTwoStep()
	says(t, s.Table5().Notice, "no stock that can be used (../x: ")
	says(t, s.Figure4().Notice, "no stock that can be used (../x: ")
	says(t, failure(s.Fit("early")), "shares no day")
	says(t, said(s.Table1().Caption), "Left out: early.")

	w.stocks = map[string][]float64{"B": usualWorld().stocks["B"]}
	says(t, New(w.write(t.TempDir())).WithTwoStep().Table4().Notice, "holds one stock")
}

func caption(e exhibit.Exhibit) exhibit.Caption {
	switch e := e.(type) {
	case *exhibit.Table:
		return e.Caption
	case *exhibit.Figure:
		return e.Caption
	}
	return e.(*StockList).rows(0, 0).Caption
}

func TestWithoutStocksOnlyTheMarketsExhibitsAreMade(t *testing.T) {
	w := usualWorld()
	w.stocks = nil
	s := New(w.write(t.TempDir()))
	var made []string
	for _, entry := range s.Exhibits() {
		if c := caption(entry.Make()); c.Err() != nil {
			t.Error(c.Err())
		} else if c.Notice == "" {
			made = append(made, entry.Name)
		}
	}
	if got := fmt.Sprint(made); got != "[table-2 figure-1 figure-2 figure-3]" {
		t.Error(got)
	}
	if export := s.Export(); len(export.Rows) != 1300 || slices.Contains(export.Columns, "stocks") || s.Compare().Err() != nil {
		t.Error(export.Columns, export.Err(), s.Compare().Err())
	}
}

func names(s *Study) string {
	return fmt.Sprint(lists.Map(s.Exhibits()[17:], func(e papers.Entry) string { return e.Name }))
}

func TestChecksAndShortNotes(t *testing.T) {
	got := names(usual()) + names(usual().WithChecks(CheckPlacebo)) + names(usual().WithChecks())
	if got != "[stocks table-7-out-of-sample table-7-placebo likelihoods][stocks table-7-placebo][stocks]" {
		t.Error(got)
	}
	for _, s := range []*Study{usual().WithChecks(CheckOutOfSample, CheckPlacebo), large()} {
		for _, entry := range s.Exhibits() {
			c := caption(entry.Make())
			if onRequest := s.checks == nil && (entry.Name == "likelihoods" || entry.Name == "table-7-placebo"); strings.Contains(c.Notice, "only on request") != onRequest {
				t.Errorf("%s: %q", entry.Name, c.Notice)
			}
			if words := len(strings.Fields(c.FullNote())); words > 80 || c.Err() != nil || c.Simulated {
				t.Errorf("%s has a note of %d words: %s. %v", entry.Name, words, c.FullNote(), c.Err())
			}
		}
	}
}

func TestTheScorecardDatesEveryInput(t *testing.T) {
	w := usualWorld()
	w.stocks = map[string][]float64{"GE": w.stocks["C"], "E": w.stocks["E"]}
	s := New(w.write(t.TempDir())).WithTwoStep()
	card := s.Compare()
	near(t, "GE's mean", cell(t, card, "GE, Mean", "Ours").Value, mean(counted(w.stocks["GE"])))
	near(t, "the paper's", cell(t, card, "GE, Mean", "Published").Value, 0.023)
	says(t, said(card.Caption), "start on: GE "+w.dates[300].String()+".", "2000-02-01 to "+w.dates[1299].String(), "default spread")
}

func TestSimulatedStocksAreMarked(t *testing.T) {
	s := New(sample.Bundled().Between("", "2001-03")).WithTwoStep()
	if !s.Table1().Simulated || !s.Figure4().Simulated || !stockPath(s, "SIM-A", "beta").Synthetic || !must(s.roster()).simulated() || s.Figure1().Simulated {
		t.Error("the stocks' exhibits should be marked, and the market's not")
	}
}

func TestInOrder(t *testing.T) {
	var used []int
	failAt := func(bad int) error {
		used = nil
		return inOrder("", 500, func(i int) (int, error) {
			if time.Sleep(time.Duration(rand.IntN(100)) * time.Microsecond); i == bad {
				return 0, os.ErrInvalid
			}
			return i, nil
		}, func(i int) error {
			used = append(used, i)
			return nil
		})
	}
	if err := failAt(-1); err != nil || len(used) != 500 || !slices.IsSorted(used) {
		t.Error(err, used)
	}
	if err := failAt(7); !errors.Is(err, os.ErrInvalid) || len(used) != 7 {
		t.Error(err, used)
	}
}

func cacheEntries() []string {
	return must(filepath.Glob(filepath.Join(cache.Folder(), "*", "*")))
}

func TestShardsLeaveNothingToFit(t *testing.T) {
	w, rng := newWorld(760), rand.New(rand.NewPCG(9, 10))
	for _, ticker := range []string{"P", "Q", "R"} {
		w.addNoise(ticker, 1, 0, 1, rng)
	}
	blank(w.stocks["R"][100:])
	s := New(w.write(t.TempDir())).WithTwoStep().WithGroups(2).WithPlacebos(1)
	t.Setenv("JUMPNB_CACHE", "off")
	says(t, failure(s.Unfinished(2)), "which is off")

	blocked := filepath.Join(t.TempDir(), "file")
	must(0, os.WriteFile(blocked, nil, 0o644))
	t.Setenv("JUMPNB_CACHE", blocked)
	_, _, err := s.FitShard(3, 3)
	says(t, fmt.Sprint(err), "R could not be kept")

	t.Setenv("JUMPNB_CACHE", t.TempDir())
	step := func(s *Study, index, count int) string {
		stocks, done, err := s.FitShard(index, count)
		return fmt.Sprint(stocks, done, err, must(s.Unfinished(2)))
	}
	for _, c := range [][2]string{
		{step(s, 4, 4), "0 0 <nil> [[P R] [Q]]"},
		{step(s.WithChecks(), 2, 2), "1 0 <nil> [[P R] []]"},
		{step(s, 1, 3), "1 0 <nil> [[R] [Q]]"},
		{step(s, 1, 2), "2 1 <nil> [[] [Q]]"},
		{step(s, 2, 2), "1 0 <nil> [[] []]"},
		{step(s, 1, 1), "3 3 <nil> [[] []]"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
	says(t, step(s, 0, 2)+step(s, 3, 2)+failure(s.Unfinished(0)), "no shard 0 of 2", "no shard 3 of 2", "0 shards")
	says(t, fmt.Sprint(must(s.WithPlacebos(2).Unfinished(1)), must(s.WithCorrelation(0.3).Unfinished(1))), "[[P Q R]] [[P Q R]]")

	// What the exhibits add to the cache are the panel's summaries, and no stock's fit.
	before := len(cacheEntries())
	s.Placebo()
	s.OutOfSample()
	s.Likelihoods()
	if added := len(cacheEntries()) - before; added != 5 {
		t.Errorf("the exhibits added %d entries: want two surveys, the sorts in and out of sample, and the placebos", added)
	}
}
