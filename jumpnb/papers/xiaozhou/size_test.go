package xiaozhou

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Run these with -benchtime 1x. They report the percent of panels that give a verdict.

// design fills a world with ten stocks.
type design func(w *world, rng *rand.Rand)

func tenStocks(w *world, returns func(i int) func(market float64) float64) {
	for i := range 10 {
		next, ticker := returns(i), fmt.Sprint("S", i)
		for _, r := range w.market {
			w.stocks[ticker] = append(w.stocks[ticker], next(r))
		}
	}
}

// alike is the index plus normal noise.
func alike(w *world, rng *rand.Rand) {
	tenStocks(w, func(int) func(float64) float64 {
		return func(market float64) float64 { return market + 1.5*rng.NormFloat64() }
	})
}

// unlike has betas from 0.4 to 1.8 and noise from 0.8% to 4% a day, with a mean of zero in log or in simple returns.
func unlike(simple bool) design {
	return func(w *world, rng *rand.Rand) {
		tenStocks(w, func(int) func(float64) float64 {
			beta, sd := 0.4+1.4*rng.Float64(), 0.8+3.2*rng.Float64()
			return func(market float64) float64 {
				if simple {
					return 100 * math.Log1p(beta*math.Expm1(market/100)+sd*rng.NormFloat64()/100)
				}
				return beta*market + sd*rng.NormFloat64()
			}
		})
	}
}

// booming adds 25% a year to the market, which a tilt towards high betas then earns.
func booming(d design) design {
	return func(w *world, rng *rand.Rand) {
		for t := range w.market {
			w.market[t] += 0.1
		}
		d(w, rng)
	}
}

// ownPremium pays from nothing to 57% a year for the same idiosyncratic risk.
func ownPremium(w *world, rng *rand.Rand) {
	for i := range 10 {
		w.addNoise(fmt.Sprint("S", i), 0.6+0.8*rng.Float64(), 0.025*float64(i), 1.2, rng)
	}
}

// crashPremium pays 50% a year to the stocks that fall further when the market jumps, and nothing to those that gain.
func crashPremium(w *world, rng *rand.Rand) {
	const large, size = 2.5, 3.0
	often := 0.0
	for _, r := range w.market {
		if math.Abs(r) > large {
			often += 1 / float64(len(w.market))
		}
	}
	tenStocks(w, func(i int) func(float64) float64 {
		jump, premium := size, 0.0
		if i%2 == 0 {
			jump, premium = -size, 0.2
		}
		return func(market float64) float64 {
			r := market + premium - often*jump + 1.2*rng.NormFloat64()
			if math.Abs(market) > large {
				r += jump + rng.NormFloat64()
			}
			return r
		}
	})
}

// percentOfPanels reports how often each signal passes, over panels of a design.
func percentOfPanels(b *testing.B, d design, panels, days int, passes func(*Study, Signal) bool) map[Signal]float64 {
	percent := map[Signal]float64{}
	for panel := range panels {
		w := newWorld(days)
		d(w, rand.New(rand.NewPCG(uint64(panel), 14)))
		s := New(w.write(b.TempDir())).WithTwoStep()
		for _, signal := range signals[:5] {
			if passes(s, signal) {
				percent[signal] += 100 / float64(panels)
			}
		}
	}
	for _, signal := range signals[:5] {
		b.ReportMetric(percent[signal], "%"+string(signal))
	}
	return percent
}

const critical = 1.96

func BenchmarkSortTestSize(b *testing.B) {
	pooled := map[Signal]float64{}
	designs := []design{alike, booming(unlike(false)), booming(unlike(true))}
	for i, name := range []string{"alike", "unlike-log", "unlike-simple"} {
		b.Run(name, func(b *testing.B) {
			for signal, percent := range percentOfPanels(b, designs[i], 30, 3000, func(s *Study, signal Signal) bool {
				return math.Abs(must(s.TestSort(signal, series.Always())).T) > critical
			}) {
				pooled[signal] += percent / 3
			}
		})
	}
	for signal, percent := range pooled {
		if percent > 10.5 {
			b.Errorf("the sort on %s gives a verdict in %.0f%% of the panels of noise", signal, percent)
		}
	}
}

func BenchmarkSortTestPower(b *testing.B) {
	run := func(name string, d design, wanted ...Signal) {
		b.Run(name, func(b *testing.B) {
			found := percentOfPanels(b, d, 10, 3000, func(s *Study, signal Signal) bool { return must(s.TestSort(signal, series.Always())).T > critical })
			for _, signal := range wanted {
				if found[signal] < 69 {
					b.Errorf("the premium on %s is found in %.0f%% of the panels", signal, found[signal])
				}
			}
		})
	}
	run("own", ownPremium, Total, IdiosyncraticDiffusive, IdiosyncraticJump)
	// SJ takes its sign from the market's Λ, which the index of these years does not make positive.
	run("crash", booming(crashPremium), SystematicJump)
}

// BenchmarkPlaceboSize sets Table 7's own test, at 5%, beside the placebo's on the same panels of noise.
func BenchmarkPlaceboSize(b *testing.B) {
	b.Run("table7", func(b *testing.B) {
		percentOfPanels(b, alike, 20, 1500, func(s *Study, signal Signal) bool {
			return must(s.Table7().Cell("p, one-sided", string(signal))).Value <= 0.05
		})
	})
	b.Run("placebo", func(b *testing.B) {
		for signal, percent := range percentOfPanels(b, alike, 20, 1500, func(s *Study, signal Signal) bool {
			return must(s.WithPlacebos(19).Placebo().Cell("Placebo p", string(signal))).Value <= 0.05
		}) {
			if percent > 20.5 {
				b.Errorf("the placebo test of %s rejects in %.0f%% of the panels of noise", signal, percent)
			}
		}
	})
}
